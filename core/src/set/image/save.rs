//! Saving a set.

use super::codec::Writer;
use super::header::{Header, write_checksum};
use super::needles::write_needles;
use super::tables::{kind_for, write_tables};
use crate::error::Error;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::interface::{Set, SetStrategy};
use crate::set::shared::depth::MARGIN;
use crate::support::invariant::OrBug;

impl Set<'_> {
    /// Returns the size of the set's image, and writes it at the start of `out` if it fits. If not, it writes nothing,
    /// and takes no time for the set's size. [`SetImage`](crate::SetImage) loads it, and has an example.
    ///
    /// In one release and on one target, the same needles, options and backend always build the same image.
    ///
    /// # Errors
    /// [`Error::TooLarge`] if the image would be longer than `isize::MAX`, or if folding Unicode case has taken the
    /// needles over [`MAX_NEEDLE_LEN`] bytes, so that they could not be built again.
    pub fn save(&self, out: &mut [u8]) -> Result<usize, Error> {
        self.save_with(self.header(), out)
    }

    /// The same for a caller who puts data of its own after the image. The image records that, so that the caller can
    /// tell a file that was cut at the image's end from one that never had more. See
    /// [`SetImage::has_appendix`](crate::SetImage::has_appendix).
    ///
    /// # Errors
    /// Those of [`save`](Self::save).
    pub fn save_before_appendix(&self, out: &mut [u8]) -> Result<usize, Error> {
        self.save_with(Header { has_appendix: true, ..self.header() }, out)
    }

    fn save_with(&self, mut header: Header, out: &mut [u8]) -> Result<usize, Error> {
        let size = self.write_image(&header, &mut []);
        if size > isize::MAX as u64 || header.needle_bytes > MAX_NEEDLE_LEN {
            return Err(Error::TooLarge);
        }
        header.size = size as usize;
        if let Some(image) = out.get_mut(..header.size) {
            self.write_image(&header, image);
            write_checksum(image).or_bug();
        }
        Ok(header.size)
    }

    /// Its size is yet to be measured.
    fn header(&self) -> Header {
        let (needle_bytes, has_bounds) = match &self.strategy {
            SetStrategy::Lone(engine) => (engine.pattern().len(), false),
            SetStrategy::AtOneEnd(index) => (index.table.needles.bytes.len() - 2 * MARGIN, false),
            SetStrategy::Many(tables) => (
                tables.needles.bytes.len() - 2 * MARGIN,
                tables.constraints.is_some_and(|table| !table.bounds.is_empty()),
            ),
        };
        Header {
            size: 0,
            options: self.options,
            needle_count: self.len(),
            needle_bytes,
            has_bounds,
            has_appendix: false,
            tables: kind_for(self.backend()),
        }
    }

    /// Returns the image's size. `out` has room for all of it, or is empty.
    #[inline(never)]
    fn write_image(&self, header: &Header, out: &mut [u8]) -> u64 {
        let out = &mut Writer::new(out);
        out.value(header.to_raw());
        write_needles(self, header, out);
        write_tables(self, out);
        out.len()
    }
}
