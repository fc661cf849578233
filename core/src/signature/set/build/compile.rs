//! Turns the parser's tokens into a program.

use super::table::Table;
use crate::error::Error;
use crate::signature::parse::{Dialect, Lengths, MAX_NESTING, MaskedByte, Token, parse};
use crate::signature::set::program::Entry;
use crate::signature::set::run::{MaskedWord, RunId, WORD};
use crate::signature::set::tuning::MAX_JUMP_IN_RUN;
use crate::support::invariant::OrBug;

/// The indices of the headers of a group that is open, and of its latest branch.
#[derive(Clone, Copy, Default)]
struct Headers {
    group: usize,
    branch: usize,
}

pub struct Compiler<'a> {
    pub entries: Table<'a, Entry>,
    pub words: Table<'a, MaskedWord>,
    /// The branches so far that are not the first of their group.
    pub later_branches: usize,
    /// The bytes of the run that is being written, which has no entry yet.
    run_len: usize,
    innermost: Headers,
    outer: [Headers; MAX_NESTING],
    depth: usize,
}

impl<'a> Compiler<'a> {
    /// One that only counts the rows that it would write.
    pub fn measuring() -> Self {
        Self::writing(&mut [], &mut [])
    }

    pub fn writing(entries: &'a mut [Entry], words: &'a mut [MaskedWord]) -> Self {
        Self {
            entries: Table::new(entries),
            words: Table::new(words),
            later_branches: 0,
            run_len: 0,
            innermost: Headers::default(),
            outer: [Headers::default(); _],
            depth: 0,
        }
    }

    /// Appends a signature's program.
    pub fn compile(&mut self, text: &[u8]) -> Result<Lengths, Error> {
        let lengths = parse(text, Dialect::Yara, &mut |token| self.add(token));
        self.end_run();
        lengths.map_err(|error| error.kind)
    }

    fn add(&mut self, token: Token) {
        match token {
            Token::Byte(byte) => self.extend_run(byte),
            Token::Jump(lengths) if lengths.slack() == 0 && lengths.longest <= MAX_JUMP_IN_RUN => {
                (0..lengths.longest).for_each(|_| self.extend_run(MaskedByte::ANY));
            }
            Token::Jump(lengths) => _ = self.push(Entry::jump(lengths)),
            Token::Not(byte) => _ = self.push(Entry::not(byte)),
            Token::Boundary(boundary) => _ = self.push(Entry::boundary(boundary)),
            // Each header is filled in at the end of what it covers.
            Token::Open => {
                self.outer.get_mut(self.depth).map(|outer| *outer = self.innermost).or_bug();
                self.depth += 1;
                self.innermost.group = self.push(Entry::default());
                self.innermost.branch = self.push(Entry::default());
            }
            Token::Or => {
                self.fill_header(self.innermost.branch, Entry::branch);
                self.innermost.branch = self.push(Entry::default());
                self.later_branches += 1;
            }
            Token::Close(lengths) => {
                self.fill_header(self.innermost.branch, Entry::branch);
                self.fill_header(self.innermost.group, |entries| Entry::group(entries, lengths));
                self.depth -= 1;
                self.innermost = self.outer.get(self.depth).copied().or_bug();
            }
        }
    }

    #[inline]
    fn extend_run(&mut self, byte: MaskedByte) {
        if self.run_len.is_multiple_of(WORD) {
            self.words.push(MaskedWord::default());
        }
        self.words.update(self.words.len - 1, |word| word.set(self.run_len, byte));
        self.run_len += 1;
    }

    fn end_run(&mut self) {
        let len = core::mem::take(&mut self.run_len);
        if len > 0 {
            let first_word = (self.words.len - len.div_ceil(WORD)) as u32;
            self.entries.push(Entry::run(RunId { first_word, len: len as u32 }));
        }
    }

    /// Returns the entry's index.
    fn push(&mut self, entry: Entry) -> usize {
        self.end_run();
        self.entries.push(entry)
    }

    /// Makes the entry at `index` a header that covers all those after it.
    fn fill_header(&mut self, index: usize, header: impl FnOnce(usize) -> Entry) {
        self.end_run();
        let header = header(self.entries.len - index - 1);
        self.entries.update(index, |entry| *entry = header);
    }
}
