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
        "",
        " ",
        "{}",
        "{ }",
        ",",
        "4",
        "48 8",
        "4 8",
        "488",
        "48 G0",
        "0x",
        r"\x",
        "0x4",
        "0x 48",
        r"\48",
        "x48",
        "{48",
        "48}",
        "{{48}}",
        "{48} 8B",
        "48,,8B",
        ",48",
        "48;",
        "48-8B",
        "4é",
        "0x0x48",
        "48 [2] 8B",
    ] {
        assert_eq!(parse(text), Err(Error::InvalidSignature), "{text}");
    }
}

#[test]
fn the_length_limit() {
    let longest = "AB ".repeat(MAX_MASKED_NEEDLE_LEN);
    assert_eq!(parse(&longest).unwrap().0, [0xAB; MAX_MASKED_NEEDLE_LEN]);
    assert_eq!(parse(&format!("{longest}??")), Err(Error::TooLarge));
    assert_eq!(parse(&format!("{longest}!")), Err(Error::InvalidSignature));
}
