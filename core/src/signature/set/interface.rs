//! The set of signatures itself.

use core::mem::MaybeUninit;
use core::ops::ControlFlow;

use super::build::{Parts, Sizes};
use super::matcher::Matcher;
use super::probes;
use super::verifier::Verifier;
use crate::backend::Backend;
use crate::error::Error;
use crate::set::Match;
use crate::signature::parse::{Dialect, SignatureError, parse};
use crate::vector::simd::Simd;

/// Signatures, prepared for scanning all at once. It is immutable, so threads can share it.
///
/// Each is anything that a [`Signature`](crate::Signature) is, or one of YARA's strings:
///
/// | Form | Meaning |
/// | --- | --- |
/// | `[2-6]` | From two to six bytes of any value, between two bytes |
/// | `( 8B 45 \| 89 [1-2] 4D )` | Alternatives, nested up to 16 deep |
/// | `~00`, `~4?` | Any byte but that |
/// | `"text"` | Those bytes, with the escapes `\"`, `\\`, `\t`, `\n`, `\r` and `\xNN` |
/// | `wide`, `ascii`, `nocase`, `fullword` | After text, as in YARA |
///
/// ```
/// use bmsearch_core::SignatureSet;
/// use std::ops::ControlFlow;
///
/// let signatures = ["{ 6A [1-3] ( 68 | E8 ) }", r#""cmd" nocase fullword"#];
/// let mut memory = vec![0; SignatureSet::memory_size(&signatures)?];
/// let set = SignatureSet::new(&signatures, None, &mut memory)?;
///
/// let mut found = Vec::new();
/// let _ = set.scan(b"\x6A\x00\xE8 CMD.exe", |it| {
///     found.push((it.needle, it.range()));
///     ControlFlow::Continue(())
/// });
/// found.sort_by_key(|(_, range)| range.start);
/// assert_eq!(found, [(0, 0..3), (1, 4..7)]);
/// # Ok::<(), bmsearch_core::Error>(())
/// ```
#[derive(Debug)]
pub struct SignatureSet<'a> {
    parts: Parts<'a>,
    longest: usize,
    backend: Backend,
    simd: Simd,
}

impl<'a> SignatureSet<'a> {
    /// Checks that a set can read this signature.
    ///
    /// # Errors
    /// See [`SignatureError`].
    pub fn check(signature: &[u8]) -> Result<(), SignatureError> {
        parse(signature, Dialect::Yara, &mut |_| {}).map(drop)
    }

    /// The bytes of memory, at any alignment, that [`new`](Self::new) needs.
    ///
    /// # Errors
    /// The kind of error that [`check`](Self::check) gives for the first bad signature; or [`Error::TooLarge`] over
    /// [`MAX_SET_NEEDLES`](crate::MAX_SET_NEEDLES) signatures and alternatives, over
    /// [`MAX_NEEDLE_LEN`](crate::MAX_NEEDLE_LEN) bytes of text in all, or for a size over `isize::MAX`.
    pub fn memory_size<S: AsRef<[u8]>>(signatures: &[S]) -> Result<usize, Error> {
        Sizes::measure(&mut signatures.iter().map(S::as_ref))?.memory_size()
    }

    /// Builds a set in `memory`, and keeps no reference to the signatures. Without a backend, it takes the CPU's
    /// best. A set of none matches nothing.
    ///
    /// # Errors
    /// Those of [`memory_size`](Self::memory_size), [`Error::MemoryTooSmall`] or [`Error::UnsupportedBackend`].
    pub fn new<S: AsRef<[u8]>>(
        signatures: &[S],
        backend: Option<Backend>,
        memory: &'a mut [u8],
    ) -> Result<Self, Error> {
        // SAFETY: the layout is the same, and only arenas get the memory, which write no uninitialised byte.
        let memory = unsafe { &mut *(core::ptr::from_mut(memory) as *mut [MaybeUninit<u8>]) };
        Self::in_uninit(signatures, backend, memory)
    }

    /// [`new`](Self::new) in memory that need not be initialised. It may leave part of the memory unwritten.
    ///
    /// # Errors
    /// Those of `new`.
    pub fn in_uninit<S: AsRef<[u8]>>(
        signatures: &[S],
        backend: Option<Backend>,
        memory: &'a mut [MaybeUninit<u8>],
    ) -> Result<Self, Error> {
        let texts = || signatures.iter().map(S::as_ref);
        let sizes = Sizes::measure(&mut texts())?;
        let backend = Backend::choose(backend)?;
        let parts = Parts::new(&mut texts(), &sizes, backend, memory)?;
        let simd = match backend {
            Backend::Portable => Simd::Portable,
            Backend::Sse2 => Simd::Baseline,
            // Only the atoms' set uses AVX-512.
            _ => Simd::best(false),
        };
        Ok(Self { parts, longest: sizes.longest_match, backend, simd })
    }

    /// The number of signatures.
    #[inline]
    pub fn len(&self) -> usize {
        self.parts.tables.signatures.len()
    }

    /// Whether it has no signatures.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The length of the longest possible match. `fullword` also looks at up to two bytes on each side of one.
    #[inline]
    pub fn max_match_len(&self) -> usize {
        self.longest
    }

    /// The backend chosen at construction.
    #[inline]
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Calls `on_match` once for each signature and offset at which it matches, in no promised order, until that
    /// breaks. Where several lengths match, the match is the shortest. Its `needle` is the signature's index.
    pub fn scan(
        &self,
        haystack: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let Parts { tables, atom_set, probed } = &self.parts;
        let matcher = Matcher { haystack, words: tables.words, simd: self.simd };
        let verifier = &mut Verifier { tables, matcher, on_match: &mut on_match };
        if let Some(atoms) = atom_set {
            atoms.scan(verifier)?;
        }
        if !probed.is_empty() {
            probes::scan(probed, verifier)?;
        }
        ControlFlow::Continue(())
    }
}
