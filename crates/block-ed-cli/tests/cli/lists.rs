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
