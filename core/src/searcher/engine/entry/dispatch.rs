//! Says which searches are compiled, and picks one for a haystack. Each size of haystack can have a
//! function of its own, so that a short search has few branches and saves few registers.

use super::compiled::Compiled;
use crate::searcher::engine::plan::Plan;
use crate::searcher::engine::scan::Mode;
use crate::searcher::engine::search::PlanSource;
use crate::searcher::shared::cursor::Cursor;
use crate::support::found::Found;
use crate::support::sink::Slots;
use crate::vector::Vector;

/// A function for haystacks of up to 16, 32, 64, 128 and 256 alignments, and for more.
pub type BySize<F> = [F; 6];
pub type FirstFn<N> = unsafe fn(&N, &[u8]) -> Found;
pub type ListFn = unsafe fn(&Plan<'_>, &[u8], &mut Cursor, &mut Slots) -> usize;

/// The function for a haystack's size, if the needle fits in it.
#[inline(always)]
pub fn pick<F: Copy>(table: &BySize<F>, haystack_len: usize, needle_len: usize) -> Option<F> {
    // A logarithm by table, since the instruction for it is slow on some CPUs.
    const BY_SIXTEENS: [u8; 16] = [0, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4, 4, 4, 4, 4, 4];
    let size = *BY_SIXTEENS.get(haystack_len.checked_sub(needle_len)? / 16).unwrap_or(&5);
    // SAFETY: every size above is in the table.
    Some(unsafe { *table.get_unchecked(usize::from(size)) })
}

/// A table of one of [`Compiled`]'s functions, for the caller's `M`, `PROBES` and `LEADS`. `LEADS` is the
/// number of probes that rules out most short haystacks, or 0 if no number does.
macro_rules! by_size {
    ($function:ident<$($types:ty),*> as $Pointer:ty) => {{
        macro_rules! function {
            (leads: $leads:tt, $over:tt ..= $up_to:tt) => {
                M::V::$function::<$($types),*, PROBES, $leads, $over, $up_to> as $Pointer
            };
        }
        let [short, long] = [function!(leads: 0, 0..=64), function!(leads: 0, 64..={ usize::MAX })];
        if M::V::WIDE {
            let [to_16, to_32, to_64] = if LEADS == 0 {
                [short; 3]
            } else if M::V::PARTIAL_LOADS {
                // One masked load serves any of these sizes.
                [function!(leads: PROBES, 0..=64); 3]
            } else {
                [
                    function!(leads: LEADS, 0..=16),
                    function!(leads: LEADS, 16..=32),
                    function!(leads: LEADS, 32..=64),
                ]
            };
            let [to_128, to_256] = [function!(leads: LEADS, 64..=128), function!(leads: LEADS, 128..=256)];
            [to_16, to_32, to_64, to_128, to_256, long]
        } else {
            [short, short, short, long, long, long]
        }
    }};
}

pub const fn firsts<
    M: Mode<V: Compiled>,
    N: PlanSource + ?Sized,
    const PROBES: usize,
    const LEADS: usize,
>() -> BySize<FirstFn<N>> {
    by_size!(first<M, N> as FirstFn<N>)
}

pub const fn lists<M: Mode<V: Compiled>, const PROBES: usize, const LEADS: usize>() -> BySize<ListFn>
{
    by_size!(list<M> as ListFn)
}

/// Runs the listing that suits what is left of the haystack.
///
/// # Safety
/// This CPU can run the table, and the needle is not empty.
#[inline(always)]
pub unsafe fn list(
    table: &BySize<ListFn>,
    plan: &Plan<'_>,
    text: &[u8],
    cursor: &mut Cursor,
    slots: &mut Slots,
) -> usize {
    let list = text
        .len()
        .checked_sub(cursor.place().position)
        .and_then(|rest| pick(table, rest, plan.len()));
    // SAFETY: the caller's promise, and the function suits the size.
    list.map_or(0, |list| unsafe { list(plan, text, cursor, slots) })
}
