//! No name of a file or a record can steer a terminal or add a line.
#![cfg(unix)]

use rstest::rstest;

use crate::folder::Folder;

/// Runs a command in which `@` is a file of text, `@.fa` has records, and `@.bin` is binary. The files
/// are named by `name`, and the records by its first word. It returns the status and all that is printed.
fn run(arguments: &str, name: &str) -> (Option<i32>, String) {
    let record = name.split('\n').next().unwrap();
    let folder = Folder::new()
        .with(name, "ACGTT\n")
        .with(&format!("{name}.fa"), format!(">{record}\nACGTT\n>{record}2\nACGTA\n"))
        .with(&format!("{name}.bin"), b"\0\x01\x02")
        .with("other", "ACGTA\n")
        .with("other.bin", b"\0\x01\x03");
    let output = folder.run(&arguments.replace('@', name), b"");
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[rstest]
fn a_name_stays_text(
    #[values(
        "diff @ other",
        "diff @ other -q",
        "diff @ @ -s",
        "diff other @ --stat --label @",
        "diff other @ --label @",
        "diff @.bin other.bin",
        "diff @.missing other",
        "diff --@ other",
        "search -e ACGTT @ @.fa --max 0",
        "search -e ACGTT @ @.fa --max 0 --grep",
        "search @.fa @ @.fa --bed",
        "search @.fa @ @.fa --json",
        "distance @ other --explain --engine reference",
        "distance @ other --json",
        "distance @.fa other",
        "distance @.bin other.bin",
        "distance @ other --cost-matrix @.fa",
        "distance other other @",
        "align @ other --json",
        "align @ other --json --stat",
        "matrix @ @.fa",
        "matrix @ @.fa --json",
        "matrix @ @.fa --json --max 9",
        "matrix @ @.fa --shard 1/1",
        "matrix --join @",
        "pairs @.fa @.fa",
        "pairs @.fa @.fa --json",
        "pairs @.fa @",
        "plot @ other -o -",
        "compress @ -o @.txt",
        "expand @ -o @/below",
        "info @.bin"
    )]
    arguments: &str,
) {
    let (status, printed) = run(arguments, "a\x1b[31m\u{9b}\x07\nname");
    let (plain_status, plain) = run(arguments, "aname");
    assert!(!printed.contains(|c: char| c.is_control() && !"\t\n".contains(c)), "{printed:?}");
    assert_eq!(
        (status, printed.lines().count()),
        (plain_status, plain.lines().count()),
        "{printed}"
    );
}
