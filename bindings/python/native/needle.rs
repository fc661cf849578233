//! One needle, and its searcher for each width of haystack.

use std::sync::OnceLock;

use bmsearch_core::{Options, Searcher, Unit, fold_case};
use pyo3::prelude::*;

use crate::owned::{Owned, reserve};
use crate::text::{Kind, Text, push_unit};

/// A search of so many bytes takes some microseconds, which repays releasing the GIL.
pub const LONG: usize = 128 << 10;

pub struct Needle {
    bytes: Vec<u8>,
    unit: Unit,
    pub kind: Kind,
    mask: Option<Vec<u8>>,
    ignore_case: bool,
    /// By width and by overlaps, each built when it is first needed.
    searchers: [[OnceLock<Option<Owned<Searcher<'static>>>>; 2]; 3],
}

pub fn fold(point: u32) -> u32 {
    char::from_u32(point).map_or(point, |character| fold_case(character).into())
}

/// The needle in another width. `None` if no haystack of that width can hold it.
pub fn in_units(needle: Text<'_>, unit: Unit, ignore_case: bool) -> PyResult<Option<Vec<u8>>> {
    let (mut bytes, mut fits, most) = (Vec::new(), true, u32::MAX >> (32 - 8 * unit.size()));
    reserve(&mut bytes, needle.len() * unit.size())?;
    needle.for_each(|point| {
        // Greek mu has a spelling in Latin-1, the micro sign, though its folding is not there.
        let others = || {
            [fold(point)]
                .into_iter()
                .chain(0..0x100)
                .find(|&other| other <= most && fold(other) == fold(point))
        };
        match Some(point)
            .filter(|&point| point <= most)
            .or_else(|| (fits && ignore_case).then(others)?)
        {
            Some(spelling) => push_unit(&mut bytes, unit, spelling),
            None => fits = false,
        }
    });
    Ok(fits.then_some(bytes))
}

impl Needle {
    pub fn new(
        needle: Text<'_>,
        kind: Kind,
        mask: Option<&[u8]>,
        ignore_case: bool,
    ) -> PyResult<Self> {
        let (bytes, mask) =
            (in_units(needle, needle.unit, false)?.unwrap_or_default(), mask.map(Vec::from));
        let needle = Self {
            bytes,
            unit: needle.unit,
            kind,
            mask,
            ignore_case,
            searchers: Default::default(),
        };
        needle.searcher(needle.unit, false)?;
        Ok(needle)
    }

    fn text(&self) -> Text<'_> {
        Text { bytes: &self.bytes, unit: self.unit }
    }

    /// The length of each match: in fixed widths, folding never changes it.
    pub fn len(&self) -> usize {
        self.text().len()
    }

    /// `None` if nothing of that width can match.
    #[inline(always)]
    pub fn searcher(&self, unit: Unit, overlapping: bool) -> PyResult<Option<&Searcher<'_>>> {
        let cell = &self.searchers[unit.size() / 2][usize::from(overlapping)];
        let built = match cell.get() {
            Some(built) => built,
            None => self.build(unit, overlapping).map(|built| cell.get_or_init(|| built))?,
        };
        Ok(built.as_deref())
    }

    #[cold]
    fn build(&self, unit: Unit, overlapping: bool) -> PyResult<Option<Owned<Searcher<'static>>>> {
        let Some(bytes) = in_units(self.text(), unit, self.ignore_case)? else { return Ok(None) };
        // Nothing else in Latin-1 folds to ASCII.
        let is_ascii = self.kind == Kind::Bytes || (unit == Unit::Byte && bytes.is_ascii());
        let options = Options::new().unit(unit).overlapping(overlapping).fixed_width(true);
        let options = options
            .ignore_ascii_case(self.ignore_case)
            .ignore_unicode_case(self.ignore_case && !is_ascii);
        let build = |memory| Searcher::with_mask(&bytes, self.mask.as_deref(), options, memory);
        // SAFETY: the searcher is lent out only for as long as `self`.
        unsafe { Owned::new(Searcher::memory_size(bytes.len(), options), build) }.map(Some)
    }
}
