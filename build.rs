//! Generates the C header into `OUT_DIR`. `make header` copies it to `include/`.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use cbindgen::{Builder, Config, DocumentationStyle, Language};

const C_NAMES: [(&str, &str); 20] = [
    ("SearcherHandle", "bmsearch_searcher"),
    ("StreamHandle", "bmsearch_stream"),
    ("CursorWords", "bmsearch_cursor"),
    ("TraceStep", "bmsearch_step"),
    ("MatchFn", "bmsearch_match_fn"),
    ("StepFn", "bmsearch_step_fn"),
    ("SetHandle", "bmsearch_set"),
    ("SetStreamHandle", "bmsearch_set_stream"),
    ("SetCursorWords", "bmsearch_set_cursor"),
    ("RawNeedle", "bmsearch_needle"),
    ("RawBounds", "bmsearch_bounds"),
    ("RawSetOptions", "bmsearch_set_options"),
    ("RawReplacement", "bmsearch_replacement"),
    ("RawMatch", "bmsearch_match"),
    ("SetMatchFn", "bmsearch_set_match_fn"),
    ("WriteFn", "bmsearch_write_fn"),
    ("SignatureSetHandle", "bmsearch_signature_set"),
    ("RawColumn", "bmsearch_column"),
    ("RawRowMatch", "bmsearch_row_match"),
    ("ColumnCursorWords", "bmsearch_column_cursor"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=src");
    // The tests' C compiler needs it.
    println!("cargo::rustc-env=TARGET={}", env::var("TARGET")?);
    let mut generated = Vec::new();
    Builder::new().with_config(config()?).with_src("src/lib.rs").generate()?.write(&mut generated);
    let header = tidy(&String::from_utf8(generated)?);
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("bmsearch.h"), header)?)
}

fn config() -> Result<Config, Box<dyn Error>> {
    let mut version = String::from("\n/* The version of this header. */\n");
    for part in ["MAJOR", "MINOR", "PATCH"] {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}"))?;
        version += &format!("#define BMSEARCH_VERSION_{part} {number}\n");
    }
    version += &format!("#define BMSEARCH_VERSION_STRING \"{}\"", env::var("CARGO_PKG_VERSION")?);

    let mut config = Config {
        language: Language::C,
        cpp_compat: true,
        usize_is_size_t: true,
        documentation_style: DocumentationStyle::Doxy,
        header: Some(fs::read_to_string("src/preamble.h")?.trim_end().to_owned()),
        include_guard: Some("BMSEARCH_H".to_owned()),
        no_includes: true,
        sys_includes: ["stdbool.h", "stddef.h", "stdint.h"].map(String::from).into(),
        after_includes: Some(version),
        style: cbindgen::Style::Both,
        ..Config::default()
    };
    config.defines.insert("feature = freestanding".to_owned(), "BMSEARCH_FREESTANDING".to_owned());
    // cbindgen can only ask whether a macro is defined, and `tidy` turns that round.
    config.defines.insert("feature = sets".to_owned(), "HAS_SETS".to_owned());
    // Imported from libc, not exported.
    config.export.exclude = ["malloc", "free", "abort"].map(String::from).into();
    config.export.rename.extend(C_NAMES.map(|(rust, c)| (rust.to_owned(), c.to_owned())));
    Ok(config)
}

/// What cbindgen has no option for: section banners, hex flags, typedef names in prototypes, and
/// features that are on by default.
fn tidy(header: &str) -> String {
    let paragraphs: Vec<String> = header.split("\n\n").map(tidy_declaration).collect();
    paragraphs.join("\n\n").replace("defined(HAS_SETS)", "!defined(BMSEARCH_NO_SETS)")
}

fn tidy_declaration(declaration: &str) -> String {
    let mut text = String::new();
    let mut lines = declaration.lines();
    while let Some(line) = lines.next() {
        // A doc comment that opens with a heading starts a section.
        if let Some(title) = line.strip_prefix(" * # ") {
            text.insert_str(0, &format!("/* {:-<94} */\n\n", format!("---- {title} ")));
            lines.next();
        } else if line.starts_with("typedef struct") || line.starts_with(" *") {
            text += &format!("{line}\n");
        } else {
            text += &format!("{}\n", hex_flag(line).unwrap_or_else(|| line.replace("struct ", "")));
        }
    }
    if !declaration.ends_with('\n') {
        text.pop();
    }
    text
}

fn hex_flag(line: &str) -> Option<String> {
    let (name, value) = line.strip_prefix("#define BMSEARCH_")?.split_once(' ')?;
    let is_flag = [
        "IGNORE_",
        "NON_",
        "PREFER_",
        "MERGE_",
        "AT_",
        "TRUSTED",
        "WHOLE_",
        "UNIT_",
        "ALGORITHM_",
        "BACKEND_",
    ]
    .iter()
    .any(|kind| name.starts_with(kind));
    let value: u32 = value.parse().ok().filter(|_| is_flag)?;
    Some(format!("#define BMSEARCH_{name} {value:#x}u"))
}
