use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::build::{SCRATCH, example, pipe_through};

fn saved(name: &str, list: &[u8]) -> String {
    let path = format!("{SCRATCH}/blocklist-{name}");
    std::fs::write(&path, list).unwrap();
    path
}

/// Returns the hosts that are printed, and the warnings.
fn blocked(name: &str, list: &[u8], hosts: &str) -> (String, String) {
    let (code, printed, warnings) =
        pipe_through(example("blocklist").arg(saved(name, list)), hosts.as_bytes());
    assert_eq!(code, 0, "{warnings}");
    (printed, warnings)
}

#[test]
fn blocks_a_domain_and_those_under_it() {
    let hosts = "bad.example\nnot-bad.example\nbad.example.org\nexample\n\n\
        A.B.Bad.Example.\r\n192.0.2.1\n\t c.bad.example ";
    let expected = "bad.example\nA.B.Bad.Example.\nc.bad.example\n";
    assert_eq!(blocked("plain", b"bad.example", hosts), (expected.into(), String::new()));
}

#[test]
fn reads_a_list_as_it_is_published() {
    let list = "# Title\n! Title\n\n\
        127.0.0.1 localhost localhost.localdomain local\n\
        255.255.255.255\tbroadcasthost\n\
        ::1 ip6-localhost ip6-loopback\n\
        fe80::1%lo0 localhost\n\
        ff02::1 ip6-allnodes\n\
        0.0.0.0 0.0.0.0\n\
        0.0.0.0 a.example B.Example # not.example\n\
        127.0.0.1\t\tc.example.#not.example\n\
        :: d.example\n\
        \u{FEFF}  *.e.example  \n\
        .f.example ; not.example\n\
        # 0.0.0.0 not.example\n\
        0 ip6-tracker.example\n\
        .zip";
    let listed = "a.example\nb.example\nc.example\nd.example\ne.example\nx.e.example\nf.example\n\
        ip6-tracker.example\na.zip\n";
    let hosts = format!(
        "{listed}localhost\na.localhost\nlocalhost.localdomain\nprinter.local\nbroadcasthost\n\
        ip6-allnodes\nip6-loopback\n0.0.0.0\n127.0.0.1\n::1\nnot.example\n"
    );
    let with_mark = format!("\u{FEFF}{}", list.replace('\n', "\r\n"));
    let utf16 = Vec::from_iter(with_mark.encode_utf16().flat_map(u16::to_le_bytes));
    for form in [list.into(), list.replace('\n', "\r").into(), with_mark.into_bytes(), utf16] {
        assert_eq!(blocked("published", &form, &hosts), (listed.into(), String::new()));
    }
}

#[test]
fn warns_of_each_line_that_it_cannot_read() {
    let lines = [
        "||a.example^",
        "@@||a.example^",
        "a.example##.banner",
        "a.example#@#.banner",
        "[Adblock Plus 2.0]",
        "https://a.example/",
        "a.example:443",
        "a.example,malware",
        "address=/a.example/0.0.0.0",
        "a.example is bad",
        "a..example",
        "a*.example",
        "*.",
        "ä.example",
        "a.example\0",
        "192.0.2.1",
        "192.0.2.1 a.example",
        "127.0.1.1 example",
    ];
    let list = format!("b.example\r\n{}", lines.join("\r\n"));
    let (printed, warnings) = blocked("odd", list.as_bytes(), "a.example\nb.example\n192.0.2.1\n");
    assert_eq!(printed, "b.example\n");
    assert_eq!(warnings.lines().count(), lines.len(), "{warnings}");
    for (index, warning) in warnings.lines().enumerate() {
        assert!(warning.contains(&format!("blocklist-odd:{}: ", index + 2)), "{warning}");
    }
}

#[test]
fn warns_of_an_empty_list_and_of_what_is_no_host() {
    let (printed, warnings) = blocked("empty", b"# nothing\n", "a.example\nhttps://a.example/\n");
    assert!(printed.is_empty() && warnings.contains("has no domains"), "{warnings}");
    assert!(warnings.contains("standard input:2: https://a.example/: not a host"), "{warnings}");
}

#[test]
fn joins_lists_that_are_longer_than_one_read() {
    let names = |range: std::ops::Range<u32>| {
        range.map(|number| format!("host{number}.example\n")).collect::<String>()
    };
    let first = saved("first", names(0..20_000).as_bytes());
    let second = saved("second", names(10_000..30_000).as_bytes());
    let result =
        pipe_through(example("blocklist").args([first, second]), names(0..40_000).as_bytes());
    assert!(result == (0, names(0..30_000), String::new()));
}

