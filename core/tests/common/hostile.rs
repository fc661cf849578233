//! Inputs built to defeat filters, skips and naive verification. The benchmark shares this file.

pub struct Hostile {
    pub name: &'static str,
    pub haystack: Vec<u8>,
    pub needle: Vec<u8>,
}

/// One case of each family, with a haystack of `n` bytes and a needle of `m`, from 2 to `n / 2`.
pub fn families(n: usize, m: usize) -> Vec<Hostile> {
    let repeat =
        |unit: &[u8], len: usize| -> Vec<u8> { unit.iter().copied().cycle().take(len).collect() };
    let flipped = |mut text: Vec<u8>, index: usize| {
        text[index] = if text[index] == b'a' { b'b' } else { b'a' };
        text
    };
    let case = |name, haystack, needle| Hostile { name, haystack, needle };
    let near_miss = |name, text: Vec<u8>| {
        let needle = flipped(text[n / 3..][..m].to_vec(), m / 2);
        case(name, text, needle)
    };
    let run = |len| repeat(b"a", len);
    vec![
        case("odd byte first", run(n), flipped(run(m), 0)),
        case("odd byte inside", run(n), flipped(run(m), 2 * m / 5)),
        case("odd byte last", run(n), flipped(run(m), m - 1)),
        case("runs too short", repeat(&flipped(run(m), m - 1), n), run(m)),
        case("all matching", run(n), run(m)),
        near_miss("period 2", repeat(b"ab", n)),
        near_miss("period 5", repeat(b"aabab", n)),
        near_miss("Fibonacci", fibonacci(n)),
        near_miss(
            "Thue-Morse",
            (0..n).map(|index| b'a' + (index.count_ones() % 2) as u8).collect(),
        ),
        near_miss("random two-letter", coin_tosses(n)),
    ]
}

fn fibonacci(len: usize) -> Vec<u8> {
    let (mut word, mut previous_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let current_len = word.len();
        word.extend_from_within(..previous_len);
        previous_len = current_len;
    }
    word.truncate(len);
    word
}

fn coin_tosses(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    (0..len).map(|_| random.u8(b'a'..=b'b')).collect()
}
