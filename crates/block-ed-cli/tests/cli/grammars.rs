//! `compress`, `expand` and `info`.

use std::fs;
use std::io::Read;

use block_ed::Scheme;
use serde_json::{Value, json};

use crate::folder::{Folder, gzip};

fn huge() -> Folder {
    Folder::new().with("huge.grammar", "S -> \"abc\"^1000000000000 \"é\"")
}

#[test]
fn every_scheme_gives_back_text_and_bytes() {
    let text = "to \"be\" or\tnot 😀\n".repeat(20);
    let bytes = gzip(Vec::from_iter(0..=255));
    let folder = Folder::new().with("text", &text).with("bytes", &bytes).with("empty", "");
    for scheme in Scheme::ALL {
        for (input, expected) in
            [("text", text.as_bytes()), ("bytes --format raw", &bytes), ("empty", b"")]
        {
            folder.prints(&format!("compress {input} -o out.grammar --scheme {scheme}"));
            folder.prints("expand out.grammar -o back");
            assert_eq!(fs::read(folder.path("back")).unwrap(), expected);
        }
    }
}

#[test]
fn a_grammar_compares_with_plain_input() {
    let folder = Folder::new().with("a.fa", ">a\ngattaca\n").with("b.fa.gz", gzip(">b\nGATACA"));
    let grammar = folder.prints("compress a.fa -o -");
    assert_eq!(folder.run("distance - b.fa.gz", grammar.as_bytes()).stdout, b"1\n");
}

#[test]
fn a_refusal_leaves_the_output_alone() {
    let folder = huge().with("a.fa", ">a\nAC").with("old.grammar", "old");
    folder.fails("compress missing -o old.grammar", 2, &["missing"]);
    folder.fails("compress huge.grammar -o old.grammar --scheme rle", 2, &["already"]);
    folder.fails("compress a.fa -o a.fa", 2, &["one of the inputs"]);
    folder.fails("compress a.fa -o b.fa", 2, &[".grammar"]);
    folder.fails("compress a.fa -o nowhere/a.grammar", 2, &["nowhere/a.grammar", "cannot write"]);
    assert_eq!(fs::read(folder.path("old.grammar")).unwrap(), b"old");
}

#[cfg(unix)]
#[test]
fn replacing_a_file_keeps_its_link_and_mode() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new().with("new", "new").with("old", "old");
    fs::set_permissions(folder.path("old"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", folder.path("link")).unwrap();
    folder.prints("expand new -o link");
    assert_eq!(fs::read(folder.path("old")).unwrap(), b"new");
    assert_eq!(fs::metadata(folder.path("old")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_range_does_not_expand_the_rest() {
    let folder = huge().with("text", "aé😀b");
    assert_eq!(folder.prints("expand huge.grammar --range 2999999999998.."), "bcé");
    assert_eq!(folder.prints("expand huge.grammar --range ..4"), "abca");
    assert_eq!(folder.prints("expand text --range 1..3"), "é😀");
    folder.fails("expand text --range 1..5", 2, &["text", "4 symbols"]);
    folder.fails("expand text --range 3..1", 2, &["3..1"]);
    folder.fails("expand text --range 3", 2, &["START..END"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = huge();
    let mut child = folder.command("expand huge.grammar").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_grammar_changes_its_unit_and_keeps_its_limit() {
    let folder = huge().with("long.grammar", "A -> \"a\"^4294967296\nS -> A^4294967296");
    assert!(folder.prints("info huge.grammar --unit byte --json").contains(r#""unit":"byte""#));
    folder.fails("info long.grammar", 3, &["line 2", "limit"]);
}

#[test]
fn info_describes_a_file() {
    let folder = huge().with("two.gz", gzip(">x\nAA\n>y\nCC\n")).with("escape", "\x1B");
    let facts: Value =
        serde_json::from_str(&folder.prints("info two.gz --scheme rle --json")).unwrap();
    let expected = json!({
        "format": "fasta", "compression": "gzip", "records": 2, "unit": "char", "length": 4,
        "alphabet": 2, "symbols": "A C", "scheme": "rle", "rules": 5, "depth": 2,
    });
    assert_eq!(facts, expected);
    assert!(folder.prints("info huge.grammar").contains("length    3000000000001\n"));
    assert!(folder.prints("info escape").contains("\\u{1b}"));
}
