//! `align`, its views, and `plot`.

use std::io::Read;

use rstest::rstest;

use crate::folder::Folder;

fn huge() -> Folder {
    Folder::new()
        .with("a.grammar", "S -> \"ab\"^1000000000000")
        .with("b.grammar", "S -> \"ab\"^500000000000 \"c\" \"ab\"^500000000000")
        .with("c.grammar", "S -> \"ac\"^1000000000000")
}

#[rstest]
#[case("kitten sitting", "3\n1X3=1X1=1I\n")]
#[case("q rsq --costs 7,2,1", "14\n2I1=\n")]
#[case("kitten sitting --max 3", "3\n1X3=1X1=1I\n")]
#[case("kitten sitting --view", "3\nA 0 kitten-\n    *|||*| \nB 0 sitting\n")]
#[case("a😀b ab --view", "1\nA 0 a😀b\n    |  |\nB 0 a- b\n")]
fn prints_the_cost_and_the_script(#[case] arguments: &str, #[case] expected: &str) {
    assert_eq!(Folder::new().prints(&format!("align --literal {arguments}")), expected);
}

#[test]
fn above_the_maximum_there_is_no_script() {
    let output = Folder::new().run("align --literal kitten sitting --max 2", b"");
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b">2\n"[..]));
}

#[test]
fn json_has_the_cigar() {
    let text = Folder::new().prints("align --literal kitten sitting --json");
    let object: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!((&object["distance"], &object["cigar"]), (&3.into(), &"1X3=1X1=1I".into()));
}

#[test]
fn lines_and_words_are_folded_diffs() {
    let a: String = (1..=40).map(|n| format!("w{n}\n")).collect();
    let folder = Folder::new().with("b", a.replace("w20\n", "new\n")).with("a", a);
    assert_eq!(
        folder.prints("align a b --unit line --view --context 1"),
        "1\n@@ 18 equal lines, to line 18 of A and 18 of B @@\n w19\n-w20\n+new\n w21\n\
         @@ 19 equal lines, to line 40 of A and 40 of B @@\n"
    );
    assert_eq!(
        folder.prints("align a b --unit word --view --context 1 --color always"),
        "1\n\x1b[36m@@ 18 equal words @@\x1b[0m\n\
         w19 \x1b[31m[-w20-]\x1b[0m \x1b[32m{+new+}\x1b[0m w21\n\x1b[36m@@ 19 equal words @@\x1b[0m\n"
    );
}

#[rstest]
fn control_characters_are_escaped(#[values("byte", "char", "word", "line")] unit: &str) {
    let folder = Folder::new().with("a", "x\x1b[2J\x07\u{9b}\u{202e}y\n").with("b", "z\n");
    let view = folder.prints(&format!("align a b --view --unit {unit}"));
    assert!(view.is_ascii() && view.contains("\\x1b"), "{view}");
    assert!(!view.contains(|c: char| c.is_control() && c != '\n'), "{view}");
    folder.fails("align a \x1b[2J", 2, &["\\x1b[2J"]);
}

#[test]
fn a_view_skips_through_huge_grammars() {
    assert_eq!(
        huge().prints("align a.grammar b.grammar --view --context 2"),
        "1\n@@ 999999999998 equal symbols @@\n\nA  999999999998 ab-ab\n                || ||\n\
         B  999999999998 abcab\n\n@@ 999999999998 equal symbols @@\n"
    );
}

#[test]
fn an_endless_script_streams_until_the_pipe_closes() {
    let folder = huge();
    let mut child = folder.command("align a.grammar c.grammar").spawn().unwrap();
    let mut start = [0; 22];
    child.stdout.take().unwrap().read_exact(&mut start).unwrap();
    assert_eq!(&start, b"1000000000000\n1=1X1=1X");
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn a_plot_is_small_at_any_length() {
    let folder = huge().with("<&>.grammar", "S -> \"abb\"^700000000000");
    assert_eq!(folder.prints("plot a.grammar <&>.grammar -o p.svg"), "700000000000\n");
    let svg = std::fs::read_to_string(folder.path("p.svg")).unwrap();
    assert!(svg.len() < 100_000 && svg.contains("&lt;&amp;&gt;.grammar"), "{svg}");
    assert!(svg.contains("<polyline") && !svg.contains("Memo, 0.0 %"), "{svg}");
}

#[test]
fn a_plot_of_nothing_has_no_bad_numbers() {
    let svg = Folder::new().with("empty", "").prints("plot empty empty -o -");
    assert!(svg.contains("Distance 0") && !svg.contains("NaN") && !svg.contains("inf"), "{svg}");
}

#[test]
fn a_plot_does_not_replace_an_input() {
    let folder = Folder::new().with("a", "kitten").with("b", "sitting");
    folder.fails("plot a b -o ./b", 2, &["one of the inputs", "--output"]);
    assert_eq!(std::fs::read(folder.path("b")).unwrap(), b"sitting");
    assert_eq!(folder.prints("plot --literal a b -o b"), "1\n");
}
