//! The kinds of work that are timed, and how a plain `find` function does each.

/// What an engine does with a haystack and a needle.
#[derive(Clone, Copy, PartialEq)]
pub enum Work {
    /// Lists every non-overlapping match.
    List,
    /// The same by searching again from each match, with a prepared needle.
    FindLoop,
    /// The same, without preparing the needle beforehand.
    MemmemLoop,
    /// The same from the end, by repeated reverse search.
    Reverse,
    /// Lists every non-overlapping match in each of the task's pieces.
    Pieces,
    /// The same, but only their number is wanted.
    CountPieces,
    /// Finds the first match in each record of this many bytes.
    Records(usize),
    /// The same, without preparing the needle beforehand.
    OneShot(usize),
    /// Lists every match, overlaps included, in chunks of this many bytes.
    Stream(usize),
    /// Prepares the needle and frees it, once for each haystack byte.
    Construct,
    /// Lists every non-overlapping match that starts a unit of this many bytes.
    Units(usize),
    /// Lists a set's every occurrence in each of the task's pieces.
    SetAll,
    /// Lists its leftmost-longest matches.
    SetLeftmost,
    /// Lists its leftmost matches, each of the first needle that matches there.
    SetFirst,
    /// Lists its every occurrence, with the pieces as the chunks of a stream.
    SetStream,
    /// Builds a set for every occurrence, and frees it.
    SetBuild,
    /// Lists, once each, the needles that meet their [`Conditions`] in each piece.
    SetUnseen,
    /// Says of each piece whether it is one of the needles, or ends in a dot and one of them.
    SetDomains,
    /// Builds a set for that, and frees it.
    SetDomainsBuild,
    /// Says of each piece whether it starts with one of the needles.
    SetPrefixes,
    /// Finds every match of the needles, which are signatures in YARA's syntax.
    Signatures,
    /// Builds a set for that, and frees it.
    SignaturesBuild,
}

/// The rules by which a set chooses its matches.
pub const RULES: [Work; 3] = [Work::SetAll, Work::SetLeftmost, Work::SetFirst];

impl Work {
    /// The name of one of the [`RULES`].
    pub fn rule(self) -> Option<&'static str> {
        match self {
            Self::SetAll => Some("every occurrence"),
            Self::SetLeftmost => Some("leftmost-longest"),
            Self::SetFirst => Some("leftmost-first"),
            _ => None,
        }
    }

    /// Whether it goes on from the end of each match.
    pub fn lists_without_overlaps(self) -> bool {
        matches!(
            self,
            Self::List
                | Self::Pieces
                | Self::CountPieces
                | Self::Units(_)
                | Self::SetLeftmost
                | Self::SetFirst
        )
    }

    pub fn is_of_a_set(self) -> bool {
        matches!(
            self,
            Self::SetAll | Self::SetLeftmost | Self::SetFirst | Self::SetStream | Self::SetBuild
        ) || self.has_positions()
            || self.is_of_signatures()
    }

    pub fn is_of_signatures(self) -> bool {
        matches!(self, Self::Signatures | Self::SignaturesBuild)
    }

    /// Whether it matters where in a piece a needle is.
    pub fn has_positions(self) -> bool {
        matches!(
            self,
            Self::SetUnseen | Self::SetDomains | Self::SetDomainsBuild | Self::SetPrefixes
        )
    }

    pub fn is_a_build(self) -> bool {
        matches!(self, Self::SetBuild | Self::SetDomainsBuild | Self::SignaturesBuild)
    }
}

/// Which letters match their other case.
#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Exact,
    Ascii,
    Unicode,
    /// A set in which every third needle ignores ASCII case. Only bmsearch is raced so.
    Mixed,
}

/// How and where one needle may match.
#[derive(Clone, Copy, Default)]
pub struct Conditions {
    /// Whether it ignores ASCII case.
    pub is_caseless: bool,
    /// The least offset of a match's first byte.
    pub min_start: u64,
    /// The greatest offset just after its last byte, or 0 for no limit.
    pub max_end: u64,
}

#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub work: Work,
    pub haystack: &'a [u8],
    /// Parts of the haystack, for the kinds of work that name them.
    pub pieces: &'a [&'a [u8]],
    pub needles: &'a [Vec<u8>],
    /// The first of them, and the only one outside a set.
    pub needle: &'a [u8],
    pub case: Case,
    /// One for each needle in [`Work::SetUnseen`], and otherwise none.
    pub conditions: &'a [Conditions],
}

/// A digest of the matches found, which every engine must agree on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Answer {
    pub matches: usize,
    pub offset_sum: usize,
}

