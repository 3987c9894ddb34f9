//! A mark or `--encoding` decides how bytes become text, which is read in NFC.

use rstest::rstest;

use crate::folder::Folder;

#[test]
fn one_name_holds_for_all_inputs_unless_one_is_utf8() {
    let late = format!("{}é", "a".repeat((1 << 16) - 1));
    let folder = Folder::new().with("old", b"caf\xE9").with("new", "café").with("ascii", "cafe");
    assert_eq!(folder.prints("distance old ascii --encoding cp1252"), "1\n");
    for command in ["distance", "pairs --lines", "matrix", "search"] {
        let command = format!("{command} old new --encoding cp1252");
        folder.fails(&command, 2, &["new: it is UTF-8", "windows-1252,utf-8"]);
    }
    assert_eq!(folder.prints("distance old new --encoding cp1252,utf-8"), "0\n");
    assert_eq!(folder.prints("matrix old new --max 0 --encoding cp1252,utf-8"), "old\tnew\t0\n");
    folder.with("late", late).fails("expand late --encoding shift_jis", 2, &["it is UTF-8"]);
}

#[rstest]
fn utf16_without_a_mark_is_never_guessed(
    #[values(
        "distance",
        "distance --unit word",
        "distance --unit line",
        "pairs --lines --unit word"
    )]
    command: &str,
) {
    let folder = Folder::new().with("wide", "t\0o\0 \0b\0e\0").with("text", "to be");
    let command = format!("{command} wide text");
    folder.fails(&command, 2, &["wide: it holds NUL", "--encoding", "--unit byte"]);
    folder.fails(
        &format!("{command} --encoding utf-16le"),
        2,
        &["text: it is UTF-8", "utf-16le,utf-8"],
    );
    let output = folder.notes(&format!("{command} --encoding utf-16le,utf-8"), &[]);
    assert!(output == "0\n" || output.ends_with("total\t0\t0\t0\t0\t2\t0\n"), "{output}");
}

#[rstest]
#[case("distance apart joined", "0\n")]
#[case("distance apart joined --unit word", "0\n")]
#[case("distance apart joined --unit line", "0\n")]
#[case("distance apart joined --unit byte", "3\n")]
#[case("distance --literal e\u{301} é", "0\n")]
#[case("matrix apart joined --lines --max 0", "café\tcafé\t0\n")]
#[case("search -e fe\u{301} joined", "0\t2\t4\tjoined\n")]
fn accents_are_joined_to_their_letters(#[case] command: &str, #[case] expected: &str) {
    let folder = Folder::new().with("apart", "cafe\u{301}\n").with("joined", "café\n");
    assert_eq!(folder.notes(command, &[]), expected);
    assert_eq!(folder.run("diff apart joined", b"").status.code(), Some(1));
}

#[rstest]
#[case("sık", "sik", 1)]
#[case("İ", "i", 1)]
#[case("ΟΔΟΣ", "οδος", 0)]
#[case("ſ\u{212A}µ", "SkΜ", 0)]
#[case("ẞ", "ß", 0)]
#[case("ß", "s", 1)]
#[case("ǅ", "ǆ", 0)]
fn case_is_folded_as_unicode_folds_it(
    #[case] a: &str,
    #[case] b: &str,
    #[case] distance: u8,
    #[values("char", "word")] unit: &str,
) {
    let command = format!("distance --literal -i {a} {b} --unit {unit}");
    assert_eq!(Folder::new().prints(&command), format!("{distance}\n"));
}
