use core::fmt;

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A needle is over its limit, or a size or result is over `isize::MAX`.
    TooLarge,
    /// The memory provided is smaller than the size function asked for.
    MemoryTooSmall,
    /// This CPU or build lacks the backend.
    UnsupportedBackend,
    /// The algorithm cannot do this: a classic one takes no mask, unit or Unicode case, and the tuned one has no trace.
    UnsupportedAlgorithm,
    /// A mask and its needle differ in length.
    MaskLength,
    /// A hex signature is empty or malformed.
    InvalidSignature,
    /// A stream, a set or a search for whole words cannot take the empty needle.
    EmptyNeedle,
    /// A set whose matches may overlap cannot replace them.
    OverlappingMatches,
    /// A set takes one replacement, or one for each needle.
    ReplacementCount,
    /// A needle is not whole units, or is not valid in the encoding in which Unicode case or words
    /// are asked for.
    InvalidText,
    /// Unicode case cannot be ignored with a mask, or in a build without the `unicode` feature.
    UnsupportedCase,
    /// Whole words cannot be asked for with a mask, or Unicode's in a build without the `unicode` feature.
    UnsupportedWords,
    /// A set's stream cannot both report and replace the matches of one input.
    MixedCalls,
    /// A column's offsets go down or pass its data's end, or one of its views lies outside its buffers.
    InvalidColumn,
    /// Separators need [`WholeWords::Ascii`](crate::WholeWords::Ascii).
    SeparatorsWithoutWords,
    /// The bytes are not a set's image, or it is cut short or damaged.
    CorruptImage,
    /// The image has a format that only a later release reads.
    UnsupportedImage,
    /// The image cannot be searched in place, so its set must be rebuilt. Its tables are for another release, byte
    /// order or backend, or its address is not a multiple of 8.
    UnsuitableImage,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::TooLarge => "a needle, size or result is over its limit",
            Self::MemoryTooSmall => "the memory provided is too small",
            Self::UnsupportedBackend => "this CPU or build lacks the backend",
            Self::UnsupportedAlgorithm => "the algorithm does not support this",
            Self::MaskLength => "the mask and the needle differ in length",
            Self::InvalidSignature => "the hex signature is empty or malformed",
            Self::EmptyNeedle => {
                "a stream, a set or a search for whole words cannot take the empty needle"
            }
            Self::OverlappingMatches => "matches that may overlap cannot be replaced",
            Self::ReplacementCount => "there must be one replacement, or one for each needle",
            Self::InvalidText => "the needle is not valid in its encoding",
            Self::UnsupportedCase => "Unicode case cannot be ignored with a mask, or in this build",
            Self::UnsupportedWords => "whole words are not supported with a mask, or in this build",
            Self::MixedCalls => "a stream cannot both report and replace the matches of one input",
            Self::InvalidColumn => "a row of the column lies outside its data",
            Self::SeparatorsWithoutWords => "separators need whole ASCII words",
            Self::CorruptImage => "this is not a saved set, or it is cut short or damaged",
            Self::UnsupportedImage => {
                "the set was saved in a format that only a later release reads"
            }
            Self::UnsuitableImage => {
                "the saved set's tables cannot be used here, so it must be rebuilt"
            }
        })
    }
}

impl core::error::Error for Error {}
