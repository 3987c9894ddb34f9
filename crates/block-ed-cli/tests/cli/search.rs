use std::io::{BufRead, BufReader};

use rstest::rstest;

use crate::folder::{Folder, gzip};

const RECORDS: &str = ">one first\nTTGATTTCATT\n>empty\n>=two\nccGATT\nACAcc\n";

fn folder() -> Folder {
    Folder::new()
        .with("p.fa", ">p\nGATTACA\n")
        .with("t.fa", RECORDS)
        .with("t.gz", gzip(RECORDS))
        .with("words.txt", "to be or not to be")
        .with("nul.bin", b"\0\xffab\0")
        .with("huge.grammar", "S -> \"x\" \"ab\"^1000000000000 \"y\"\n")
        .with("scores.txt", "  A C\nA 2 -1\nC -1 3\n")
}

#[rstest]
#[case("--literal G TTGTT", "0\t2\t3\ttext\n")]
#[case("--literal CGA GGG --prefix", "2\t0\t1\ttext\n2\t0\t2\ttext\n2\t0\t3\ttext\n")]
#[case("--literal ab ", "2\t0\t0\ttext\n")]
#[case("--literal  x", "0\t0\t0\ttext\n0\t1\t1\ttext\n")]
#[case("--literal a😀c xa😀bc --costs 1/3,1,1", "1/3\t1\t5\ttext\n")]
#[case("--literal ac xaxxc --costs 0,0.5,1 --float", "0\t1\t5\ttext\n")]
#[case("--literal AC CCACA --score-matrix scores.txt --gap 1", "5\t2\t4\ttext\n")]
#[case("p.fa t.fa", "0\t2\t9\t'=two\n")]
#[case("-e gattaca t.gz", "0\t2\t9\t'=two\n")]
#[case("p.fa t.fa --record-b one", "1\t2\t9\tone\n")]
#[case("p.fa t.fa --max 1 --limit 3", "1\t2\t9\tone\n1\t2\t8\t'=two\n0\t2\t9\t'=two\n")]
#[case("-e be words.txt --unit word", "0\t1\t2\twords.txt\n0\t5\t6\twords.txt\n")]
#[case("-e ab nul.bin", "0\t2\t4\tnul.bin\n")]
#[case("-e by huge.grammar", "0\t2000000000000\t2000000000002\thuge.grammar\n")]
#[case("-e abab huge.grammar --limit 1", "0\t1\t5\thuge.grammar\n")]
#[case("-e xab huge.grammar --prefix", "0\t0\t3\thuge.grammar\n")]
fn prints_a_row_for_each_hit(#[case] arguments: &str, #[case] rows: &str) {
    assert_eq!(folder().prints(&format!("search {arguments}")), rows);
}

#[test]
fn json_has_an_object_for_each_hit() {
    let hit: serde_json::Value = folder().prints("search p.fa t.fa --json").parse().unwrap();
    let wanted = serde_json::json!({
        "distance": 0, "value": "0", "start": 2, "end": 9, "record": "=two", "record_number": 3,
    });
    assert_eq!(hit, wanted);
}

#[test]
fn no_hit_is_status_1() {
    let output = folder().run("search -e GGGGG - --max 1", RECORDS.as_bytes());
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(1), &b">1\n"[..]));
}

#[test]
fn a_closed_pipe_ends_an_endless_list() {
    let folder = folder();
    let mut child = folder.command("search -e ab huge.grammar").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next();
    assert_eq!(first.unwrap().unwrap(), "0\t1\t3\thuge.grammar");
    assert!(child.wait().unwrap().success());
}

#[rstest]
#[case("GATTACA t.fa", 2, &["GATTACA", "-e"])]
#[case("p.fa t.fa --engine dense", 2, &["cannot search"])]
#[case("p.fa t.fa --max -1", 2, &["not negative"])]
#[case("p.fa t.fa --score-matrix scores.txt --gap 1", 2, &["scores.txt", "p.fa"])]
#[case("huge.grammar t.fa", 3, &["the pattern", "memory"])]
fn says_what_is_wrong(#[case] arguments: &str, #[case] status: i32, #[case] phrases: &[&str]) {
    folder().fails(&format!("search {arguments}"), status, phrases);
}
