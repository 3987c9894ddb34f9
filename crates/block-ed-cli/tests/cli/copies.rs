//! By default a text's grammar keeps every byte, and stands for the file.

use rstest::rstest;

use crate::folder::{Folder, gzip};

const COMMANDS: [&str; 14] = [
    "distance f other",
    "distance f other --unit byte",
    "distance f other --unit char -i",
    "distance f other --unit word",
    "distance f other --unit line",
    "distance f other --encoding cp1252,utf-8",
    "distance f gene",
    "distance f binary",
    "align other f",
    "diff f other",
    "search -e café f",
    "search -e é f --unit byte",
    "pairs f f --lines",
    "expand f --range 1..3",
];

#[rstest]
#[case::clean("one\ncafé\n".as_bytes())]
#[case::ascii(b"one\rtwo")]
#[case::empty(b"")]
#[case::crlf(b"one\r\ntwo\r\n")]
#[case::marked(b"\xEF\xBB\xBFone\ntwo")]
#[case::utf16(b"\xFF\xFEo\0n\0e\0\r\0\n\0\xE9\0")]
#[case::stray(b"one\ncaf\xE9\n")]
#[case::accents_apart("one\ncafe\u{301}\n".as_bytes())]
#[case::capitals(b"CAFE-ACGT")]
#[case::bases(b"gauuaca\n")]
#[case::binary(b"one\0\xFF\r\n")]
fn every_command_takes_the_copy_for_the_file(
    #[case] file: &[u8],
    #[values("slp", "grammar")] kind: &str,
) {
    let folder = Folder::new().with("other", "one\nthré\n").with("gene", ">g\nGATTACA\n");
    let folder = folder.with("binary", b"\0\xFE").with("f", gzip(file));
    let copy = &format!("copy.{kind}");
    folder.notes(&format!("compress f -o {copy}"), &[]);
    assert_eq!(folder.run(&format!("expand {copy}"), b"").stdout, file);
    for command in COMMANDS {
        let words = command.split(' ').map(|word| if word == "f" { copy } else { word });
        let [expected, found] = [command, &Vec::from_iter(words).join(" ")].map(|command| {
            let output = folder.run(command, b"");
            (output.status.code(), output.stdout.escape_ascii().to_string().replace(copy, "f"))
        });
        assert_eq!(found, expected, "{command}");
    }
}

#[rstest]
fn a_pipe_that_turns_unclean_late_comes_back_whole(#[values("\r\n", "\0", "e\u{301}")] end: &str) {
    let (folder, text) = (Folder::new(), "é loop\n".repeat(100_000) + end);
    let output = folder.run("compress - --format text --memory 2M -o f.slp", text.as_bytes());
    assert!(output.status.success(), "{output:?}");
    assert!(folder.prints("expand f.slp") == text);
}

#[test]
fn the_copy_of_clean_text_is_not_expanded() {
    let folder = Folder::new().with("text", "नमस्ते, café\r");
    folder.prints("compress text -o text.grammar");
    let rules = std::fs::read_to_string(folder.path("text.grammar")).unwrap();
    let root = rules.lines().last().unwrap().split(' ').next().unwrap();
    let folder = folder.with("huge.grammar", format!("{rules}S -> {root}^1000000000000\n"));
    assert_eq!(folder.prints("expand huge.grammar --range 12999999999995..12999999999999"), "café");
}

#[test]
fn a_grammar_that_copies_no_file_stands_for_its_symbols() {
    let folder =
        Folder::new().with("crlf.grammar", "S -> \"a\\r\\ne\\u0301\"").with("text", "a\né");
    assert_eq!(folder.prints("distance crlf.grammar text"), "3\n");
}
