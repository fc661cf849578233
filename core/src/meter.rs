//! Counts the haystack bytes that searches examine, so that tests can prove linear time without a
//! clock. Outside this crate's unit tests it compiles to nothing.

/// The part of a search that examined the bytes.
#[derive(Clone, Copy)]
pub enum Stage {
    Filter,
    Skip,
    Compare,
    Classic,
    #[cfg_attr(not(feature = "sets"), allow(dead_code))]
    Automaton,
}

#[inline(always)]
pub fn examined(_stage: Stage, _bytes: usize) {
    #[cfg(test)]
    tests::record(_stage, _bytes);
}

#[cfg(test)]
mod tests;
