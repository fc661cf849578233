//! Says which searches are compiled, and picks one by the size of the haystack.

use super::compiled::Compiled;
use super::sizes::{MANY, SIZES, size_index};
use crate::cursor::Cursor;
use crate::direction::Direction;
use crate::engine::plan::Plan;
use crate::engine::search::Needle;
use crate::found::Found;
use crate::pattern::Comparison;
use crate::sink::Slots;

/// A function for each size. Sizes share one where their own would gain too little for its code.
macro_rules! by_size {
    ($V:ident, $function:ident, $is_first:expr, $leads:tt, $($types:ty),*) => {{
        let [one, two, four, many] = [
            $V::$function::<$($types),*, K, 0, 0, 64>,
            $V::$function::<$($types),*, K, 0, 64, 128>,
            $V::$function::<$($types),*, K, 0, 128, 256>,
            $V::$function::<$($types),*, K, 0, 64, MANY>,
        ];
        let [to_16, to_32, to_64, to_128, to_256] = [
            $V::$function::<$($types),*, K, $leads, 0, 16>,
            $V::$function::<$($types),*, K, $leads, 16, 32>,
            $V::$function::<$($types),*, K, $leads, 32, 64>,
            $V::$function::<$($types),*, K, $leads, 64, 128>,
            $V::$function::<$($types),*, K, $leads, 128, 256>,
        ];
        let partial = $V::$function::<$($types),*, K, K, 0, 64>;
        match () {
            _ if !$V::WIDE || ($leads == 0 && C::MASKED) => [one, one, one, many, many, many],
            _ if $leads == 0 => match ($is_first, K) {
                (true, _) => [one, one, one, two, four, many],
                (false, 3..) => [one, one, one, two, many, many],
                _ => [one, one, one, many, many, many],
            },
            _ if C::MASKED && $V::PARTIAL_LOADS => [partial, partial, partial, to_128, many, many],
            _ if C::MASKED => [to_16, to_32, to_64, to_128, many, many],
            _ if $V::PARTIAL_LOADS => [partial, partial, partial, to_128, to_256, many],
            _ => [to_16, to_32, to_64, to_128, to_256, many],
        }
    }};
}

/// The searches for one match of a needle of type `N`.
#[derive(Debug)]
pub struct Firsts<N: ?Sized>(pub [unsafe fn(&N, &[u8]) -> Found; SIZES]);

impl<N: Needle + ?Sized> Firsts<N> {
    /// `LEADS` is the number of probes that rules out most short haystacks, or 0 if none do.
    pub const fn of<
        V: Compiled,
        D: Direction,
        C: Comparison,
        const K: usize,
        const LEADS: usize,
    >() -> Self {
        if C::MASKED && !D::FORWARD {
            // Too rare a search to repay a function for each size.
            return Self(by_size!(V, first, true, 0, N, D, C));
        }
        Self(by_size!(V, first, true, LEADS, N, D, C))
    }

    /// # Safety
    /// This CPU can run the functions, and the needle is not empty.
    #[inline(always)]
    pub unsafe fn run(&self, needle: &N, haystack: &[u8]) -> Found {
        let Some(size) = size_index(haystack.len(), needle.len()) else { return Found::NOTHING };
        // SAFETY: the caller's promise, and the function suits the size.
        unsafe { self.0[size](needle, haystack) }
    }
}

type List = unsafe fn(&Plan<'_>, &[u8], &mut Cursor, &mut Slots) -> usize;

/// The searches for many matches.
#[derive(Debug)]
pub struct Lists([List; SIZES]);

impl Lists {
    pub const fn of<V: Compiled, C: Comparison, const K: usize, const LEADS: usize>() -> Self {
        Self(by_size!(V, list, false, LEADS, C))
    }

    /// # Safety
    /// This CPU can run the functions, and the needle is not empty.
    #[inline(always)]
    pub unsafe fn run(
        &self,
        plan: &Plan<'_>,
        haystack: &[u8],
        cursor: &mut Cursor,
        slots: &mut Slots,
    ) -> usize {
        let rest = haystack.len().checked_sub(cursor.place().position);
        let Some(size) = rest.and_then(|rest| size_index(rest, plan.pattern().len())) else {
            return 0;
        };
        // SAFETY: the caller's promise, and the function suits the size.
        unsafe { self.0[size](plan, haystack, cursor, slots) }
    }
}
