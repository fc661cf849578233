//! Each program passes by exiting with 0, linked both ways.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use crate::build::{Linking, Object, command, program, succeed};

macro_rules! programs {
    ($($(#[$attribute:meta])* $name:ident: $source:literal,)*) => {
        $(
            #[test]
            $(#[$attribute])*
            fn $name() {
                let object = Object::compile(concat!("c-tests/", $source));
                for linking in [Linking::Shared, Linking::Static] {
                    succeed(&mut command(&object.link(linking)));
                }
            }
        )*
    };
}

programs! {
    known_answers: "known_answers.c",
    random_searches: "random_searches.c",
    bad_arguments: "bad_arguments.c",
    ignore_case: "ignore_case.c",
    masks: "masks.c",
    streams: "streams.c",
    replace: "replace.c",
    caller_memory: "caller_memory.c",
    trace: "trace.c",
    text: "text.c",
    sets: "sets.c",
    set_arguments: "set_arguments.c",
    words: "words.c",
    redacting: "redacting.c",
    columns: "columns.c",
    positions: "positions.c",
    position_arguments: "position_arguments.c",
    saving: "saving.c",
    cpp_saving: "saving.cpp",
    signature_set: "signature_set.c",
    cpp_signature_set: "signature_set.cpp",
    cpp_streams: "streams.cpp",
    cpp_columns: "columns.cpp",
    cpp_drop_in: "drop_in.cpp",
    cpp_views: "views.cpp",
    cpp_set: "searcher_set.cpp",
    cpp_positions: "positions.cpp",
    cpp_searcher: "searcher.cpp",
    guard_pages: "posix/guard_pages.c",
    threads: "posix/threads.c",
    signature_threads_and_guard_pages: "posix/signature_scans.c",
    changing_haystack: "posix/changing_haystack.c",
    #[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs glibc")]
    allocations: "linux/allocations.c",
    #[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "needs glibc")]
    signature_allocations: "linux/signature_allocations.c",
    #[cfg_attr(not(all(target_os = "linux", target_pointer_width = "64")), ignore = "needs 64-bit Linux")]
    limits: "linux/limits.c",
}

#[test]
fn ascii_words_agree_with_grep() {
    let text = "/usr/share/common-licenses/GPL-3";
    let version = Command::new("grep").arg("--version").output();
    let has_gnu_grep = version.is_ok_and(|version| version.stdout.starts_with(b"grep (GNU grep)"));
    if has_gnu_grep && Path::new(text).exists() {
        succeed(command(&program("c-tests/linux/grep_words.c", Linking::Shared)).arg(text));
    } else {
        // The test runner would hide what eprintln! prints.
        writeln!(
            std::io::stderr(),
            "skipped ascii_words_agree_with_grep: needs GNU grep and {text}"
        )
        .unwrap();
    }
}
