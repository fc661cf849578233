use std::path::Path;

use crate::build::{ROOT, compiler, read, succeed};

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/bmsearch.h"));

#[test]
fn is_fresh() {
    if std::env::var_os("BMSEARCH_REFRESH_HEADER").is_some() {
        std::fs::write(Path::new(ROOT).join("include/bmsearch.h"), GENERATED).unwrap();
    }
    assert!(
        read("include/bmsearch.h") == GENERATED,
        "include/bmsearch.h is stale: run `make header`"
    );
}

#[test]
fn compiles_cleanly() {
    for (standard, language) in [("c99", "c"), ("c17", "c"), ("c++11", "c++"), ("c++20", "c++")] {
        succeed(compiler(standard).args(["-fsyntax-only", "-x", language, "include/bmsearch.h"]));
    }
    succeed(compiler("c++20").args(["-fsyntax-only", "c-tests/searcher.cpp"]));
}

#[test]
fn includes_only_freestanding_headers() {
    let includes =
        Vec::from_iter(GENERATED.lines().filter_map(|line| line.strip_prefix("#include ")));
    assert_eq!(includes, ["<stdbool.h>", "<stddef.h>", "<stdint.h>"]);
}
