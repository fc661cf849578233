//! Writes values and tables end to end, and reads them back without copying a table.
//!
//! A *value* is its bytes, in the CPU's order and at any alignment. A *number* is a value of 32 bits, whatever the size of
//! `usize`. A *table* is its length as a number, zeros up to a multiple of eight bytes, and then its elements.

use crate::support::arena::{Integer, MAX_ALIGNMENT, copy_prefix};

/// Counts every byte, and keeps those that fit. So one with no room measures an image.
pub struct Writer<'o> {
    out: &'o mut [u8],
    len: u64,
}

impl<'o> Writer<'o> {
    pub fn new(out: &'o mut [u8]) -> Self {
        Self { out, len: 0 }
    }

    /// The bytes so far, kept or not.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Takes the next `len` bytes for the caller to fill. They are fewer if they do not all fit.
    pub fn reserve(&mut self, len: usize) -> &'o mut [u8] {
        self.len += len as u64;
        self.out.split_off_mut(..len.min(self.out.len())).unwrap_or_default()
    }

    #[inline(never)]
    pub fn bytes(&mut self, bytes: &[u8]) {
        copy_prefix(bytes, self.reserve(bytes.len()));
    }

    pub fn align(&mut self) {
        self.reserve((self.len.wrapping_neg() % MAX_ALIGNMENT as u64) as usize).fill(0);
    }

    pub fn value<T: Integer>(&mut self, value: T) {
        self.bytes(bytes_of(&[value]));
    }

    pub fn flag(&mut self, flag: bool) {
        self.value(u8::from(flag));
    }

    pub fn number(&mut self, number: usize) {
        debug_assert!(u32::try_from(number).is_ok());
        self.value(number as u32);
    }

    pub fn table<T: Integer>(&mut self, table: &[T]) {
        self.number(table.len());
        self.align();
        self.bytes(bytes_of(table));
    }

    /// A flag, and then whatever `write` makes of the part, if there is one.
    pub fn optional<T>(&mut self, part: Option<T>, write: impl FnOnce(T, &mut Self)) {
        self.flag(part.is_some());
        if let Some(part) = part {
            write(part, self);
        }
    }
}

fn bytes_of<T: Integer>(values: &[T]) -> &[u8] {
    // SAFETY: an `Integer` has no padding, so all its bytes are initialised.
    unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) }
}

/// Each method undoes the writer's of the same name. It returns `None` if the bytes run out, or make no sense.
pub struct Reader<'a> {
    unread: &'a [u8],
}

impl<'a> Reader<'a> {
    /// To have tables, the bytes must be aligned as they were in their image, and that to [`MAX_ALIGNMENT`].
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { unread: bytes }
    }

    pub fn is_empty(&self) -> bool {
        self.unread.is_empty()
    }

    pub fn bytes(&mut self, len: usize) -> Option<&'a [u8]> {
        self.unread.split_off(..len)
    }

    pub fn value<T: Integer>(&mut self) -> Option<T> {
        let bytes = self.bytes(size_of::<T>())?;
        // SAFETY: the bytes are as many as a `T` has, and any bits are an `Integer`.
        Some(unsafe { bytes.as_ptr().cast::<T>().read_unaligned() })
    }

    pub fn flag(&mut self) -> Option<bool> {
        self.value::<u8>().map(|byte| byte != 0)
    }

    pub fn number(&mut self) -> Option<usize> {
        self.value::<u32>().map(|number| number as usize)
    }

    pub fn table<T: Integer>(&mut self) -> Option<&'a [T]> {
        const { assert!(align_of::<T>() <= MAX_ALIGNMENT) };
        let bytes = self.aligned_elements(size_of::<T>())?;
        // SAFETY: the bytes are aligned, and any bits are an `Integer`.
        Some(unsafe {
            core::slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len() / size_of::<T>())
        })
    }

    /// The bytes of a table whose elements have this size. Their address is a multiple of [`MAX_ALIGNMENT`].
    #[inline(never)]
    fn aligned_elements(&mut self, size: usize) -> Option<&'a [u8]> {
        let len = self.number()?.checked_mul(size)?;
        self.bytes(self.unread.as_ptr().addr().wrapping_neg() % MAX_ALIGNMENT)?;
        self.bytes(len)
    }

    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.flag()? { read(self).map(Some) } else { Some(None) }
    }
}
