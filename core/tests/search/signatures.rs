use bmsearch_core::{Error, MAX_MASKED_NEEDLE_LEN, Signature};

fn parse(text: &str) -> Result<(Vec<u8>, Vec<u8>), Error> {
    text.parse()
        .map(|signature: Signature| (signature.needle().to_vec(), signature.mask().to_vec()))
}

#[test]
fn spellings_of_one_signature() {
    for text in [
        "48 8B ?? 4? ?0",
        "488b??4??0",
        "48 8b ? 4? ?0",
        "\t48\r\n8B\u{a0}?\u{b}4?  ?0\n",
        r"\x48\x8B\x??\x4?\x?0",
        r"\x48\x8B?\x4?\x?0",
        "0x48, 0X8B, ?, 0x4?, 0x?0,",
        "0x480x8B?0x4?0x?0",
        " { 48 8B ?? 4? ?0 } ",
        "{0x48,0x8B,??,4? , ?0}",
    ] {
        assert_eq!(
            parse(text),
            Ok((vec![0x48, 0x8B, 0, 0x40, 0], vec![0xFF, 0xFF, 0, 0xF0, 0x0F])),
            "{text}"
        );
    }
}

#[test]
fn malformed_signatures() {
    for text in [
        "", " ", "{}", "{ }", ",", "4", "48 8", "4 8", "488", "48 G0", "0x", r"\x", "0x4", "0x 48",
        r"\48", "x48", "{48", "48}", "{{48}}", "{48} 8B", "48,,8B", ",48", "48;", "48-8B", "4é",
        "0x0x48",
    ] {
        assert_eq!(parse(text), Err(Error::InvalidSignature), "{text}");
    }
}

#[test]
fn wildcards_jumps_and_comments_as_other_scanners_write_them() {
    for text in [
        "40 * * 05",
        "40 ** ** 05",
        "40****05",
        "40 xx XX 05",
        "40XXXX05",
        "40 .. .. 05",
        "40....05",
        "0x40, *, 0xXX, 0x05",
        "40,*,*,05",
        "40 ,* ,* ,05",
        "{ 40 [2] 05 }",
        "40[ 2 ]05",
        "40 [2-2] 05",
        "40 [ 1 - 01 ] [0-0] [1/**/-/**/1] 05",
        "40 [1] [0] ?? 05",
        "40[1]?0x05",
        "// it's {here}\r\n{ 40 // first\n ?? /* any, **/ */**/ 05 } /* end */ // é",
    ] {
        assert_eq!(parse(text), parse("40 ?? ?? 05"), "{text}");
    }
    assert_eq!(parse("{*}"), parse("??"));
    assert_eq!(Signature::read(b"40 // caf\xE9"), Signature::read(b"40"));
}

#[test]
fn errors_say_where_and_what_was_expected() {
    for (marked, expected) in [
        ("^", "a byte"),
        ("6A ^[2-6] 68", "one length"),
        ("6A ^[ - ] 68", "one length"),
        ("6A ^[2-] 68", "one length"),
        ("6A ^[-2] 68", "one length"),
        ("6A ^[2-22] 68", "one length"),
        ("6A ^[3-2] 68", "one length"),
        ("6A [2-2^-2] 68", "bracket"),
        ("6A ^[4096-4096]", "4096"),
        ("6A ^( 40 | 41 )", "alternatives"),
        ("6A /* on and on^", "*/"),
        ("6A [^] 68", "number"),
        ("6A [2 ^3]", "bracket"),
        ("6A [2^", "bracket"),
        ("[0]^", "a byte"),
        ("6A 4^", "second hex digit"),
        ("6A 4^G", "second hex digit"),
        ("6A *^40", "second *"),
        ("6A*^ 40", "second *"),
        ("6A x^ 40", "second x"),
        ("6A .^ 40", "second dot"),
        ("6A \\^40", "backslash"),
        ("6A ^é", "a byte"),
        ("{ 6A ^", "closing brace"),
        ("{ 6A } ^40", "nothing after"),
        ("6A ^[4096]", "4096"),
        ("6A ^[18446744073709551617]", "4096"),
    ] {
        let error = Signature::read(marked.replace('^', "").as_bytes()).unwrap_err();
        assert_eq!(
            (Some(error.offset), error.kind == Error::TooLarge),
            (marked.find('^'), expected == "4096"),
            "{marked}"
        );
        assert!(error.expected.to_str().unwrap().contains(expected), "{marked}: {error:?}");
    }
}

#[test]
fn the_length_limit() {
    assert_eq!(parse("6A [4095]").unwrap().0.len(), MAX_MASKED_NEEDLE_LEN);
    let longest = "AB ".repeat(MAX_MASKED_NEEDLE_LEN);
    assert_eq!(parse(&longest).unwrap().0, [0xAB; MAX_MASKED_NEEDLE_LEN]);
    assert_eq!(parse(&format!("{longest}??")), Err(Error::TooLarge));
    assert_eq!(parse(&format!("{longest}!")), Err(Error::InvalidSignature));
}
