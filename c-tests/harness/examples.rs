use std::fs::File;

use crate::build::{SCRATCH, example, pipe_through, read, succeed};

#[test]
fn quick_start_is_the_readmes() {
    assert!(read("README.md").contains(&read("examples/quick_start.c")));
    assert!(read("README.md").contains(&read("examples/set.c")));
    assert!(read("README.md").contains(&read("examples/signature.c")));
    assert_eq!(succeed(&mut example("whole_words")), "***, concatenate, ***\n");
    assert_eq!(succeed(&mut example("quick_start")), "10\n");
}

#[test]
fn one_for_each_feature() {
    assert_eq!(succeed(&mut example("ignore_case")), "a=1\nb=2\n");
    assert_eq!(succeed(&mut example("signature")), "{ 48 8B ?5 [2-6] ( C3 | E9 ) } at 1\n");
    assert_eq!(succeed(&mut example("replace")), "login *** failed; login *** failed\n");
    assert_eq!(succeed(&mut example("no_malloc")), "3\n");
    assert_eq!(
        succeed(&mut example("columns")),
        "row 0 matches\nrow 3 matches\nerror in row 0 at 5\ntimeout in row 3 at 0\nerror in row 3 at 14\n"
    );
    assert_eq!(succeed(&mut example("set")), "she at 1\nhe at 2\nhers at 2\n");
}

#[test]
fn prefilter_gives_each_rule_once_for_each_packet() {
    let expected = "packet 1: path traversal at 5\n\
        packet 3: HTTP TRACE at 0\n\
        packet 3: path traversal at 7\n\
        packet 3: SQL injection at 16\n\
        packet 4: SMB version 1 at 4\n";
    assert_eq!(succeed(&mut example("prefilter")), expected);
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

    // Each body, with its parts in brackets, and whether it is whole.
    for (marked, is_whole) in [
        ("--XyZ\n[a\n--XyZlery\n--XyZ-\n--XyZ x\n--XyZ--x\n--XyZ\rb]\n--XyZ--", true),
        ("--XyZ \t \n[a]\n--XyZ\t\n[]\n--XyZ--  \n", true),
        ("--XyZ\n[]--XyZ\n[a]\n--XyZ--\n--XyZ\nepilogue\n--XyZ--\n", true),
        ("--XyZ\n[a]\n--XyZ\ncut short", false),
        ("--XyZ\n[a]\n--XyZ\nb\n--XyZ-", false),
        ("--XyZ\na\n--XyZ", false),
    ] {
        for preamble in 4096 - 2 * marked.len()..4096 {
            let marked = format!("{}\n{marked}", ".".repeat(preamble)).replace('\n', "\r\n");
            let (mut body, mut parts) = (String::new(), String::new());
            for (index, piece) in marked.split(['[', ']']).enumerate() {
                if index % 2 == 1 {
                    parts += &format!(
                        "part {}: {} bytes at offset {}\n",
                        index / 2 + 1,
                        piece.len(),
                        body.len()
                    );
                }
                body += piece;
            }
            let (code, printed, error) = pipe_through(&mut multipart, body.as_bytes());
            assert_eq!(
                (code == 0, printed, error.contains("cut short")),
                (is_whole, parts, !is_whole),
                "{}",
                &marked[preamble..]
            );
        }
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs /dev/full")]
fn output_that_cannot_be_written_is_an_error() {
    let body = format!("{SCRATCH}/body");
    std::fs::write(&body, "--B\r\npart\r\n--B--").unwrap();
    let tools: [(&str, &[&[&str]]); 5] = [
        ("multipart", &[&["B"]]),
        ("explain", &[&["a", "aa"]]),
        ("bmgrep", &[&["part"], &["-h"], &["--help"], &["-V"]]),
        ("redact", &[&[&body], &["-h"]]),
        ("blocklist", &[&[&body], &["-h"]]),
    ];
    for (name, runs) in tools {
        for arguments in runs {
            let (input, full) = (File::open(&body).unwrap(), File::create("/dev/full").unwrap());
            let result = example(name).args(*arguments).stdin(input).stdout(full).output().unwrap();
            let error = String::from_utf8_lossy(&result.stderr);
            assert!(
                !result.status.success() && error.contains("standard output"),
                "{name} {arguments:?}: {error}"
            );
        }
    }
}

#[test]
fn explain_prints_what_the_docs_show() {
    let output = succeed(example("explain").args(["wowwow", "wow, a woowow wowwowwow"]));
    assert!(output.contains("matchJump    8   7   6   7   3   1\n"), "{output}");
    assert!(read("docs/algorithms.md").contains(&output), "{output}");
}
