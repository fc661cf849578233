//! Turns the fuzzer's bytes into cases that reach every stage of the engine.

pub mod checks;
#[path = "../core/tests/common/column_model.rs"]
pub mod column_model;
#[path = "../core/tests/common/image_model.rs"]
pub mod image_model;
#[path = "../core/tests/common/model.rs"]
pub mod model;
#[path = "../core/tests/common/position_model.rs"]
pub mod position_model;
#[path = "../core/tests/common/recipe.rs"]
pub mod recipe;
#[path = "../core/tests/common/set_model.rs"]
pub mod set_model;
#[path = "../core/tests/common/signature_model.rs"]
pub mod signature_model;
#[path = "../core/tests/common/text_model.rs"]
pub mod text_model;
#[path = "../core/tests/common/word_model.rs"]
pub mod word_model;

use bmsearch_core::Backend;
use libfuzzer_sys::arbitrary::{Result, Unstructured};

use self::recipe::{Case, Recipe};

/// Small cases run often enough to explore. Large ones reach the stages that a search must earn.
#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Small,
    Large,
}

pub fn case(input: &mut Unstructured<'_>, size: Size) -> Result<Case> {
    let (longest, most_pieces, most_amount) = match size {
        Size::Small => (*input.choose(&[8, 8, 40, 70])?, 4, 140),
        Size::Large => (*input.choose(&[8, 40, 300, 1100])?, 12, u16::MAX),
    };
    let recipe = Recipe {
        alphabet: input.int_in_range(1..=20)?,
        needle_len: input.int_in_range(0..=longest)?,
        flaw: input.arbitrary::<Option<u16>>()?.map(usize::from),
        caseless: input.arbitrary()?,
        mask: if input.int_in_range(0..=3)? == 3 { Some(input.arbitrary()?) } else { None },
        pieces: (0..input.int_in_range(0..=most_pieces)?)
            .map(|_| Ok((input.arbitrary()?, input.int_in_range(0..=most_amount)?)))
            .collect::<Result<_>>()?,
        unit: input.arbitrary::<&[u8]>()?.to_vec(),
    };
    let mut case = recipe.grow();
    case.haystack.truncate(if size == Size::Small { 400 } else { usize::MAX });
    Ok(case)
}

/// Choices that the input makes for as long as it lasts.
pub struct Dice<'a>(Unstructured<'a>, fastrand::Rng);

impl<'a> Dice<'a> {
    pub fn new(data: &'a [u8]) -> Self {
        Self(Unstructured::new(data), fastrand::Rng::with_seed(1))
    }

    /// A number below `limit`.
    pub fn pick(&mut self, limit: usize) -> usize {
        if self.0.is_empty() {
            self.1.usize(..limit)
        } else {
            self.0.choose_index(limit).unwrap_or(0)
        }
    }

    pub fn backend(&mut self) -> Backend {
        let backends = Vec::from_iter(Backend::available());
        backends[self.pick(backends.len())]
    }
}
