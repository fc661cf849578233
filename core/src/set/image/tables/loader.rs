//! What reading any of the tables needs.

use crate::backend::Backend;
use crate::error::Error;
use crate::set::build::simd_of;
use crate::set::image::codec::Reader;
use crate::set::image::needles::SavedNeedles;
use crate::set::options::SetOptions;
use crate::support::arena::Arena;
use crate::vector::simd::Simd;

pub struct Loader<'a, 'i> {
    pub reader: Reader<'a>,
    pub needles: &'i SavedNeedles<'a>,
    pub options: &'i SetOptions,
    pub backend: Backend,
    pub simd: Simd,
    /// A searcher's plan is not saved. A set of one needle makes it again here.
    pub arena: Arena<'a>,
}

impl<'a, 'i> Loader<'a, 'i> {
    pub fn new(
        needles: &'i SavedNeedles<'a>,
        options: &'i SetOptions,
        backend: Backend,
        arena: Arena<'a>,
    ) -> Result<Self, Error> {
        let reader = Reader::new(needles.tables().ok_or(Error::CorruptImage)?);
        Ok(Self { reader, needles, options, backend, simd: simd_of(backend), arena })
    }

    /// As [`Reader::optional`], for a part that needs more than the reader.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.reader.flag()? { read(self).map(Some) } else { Some(None) }
    }
}
