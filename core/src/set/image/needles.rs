//! The needles of an image's stable part: a record for each, then their bounds if any has some, and then their bytes
//! end to end.

use core::ops::Range;

use super::codec::{Reader, Writer};
use super::header::Header;
use crate::limits::MAX_NEEDLE_LEN;
use crate::set::interface::Set;
use crate::set::needle::{Bounds, Constraint, Ends, Needle, NeedleSource};
use crate::set::shared::depth::MARGIN;
use crate::set::tables::needles::NeedleTable;
use crate::support::arena::MAX_ALIGNMENT;
use crate::support::invariant::OrBug;

/// A record is 32 bits. Below these flags is where its needle ends, among the needles' bytes.
const AT_START: u32 = 1 << 29;
const AT_END: u32 = 1 << 30;
const CASELESS: u32 = 1 << 31;

type RawRecord = [u8; 4];
/// The least start, and the greatest end.
type RawBounds = [[u8; 8]; 2];

const _: () = assert!(MAX_NEEDLE_LEN < AT_START as usize && MARGIN <= Header::SIZE);

/// Writes them, and pads them so that the tables are aligned. The header is the set's.
pub fn write_needles(set: &Set<'_>, header: &Header, out: &mut Writer<'_>) {
    let (count, bounds_count) = (set.len(), if header.has_bounds { set.len() } else { 0 });
    let records = out.reserve(count * size_of::<RawRecord>()).as_chunks_mut().0;
    let bounds = out.reserve(bounds_count * size_of::<RawBounds>()).as_chunks_mut::<8>().0;
    let bytes = out.reserve(header.needle_bytes);
    out.align();

    let mut end = 0;
    for (index, record) in records.iter_mut().enumerate() {
        let Needle { caseless, constraint, .. } = set.needle(index).or_bug();
        end += set.copy_needle(index, bytes.get_mut(end..).or_bug()).or_bug();
        let flags = u32::from(constraint.ends.at_start) * AT_START
            + u32::from(constraint.ends.at_end) * AT_END
            + u32::from(caseless) * CASELESS;
        *record = (end as u32 | flags).to_le_bytes();
        if let Some(raw) = bounds.as_chunks_mut().0.get_mut(index) {
            *raw = [constraint.bounds.min_start, constraint.bounds.max_end].map(u64::to_le_bytes);
        }
    }
}

#[derive(Clone, Debug)]
pub struct SavedNeedles<'a> {
    image: &'a [u8],
    records: &'a [RawRecord],
    bounds: &'a [RawBounds],
    /// Where the needles' bytes lie in the image.
    bytes: Range<usize>,
}

impl<'a> SavedNeedles<'a> {
    /// `None` if they do not fit in the image. It reads none of them.
    pub fn new(image: &'a [u8], header: &Header) -> Option<Self> {
        let count = header.needle_count;
        let bounds_count = if header.has_bounds { count } else { 0 };
        let reader = &mut Reader::new(image.get(Header::SIZE..)?);
        let records = reader.bytes(count * size_of::<RawRecord>())?;
        let bounds = reader.bytes(bounds_count * size_of::<RawBounds>())?;
        let bytes = reader.bytes(header.needle_bytes).filter(|all| all.len() <= MAX_NEEDLE_LEN)?;
        let start = Header::SIZE + records.len() + bounds.len();
        Some(Self {
            image,
            records: records.as_chunks().0,
            bounds: bounds.as_chunks().0.as_chunks().0,
            bytes: start..start + bytes.len(),
        })
    }

    pub fn count(&self) -> usize {
        self.records.len()
    }

    /// `None` if its record is missing or wrong.
    pub fn needle(&self, index: usize) -> Option<Needle<'a>> {
        let record = u32::from_le_bytes(*self.records.get(index)?);
        let start = self.records.get(index.wrapping_sub(1)).map_or(0, end_of);
        let bytes = self.image.get(self.bytes.clone())?.get(start..(record % AT_START) as usize)?;
        let bounds = self.bounds.get(index).map_or(Bounds::NONE, |raw| {
            let [min_start, max_end] = raw.map(u64::from_le_bytes);
            Bounds { min_start, max_end }
        });
        let ends = Ends { at_start: record & AT_START != 0, at_end: record & AT_END != 0 };
        let needle = Needle {
            bytes,
            caseless: record & CASELESS != 0,
            constraint: Constraint { ends, bounds },
        };
        (!bytes.is_empty()).then_some(needle)
    }

    /// The bytes for a [`NeedleTable`], which spares the tables a second copy. Whatever lies on each side of them in the
    /// image serves as the margins.
    pub fn with_margins(&self) -> Option<&'a [u8]> {
        self.image.get(self.bytes.start - MARGIN..self.bytes.end + MARGIN)
    }

    /// Whether a table divides those bytes into the same needles.
    pub fn are_those_of(&self, table: &NeedleTable<'_>) -> bool {
        let table_ends = table.entries.iter().skip(1).map(|entry| entry.end());
        self.records.iter().map(|record| MARGIN + end_of(record)).eq(table_ends)
    }

    /// The rest of the image.
    pub fn tables(&self) -> Option<&'a [u8]> {
        self.image.get(self.bytes.end.next_multiple_of(MAX_ALIGNMENT)..)
    }
}

fn end_of(record: &RawRecord) -> usize {
    (u32::from_le_bytes(*record) % AT_START) as usize
}

impl NeedleSource for SavedNeedles<'_> {
    fn len(&self) -> usize {
        self.count()
    }

    /// A wrong record gives the empty needle, which building refuses.
    fn get(&self, index: usize) -> Needle<'_> {
        self.needle(index).unwrap_or_default()
    }
}
