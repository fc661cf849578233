//! Runs the snippets in the manual's pages on C, C++ and the tools.
//!
//! A `c` or `cpp` block is a program, and the `text` block after it is what it prints. A `console`
//! block has commands after `$ `, each followed by what it prints.

use std::path::Path;

use crate::build::{Linking, SCRATCH, command, example, program, read, succeed};

/// Each fenced block's language and content.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

fn run_program(name: &str, source: &str) -> String {
    let path = format!("{SCRATCH}/{name}");
    std::fs::write(&path, source).unwrap();
    succeed(&mut command(&program(&path, Linking::Shared)))
}

fn check_console(page: &str, transcript: &str) {
    let (mut script, mut expected) = (String::from("set -e\n"), String::new());
    for tool in ["blocklist", "bmgrep", "redact"] {
        script += &format!("{tool}() {{ {:?} \"$@\"; }}\n", example(tool).get_program());
    }
    for line in transcript.split_inclusive('\n') {
        match line.strip_prefix("$ ") {
            Some(typed) => script += typed,
            None => expected += line,
        }
    }
    let directory = format!("{SCRATCH}/manual-{page}");
    std::fs::create_dir_all(&directory).unwrap();
    assert_eq!(
        succeed(command(Path::new("sh")).current_dir(directory).args(["-c", &script])),
        expected
    );
}

fn check_page(page: &str) {
    let text = read(&format!("docs/{page}.md"));
    let (blocks, mut checked) = (blocks(&text), 0);
    for (index, &(language, content)) in blocks.iter().enumerate() {
        match language {
            "c" | "cpp" => {
                let printed = run_program(&format!("manual-{page}-{index}.{language}"), content);
                assert_eq!(blocks.get(index + 1), Some(&("text", &*printed)), "{content}");
            }
            "console" => check_console(page, content),
            _ => continue,
        }
        checked += 1;
    }
    assert!(checked > 0, "docs/{page}.md has no snippet");
}

macro_rules! pages {
    ($($page:ident),*) => {
        $(
            #[test]
            fn $page() {
                check_page(stringify!($page));
            }
        )*
    };
}

pages!(c, sets, positions, text, redacting, columns, signatures, saving, tools, cpp);