#[test]
fn answers_on_a_live_pipe() {
    let mut command = example("blocklist");
    command.arg(saved("live", b"a.example")).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    child.stdin.as_mut().unwrap().write_all(b"a.example\n").unwrap();
    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let mut line = String::new();
        output.read_line(&mut line).unwrap();
        sender.send(line)
    });
    let answer = receiver.recv_timeout(std::time::Duration::from_secs(20));
    assert!(child.wait().unwrap().success());
    assert_eq!(answer.unwrap(), "a.example\n");
}

/// Returns the exit code and the complaints.
fn compile(output: &str, list: &str) -> (i32, String) {
    let (code, _, error) = pipe_through(example("blocklist").args(["-o", output, list]), b"");
    (code, error)
}

#[test]
fn starts_from_a_compiled_list_that_is_replaced_meanwhile() {
    let compiled = saved("compiled", b"");
    assert_eq!(compile(&compiled, &saved("old", b"Old.example")), (0, String::new()));
    let mut command = example("blocklist");
    command.args(["-c", &compiled]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut reader = command.spawn().unwrap();
    let mut answers = BufReader::new(reader.stdout.take().unwrap()).lines();
    let mut ask = |hosts: &str| {
        reader.stdin.as_mut().unwrap().write_all(hosts.as_bytes()).unwrap();
        answers.next().unwrap().unwrap()
    };
    assert_eq!(ask("bold.example\na.old.example\n"), "a.old.example");

    assert_eq!(compile(&compiled, &saved("new", b"new.example")).0, 0);
    assert_eq!(ask("new.example\nold.example\n"), "old.example");
    assert!(reader.wait().unwrap().success());
    let result =
        pipe_through(example("blocklist").args(["-c", &compiled]), b"new.example\nold.example\n");
    assert_eq!(result, (0, "new.example\n".into(), String::new()));
}

#[test]
fn a_failed_compilation_loses_nothing() {
    let (list, compiled) = (saved("kept-list", b"a.example"), saved("kept", b""));
    assert_eq!(compile(&compiled, &list).0, 0);
    let image = std::fs::read(&compiled).unwrap();
    assert_eq!(compile(&compiled, "absent").0, 2);
    assert!(compile(&format!("{compiled}-absent/file"), &list).1.contains("No such file"));
    assert!(compile(&list, &list).1.contains("is not a compiled list"));

    // No file may grow, and the signal for that is ignored, so the write fails.
    let limited = "trap '' XFSZ; ulimit -f 0; exec \"$@\"";
    let blocklist = example("blocklist");
    let mut shell = std::process::Command::new("sh");
    shell.envs(blocklist.get_envs().filter_map(|(name, value)| Some((name, value?))));
    shell.args(["-c", limited, "sh"]).arg(blocklist.get_program()).args(["-o", &compiled, &list]);
    assert!(pipe_through(&mut shell, b"").2.contains("too large"));
    assert_eq!(
        (std::fs::read(&compiled).unwrap(), std::fs::read(&list).unwrap()),
        (image, b"a.example".into())
    );
    let mut names = std::fs::read_dir(SCRATCH).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().starts_with("blocklist-kept.")));
}

#[test]
fn refuses_what_is_not_a_whole_compiled_list() {
    let (list, compiled) = (saved("whole-list", b"a.example"), saved("whole", b""));
    assert_eq!(compile(&compiled, &list).0, 0);
    let cut = saved("cut", &std::fs::read(&compiled).unwrap()[..100]);
    for (arguments, message) in [
        (&["-c", &list][..], "is not a compiled list"),
        (&["-c", &cut], "cut short"),
        (&["-c", "/dev/stdin"], "is not a regular file"),
        (&[&compiled], "is a compiled list"),
        (&["-c", &compiled, &list], "usage"),
        (&["-o", &compiled], "usage"),
    ] {
        let (code, _, error) = pipe_through(example("blocklist").args(arguments), b"");
        assert!(code == 2 && error.contains(message), "{error}");
    }
}

#[test]
fn refuses_bad_arguments() {
    for (arguments, message) in [(&[][..], "usage"), (&["-x"], "usage"), (&["absent"], "absent")] {
        let (code, _, error) = pipe_through(example("blocklist").args(arguments), b"");
        assert!(code == 2 && error.contains(message), "{error}");
    }
}
