//! Counts a search's work, so that tests can prove linear time, and notice a slower search, without
//! a clock. Outside this crate's unit tests it compiles to nothing.

/// The part of a search that examined some bytes of the haystack.
#[derive(Clone, Copy)]
pub enum Stage {
    Filter,
    Skip,
    Compare,
    Classic,
    #[cfg_attr(not(feature = "sets"), allow(dead_code))]
    Automaton,
    #[cfg_attr(not(feature = "sets"), allow(dead_code))]
    LongAutomaton,
}

/// What takes time besides examining bytes.
#[derive(Clone, Copy)]
pub enum Event {
    /// Choosing probes, tabling grams or factorising.
    Planning,
    /// Entering the far stage, or a set's search.
    SetUp,
    Round,
    Candidate,
}

#[inline(always)]
pub fn examined(_stage: Stage, _bytes: usize) {
    #[cfg(test)]
    tests::record(_stage, _bytes);
}

#[inline(always)]
pub fn happened(_event: Event, _times: usize) {
    #[cfg(test)]
    tests::record_event(_event, _times);
}

#[cfg(test)]
mod tests;
