use std::process::Command;

use crate::build::{Linking, command, pipe_through, program, read, succeed};

fn example(name: &str) -> Command {
    command(&program(&format!("examples/{name}.c"), Linking::Shared))
}

#[test]
fn quick_start_is_the_readmes() {
    assert!(read("README.md").contains(&read("examples/quick_start.c")));
    assert_eq!(succeed(&mut example("quick_start")), "10\n");
}

#[test]
fn one_for_each_feature() {
    assert_eq!(succeed(&mut example("ignore_case")), "a=1\nb=2\n");
    assert_eq!(succeed(&mut example("signature")), "4\n");
    assert_eq!(succeed(&mut example("replace")), "login *** failed; login *** failed\n");
    assert_eq!(succeed(&mut example("no_malloc")), "3\n");
}

#[test]
fn multipart_splits_a_body_wherever_the_chunks_end() {
    let mut multipart = example("multipart");
    multipart.arg("XyZ");
    for len in 4075..4100 {
        let body = format!("--XyZ\r\n{}\r\n--XyZ\r\nsecond --XyZ\r\n--XyZ--\r\n", "x".repeat(len));
        let parts =
            format!("part 1: {len} bytes at offset 7\npart 2: 12 bytes at offset {}\n", len + 16);
        assert_eq!(pipe_through(&mut multipart, body.as_bytes()), (0, parts, String::new()));
    }
    assert_eq!(pipe_through(&mut multipart, b"no parts").0, 1);
}

#[test]
fn explain_prints_what_the_docs_show() {
    let output = succeed(example("explain").args(["wowwow", "wow, a woowow wowwowwow"]));
    assert!(output.contains("matchJump    8   7   6   7   3   1\n"), "{output}");
    assert!(read("docs/algorithms.md").contains(&output), "{output}");
}
