//! The C interface of bmsearch: it checks arguments, owns memory and calls `bmsearch-core`.
//!
//! The doc comments of the exported items become `include/bmsearch.h`, so they address C
//! programmers. `src/preamble.h` states once the safety contract that every call shares.

// Release builds abort on panic and leave std out, so that the library needs only libc.
#![cfg_attr(panic = "abort", no_std)]
#![allow(clippy::missing_safety_doc, reason = "the header's conventions are the contract")]

mod arguments;
#[cfg(not(feature = "freestanding"))]
mod c_library;
mod placement;
#[cfg(panic = "abort")]
mod runtime;

// The header lists these modules' items in this order, which the blank lines keep from rustfmt.
pub mod status;

pub mod flags;

pub mod searcher;

#[cfg(not(feature = "freestanding"))]
pub mod signature;

pub mod search;

pub mod stream;

pub mod caller_memory;

#[cfg(feature = "sets")]
pub mod set_arguments;

#[cfg(feature = "sets")]
pub mod set;

#[cfg(feature = "sets")]
pub mod set_search;

#[cfg(feature = "sets")]
pub mod set_stream;

#[cfg(feature = "sets")]
pub mod set_stream_replace;

#[cfg(feature = "sets")]
pub mod set_image;
#[cfg(all(feature = "sets", not(feature = "freestanding")))]
pub mod signature_set;

pub mod column;

#[cfg(feature = "sets")]
pub mod set_column;

pub mod trace;

pub mod about;
