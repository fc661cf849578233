use std::path::PathBuf;
use std::sync::LazyLock;

use crate::build::{Linking, SCRATCH, command, pipe_through, program};

static BMGREP: LazyLock<PathBuf> = LazyLock::new(|| program("examples/bmgrep.c", Linking::Shared));

const TEXT: &str = "one café\ntwo\nCafé, café 🙂\n";
const MATCHES: &str = "4:one café\n21:Café, café 🙂\n";

fn bmgrep(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    pipe_through(command(&BMGREP).current_dir(SCRATCH).args(arguments), input.as_ref())
}

#[track_caller]
fn assert_prints(arguments: &[&str], input: impl AsRef<[u8]>, expected: &str) {
    assert_eq!(bmgrep(arguments, input), (0, expected.to_owned(), String::new()));
}

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn offsets_lines_and_counts() {
    assert_prints(&["café"], TEXT, MATCHES);
    assert_prints(&["-c", "café"], TEXT, "2\n");
    assert_prints(&["-ci", "CAFé"], TEXT, "3\n");
    assert_prints(&["--", "-x"], "a -x", "2:a -x\n");
    assert_prints(&["-x", "0D ?? 4?"], "a\r\nB", "1:0D 0A 42\n");
    assert_eq!(bmgrep(&["tea"], TEXT), (1, String::new(), String::new()));
    assert_eq!(bmgrep(&["-c", "tea"], ""), (1, "0\n".to_owned(), String::new()));
}

#[test]
fn a_missing_file_is_an_error_and_the_rest_are_searched() {
    std::fs::write(format!("{SCRATCH}/menu.txt"), TEXT).unwrap();
    let (code, out, error) = bmgrep(&["two", "missing.txt", "menu.txt", ".", "-"], "two");
    assert_eq!((code, &*out), (2, "menu.txt:10:two\n(standard input):0:two\n"));
    assert!(
        error.contains("missing.txt: No such file") && error.contains(".: Is a directory"),
        "{error}"
    );
}

#[test]
fn bad_usage_is_explained() {
    for (arguments, message) in [
        (&[][..], "usage"),
        (&["-q", "a"], "usage"),
        (&[""], "empty"),
        (&["-x", "4"], "not a signature"),
        (&["-E", "klingon", "a"], "unknown encoding"),
    ] {
        let (code, _, error) = bmgrep(arguments, TEXT);
        assert!(code == 2 && error.contains(message), "{arguments:?}: {error}");
    }
}

#[test]
fn files_as_people_save_them() {
    let marked = format!("\u{FEFF}{}", TEXT.replace('\n', "\r\n"));
    assert_prints(&["café"], &marked[3..], MATCHES);
    assert_prints(&["café"], &marked, MATCHES);
    assert_prints(&["café"], utf16(&marked, u16::to_le_bytes), MATCHES);
    assert_prints(&["café"], utf16(&marked, u16::to_be_bytes), MATCHES);
    assert_prints(&["-E", "UTF-16BE", "café"], utf16(TEXT, u16::to_be_bytes), MATCHES);
    assert_prints(&["-E", "latin1", "café"], b"one caf\xE9\r\n", "4:one café\n");
    assert_prints(&["-c", "é\ntwo"], &marked, "1\n");
}

#[test]
fn raw_and_binary_offsets_are_those_of_the_file() {
    assert_prints(&["-r", "two"], "\u{FEFF}one\r\ntwo", "8:two\n");
    assert_prints(&["two"], "\0ne\r\ntwo", "5:two\n");
}

#[test]
fn doubtful_encodings_are_reported() {
    assert!(bmgrep(&["café"], b"one caf\xE9\n").2.contains("not UTF-8"));
    assert!(bmgrep(&["café"], b"one caf\xC3").2.contains("not UTF-8"));
    assert!(bmgrep(&["two"], utf16(TEXT, u16::to_le_bytes)).2.contains("UTF-16"));
    let (_, out, error) = bmgrep(&["b"], b"\xFF\xFEa\0\0\xDCb\0");
    assert!(out == "4:a\u{FFFD}b\n" && error.contains("does not allow"), "{out} {error}");
}

#[test]
fn control_bytes_are_escaped() {
    assert_prints(
        &["x"],
        b"\x1B[2J\tx\x0B\x7F\xC2\x9B\x9B\n",
        "5:\\x1B[2J\tx\\x0B\\x7F\\xC2\\x9B\\x9B\n",
    );
}

#[test]
fn pipes_longer_than_any_buffer() {
    // An odd line length puts each part of a line, and of a character, at the end of some read.
    let (line, lines) = ("a café 🙂", 150_000);
    let expected =
        String::from_iter((0..lines).map(|index| format!("{}:{line}\n", 13 * index + 2)));
    assert!(
        bmgrep(&["café"], format!("{line}\r\n").repeat(lines))
            == (0, expected.clone(), String::new())
    );
    let marked = format!("\u{FEFF}{}", format!("{line}\r\n").repeat(lines));
    assert!(bmgrep(&["café"], utf16(&marked, u16::to_le_bytes)) == (0, expected, String::new()));

    let padding = "a".repeat(3_000_000);
    let clipped = format!("3000000:...{}x{}...\n", &padding[..1024], &padding[..1023]);
    assert_prints(&["x"], format!("{padding}x{padding}"), &clipped);
}
