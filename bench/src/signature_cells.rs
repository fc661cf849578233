//! The cells of the suites that scan executables for signatures.

use crate::cells::{Cell, Inputs};
use crate::signatures::SignatureList;
use crate::work::Work;

/// Long enough that asking another process for a scan costs little beside the scan.
const HAYSTACK_LEN: usize = 8 << 20;
const SMALLER_SIZES: [usize; 3] = [10, 100, 1000];
/// A small sample's speed depends much on its luck, so a cell scans for up to so many in turn.
const MAX_SAMPLES: usize = 8;
/// But together they have no more signatures than this, since Hyperscan is slow to compile them.
const MAX_SAMPLED_SIGNATURES: usize = 1000;
const BUILT_SIZES: [usize; 2] = [10_000, 100_000];

/// Samples of each list, and all of it.
pub fn sets(inputs: &Inputs) -> Vec<Cell> {
    scans(inputs, |len| inputs.set_sizes(&SMALLER_SIZES, len))
}

pub fn single_signatures(inputs: &Inputs) -> Vec<Cell> {
    scans(inputs, |_| vec![1])
}

fn scans(inputs: &Inputs, sizes: impl Fn(usize) -> Vec<usize>) -> Vec<Cell> {
    let mut cells = Vec::new();
    for list in &inputs.signatures.lists {
        let mut shuffled = list.signatures.clone();
        fastrand::Rng::with_seed(inputs.seed).shuffle(&mut shuffled);
        for size in sizes(shuffled.len()) {
            let samples = (MAX_SAMPLED_SIGNATURES.min(shuffled.len()) / size).clamp(1, MAX_SAMPLES);
            cells.extend(inputs.signatures.executables.iter().map(|executable| {
                let label = format!("{} in {}", list.name, executable.name);
                let (haystack, signatures) =
                    (executable.haystack(HAYSTACK_LEN), shuffled[..samples * size].to_vec());
                Cell {
                    together: size,
                    ..Cell::of_set(&label, Work::Signatures, haystack, signatures)
                }
            }));
        }
    }
    cells
}

pub fn builds(inputs: &Inputs) -> Vec<Cell> {
    let mut cells = Vec::new();
    for list in &inputs.signatures.lists {
        for size in BUILT_SIZES.into_iter().filter(|&size| size <= inputs.max_needles) {
            // Each piece is one build, and this haystack is one piece.
            cells.push(Cell::of_set(
                &list.name,
                Work::SignaturesBuild,
                [0].into(),
                grown(list, size),
            ));
        }
    }
    cells
}

/// The list, followed by as many variants of it as make `size` signatures of the same shapes.
fn grown(list: &SignatureList, size: usize) -> Vec<Vec<u8>> {
    let variants =
        (0..).flat_map(|round| list.signatures.iter().map(move |text| variant(text, round)));
    variants.take(size).collect()
}

/// Rotates the letters of text and the digits of hex, but leaves escapes, jumps and modifiers alone.
fn variant(signature: &[u8], round: usize) -> Vec<u8> {
    let is_text = signature.starts_with(b"\"");
    let alphabet: &[u8] =
        if is_text { b"ghijklmopqsuvwyzGHIJKLMNOPQRSTUVWXYZ" } else { b"123456789ABCDEF" };
    let end =
        signature.iter().rposition(|&byte| is_text && byte == b'"').unwrap_or(signature.len());
    let (mut variant, mut is_in_jump) = (signature.to_vec(), false);
    for byte in &mut variant[..end] {
        is_in_jump = !is_text && (*byte == b'[' || is_in_jump && *byte != b']');
        if let Some(index) =
            alphabet.iter().position(|letter| letter == byte).filter(|_| !is_in_jump)
        {
            *byte = alphabet[(index + round) % alphabet.len()];
        }
    }
    variant
}
