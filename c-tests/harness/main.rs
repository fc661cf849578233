//! Compiles the C and C++ programs, and runs them against the release library.

mod blocklist;
mod bmgrep;
mod build;
mod examples;
mod header;
mod manual;
mod programs;
mod redact;
