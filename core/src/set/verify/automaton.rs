//! Aho and Corasick's automaton, in a double array (Aoe, 1989). Its time for each byte hardly depends on
//! the text, so it is the *floor* under a set's speed. It gives the trie's output at every position.
//!
//! It reads each needle from its deepest byte to its position, since an automaton tells what it has just
//! finished reading. So under a leftmost rule it holds the needles reversed, and reads the text backwards.
//! With `he` and `hers` in `hers`, it reads `sreh`, and ends in the state whose output is `hers`.
//!
//! Bytes are first mapped to *classes*, which takes care of case. All states lie in one array. A state's edge
//! for a class leads to the index `base + class`, if the state there has that class as its *check*. No two
//! states with different edges have one base, so their children can interleave.
//!
//! Each step waits for the one before. So the text is cut into *lanes*, which take their steps in turn and
//! without a branch. Each lane starts at the root, which is a guess. Afterwards the lane before it reads on,
//! and corrects its outputs until the two are in the same state. That seldom takes more than a few bytes, and
//! never more than the trie is deep.

use core::hint::select_unpredictable;
use core::mem::MaybeUninit;
use core::ops::Range;

use super::hits::{Hit, Hits};
use super::trie::Output;
use crate::set::shared::depth::{Depths, Orientation};
use crate::set::tuning::{AUTOMATON_LANES, AUTOMATON_PIECE, MIN_LANE_STEPS, TRIE_DEPTH};
use crate::support::arena::Integer;
use crate::support::invariant::OrBug;
use crate::support::meter::{self, Stage};

/// A state's index in the array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StateIndex(pub u32);

impl StateIndex {
    /// It has a child for every class, so following failure links always ends.
    pub const ROOT: Self = Self(0);
    /// An index has 24 bits, so that it shares a word with a check.
    pub const LIMIT: usize = 1 << 24;
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct ArrayState {
    pub base: u32,
    /// The check in the low byte. Above it is the state of its longest proper suffix that has one.
    pub fail_and_check: u32,
    /// For the longest needle that ends with the last byte read.
    pub output: Output,
}

// SAFETY: three words.
unsafe impl Integer for ArrayState {}

impl ArrayState {
    #[inline(always)]
    pub fn new(base: u32, fail: StateIndex, check: u8, output: Output) -> Self {
        Self { base, fail_and_check: fail.0 << 8 | u32::from(check), output }
    }

    #[inline(always)]
    pub fn fail(&self) -> StateIndex {
        StateIndex(self.fail_and_check >> 8)
    }

    #[inline(always)]
    pub fn check(&self) -> u8 {
        self.fail_and_check as u8
    }
}

/// Memory safety rests on this: the root is in the array; so is each state's failure link; and so is each
/// state's base plus each of the classes.
///
/// That failure links lead to the root, and that no output is longer than its state is deep, cannot be validated
/// without memory for each state. So a search does not rely on either: it limits its steps, and checks the outputs
/// near the haystack's end.
#[derive(Clone, Copy)]
pub struct Automaton<'a> {
    pub states: &'a [ArrayState],
    /// By byte.
    pub classes: &'a [u8; 256],
}

impl core::fmt::Debug for Automaton<'_> {
    fn fmt(&self, formatter: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        formatter.debug_struct("Automaton").finish_non_exhaustive()
    }
}

/// The most bytes in one scan: a piece of positions, and those that lie deeper than its last.
pub const MAX_SCAN_LEN: usize = AUTOMATON_PIECE + TRIE_DEPTH;

/// The stack for one scan.
pub struct ScanBuffer {
    classes: [MaybeUninit<u8>; MAX_SCAN_LEN],
    outputs: [MaybeUninit<Output>; MAX_SCAN_LEN],
}

impl ScanBuffer {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            classes: [const { MaybeUninit::uninit() }; _],
            outputs: [const { MaybeUninit::uninit() }; _],
        }
    }

    /// Keeps a copy of some outputs, in place of those of the last scan.
    #[inline(always)]
    pub fn hold(&mut self, outputs: &[Output]) -> &mut [Output] {
        let len = outputs.len().min(MAX_SCAN_LEN);
        for (slot, &output) in self.outputs.iter_mut().zip(outputs) {
            slot.write(output);
        }
        // SAFETY: so many were just written.
        unsafe { core::slice::from_raw_parts_mut(self.outputs.as_mut_ptr().cast(), len) }
    }
}

/// The outputs at consecutive positions.
pub struct OutputsByPosition<'o> {
    pub outputs: &'o [Output],
    /// The position of the first.
    pub start: usize,
    /// The index of the first that has not been yielded.
    pub next: usize,
}

impl Hits for OutputsByPosition<'_> {
    #[inline(always)]
    fn next_from(&mut self, from: usize) -> Option<Hit> {
        let mut index = self.next.max(from.saturating_sub(self.start));
        while *self.outputs.get(index)? == Output::NONE {
            index += 1;
        }
        self.next = index + 1;
        Some(Hit::of_one_part(self.start + index, *self.outputs.get(index)?))
    }
}

#[derive(Clone, Copy)]
struct Lane {
    state: StateIndex,
    /// The index of the next byte to read.
    next: usize,
}

