//! What the parser makes of a signature.

#![cfg_attr(not(feature = "sets"), allow(dead_code, reason = "only sets read every token"))]

/// How deep alternatives may nest. Each level takes stack in a scan.
pub const MAX_NESTING: usize = 16;

#[derive(Clone, Copy, Debug)]
pub enum Token {
    Byte(MaskedByte),
    /// Any byte that does not match this.
    Not(MaskedByte),
    /// Bytes of any value. It is a *range* if it has several lengths.
    Jump(Lengths),
    Boundary(Boundary),
    /// Starts a group of alternatives, and its first branch.
    Open,
    /// Starts the group's next branch.
    Or,
    /// Ends the group, which has these lengths.
    Close(Lengths),
}

/// The bits of a byte that must match, and their value. The value's other bits are zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct MaskedByte {
    pub value: u8,
    pub mask: u8,
}

impl MaskedByte {
    pub const ANY: Self = Self { value: 0, mask: 0 };
    /// The two cases of an ASCII letter differ only in the bit that this leaves out.
    const CASELESS_MASK: u8 = !0x20;

    pub const fn exact(value: u8) -> Self {
        Self { value, mask: u8::MAX }
    }

    /// A letter in either case, or any other byte exactly.
    pub fn caseless(byte: u8) -> Self {
        let mask = if byte.is_ascii_alphabetic() { Self::CASELESS_MASK } else { u8::MAX };
        Self { value: byte & mask, mask }
    }

    pub fn is_exact(self) -> bool {
        self.mask == u8::MAX
    }

    pub fn is_caseless_letter(self) -> bool {
        self.mask == Self::CASELESS_MASK
    }

    pub fn matches(self, byte: u8) -> bool {
        byte & self.mask == self.value
    }
}

/// The fewest and the most bytes that part of a signature can match.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lengths {
    pub shortest: usize,
    pub longest: usize,
}

impl Lengths {
    pub const fn exactly(len: usize) -> Self {
        Self { shortest: len, longest: len }
    }

    /// The lengths of this part followed by another.
    pub fn then(self, next: Self) -> Self {
        Self {
            shortest: self.shortest.saturating_add(next.shortest),
            longest: self.longest.saturating_add(next.longest),
        }
    }

    /// The lengths of a choice between this part and another.
    pub fn or(self, other: Self) -> Self {
        Self {
            shortest: self.shortest.min(other.shortest),
            longest: self.longest.max(other.longest),
        }
    }

    /// How much longer than the shortest a match can be.
    pub fn slack(self) -> usize {
        self.longest - self.shortest
    }
}

/// One half of `fullword`: no ASCII letter or digit may stand on that side of a position.
#[derive(Clone, Copy, Debug)]
pub struct Boundary {
    /// Whether it looks at the character after the position, and not at the one before.
    pub looks_ahead: bool,
    /// Whether a character is a byte followed by a zero.
    pub is_wide: bool,
}

impl Boundary {
    pub fn holds_at(self, haystack: &[u8], position: usize) -> bool {
        let width = 1 + usize::from(self.is_wide);
        let start = if self.looks_ahead { Some(position) } else { position.checked_sub(width) };
        let character = start.and_then(|start| haystack.get(start..start + width));
        !matches!(character, Some([byte] | [byte, 0]) if byte.is_ascii_alphanumeric())
    }
}
