//! How a list is cut into records, and how `pairs` matches those.

use rstest::rstest;

use crate::folder::Folder;

#[rstest]
fn any_ending_ends_a_line_and_blank_lines_at_the_end_are_none(
    #[values("\n", "\r\n", "\r")] ending: &str,
    #[values("", "\n", "\n\n \t\n", &"\n".repeat(70_000))] end: &str,
) {
    let folder = Folder::new().with("f", format!("ab\n\nb {end}").replace('\n', ending));
    assert_eq!(
        folder.prints("matrix f --lines"),
        "\tab\t\tb \nab\t0\t2\t2\n\t2\t0\t2\nb \t2\t2\t0\n"
    );
}

#[rstest]
#[case("a\n\n\n", "a\n", 1, "total\t0\t0\t0\t0\t1\t0")]
#[case("a\n \n\n", "a\n\n", 1, "total\t0\t0\t0\t0\t1\t0")]
#[case("a\nbc\n", "a\n\n\n\n", 2, "total\t2\t0\t2\t0\t3\t0.6666666666666666")]
#[case("\n\n\n", "\nx", 2, "total\t1\t0\t0\t1\t0\t1")]
fn a_blank_line_at_the_end_is_paired_only_with_text(
    #[case] a: &str,
    #[case] b: &str,
    #[case] pairs: usize,
    #[case] total: &str,
) {
    let table = Folder::new().with("a", a).with("b", b).prints("pairs a b --lines");
    assert_eq!((table.lines().count() - 2, table.lines().last()), (pairs, Some(total)));
}

#[rstest]
#[case::same_order(">w\nA\n>x\nCC\n>y\nGGG\n>x\nTTTT\n", "0 0 0 0")]
#[case::another_order(">w\nA\n>y\nGGG\n>x\nCC\n>x\nTTTA\n", "0 0 0 1")]
#[case::reversed(">x\nCC\n>y\nGGG\n>x\nTTTT\n>w\nA\n", "0 0 0 0")]
#[case::other_names(">w\nA\n>y\nGGG\n>x\nCC\n>z\nTTTT\n", "0 3 3 0")]
fn records_are_joined_by_name_where_the_names_are_the_same(
    #[case] b: &str,
    #[case] distances: &str,
) {
    let folder = Folder::new().with("a.fa", ">w\nA\n>x\nCC\n>y\nGGG\n>x\nTTTT\n").with("b.fa", b);
    let table = folder.prints("pairs a.fa b.fa");
    let column = |at| {
        Vec::from_iter(table.lines().skip(1).take(4).flat_map(|row| row.split('\t').nth(at)))
            .join(" ")
    };
    assert_eq!([column(0), column(1)], ["w x y x", distances]);
    assert_eq!(folder.run("pairs a.fa -", b.as_bytes()).stdout, table.as_bytes());
}

#[test]
fn files_with_other_names_still_stream() {
    let reads =
        |mate| String::from_iter((0..20_000).map(|read| format!(">r{read}/{mate}\nACGT\n")));
    let folder = Folder::new().with("a", reads(1)).with("b", reads(2));
    assert_eq!(folder.prints("pairs a b --total --memory 4M"), "total\t0\t0\t0\t0\t80000\t0\n");
}

#[rstest]
fn a_long_list_reads_as_a_short_one_does(#[values("\n", "\r\n", "\r")] ending: &str) {
    let mut lines =
        Vec::from_iter((0..30_000).map(|number| format!("{0}-{0}-{0}", number + 100_000)));
    (lines[9_000], lines[20_000]) = ("cafe\u{301} noir".into(), "café noire".into());
    (lines[25_000], lines[29_999]) = ("x".repeat(3000), "x".repeat(3001));
    let folder = Folder::new().with("f", lines.join(ending));
    let expected = format!("café noir\tcafé noire\t1\n{}\t{}\t1\n", lines[25_000], lines[29_999]);
    assert_eq!(folder.prints("matrix f --lines --max 1"), expected);
    assert_eq!(folder.prints("matrix f --lines --max 1 -i"), expected);
}

