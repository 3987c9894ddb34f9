//! Binary grammars, ours and those of other tools.

use rstest::rstest;

use crate::folder::{Folder, gzip};

fn ints(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[rstest]
#[case::empty("f", Vec::new())]
#[case::every_byte("f", (0..=255).collect())]
#[case::marked_text("f.txt", b"\xEF\xBB\xBFa\r\n".to_vec())]
#[case::utf16("f.txt", b"\xFF\xFEa\0".to_vec())]
#[case::fasta("f.fa", b">x\nac\n".to_vec())]
#[case::archive("f.gz", gzip("text"))]
#[case::like_an_archive("f", b"\x1F\x8B but no".to_vec())]
#[case::like_a_grammar("f.grammar", b"S -> S".to_vec())]
fn bytes_come_back_exactly(
    #[case] name: &str,
    #[case] file: Vec<u8>,
    #[values("slp", "grammar")] kind: &str,
) {
    let folder = Folder::new().with(name, &file);
    folder.prints(&format!("compress {name} --unit byte -o out.{kind}"));
    for options in ["", " --unit byte"] {
        assert_eq!(folder.run(&format!("expand out.{kind}{options}"), b"").stdout, file);
    }
}

#[test]
fn the_copy_of_an_archive_compares_as_the_archive() {
    let folder = Folder::new().with("a.gz", gzip("kitten")).with("b", "sitting");
    folder.prints("compress a.gz --unit byte -o a.slp");
    assert_eq!(folder.prints("distance a.slp b --unit byte"), "3\n");
}

#[rstest]
#[case("char", "13")]
#[case("word", "4")]
#[case("line", "2")]
fn files_compressed_apart_compare_by_spelling(#[case] unit: &str, #[case] distance: &str) {
    let folder =
        Folder::new().with("a", "open x\nread é\nclose\n").with("b", "read é\nclose\nquit y");
    let expected = folder.prints(&format!("distance a b --unit {unit}"));
    assert_eq!(expected.trim(), distance);
    for side in ["a", "b"] {
        folder.prints(&format!("compress {side} --unit {unit} -o {side}.slp"));
    }
    assert_eq!(folder.prints("distance a.slp b.slp"), expected);
    assert_eq!(folder.prints(&format!("distance a.slp b --unit {unit}")), expected);
    let piped = gzip(std::fs::read(folder.path("a.slp")).unwrap());
    assert_eq!(folder.run("distance - b.slp", &piped).stdout, expected.as_bytes());
}

#[test]
fn units_that_differ_are_refused() {
    let folder = Folder::new().with("a", "one two\n");
    folder.prints("compress a --unit word -o words.slp");
    folder.prints("compress a --unit line -o lines.slp");
    folder.fails("distance words.slp lines.slp", 2, &["words", "lines"]);
    folder.fails("distance words.slp a", 2, &["words", "--unit"]);
    folder.fails("expand words.slp --unit line", 2, &["words, not lines"]);
}

#[test]
fn other_tools_grammars_are_not_expanded() {
    let doublings: Vec<u32> = (256..296).flat_map(|id| [id, id]).collect();
    let factors = [97_u64, 0, 98, 0, 0, (1 << 41) - 3].map(u64::to_le_bytes).concat();
    let folder = Folder::new()
        .with("x.R", [ints(&[256, 97, 98]), ints(&doublings)].concat())
        .with("x.C", ints(&[296]))
        .with("y.lz77", factors)
        .with("script.R", "x <- 1");
    assert_eq!(folder.prints("distance x.R y.lz77"), "1\n");
    assert_eq!(folder.prints("distance x.C x.R"), "0\n");
    assert_eq!(folder.prints("expand script.R"), "x <- 1");
}

#[test]
fn repair_over_integers_compares_whatever_its_alphabets() {
    let folder = Folder::new()
        .with("x.R", ints(&[1000, 7, 999]))
        .with("x.C", ints(&[1000, 7]))
        .with("y.R.gz", gzip(ints(&[9, 7, 7])))
        .with("y.C.gz", gzip(ints(&[9])));
    assert_eq!(folder.prints("distance x.R y.R.gz"), "1\n");
    assert_eq!(folder.prints("expand x.R"), "7 999 7");
}

#[test]
fn a_claim_past_a_limit_is_refused_with_status_3() {
    let folder = Folder::new()
        .with("x.R", ints(&[4_000_000_000, 0, 0]))
        .with("x.C", ints(&[0]))
        .with("a", "ab");
    folder.fails("info x.R", 3, &["x.R", "limit"]);
    folder.prints("compress a -o a.slp");
    let mut file = std::fs::read(folder.path("a.slp")).unwrap();
    file[20..24].copy_from_slice(&4_000_000_000_u32.to_le_bytes());
    folder.with("a.slp", file).fails("info a.slp", 3, &["a.slp", "limit"]);
}
