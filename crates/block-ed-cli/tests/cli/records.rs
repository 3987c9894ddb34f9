//! Commands on many records: `pairs`, listings of a matrix, and searches that stream.

use rstest::rstest;

use crate::folder::Folder;

const WORDS: &str = "marble\r\nxarble\n=mable\ngarden";

#[test]
fn pairs_have_counts_and_rates() {
    let folder = Folder::new()
        .with("a", "we saw the boat\n\nlate\n")
        .with("b", "we saw a boat too\nuh\nlate")
        .with("c", "x\n");
    let rows = "name\tdistance\treplaced\tdeleted\tinserted\tlength\trate\n1\t2\t1\t0\t1\t4\t0.5\n2\t1\t0\t0\t1\t0\t1\n3\t0\t0\t0\t0\t1\t0\n";
    assert_eq!(
        folder.prints("pairs a b --lines --unit word"),
        format!("{rows}total\t3\t1\t0\t2\t5\t0.6\n")
    );
    assert!(
        folder
            .prints("pairs a b --lines --unit word --total --json")
            .starts_with(r#"{"name":null,"deleted":0,"distance":3"#)
    );
    folder.fails("pairs a c --lines", 2, &["a has 3", "c has 1"]);
}

#[rstest]
#[case("--lines --max 2", "marble\txarble\t1\nmarble\t'=mable\t2\n")]
#[case(
    "--lines --against two",
    "\tMarble\tx\nmarble\t1\t6\nxarble\t1\t5\n'=mable\t3\t6\ngarden\t4\t6\n"
)]
#[case("--lines --against two --max 0 -i", "marble\tMarble\t0\n")]
#[case("--lines --max 1 --costs 1,2,1", "marble\txarble\t1\nxarble\tmarble\t1\n")]
#[case("--lines --max 0", "")]
fn a_listing_is_the_same_whole_and_in_shards(#[case] options: &str, #[case] expected: &str) {
    let folder = Folder::new().with("words", WORDS).with("two", "Marble\nx\n");
    assert_eq!(folder.prints(&format!("matrix words {options}")), expected);
    for number in 1..=3 {
        folder.prints(&format!("matrix words {options} --shard {number}/3 -o {number}"));
    }
    assert_eq!(folder.prints("matrix --join 3 1 2"), expected);
    assert_eq!(
        folder.prints("matrix --join 3 1 2 --json"),
        folder.prints(&format!("matrix words {options} --json"))
    );
    folder.prints(&format!("matrix words {options} --shard 3/3 -o 3 --unit word"));
    folder.fails("matrix --join 1 2 3", 2, &["not of the same matrix"]);
}

#[test]
fn a_shard_of_version_2_joins() {
    let folder = Folder::new().with("shard", include_bytes!("../fixtures/v2-shard"));
    assert_eq!(folder.prints("matrix --join shard"), "marble\tmable\t1\n");
}

#[test]
fn a_listing_that_fails_leaves_the_old_file() {
    let folder = Folder::new().with("words", WORDS).with("out", "old").with("costs", "a\na 0");
    folder.fails("matrix words --lines --max 1 -o out --cost-matrix costs --gap 1", 2, &["no row"]);
    assert_eq!(std::fs::read(folder.path("out")).unwrap(), b"old");
}

#[rstest]
#[case("-e MARBLE words --max 1 --grep -i", "marble\r\nxarble\n=mable\n")]
#[case("-e garden words genes --grep", "words:garden\n")]
#[case("-e arde words --lines", "0\t1\t5\t4\n")]
#[case("primers genes --max 0", "0\t4\t12\tt\tp\n0\t8\t16\tt\tq\n")]
#[case(
    "bare genes --lines --both-strands --cigar",
    "0\t4\t12\tt\t1\t-\t8=\n1\t8\t16\tt\t3\t+\t3=1X4=\n"
)]
#[case(
    "-e GACYTNGG genes genes --iupac --bed",
    "t\t4\t12\tGACYTNGG\t0\t+\nt\t4\t12\tGACYTNGG\t0\t+\n"
)]
#[case("-e ACCTAGGC words genes --max 2 --sites", "0\t5\t13\tgenes:t\n")]
#[case(
    "primers genes --limit 1 --both-strands --json",
    "{\"distance\":0,\"value\":\"0\",\"start\":4,\"end\":12,\"record\":\"t\",\"record_number\":1,\"pattern\":\"p\",\"strand\":\"+\"}\n"
)]
fn a_search_prints_what_is_asked(#[case] arguments: &str, #[case] expected: &str) {
    let folder = Folder::new().with("words", WORDS).with("genes", ">t\nTTTTGACCTAGGCATTTT\n");
    let folder = folder
        .with("primers", ">p\nGACCTAGG\n>q\nTAGGCATT\n")
        .with("bare", "cctaggtc\n\ntagacatt\n");
    assert_eq!(folder.prints(&format!("search {arguments}")), expected);
}

#[test]
fn records_stream_and_a_late_best_hit_beats_the_early_ones() {
    let reads = String::from_iter((0..20_000).map(|read| {
        format!(">r{read}\n{}\n", if read % 9000 == 8999 { "TTGATTACA" } else { "GATCACAAA" })
    }));
    let folder = Folder::new().with("reads", reads);
    let expected = "0\t2\t9\tr8999\n0\t2\t9\tr17999\n";
    assert_eq!(folder.prints("search -e GATTACA reads --memory 4M"), expected);
    assert_eq!(
        folder.prints("search -e GATTACA reads --max 0 --costs 2,2,3 --memory 4M"),
        expected
    );
}
