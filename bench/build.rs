//! Compiles the C++ peer, and records the versions of the peers that Cargo chose.

fn main() {
    println!("cargo::rerun-if-changed=src/engines/std_searcher.cpp");
    println!("cargo::rerun-if-changed=Cargo.lock");
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .warnings_into_errors(true)
        .file("src/engines/std_searcher.cpp")
        .compile("std_searcher");

    let lock = std::fs::read_to_string("Cargo.lock").expect("Cargo.lock is committed");
    for peer in ["memchr", "stringzilla", "aho-corasick", "daachorse", "regex"] {
        let entry = lock.split(&format!("name = \"{peer}\"\nversion = \"")).nth(1);
        let version = entry.and_then(|entry| entry.split('"').next()).expect("the peer is locked");
        println!("cargo::rustc-env={}_VERSION={version}", peer.to_uppercase().replace('-', "_"));
    }
}
