use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::mpsc::channel;
use std::time::Duration;

use crate::build::{SCRATCH, example, pipe_through};

const TEXT: &str = "one café\ntwo\nCafé, café 🙂\n";
const MATCHES: &str = "4:one café\n21:Café, café 🙂\n";

fn bmgrep(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String, String) {
    pipe_through(example("bmgrep").current_dir(SCRATCH).args(arguments), input.as_ref())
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
    assert_prints(&["-ci", "CAF"], TEXT, "3\n");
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
fn a_directory_is_not_searched_and_the_message_says_so() {
    for (flags, blames_raw) in [("-r", true), ("-ri", true), ("-i", false), ("-x", false)] {
        let (code, _, error) = bmgrep(&[flags, "CAFE", "."], "");
        assert!(code == 2 && error.contains("does not recurse"), "{error}");
        assert_eq!(error.contains("-r means raw bytes"), blames_raw, "{error}");
    }
}

#[test]
fn bad_usage_is_explained() {
    for (arguments, message) in [
        (&[][..], "usage"),
        (&["-q", "a"], "usage"),
        (&[""], "empty"),
        (&["-x", "4"], "not a signature"),
        (&["-x", "6A [2-] 68"], "at offset 3, expected a range with"),
        (&["-xi", "-e41", "-e42"], "nocase"),
        (&["-s", "a"], "needs -x"),
        (&["-x", "-Elatin1", "41"], "-x"),
        (&["-xu", "41"], "-u"),
        (&["-r", "-Elatin1", "да"], "lacks"),
        (&["-ru", "-Elatin1", "é"], "-u"),
        (&["-ri", "-ECP037", "a"], "-i"),
        (&["-xw", "41"], "-w"),
        (&["-rw", "-EUTF-16LE", "a"], "leave out -r"),
        (&["-f", "no such list"], "no such list"),
        (&["-e", ""], "is empty"),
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

#[test]
fn a_lone_cr_ends_a_line() {
    assert_prints(&["café"], TEXT.replace('\n', "\r"), MATCHES);
    assert_prints(&["b"], "a\r\r\nb\r", "3:b\n");
}

#[test]
fn a_decoder_that_holds_letters_back_is_flushed() {
    assert_prints(&["-E", "CP1255", "שלום"], b"\xF9\xEC\xE5\xED", "0:שלום\n");
    assert_prints(&["-E", "CP1258", "Nam"], b"Nam", "0:Nam\n");
    assert_eq!(bmgrep(&["-E", "CP1258", "a"], b"a\x81b").1, "0:a\u{FFFD}b\n");
}

#[test]
fn an_input_that_is_also_the_output_is_refused() {
    let path = format!("{SCRATCH}/own-output");
    std::fs::write(&path, "a\n").unwrap();
    for file in [&*path, "-"] {
        let (input, output) =
            (File::open(&path).unwrap(), File::options().append(true).open(&path).unwrap());
        let result =
            example("bmgrep").args(["a", file]).stdin(input).stdout(output).output().unwrap();
        assert!(
            result.status.code() == Some(2)
                && String::from_utf8_lossy(&result.stderr).contains("also the output")
        );
        assert_eq!(std::fs::read(&path).unwrap(), b"a\n");
    }
}

#[test]
fn case_in_any_alphabet() {
    assert_prints(&["-uo", "CAFÉ"], TEXT, "4:café\n14:Café\n21:café\n");
    assert_prints(&["-uo", "ok"], "O\u{212A}", "0:O\u{212A}\n");
    let (code, count, warning) = bmgrep(&["-ci", "-eCAFé", "-eда", "-", "-"], TEXT);
    assert_eq!((code, count.contains(":3"), warning.matches("use -u").count()), (0, true, 1));
    assert_prints(&["-ci", "🙂"], TEXT, "1\n");
}

#[test]
fn whole_words() {
    assert_prints(&["-wo", "ber"], "über ber berlin ber", "6:ber\n17:ber\n");
    assert_prints(
        &["-wo", "-enew", "-enew york"],
        "new yorker\nnew york",
        "0:new\n11:new\n11:new york\n",
    );
    assert_prints(&["-wuo", "ДА"], "когда да", "11:да\n");
    assert_prints(&["-wc", "-Elatin1", "ber"], b"\xFCber ber", "1\n");
    assert!(bmgrep(&["-w", "ber"], b"\xFCber").2.contains("not UTF-8"));
    // The repeat has an odd length, so reads end at each place in a word and in its neighbours.
    let text = "üab abü ab ".repeat(70_000);
    assert_prints(&["-wc", "ab"], &text, "70000\n");
    assert_prints(&["-wc", "-eab", "-eabü"], &text, "140000\n");
}

#[test]
fn a_short_first_line_of_a_live_pipe_is_shown() {
    let mut child = example("bmgrep")
        .args(["-w", "ok"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.as_mut().unwrap().write_all(b"ok\n").unwrap();
    let (sender, lines) = channel();
    let stdout = BufReader::new(child.stdout.take().unwrap());
    std::thread::spawn(move || sender.send(stdout.lines().next().unwrap().unwrap()));
    let line = lines.recv_timeout(Duration::from_secs(20));
    assert!(child.wait().unwrap().success());
    assert_eq!(line.as_deref(), Ok("0:ok"));
}

#[test]
fn combining_marks_are_named_as_a_cause() {
    let (composed, decomposed) = ("café", "cafe\u{301}");
    for (needle, text) in
        [(composed, decomposed), (decomposed, composed), ("한", "\u{1112}\u{1161}\u{11AB}")]
    {
        let (code, _, hint) = bmgrep(&[needle], text);
        assert!(code == 1 && hint.contains("combining marks"), "{hint}");
    }
    assert_eq!(bmgrep(&["tea"], decomposed).2, "");
    assert_eq!(bmgrep(&["thé"], composed).2, "");
    assert_prints(&["-c", composed], format!("{decomposed} {composed}"), "1\n");
}

#[test]
fn wide_strings_at_any_offset() {
    let dump = [
        b"\xFF",
        &utf16("Key с", u16::to_le_bytes)[..],
        b"\x01",
        &utf16("Key ѡ", u16::to_le_bytes),
    ]
    .concat();
    let offsets = |arguments: &[&str]| {
        let (_, printed, _) = bmgrep(&[&["-r"], arguments].concat(), &dump);
        Vec::from_iter(printed.lines().map(|line| line.split(':').next().unwrap().to_owned()))
            .join(" ")
    };
    assert_eq!(offsets(&["-EUTF-16LE", "Key"]), "1 12");
    assert_eq!(offsets(&["-EUTF-16LE", "-i", "-ekey с", "-eabsent"]), "1");
    assert_prints(&["-rc", "-EUTF-16", "Key"], utf16("a Key", u16::to_ne_bytes), "1\n");
    assert_prints(&["-rc", "-EKOI8-R", "да"], b"\xC4\xC1", "1\n");
}

#[test]
fn an_encoding_with_shifts_is_decoded_but_not_searched_raw() {
    for (encoding, text) in [
        ("-EISO-2022-JP", &b"\x1B$B$3$l$OEl5~$G$9\x1B(B"[..]),
        ("-EUTF-7", b"+MFMwjDBvZ3FOrDBnMFk-"),
    ] {
        assert_prints(&["-c", encoding, "東京"], text, "1\n");
    }
    for encoding in ["ISO-2022-JP", "ISO-2022-KR", "ISO-2022-CN-EXT", "UTF-7", "IBM939"] {
        for needle in ["東京", "El"] {
            let (code, count, error) = bmgrep(&["-rc", "-E", encoding, needle], "");
            assert!(code == 2 && count.is_empty() && error.contains("leave out -r"), "{error}");
        }
    }
    assert_prints(&["-rc", "-EEUC-JP", "東京"], b"\xA4\xCF\xC5\xEC\xB5\xFE\xA4\xC7", "1\n");
}

#[test]
fn several_needles() {
    assert_prints(&["-e", "she", "-e", "he", "-e", "he"], "ushers\n", "1:ushers\n2:ushers\n");
    assert_prints(&["-o", "-e", "she", "-e", "hers"], "ushers", "1:she\n2:hers\n");
    assert_prints(&["-xo", "41 ??"], "ABC", "0:41 42\n");
    let path = format!("{SCRATCH}/needles");
    let notepad = utf16("\u{FEFF}CAFÉ\r\n\r\ntwo", u16::to_le_bytes);
    for list in [&notepad[..], "CAFÉ\ntwo\n".as_bytes(), "\u{FEFF}CAFÉ\n\u{FEFF}two".as_bytes()] {
        std::fs::write(&path, list).unwrap();
        assert_prints(&["-cu", "-f", &path, "-e", "one"], TEXT.repeat(9000), "45000\n");
    }
    std::fs::write(&path, b"caf\xE9").unwrap();
    assert!(
        bmgrep(&["-f", &path], "").2.contains("not UTF-8") && bmgrep(&["-uf", &path], "").0 == 2
    );
    std::fs::write(&path, "").unwrap();
    assert_eq!(
        bmgrep(&["-f", &path], TEXT),
        (1, String::new(), format!("bmgrep: {path}: has no needles\n"))
    );
    std::fs::write(&path, "two \n").unwrap();
    assert!(bmgrep(&["-f", &path], TEXT).2.contains("white space"));
}

#[test]
fn signatures_in_the_order_of_their_offsets() {
    let [range, word] = ["-e61 [0-2] 63", r#"-e"B" nocase"#];
    assert_prints(&["-o", word, range, word, "-x"], "abcb", "0:61 62 63\n1:62\n3:62\n");
    assert_prints(&["-xos", "-e6?", "-e61"], "a", "0:61\t6?\n0:61\t61\n");
    assert_prints(&["-xio", "41 ??"], "ab", "0:61 62\n");
}

#[test]
fn a_list_of_signatures_as_people_save_it() {
    let path = format!("{SCRATCH}/signatures");
    let list =
        "// loaders\r\n{ 61 // a\r\n\r\n  62 }\r\n/* two\r\nlines */\r\n\r\n \"c{\" \r\n\u{FEFF}64";
    for saved in [list.as_bytes(), &utf16(&format!("\u{FEFF}{list}"), u16::to_le_bytes)] {
        std::fs::write(&path, saved).unwrap();
        assert_prints(&["-of", &path, "-x"], "dc{ab", "0:64\n1:63 7B\n3:61 62\n");
    }
    for (list, status, message) in [
        ("61 [1-2]\n62\n", 2, "a byte after the range"),
        ("61 [1-2] /* to do */\n62\n", 2, "a byte after the range"),
        ("61 [1-2] // see {\n62\n", 2, "a byte after the range"),
        ("\"\\\"{\"\n62\n", 0, ""),
        ("{ 61\n62\n", 2, "closing brace"),
        ("41\n\n{ 41\n\n 42\n zz }\n43\n", 2, ":6:  zz }: not a signature"),
        ("41\n{ 41\n42 zz }", 2, "at offset 3, expected a byte"),
        ("61 62 63 64\0 65", 2, "has a NUL"),
        ("// none\n", 1, "has no signatures"),
    ] {
        std::fs::write(&path, list).unwrap();
        let (code, _, error) = bmgrep(&["-xf", &path], "ab");
        assert!(code == status && error.contains(message), "{list:?}: {error}");
    }
}

#[test]
fn signatures_in_a_pipe_longer_than_any_buffer() {
    // The repeat has an odd length, so reads end at each place in a word and in its neighbours.
    let (unit, repeats) = ("x\0a\0 a\0x\0 a\0 ", 70_000);
    let arguments = ["-xo", "-e", r#""a" wide fullword"#, "-e", "78 [1-3000] 20"];
    let lines = |start: usize| {
        format!("{start}:78 00 61 00 20\n{}:78 00 20\n{}:61 00\n", start + 7, start + 10)
    };
    let expected = String::from_iter((0..repeats).map(|index| lines(index * unit.len())));
    assert!(bmgrep(&arguments, unit.repeat(repeats)) == (0, expected, String::new()));
    assert_prints(&[&["-c"], &arguments[..]].concat(), unit.repeat(repeats), "210000\n");
}