impl Answer {
    #[inline(always)]
    pub fn add(&mut self, offset: usize) {
        self.matches += 1;
        self.offset_sum = self.offset_sum.wrapping_add(offset);
    }

    /// Adds a match of a set.
    #[inline(always)]
    pub fn add_needle(&mut self, needle: usize, end: usize) {
        self.add(end ^ needle << 8);
    }

    /// Adds that a needle is in a piece. A product, so that the digest depends on which is in which.
    #[inline(always)]
    pub fn add_in_piece(&mut self, needle: usize, piece: usize) {
        self.add((needle + 1).wrapping_mul(piece + 1));
    }
}

impl FromIterator<usize> for Answer {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = usize>>(offsets: I) -> Self {
        let mut answer = Self::default();
        offsets.into_iter().for_each(|offset| answer.add(offset));
        answer
    }
}

/// Which signatures have matched. Engines agree on that, though Hyperscan reports ends and the others starts.
pub struct Matched(Vec<bool>);

impl Matched {
    #[inline(always)]
    pub fn insert(&mut self, signature: usize) {
        self.0[signature] = true;
    }
}

/// A prepared task. Only running it is timed.
pub type Job<'a> = Box<dyn FnMut() -> Answer + 'a>;

impl<'a> Task<'a> {
    /// Does the work by calls to `find`, which for [`Work::Reverse`] must search backwards.
    pub fn by_finding(self, mut find: impl FnMut(&[u8]) -> Option<usize> + 'a) -> Job<'a> {
        let Self { haystack, needle, .. } = self;
        match self.work {
            Work::List | Work::FindLoop | Work::MemmemLoop | Work::Pieces | Work::CountPieces => {
                self.by_listing(move |piece, answer| {
                    let mut start = 0;
                    while let Some(offset) = find(&piece[start..]) {
                        answer.add(start + offset);
                        start += offset + needle.len();
                    }
                })
            }
            Work::Units(unit) => self.by_listing(move |piece, answer| {
                let mut start = 0;
                while let Some(offset) = find(&piece[start..]).map(|offset| start + offset) {
                    start = (offset + 1).next_multiple_of(unit);
                    if offset % unit == 0 {
                        answer.add(offset);
                        start = offset + needle.len();
                    }
                }
            }),
            Work::Reverse => Box::new(move || {
                let (mut answer, mut end) = (Answer::default(), haystack.len());
                while let Some(offset) = find(&haystack[..end]) {
                    answer.add(offset);
                    end = offset;
                }
                answer
            }),
            Work::Records(len) | Work::OneShot(len) => {
                Box::new(move || haystack.chunks(len).filter_map(&mut find).collect())
            }
            _ => unreachable!("no suite asks this of a find function"),
        }
    }

    /// Does the work by one call to `list` for each piece.
    pub fn by_listing(self, mut list: impl FnMut(&[u8], &mut Answer) + 'a) -> Job<'a> {
        Box::new(move || {
            let mut answer = Answer::default();
            self.pieces.iter().for_each(|piece| list(piece, &mut answer));
            answer
        })
    }

    /// Does the work by asking `is_listed` about each piece.
    pub fn by_asking(self, is_listed: impl Fn(&[u8]) -> bool + 'a) -> Job<'a> {
        Box::new(move || {
            let mut answer = Answer::default();
            for (index, piece) in self.pieces.iter().enumerate() {
                // Without a branch, whose mispredictions would be timed with every engine.
                let hit = usize::from(is_listed(piece));
                answer.matches += hit;
                answer.offset_sum = answer.offset_sum.wrapping_add(hit * index);
            }
            answer
        })
    }

    /// Does [`Work::Signatures`] by one call to `scan`.
    pub fn by_scanning(self, scan: impl Fn(&[u8], &mut Matched) + 'a) -> Job<'a> {
        Box::new(move || {
            let mut matched = Matched(vec![false; self.needles.len()]);
            scan(self.haystack, &mut matched);
            (0..self.needles.len()).filter(|&signature| matched.0[signature]).collect()
        })
    }

    /// Does the work of a build by calls to `build`, which returns the bytes that its set took.
    pub fn by_building(self, build: impl Fn() -> usize + 'a) -> Job<'a> {
        Box::new(move || {
            let size = self.pieces.iter().map(|_| std::hint::black_box(build())).max();
            Answer { matches: 0, offset_sum: size.unwrap_or(0) }
        })
    }

    /// Does [`Work::Construct`] by calls to `construct`.
    pub fn by_constructing<T>(self, construct: impl Fn(&'a [u8]) -> T + 'a) -> Job<'a> {
        Box::new(move || {
            for _ in self.haystack {
                std::hint::black_box(construct(std::hint::black_box(self.needle)));
            }
            Answer::default()
        })
    }
}
