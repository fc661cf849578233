use std::ops::ControlFlow::{Break, Continue};

use bmsearch_core::{Cursor, Error, Options, Stream};

use crate::model::{self, Query};
use crate::random_bytes;

#[test]
fn every_chunk_length_around_the_needle() {
    for needle_len in [1, 2, 9, 40, 300] {
        let needle = &b"ab".repeat(needle_len)[..needle_len];
        let haystack = [needle, b"ab", needle, b"x"].concat().repeat(3000 / needle_len);
        let query = Query::exact(needle);
        let expected = query.naive(&haystack);
        for options in query.engines() {
            query.with_searcher(options, |searcher| {
                for cut in (1..20)
                    .chain(needle_len.max(3) - 2..needle_len + 3)
                    .chain(needle_len + 157..needle_len + 169)
                {
                    assert_eq!(
                        model::stream(searcher, &haystack, &[cut]),
                        expected,
                        "{options:?}, {cut}"
                    );
                }
            });
        }
    }
}

#[test]
fn a_64_kib_needle_in_single_bytes() {
    let haystack = random_bytes(200_000, 6);
    let query = Query::exact(&haystack[70_000..][..65_536]);
    for options in query.engines() {
        assert_eq!(
            query.with_searcher(options, |searcher| model::stream(searcher, &haystack, &[1])),
            [70_000]
        );
    }
}

#[test]
fn a_stop_lasts_until_a_reset() {
    let query = Query::exact(b"abab");
    for options in query.engines() {
        query.with_searcher(options, |searcher| {
            let mut window = vec![0; Stream::memory_size(searcher).unwrap()];
            let mut stream = Stream::new(searcher, &mut window).unwrap();
            let mut seen = Vec::new();
            let mut stop = |offset| {
                seen.push(offset);
                Break(())
            };
            assert_eq!(stream.feed(b"..ababab", &mut stop), Ok(Break(())));
            assert_eq!(stream.feed(b"abab", &mut stop), Ok(Break(())));
            stream.reset();
            assert_eq!(stream.feed(b"ab.ab", &mut stop), Ok(Continue(())));
            assert_eq!(stream.feed(b"ab", &mut stop), Ok(Break(())));
            assert_eq!(seen, [2, 3]);
        });
    }
}

#[test]
fn refusals() {
    Query::exact(b"").with_searcher(Options::new(), |empty| {
        assert_eq!(Stream::new(empty, &mut [0; 4096]).err(), Some(Error::EmptyNeedle));
    });
    Query::exact(b"abc").with_searcher(Options::new(), |searcher| {
        let mut window = vec![0; Stream::memory_size(searcher).unwrap() - 1];
        assert_eq!(Stream::new(searcher, &mut window).err(), Some(Error::MemoryTooSmall));
    });
}

#[test]
fn a_cursor_can_live_in_plain_words() {
    Query::exact(b"a").with_searcher(Options::new(), |searcher| {
        let (mut words, mut offset) = ([0; 4], [0]);
        for expected in [1, 3] {
            let count = searcher.find_all(b".a.a", Cursor::in_words(&mut words), &mut offset);
            assert_eq!((count, offset), (1, [expected]));
        }
    });
}
