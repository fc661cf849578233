//! Loading a saved set.

use core::mem::MaybeUninit;

use super::header::Header;
use super::needles::SavedNeedles;
use super::tables::{Loader, kind_for};
use crate::backend::Backend;
use crate::error::Error;
use crate::set::build::check_options;
use crate::set::interface::{Set, SetStrategy, lone_needle_room};
use crate::set::needle::Needle;
use crate::set::options::SetOptions;
use crate::set::tuning::SHORT_LONE_NEEDLE_ROOM;
use crate::support::arena::{Arena, MAX_ALIGNMENT};

/// The bytes that [`Set::save`] wrote. They can be searched in place, so they may be a file that is mapped read-only, or
/// lie in flash.
///
/// ```
/// use bmsearch_core::{Error, Set, SetImage, SetOptions};
///
/// let (needles, options) = (["he", "she", "hers"], SetOptions::new());
/// let mut memory = vec![0; Set::memory_size(&needles, options)?];
/// let built = Set::new(&needles, options, &mut memory)?;
/// let mut bytes = vec![0; built.save(&mut [])?];
/// built.save(&mut bytes)?;
///
/// let image = SetImage::new(&bytes)?;
/// let mut memory = Vec::with_capacity(image.memory_size()?);
/// let loaded = image.load(memory.spare_capacity_mut())?;
/// assert_eq!(loaded.count(b"ushers"), 3);
///
/// assert_eq!(SetImage::new(&bytes[..bytes.len() - 1]).err(), Some(Error::CorruptImage));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SetImage<'a> {
    header: Header,
    needles: SavedNeedles<'a>,
    backend: Backend,
    is_aligned: bool,
    is_trusted: bool,
}

impl<'a> SetImage<'a> {
    /// With this much memory, [`load_in_place`](Self::load_in_place) takes any image.
    pub const MIN_MEMORY: usize = 1024;

    /// Reads the header, and tests the checksum. Bytes after the image are ignored.
    ///
    /// # Errors
    /// [`Error::CorruptImage`]; [`Error::UnsupportedImage`] for a later format; [`Error::UnsupportedCase`] or
    /// [`Error::UnsupportedWords`] in a build without the `unicode` feature.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::read(bytes, false)
    }

    /// Checks only the header, now and in loading. So neither takes time for the number of needles, unless the set
    /// [needs rebuilding](Self::needs_rebuilding).
    ///
    /// # Safety
    /// The image is as [`Set::save`] wrote it, or as it was when [`load_in_place`](Self::load_in_place) validated it. It
    /// may have been cut short, which gives an error.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub unsafe fn trusted(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::read(bytes, true)
    }

    #[inline(never)]
    fn read(bytes: &'a [u8], is_trusted: bool) -> Result<Self, Error> {
        let header = Header::read(bytes, !is_trusted)?;
        check_options(header.needle_count, &header.options).map_err(blame_the_image)?;
        let needles = bytes.get(..header.size).and_then(|image| SavedNeedles::new(image, &header));
        Ok(Self {
            header,
            needles: needles.ok_or(Error::CorruptImage)?,
            backend: Backend::best(),
            is_aligned: bytes.as_ptr().addr().is_multiple_of(MAX_ALIGNMENT),
            is_trusted,
        })
    }

    /// Holds the set to one backend, in place of the CPU's best.
    ///
    /// # Errors
    /// [`Error::UnsupportedBackend`].
    pub fn backend(self, backend: Backend) -> Result<Self, Error> {
        Ok(Self { backend: Backend::choose(Some(backend))?, ..self })
    }

    /// Its size in bytes, without any that follow it.
    pub fn size(&self) -> usize {
        self.header.size
    }

    /// Whether it was written by [`Set::save_before_appendix`].
    pub fn has_appendix(&self) -> bool {
        self.header.has_appendix
    }

    /// The options that its set was built with, but for the backend.
    pub fn options(&self) -> SetOptions {
        self.header.options
    }

    /// The number of needles.
    pub fn needle_count(&self) -> usize {
        self.needles.count()
    }

    /// A needle, whose bytes are folded if it ignores case. `None` if there is none at that index.
    pub fn needle(&self, index: usize) -> Option<Needle<'a>> {
        self.needles.needle(index)
    }

    /// Whether loading has to build the set again from its needles. It does if the tables are for another release, byte
    /// order or kind of backend, or if the image's address is not a multiple of 8.
    pub fn needs_rebuilding(&self) -> bool {
        !self.is_aligned || self.header.tables != kind_for(self.backend)
    }

    /// The bytes of memory, at any alignment, for [`load`](Self::load). Unless that has to rebuild, it needs none for a
    /// set of several needles, and at most 32 KiB for a set of one.
    ///
    /// # Errors
    /// [`Error::CorruptImage`]; [`Error::TooLarge`] for a size over `isize::MAX`.
    pub fn memory_size(&self) -> Result<usize, Error> {
        if self.needs_rebuilding() {
            Set::memory_size_from(&self.needles, self.options()).map_err(blame_the_image)
        } else if self.needle_count() == 1 {
            Ok(lone_needle_room(self.header.needle_bytes).max(SHORT_LONE_NEEDLE_ROOM))
        } else {
            Ok(0)
        }
    }

    /// The set that was saved. It searches the image in place, unless that [needs rebuilding](Self::needs_rebuilding).
    ///
    /// # Errors
    /// [`Error::CorruptImage`] or [`Error::MemoryTooSmall`].
    pub fn load(&self, memory: &'a mut [MaybeUninit<u8>]) -> Result<Set<'a>, Error> {
        if !self.needs_rebuilding() {
            return self.load_in_place(memory);
        }
        let options = self.options().backend(self.backend);
        Set::from_source(&self.needles, options, memory).map_err(blame_the_image)
    }

    /// The same without rebuilding, so that a program which calls only this leaves the builders out. Only a set of one
    /// needle uses the memory, to plan its search. More than [`MIN_MEMORY`](Self::MIN_MEMORY) can make that quicker.
    ///
    /// Unless the image is trusted, it validates the tables in linear time. No image can then lead a search outside its
    /// tables or its haystack, or keep it from ending. One that was made up can still give wrong or slow answers.
    ///
    /// # Errors
    /// [`Error::UnsuitableImage`] if it needs rebuilding; [`Error::CorruptImage`]; [`Error::MemoryTooSmall`].
    #[inline(never)]
    pub fn load_in_place(&self, memory: &'a mut [MaybeUninit<u8>]) -> Result<Set<'a>, Error> {
        if self.needs_rebuilding() {
            return Err(Error::UnsuitableImage);
        }
        let (options, arena) = (&self.header.options, Arena::in_uninit(memory));
        let set = Loader::new(&self.needles, options, self.backend, arena)?.read_set()?;
        if self.is_trusted || (set.is_valid() && self.has_the_needles_of(&set)) {
            Ok(set)
        } else {
            Err(Error::CorruptImage)
        }
    }

    fn has_the_needles_of(&self, set: &Set<'_>) -> bool {
        match &set.strategy {
            // It searches for the stable part's own bytes.
            SetStrategy::Lone(_) => true,
            SetStrategy::AtOneEnd(index) => self.needles.are_those_of(&index.table.needles),
            SetStrategy::Many(tables) => self.needles.are_those_of(&tables.needles),
        }
    }
}

/// A set that was saved had been built, so needles or options that cannot be are the image's fault.
fn blame_the_image(error: Error) -> Error {
    match error {
        Error::EmptyNeedle | Error::InvalidText | Error::SeparatorsWithoutWords => {
            Error::CorruptImage
        }
        other => other,
    }
}
