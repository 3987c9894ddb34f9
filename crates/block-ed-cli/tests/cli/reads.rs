//! Reads against references: SAM, filters, ranks, strands and the matrices that are built in.

use rstest::rstest;

use crate::folder::Folder;

const REFERENCES: &str = ">one first\nTTGACCATGCAGGATCCGTA\n>empty\n>two\nGGGGCATTACGATTACAGGG\n";
const READS: &str =
    "@r1 lane1\nACCATGGCAGG\n+\nABCDEFGHIJK\n@r2\nTGTAATCGT\n+\n123456789\n@r3\n\n+\n\n";

fn folder() -> Folder {
    Folder::new().with("refs.fa", REFERENCES).with("reads.fq", READS)
}

fn records(sam: &str) -> Vec<String> {
    sam.lines().filter(|line| !line.starts_with('@')).map(|line| line.replace('\t', " ")).collect()
}

#[test]
fn sam_has_a_record_for_each_read() {
    let sam = folder().prints("search reads.fq refs.fa --both-strands --sam");
    assert!(
        sam.starts_with(
            "@HD\tVN:1.6\tSO:unsorted\tGO:query\n@SQ\tSN:one\tLN:20\n@SQ\tSN:two\tLN:20\n@PG"
        ),
        "{sam}"
    );
    let expected = [
        "r1 0 one 4 255 5M1I5M * 0 0 ACCATGGCAGG ABCDEFGHIJK NM:i:1 AS:i:-1",
        "r2 16 two 9 255 9M * 0 0 ACGATTACA 987654321 NM:i:0 AS:i:0",
        "r3 4 * 0 0 * * 0 0 * *",
    ];
    assert_eq!(records(&sam), expected);
    assert_eq!(
        records(&folder().prints("search reads.fq refs.fa --both-strands --sam --record-a r2")),
        expected[1..2]
    );
    assert!(
        records(&folder().prints("search reads.fq refs.fa --max 0 --sam"))[0]
            .starts_with("r1 4 * 0 0 * * 0 0 ACCATGGCAGG ABC")
    );
}

#[test]
fn sam_clips_a_local_hit_and_marks_the_next_best() {
    let sam = folder()
        .prints("search -e CCCCCATGCAGTTT refs.fa --local --scores 1,-3 --gap 4 --sam --top 2");
    let rows = Vec::from_iter(
        records(&sam).iter().map(|row| Vec::from_iter(row.split(' ').skip(1).take(5)).join(" ")),
    );
    assert_eq!(rows, ["0 one 5 255 3S8M3S", "256 two 4 255 7S3M4S"]);
}

#[test]
fn sam_refuses_what_it_cannot_hold() {
    let output = folder().run("search reads.fq refs.fa refs.fa --sam", b"");
    assert!(
        output.status.code() == Some(2)
            && String::from_utf8_lossy(&output.stderr).contains("two references are named")
    );
    folder().fails("search --literal a-b a-b --sam", 2, &["only sequences of letters"]);
}

#[rstest]
#[case(">a x y\r\nacg\r\ntta\r\n>b\r\nCCCC\r\n", ">a x y\nacg\ntta\n")]
#[case("; title\n>b\nCCCC\n>a\nACGTTA", ">a\nACGTTA\n")]
#[case("@b\nCC\n+\n@@\n@a 1\nACGTTA\n+a 1\n@IIII+\n", "@a 1\nACGTTA\n+a 1\n@IIII+\n")]
#[case(
    "LOCUS b\nORIGIN\n  1 cccc\n//\nLOCUS a\nDEFINITION  kept\nORIGIN\n  1 acgtta\n//\nLOCUS c\nORIGIN\n  1 cc\n//\n",
    "LOCUS a\nDEFINITION  kept\nORIGIN\n  1 acgtta\n//\n"
)]
fn a_filter_prints_whole_records(#[case] file: &str, #[case] expected: &str) {
    let folder = Folder::new().with("file", file);
    assert_eq!(folder.prints("search -e CGTT file --max 1 --filter"), expected);
    assert_eq!(folder.prints("search -e CGTT file --filter --record-b a"), expected);
    folder.fails("search -e GGGGGG file --max 1 --filter", 1, &[]);
}

#[test]
fn the_top_records_come_best_first_across_batches() {
    let filler = ">filler\nGGGGGGGG\n".repeat(5000);
    let folder = Folder::new()
        .with("list.fa", format!(">fair\nMKWAV\n{filler}>best\nAAMKWCVAA\n>late\nMKWAV\n"));
    let rows = folder.prints(
        "search -e MKWCV list.fa --score-matrix blosum62 --gap 1 --gap-open 11 --local --top 2",
    );
    assert_eq!(rows, "34\t2\t7\tbest\n25\t0\t5\tfair\n");
    let rows =
        folder.prints("search -e MKWCV list.fa --score-matrix BLOSUM62 --gap 5 --min-score 30");
    assert_eq!(rows, "34\t2\t7\tbest\n");
}

#[test]
fn a_file_comes_before_the_matrix_of_its_name() {
    let arguments = "distance --literal AN AA --score-matrix EDNAFULL --gap 9";
    assert_eq!(Folder::new().prints(arguments), "3\n");
    assert_eq!(Folder::new().with("EDNAFULL", "  A N\nA 7 1\nN 1 1\n").prints(arguments), "8\n");
}

#[test]
fn a_pair_takes_strands_and_codes() {
    let folder = Folder::new();
    assert_eq!(
        folder.notes("align --literal AACCG CGGTA --both-strands", &["reverse complement"]),
        "1\n1X4=\n"
    );
    assert!(
        folder
            .notes("align --literal AACCG CGGTA --both-strands --view", &["reverse"])
            .contains("TACCG")
    );
    assert!(
        folder
            .notes("distance --literal AACCG AACCG --both-strands --json", &["as it is given"])
            .contains(r#""strand":"+""#)
    );
    assert_eq!(folder.prints("align --literal ACGNAT ACGTRC --iupac"), "1\n5=1X\n");
    folder.fails("distance --literal ACGX ACGT --iupac", 2, &["\"X\" is no base"]);
}

#[test]
fn a_time_out_names_the_other_strand_only_if_that_is_closer() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let places = Vec::from_iter((0..50_000).map(|_| rng.usize(..4)));
    let folder = Folder::new()
        .with("a", Vec::from_iter(places.iter().map(|&at| b"ACGT"[at])))
        .with("b", Vec::from_iter(places.iter().rev().map(|&at| b"TGCA"[at])))
        .with("c", Vec::from_iter(places.iter().rev().map(|&at| b"ACGT"[at])));
    folder.fails("distance a b --timeout 0.000001", 3, &["--both-strands"]);
    assert!(
        !String::from_utf8_lossy(&folder.run("distance a c --timeout 0.000001", b"").stderr)
            .contains("strand")
    );
}
