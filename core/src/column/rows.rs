//! The two ways in which Arrow lays a column of strings out.

use super::offsets::{Offsets, bytes_at};
use crate::error::Error;

/// The size of a column's offsets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OffsetSize {
    /// Four bytes, as in Arrow's `string` and `binary`.
    U32,
    /// Eight bytes, as in its `large_string` and `large_binary`.
    U64,
}

/// Many strings, called *rows*, to search in one pass. Each gets exactly the answer that it would get
/// alone. It borrows the strings where they are, and knows nothing of nulls.
///
/// ```
/// use bmsearch_core::{Column, OffsetSize, Options, Searcher};
///
/// let offsets = [0_u32, 3, 5, 11].map(u32::to_ne_bytes);
/// let column = Column::with_offsets(b"catcatomcat", offsets.as_flattened(), OffsetSize::U32)?;
/// assert_eq!(column.row(1)?, b"ca");
///
/// let (mut memory, mut counts) = ([0; 16], [0; 3]);
/// Searcher::new(b"cat", Options::new(), &mut memory)?.column_count(&column, &mut counts)?;
/// assert_eq!(counts, [1, 0, 1]);
/// # Ok::<(), bmsearch_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Column<'a>(pub(super) RowLayout<'a>);

#[derive(Clone, Copy, Debug)]
pub(super) enum RowLayout<'a> {
    Offsets { data: &'a [u8], offsets: Offsets<'a> },
    Views { views: &'a [StringView], buffers: &'a [&'a [u8]] },
}

impl<'a> Column<'a> {
    /// Row `i` is `data[offsets[i]..offsets[i + 1]]`. The offsets are unsigned, in the CPU's byte order, at
    /// any alignment. There is one more than there are rows, or none. A search checks them as it goes.
    ///
    /// # Errors
    /// [`Error::InvalidColumn`] if `offsets` is not a whole number of them.
    pub fn with_offsets(
        data: &'a [u8],
        offsets: &'a [u8],
        size: OffsetSize,
    ) -> Result<Self, Error> {
        let offsets = match size {
            OffsetSize::U32 => Offsets::U32(whole_chunks(offsets)?),
            OffsetSize::U64 => Offsets::U64(whole_chunks(offsets)?),
        };
        Ok(Self(RowLayout::Offsets { data, offsets }))
    }

    /// Each row has one of Arrow's string views: 16 bytes that hold a row of up to 12, or else say where in
    /// the buffers it is. A search checks them as it goes.
    ///
    /// # Errors
    /// [`Error::InvalidColumn`] if `views` is not a whole number of them.
    pub fn with_views(views: &'a [u8], buffers: &'a [&'a [u8]]) -> Result<Self, Error> {
        Ok(Self(RowLayout::Views { views: whole_chunks(views)?, buffers }))
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        match self.0 {
            RowLayout::Offsets { offsets, .. } => offsets.row_count(),
            RowLayout::Views { views, .. } => views.len(),
        }
    }

    /// One row's bytes.
    ///
    /// # Errors
    /// [`Error::InvalidColumn`] if there is no such row, or it lies outside the data.
    #[inline]
    pub fn row(&self, index: usize) -> Result<&'a [u8], Error> {
        match self.0 {
            RowLayout::Offsets { data, offsets } => {
                offsets.span(index..index.saturating_add(1)).and_then(|span| bytes_at(data, span))
            }
            RowLayout::Views { views, buffers } => {
                views.get(index).and_then(|view| row_of_view(view, buffers))
            }
        }
        .ok_or(Error::InvalidColumn)
    }

    /// The memory from a row's start to the end of its buffer, and the row's length. A vector can be loaded from
    /// that without a copy.
    #[cfg(feature = "sets")]
    #[inline(always)]
    pub(super) fn row_onwards(&self, index: usize) -> Option<(&'a [u8], usize)> {
        let (buffer, span) = match self.0 {
            RowLayout::Offsets { data, offsets } => (data, offsets.span(index..index + 1)?),
            RowLayout::Views { views, buffers } => {
                let fields = ViewFields::of(views.get(index)?);
                let (buffer, start) = match fields.is_inline() {
                    true => (views.get(index..)?.as_flattened(), 4),
                    false => (*buffers.get(fields.buffer as usize)?, u64::from(fields.offset)),
                };
                (buffer, start..start + u64::from(fields.len))
            }
        };
        let len = bytes_at(buffer, span.clone())?.len();
        Some((buffer.get(span.start as usize..)?, len))
    }
}

fn whole_chunks<const SIZE: usize>(bytes: &[u8]) -> Result<&[[u8; SIZE]], Error> {
    match bytes.as_chunks() {
        (chunks, []) => Ok(chunks),
        _ => Err(Error::InvalidColumn),
    }
}

/// Four words. The first is the row's length. The others are the row itself if it fits. If not, they are its
/// first four bytes, the index of its buffer, and its offset there.
pub(super) type StringView = [u8; 16];

/// The longest row that lies in its view.
pub(super) const MAX_INLINE_LEN: usize = 12;

/// The words of a view. The last two mean nothing if the row is inline.
pub(super) struct ViewFields {
    pub len: u32,
    pub buffer: u32,
    pub offset: u32,
}

impl ViewFields {
    #[inline(always)]
    pub fn of(view: &StringView) -> Self {
        let word =
            |at: usize| u32::from_ne_bytes([view[at], view[at + 1], view[at + 2], view[at + 3]]);
        Self { len: word(0), buffer: word(8), offset: word(12) }
    }

    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        self.len <= MAX_INLINE_LEN as u32
    }
}

#[inline(always)]
fn row_of_view<'a>(view: &'a StringView, buffers: &[&'a [u8]]) -> Option<&'a [u8]> {
    let fields = ViewFields::of(view);
    if fields.is_inline() {
        return view.get(4..4 + fields.len as usize);
    }
    let start = u64::from(fields.offset);
    bytes_at(buffers.get(fields.buffer as usize)?, start..start + u64::from(fields.len))
}
