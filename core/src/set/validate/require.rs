//! Turns a condition into a result that `?` can pass on.

#[inline(always)]
pub fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
