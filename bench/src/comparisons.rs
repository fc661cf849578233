//! Counts the classic algorithms' comparisons through the trace call. No clock is involved.

use anyhow::Result;

use crate::cells::Inputs;
use crate::corpus::draw_needles;
use crate::engines::{Libraries, flags};

const TEXT_LEN: usize = 256 << 10;
const NEEDLE_LENS: [usize; 6] = [2, 4, 8, 16, 64, 256];
const ALGORITHMS: [(&str, u32); 4] = [
    ("BAD_CHARACTER", flags::BAD_CHARACTER),
    ("GOOD_SUFFIX", flags::GOOD_SUFFIX),
    ("HORSPOOL", flags::HORSPOOL),
    ("BOYER_MOORE", flags::BOYER_MOORE),
];

pub fn print(libraries: &Libraries, inputs: &Inputs) -> Result<()> {
    println!("| Text | Algorithm |{}", NEEDLE_LENS.map(|len| format!(" m = {len} |")).concat());
    println!("| --- | --- |{}", " ---: |".repeat(NEEDLE_LENS.len()));
    for corpus in inputs.named(&["english", "dna"]) {
        let text = corpus.haystack(TEXT_LEN);
        print_rows(libraries, &corpus.name, &text, |len| {
            draw_needles(&text, len, 12, inputs.seed)
        })?;
    }
    let run = vec![b'a'; TEXT_LEN];
    print_rows(libraries, "`baa…` in `aaa…`", &run, |len| {
        vec![[b"b", &run[..len - 1]].concat()]
    })?;
    print_rows(libraries, "`aaa…` in `aaa…`", &run, |len| vec![run[..len].to_vec()])
}

fn print_rows(
    libraries: &Libraries,
    label: &str,
    text: &[u8],
    needles_of: impl Fn(usize) -> Vec<Vec<u8>>,
) -> Result<()> {
    for (name, flags) in ALGORITHMS {
        print!("| {label} | {name} |");
        for needles in NEEDLE_LENS.map(&needles_of) {
            let counts =
                needles.iter().map(|needle| libraries.ours.comparisons(needle, flags, text));
            let per_byte =
                counts.sum::<Result<usize>>()? as f64 / (text.len() * needles.len()) as f64;
            print!(" {per_byte:.*} |", if per_byte < 1.5 { 2 } else { 0 });
        }
        println!();
    }
    Ok(())
}