impl Automaton<'_> {
    /// The outputs at up to [`AUTOMATON_PIECE`] positions. `depths` are the verifier's.
    #[inline(never)]
    pub fn outputs_at<'b>(
        &self,
        haystack: &[u8],
        positions: Range<usize>,
        orientation: Orientation,
        depths: Depths,
        buffer: &'b mut ScanBuffer,
    ) -> OutputsByPosition<'b> {
        debug_assert!(positions.len() <= AUTOMATON_PIECE);
        let text =
            haystack.get(orientation.bytes_at(positions.clone(), depths, haystack.len())).or_bug();
        let outputs = match orientation {
            Orientation::Forward => self.scan(text.iter().rev(), buffer),
            Orientation::Backward => self.scan(text.iter(), buffer),
        };
        // The first bytes that it has read served only to reach the right state.
        let skipped = text.len().saturating_sub(positions.len());
        let outputs = outputs.get_mut(skipped..).or_bug();
        // Only a made-up image has an output that is longer than the text, but its match would leave the haystack.
        for (output, read) in outputs.iter_mut().zip(skipped as u32 + 1..depths.count() as u32) {
            *output = output.if_it_fits(read);
        }
        if orientation == Orientation::Forward {
            outputs.reverse();
        }
        OutputsByPosition { outputs, start: positions.start, next: 0 }
    }

    /// The output after each of up to [`MAX_SCAN_LEN`] bytes, starting from the root.
    #[inline(always)]
    pub fn scan<'b, 't>(
        &self,
        bytes: impl Iterator<Item = &'t u8>,
        buffer: &'b mut ScanBuffer,
    ) -> &'b mut [Output] {
        let mut len = 0;
        for (class, &byte) in buffer.classes.iter_mut().zip(bytes) {
            class.write(self.classes[usize::from(byte)]);
            len += 1;
        }
        // SAFETY: so many classes were just written, from this automaton's table. It then writes as many outputs.
        unsafe {
            self.automaton_scan(buffer, len);
            core::slice::from_raw_parts_mut(buffer.outputs.as_mut_ptr().cast(), len)
        }
    }

    /// Writes the outputs for the buffer's first `len` classes.
    ///
    /// # Safety
    /// The buffer has so many of this automaton's classes.
    #[inline(never)]
    unsafe fn automaton_scan(self, buffer: &mut ScanBuffer, len: usize) {
        let start_of = |lane: usize| len * lane / AUTOMATON_LANES;
        let mut lanes: [Lane; AUTOMATON_LANES] =
            core::array::from_fn(|lane| Lane { state: StateIndex::ROOT, next: start_of(lane) });
        // A lane takes at most one failure link for each byte, and each turn takes at least two steps.
        for _ in 0..=len / AUTOMATON_LANES {
            // A step reads at most one byte, so no lane can pass its end in so many.
            let left =
                lanes.iter().enumerate().map(|(index, lane)| start_of(index + 1) - lane.next);
            let steps = left.min().or_bug();
            if steps < MIN_LANE_STEPS {
                break;
            }
            meter::examined(Stage::Automaton, steps * AUTOMATON_LANES);
            for _ in 0..steps {
                for lane in &mut lanes {
                    // SAFETY: the lane is before its end, and so before `len`.
                    unsafe { self.step(lane, buffer) };
                }
            }
        }

        let mut state = StateIndex::ROOT;
        for (index, lane) in lanes.into_iter().enumerate() {
            let (mut guess, mut next) = (StateIndex::ROOT, start_of(index));
            while next < start_of(index + 1) {
                if state == guess && next < lane.next {
                    // From here on the lane was right.
                    (state, next) = (lane.state, lane.next);
                    continue;
                }
                // SAFETY: `next` is below `len`, and both states are the automaton's.
                unsafe {
                    let class = buffer.classes.get_unchecked(next).assume_init();
                    state = self.next_state(state, class);
                    if next < lane.next {
                        guess = self.next_state(guess, class);
                    }
                    buffer.outputs.get_unchecked_mut(next).write(self.state(state).output);
                }
                next += 1;
            }
        }
    }

    /// Takes the edge for the lane's next byte, or else a failure link. It writes that byte's output either
    /// way, since the step that finally reads the byte writes the right one.
    ///
    /// # Safety
    /// The lane's state is one of the automaton's, and the buffer has a class at its next index.
    #[inline(always)]
    unsafe fn step(self, lane: &mut Lane, buffer: &mut ScanBuffer) {
        // SAFETY: the caller's promise, and the automaton's invariant.
        unsafe {
            let class = buffer.classes.get_unchecked(lane.next).assume_init();
            let state = self.state(lane.state);
            let index = StateIndex(state.base + u32::from(class));
            let child = self.state(index);
            buffer.outputs.get_unchecked_mut(lane.next).write(child.output);
            let has_edge = child.check() == class;
            lane.state = select_unpredictable(has_edge, index, state.fail());
            lane.next += usize::from(has_edge);
        }
    }

    /// The state after one more byte, by failure links if need be.
    ///
    /// # Safety
    /// The state and the class are the automaton's.
    #[inline(always)]
    pub unsafe fn next_state(self, mut from: StateIndex, class: u8) -> StateIndex {
        // Each failure link leads to a shallower state.
        for _ in 0..=TRIE_DEPTH {
            meter::examined(Stage::Automaton, 1);
            // SAFETY: the caller's promise, and the automaton's invariant.
            unsafe {
                let state = self.state(from);
                let index = StateIndex(state.base + u32::from(class));
                if self.state(index).check() == class {
                    return index;
                }
                from = state.fail();
            }
        }
        StateIndex::ROOT
    }

    /// # Safety
    /// The index is in the array.
    #[inline(always)]
    unsafe fn state(&self, index: StateIndex) -> &ArrayState {
        debug_assert!((index.0 as usize) < self.states.len());
        // SAFETY: the caller's promise.
        unsafe { self.states.get_unchecked(index.0 as usize) }
    }
}
