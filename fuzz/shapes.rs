//! Turns the fuzzer's bytes into cases that reach every stage of the engine.

#[path = "../core/tests/common/model.rs"]
pub mod model;
#[path = "../core/tests/common/recipe.rs"]
pub mod recipe;
#[path = "../core/tests/common/set_model.rs"]
pub mod set_model;
#[path = "../core/tests/common/text_model.rs"]
pub mod text_model;

use libfuzzer_sys::arbitrary::{Result, Unstructured};

use self::recipe::{Case, Recipe};

/// More pieces make longer haystacks, and fewer runs a second.
const MAX_PIECES: usize = 12;

pub fn case(input: &mut Unstructured<'_>) -> Result<Case> {
    let longest = *input.choose(&[8, 40, 300, 1100])?;
    let recipe = Recipe {
        alphabet: input.int_in_range(1..=20)?,
        needle_len: input.int_in_range(0..=longest)?,
        flaw: input.arbitrary::<Option<u16>>()?.map(usize::from),
        caseless: input.arbitrary()?,
        mask: if input.int_in_range(0..=3)? == 3 { Some(input.arbitrary()?) } else { None },
        pieces: (0..input.int_in_range(0..=MAX_PIECES)?)
            .map(|_| input.arbitrary())
            .collect::<Result<_>>()?,
        unit: input.arbitrary::<&[u8]>()?.to_vec(),
    };
    Ok(recipe.grow())
}
