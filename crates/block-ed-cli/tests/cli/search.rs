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
        .with("gap.fa", ">chr\nTTGATCACATTNNNNNNNNNN\n")
        .with("ends.fa", ">f\nCATTACAGGTT\n>r\nAACCTGTAATG\n")
        .with("blank.fa", ">empty\n>-35\"box\nGATTACA\n")
        .with("scores.txt", "  A C\nA 2 -1\nC -1 3\n")
}

#[rstest]
#[case("--literal G TTGTT", "0\t2\t3\ttext\n")]
#[case("--literal CGA GGG --prefix", "2\t0\t1\ttext\n2\t0\t2\ttext\n2\t0\t3\ttext\n")]
#[case("--literal ab ", "2\t0\t0\ttext\n")]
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
#[case("-e GATTACA gap.fa --iupac", "1\t2\t9\tchr\n")]
#[case("-e GATTACA gap.fa --iupac --max-n 1 --sites --limit 1", "0\t11\t18\tchr\n")]
#[case("-e GATTACAGG ends.fa --both-strands --sites", "1\t0\t9\tf\t+\n1\t2\t11\tr\t-\n")]
#[case("-e GATTACAGG ends.fa --both-strands --prefix", "1\t0\t9\tf\t+\n1\t2\t11\tr\t-\n")]
#[case("blank.fa t.fa", "0\t2\t9\t'=two\n")]
#[case("blank.fa t.fa --bed", "=two\t2\t9\t-35\"box\t0\t+\n")]
#[case("p.fa t.fa --record-b one --bed --costs 9,9,5/3", "one\t2\t9\tp\t2\t+\n")]
#[case("p.fa t.fa --record-b one --bed --costs 9000,9000,2000", "one\t2\t9\tp\t1000\t+\n")]
#[case("-e GATTACAT gap.fa --bed --scores 0,-1 --gap 5", "chr\t2\t10\tGATTACAT\t0\t+\n")]
fn prints_a_row_for_each_hit(#[case] arguments: &str, #[case] rows: &str) {
    assert_eq!(folder().prints(&format!("search {arguments}")), rows);
}

#[test]
fn u_is_t_on_both_strands_unless_a_matrix_has_a_u() {
    let costs = "  A C G T U\nA 0 1 1 1 1\nC 1 0 1 1 1\nG 1 1 0 1 1\nT 1 1 1 0 1\nU 1 1 1 1 0\n";
    let folder = Folder::new().with("rna.fa", ">r\nCCGAUCC\n").with("costs", costs);
    assert_eq!(folder.prints("search -e GGATCG rna.fa --both-strands"), "0\t1\t7\tr\t-\n");
    let by_matrix = folder.prints("search -e CGATCC rna.fa --cost-matrix costs --gap 5");
    assert_eq!(by_matrix, "1\t1\t7\tr\n");
}

#[test]
fn json_has_an_object_for_each_hit() {
    let hit: serde_json::Value = folder().prints("search p.fa t.fa --json").parse().unwrap();
    let wanted = serde_json::json!({
        "distance": 0, "value": "0", "start": 2, "end": 9, "record": "=two", "record_number": 3,
    });
    assert_eq!(hit, wanted);
}

#[rstest]
fn a_grammar_of_lines_or_words_is_searched_as_its_text(#[values("line", "word")] unit: &str) {
    let folder =
        Folder::new().with("log", "started\nDisk is full\nstopped\n").with("pattern", "ful");
    folder.prints(&format!("compress log --unit {unit} -o log.slp"));
    assert_eq!(folder.run("search -e zebra log.slp --max 1", b"").stdout, b">1\n");
    assert_eq!(folder.prints("search pattern log.slp --cigar"), "0\t16\t19\tlog.slp\t3=\n");
    assert_eq!(folder.prints("search -e dis log.slp -i"), "0\t8\t11\tlog.slp\n");
    let line = if unit == "line" { "Disk is full\n" } else { "started Disk is full stopped\n" };
    assert_eq!(folder.prints("search pattern log.slp --max 0 --grep"), line);
    let by_unit = folder.prints(&format!("search -e started log.slp --unit {unit}"));
    assert_eq!(by_unit, "0\t0\t1\tlog.slp\n");
}

#[rstest]
#[case::spaces("beta --unit word", b"  alpha   beta\tgamma\n")]
#[case::crlf("beta", b"beta\r\nbeta again\r\n")]
#[case::case("BETA -i", b"Beta\n")]
#[case::accent_apart("caf\u{e9}", "cafe\u{301}\n".as_bytes())]
#[case::stray_byte("g\u{e4}rten", b"g\xC3\xA4rten caf\xE9\n")]
#[case::stray_byte_in_words("caf --unit word", b"caf  \xE9\n")]
#[case::bytes("beta --unit byte", b"\xFFbeta\r\n")]
fn grep_prints_lines_as_they_are(#[case] arguments: &str, #[case] lines: &[u8]) {
    let folder = Folder::new().with("text", [b"other \xE9\n", lines].concat());
    let output = folder.run(&format!("search --max 0 --grep -e {arguments} text"), b"");
    assert_eq!(output.stdout, lines, "{output:?}");
}

#[test]
fn bed_and_grep_keep_a_stray_byte_of_a_name() {
    let folder = Folder::new().with("t.fa", b">g\xE8ne\nGATTACA\n").with("p.fa", b">\xB5\nTTAC\n");
    assert_eq!(folder.run("search p.fa t.fa --bed", b"").stdout, b"g\xE8ne\t2\t6\t\xB5\t0\t+\n");
    assert_eq!(folder.run("search p.fa t.fa --grep", b"").stdout, b">g\xE8ne\nGATTACA\n");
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
#[case("-e GAJT t.fa --iupac", 2, &["\"J\"", "--iupac"])]
#[case("p.fa t.fa --iupac --max-n 20", 2, &["from 0 to 1"])]
#[case("--literal  x", 2, &["no pattern"])]
fn says_what_is_wrong(#[case] arguments: &str, #[case] status: i32, #[case] phrases: &[&str]) {
    folder().fails(&format!("search {arguments}"), status, phrases);
}
