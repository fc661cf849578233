//! Reads a set's own copies of its needles back.

use super::interface::{Set, SetStrategy};
use super::needle::{Bounds, Constraint, Needle};
use super::tables::needles::NeedleTable;
use crate::searcher::shared::pattern::PatternKind;
use crate::support::arena::copy_prefix;

impl Set<'_> {
    /// Writes as much of a needle as fits in `out`, and returns its whole length. If it ignores case, its bytes are
    /// folded. `None` if there is no needle at that index.
    ///
    /// ```
    /// use bmsearch_core::{Set, SetOptions};
    ///
    /// let (needles, options) = (["GET", "Post"], SetOptions::new().ignore_ascii_case(true));
    /// let mut memory = vec![0; Set::memory_size(&needles, options)?];
    /// let (set, mut out) = (Set::new(&needles, options, &mut memory)?, [0; 4]);
    /// assert_eq!((set.copy_needle(1, &mut out), &out), (Some(4), b"post"));
    /// # Ok::<(), bmsearch_core::Error>(())
    /// ```
    pub fn copy_needle(&self, index: usize, out: &mut [u8]) -> Option<usize> {
        let needle = self.needle(index)?;
        let len = copy_prefix(needle.bytes, out);
        if needle.caseless {
            out.get_mut(..len)?.make_ascii_lowercase();
        }
        Some(needle.bytes.len())
    }

    /// A needle, with the set's flags among its own. If it ignores case its letters are in lower case, or in upper
    /// case if it is the only needle.
    pub(super) fn needle(&self, index: usize) -> Option<Needle<'_>> {
        if index >= self.len() {
            return None;
        }
        Some(match &self.strategy {
            SetStrategy::Lone(engine) => Needle::new(engine.pattern().bytes())
                .ignore_ascii_case(engine.pattern().kind() == PatternKind::Caseless),
            SetStrategy::AtOneEnd(end_index) => {
                let constraint = Constraint { ends: end_index.ends, bounds: Bounds::NONE };
                from_table(&end_index.table.needles, index, constraint)
            }
            SetStrategy::Many(tables) => {
                let id = tables.needles.id(index);
                let constraint = tables.constraints.map(|table| table.constraint(id));
                from_table(&tables.needles, index, constraint.unwrap_or_default())
            }
        })
    }
}

fn from_table<'a>(table: &NeedleTable<'a>, index: usize, constraint: Constraint) -> Needle<'a> {
    let id = table.id(index);
    Needle { bytes: table.bytes(id), caseless: table.is_caseless(id), constraint }
}
