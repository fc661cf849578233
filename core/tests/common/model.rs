//! A naive search, and a check of every call against it. The fuzz targets share this file.

use std::ops::ControlFlow;

use bmsearch_core::{Algorithm, Backend, Cursor, Options, Searcher, Stream};

/// What to search for, without saying how.
#[derive(Clone, Copy, Debug)]
pub struct Query<'a> {
    pub needle: &'a [u8],
    pub mask: Option<&'a [u8]>,
    pub caseless: bool,
}

impl<'a> Query<'a> {
    pub fn exact(needle: &'a [u8]) -> Self {
        Self { needle, mask: None, caseless: false }
    }

    pub fn caseless(needle: &'a [u8]) -> Self {
        Self { caseless: true, ..Self::exact(needle) }
    }

    pub fn masked(needle: &'a [u8], mask: &'a [u8]) -> Self {
        Self { mask: Some(mask), ..Self::exact(needle) }
    }

    /// Every offset that matches, by the definition alone.
    pub fn naive(&self, haystack: &[u8]) -> Vec<usize> {
        let accepts = |index: usize, byte: u8| match self.mask.map_or(0xFF, |mask| mask[index]) {
            0xFF if self.caseless => byte.eq_ignore_ascii_case(&self.needle[index]),
            mask => byte & mask == self.needle[index] & mask,
        };
        let len = self.needle.len();
        (0..(haystack.len() + 1).saturating_sub(len))
            .filter(|&offset| (0..len).all(|index| accepts(index, haystack[offset + index])))
            .collect()
    }

    /// The tuned engine on each backend that this CPU has, and each classic algorithm that applies.
    pub fn engines(&self) -> Vec<Options> {
        let options = Options::new().ignore_ascii_case(self.caseless);
        let classics = Algorithm::ALL[1..].iter().filter(|_| self.mask.is_none());
        let tuned = Backend::available().map(|backend| options.backend(backend));
        tuned.chain(classics.map(|&algorithm| options.algorithm(algorithm))).collect()
    }

    pub fn with_searcher<R>(&self, options: Options, run: impl FnOnce(&Searcher) -> R) -> R {
        // Dirty and misaligned, as caller memory may be.
        let mut memory = vec![0xA5; Searcher::memory_size(self.needle.len(), options).unwrap() + 1];
        run(&Searcher::with_mask(self.needle, self.mask, options, &mut memory[1..]).unwrap())
    }

    /// Checks every call of every engine, with and without overlaps.
    pub fn check(&self, haystack: &[u8]) {
        self.check_each(&[haystack]);
    }

    pub fn check_each(&self, haystacks: &[&[u8]]) {
        self.check_with(&self.engines(), haystacks);
    }

    pub fn check_with(&self, engines: &[Options], haystacks: &[&[u8]]) {
        let naive: Vec<_> = haystacks.iter().map(|haystack| self.naive(haystack)).collect();
        if self.mask.is_none() && !self.caseless {
            for (haystack, all) in haystacks.iter().zip(&naive) {
                assert_eq!(
                    bmsearch_core::find(haystack, self.needle),
                    all.first().copied(),
                    "{self:?}"
                );
            }
        }
        for (&engine, overlapping) in
            engines.iter().flat_map(|engine| [(engine, true), (engine, false)])
        {
            self.with_searcher(engine.overlapping(overlapping), |searcher| {
                for (haystack, all) in haystacks.iter().zip(&naive) {
                    if let Err(call) = check_calls(searcher, haystack, all, overlapping) {
                        let shown = haystack[..haystack.len().min(400)].escape_ascii();
                        panic!("{call} is wrong for {self:?}, {engine:?}, overlapping: {overlapping}, in {} bytes: {shown}", haystack.len());
                    }
                }
            });
        }
    }
}

pub fn without_overlaps(all: &[usize], needle_len: usize) -> Vec<usize> {
    let mut kept: Vec<usize> = Vec::new();
    for &offset in all {
        if kept.last().is_none_or(|last| offset >= last + needle_len) {
            kept.push(offset);
        }
    }
    kept
}

fn check_calls(
    searcher: &Searcher,
    haystack: &[u8],
    all: &[usize],
    overlapping: bool,
) -> Result<(), &'static str> {
    let require = |call, right: bool| if right { Ok(()) } else { Err(call) };
    let apart = without_overlaps(all, searcher.needle_len());
    let expected = if overlapping { all } else { &apart };

    require("find", searcher.find(haystack) == all.first().copied())?;
    require("rfind", searcher.rfind(haystack) == all.last().copied())?;
    require("contains", searcher.contains(haystack) != all.is_empty())?;
    require("count", searcher.count(haystack) == expected.len())?;
    require("matches", searcher.matches(haystack).eq(expected.iter().copied()))?;
    for capacity in [1, 3, 150] {
        require("find_all", list(searcher, haystack, capacity) == expected)?;
    }
    if searcher.needle_len() > 0 {
        let cuts = [1, searcher.needle_len() - 1, 0, 700, 7, searcher.needle_len() + 9000];
        require("stream", stream(searcher, haystack, &cuts) == expected)?;
    }

    let (mut replaced, mut copied) = (Vec::new(), 0);
    for &offset in &apart {
        replaced.extend([&haystack[copied..offset], b"<>"].concat());
        copied = offset + searcher.needle_len();
    }
    replaced.extend(&haystack[copied..]);
    let mut out = vec![0; replaced.len()];
    require(
        "replace",
        searcher.replace(haystack, b"<>", &mut out) == Ok(out.len()) && out == replaced,
    )
}

/// Runs a `find_all` loop to its end.
pub fn list(searcher: &Searcher, haystack: &[u8], capacity: usize) -> Vec<usize> {
    let (mut cursor, mut found) = (Cursor::default(), Vec::new());
    loop {
        let mut offsets = vec![usize::MAX; capacity];
        let count = searcher.find_all(haystack, &mut cursor, &mut offsets);
        assert!(offsets[count..].iter().all(|&slot| slot == usize::MAX), "wrote past its count");
        if count == 0 {
            return found;
        }
        assert_eq!(found.len() % capacity, 0, "a short batch was not the last");
        found.extend(&offsets[..count]);
        cursor = Cursor::from_words(cursor.to_words());
    }
}

/// Feeds a stream chunks whose lengths cycle through `cuts`, not all of which may be zero.
pub fn stream(searcher: &Searcher, haystack: &[u8], cuts: &[usize]) -> Vec<usize> {
    let mut window = vec![0xA5; Stream::memory_size(searcher).unwrap()];
    let mut stream = Stream::new(searcher, &mut window).unwrap();
    let (mut found, mut start) = (Vec::new(), 0);
    for cut in cuts.iter().cycle() {
        let end = haystack.len().min(start + cut);
        let flow = stream.feed(&haystack[start..end], |offset| {
            let match_end = offset as usize + searcher.needle_len();
            assert!(start < match_end && match_end <= end, "reported by the wrong feed");
            found.push(offset as usize);
            ControlFlow::Continue(())
        });
        assert_eq!(flow, Ok(ControlFlow::Continue(())));
        start = end;
        if start == haystack.len() {
            break;
        }
    }
    found
}