#[test]
fn a_stray_byte_far_down_a_list_is_found_on_its_line() {
    let text = ["name\n".repeat(5000).as_bytes(), b"caf\xE9\nlast\n"].concat();
    Folder::new().with("f", text).fails("matrix f --lines --top 1", 2, &["5001"]);
}

#[rstest]
#[case("--top 1", "Ann\tAnne\t1\nBob\tAnn\t3\nAnne\tAnn\t1\n")]
#[case("--top 2 --max 3", "Ann\tAnne\t1\nAnn\tBob\t3\nBob\tAnn\t3\nAnne\tAnn\t1\n")]
#[case("--normalize --max 0.25", "Ann\tAnne\t0.25\n")]
#[case(
    "--normalize --costs indel",
    "\tAnn\tBob\tAnne\nAnn\t0\t1\t1/7\nBob\t1\t0\t1\nAnne\t1/7\t1\t0\n"
)]
fn the_nearest_and_the_normalised(#[case] options: &str, #[case] expected: &str) {
    let folder = Folder::new().with("f", "Ann\nBob\nAnne\n");
    assert_eq!(folder.prints(&format!("matrix f --lines {options}")), expected);
}

#[test]
fn costs_fill_in_what_a_matrix_leaves_out() {
    let folder = Folder::new().with("m", "0 O -\n0 0 0.25 5\nO 0.25 0 5\n");
    let distance =
        |pair| folder.prints(&format!("distance --literal {pair} --cost-matrix m --costs 1,2,3"));
    assert_eq!(
        ["B00K BOOK", "BK B", "0 K", "O- O", "B BO"].map(distance),
        ["0.5\n", "2\n", "3\n", "2\n", "1\n"]
    );
    folder.fails(
        "distance --literal a b --cost-matrix m --costs indel --normalize",
        2,
        &["uniform"],
    );
}

#[test]
fn lines_are_paired_by_their_first_words() {
    let folder = Folder::new()
        .with("a", "u1 the red door\n\nu2\tYes , sir\nu3\n")
        .with("b", "u3\n u2  yes sir!\nu1 the red floor");
    let table =
        folder.prints("pairs a b --lines --unit word --by-name -i --mask [[:punct:]] --view");
    let rows = "u1\t1\t1\t0\t0\t3\t0.3333333333333333\nthe red [-door-] {+floor+}\n\nu2\t0\t0\t0\t0\t2\t0\nYes sir\n\n";
    assert!(table.contains(rows) && table.ends_with("total\t1\t1\t0\t0\t5\t0.2\n"), "{table}");
}

#[rstest]
#[case("x 1\ny 2\n", "x 1\n", "a: the name \"y\" is not in")]
#[case("x 1\n", "y 2\nx 1\n", "b: the name \"y\" is not in")]
#[case("x 1\nx 2\n", "x 1\n", "a: the name \"x\" occurs twice")]
#[case("x 1\n", "x 1\nx 2\n", "b: the name \"x\" occurs twice")]
fn a_name_must_be_on_each_side_once(#[case] a: &str, #[case] b: &str, #[case] complaint: &str) {
    Folder::new().with("a", a).with("b", b).fails("pairs a b --lines --by-name", 2, &[complaint]);
}

#[test]
fn a_masked_word_does_not_count_in_a_grammar_either() {
    let folder = Folder::new()
        .with("a.grammar", r#"S -> "well , done - "^1000000000"#)
        .with("b", "well done");
    assert_eq!(folder.prints("distance a.grammar b --unit word --mask [,-]"), "1999999998\n");
    folder.prints("compress b --unit word --mask well -o b.slp");
    assert_eq!(folder.prints("distance b.slp b --unit word"), "1\n");
}
