//! Costs, control and reports.

use block_ed::{Engine, Scheme, Simd};
use rstest::rstest;
use serde_json::{Value, json};

use crate::folder::Folder;

fn matrices() -> Folder {
    Folder::new()
        .with("skewed", "  a b -\na 0 1 5\nb 2 0 5\n- 7 7 0\n")
        .with("gapless", "\u{FEFF}  a b\r\na 0 9\r\nb 9 0\r\n")
        .with("scores", "  a b\na 4 -1\nb -1 3\n")
        .with("cased", "  a A\na 0 3\nA 3 0\n")
        .with("ragged", "  a b\na 0 1 2\nb 1 0\n")
        .with("a.fa", ">a\naaA\n")
        .with("b.fa", ">b\nabA\n")
        .with("upper.fa", ">u\nAAA\n")
        .with("line.txt", "ab\n")
}

#[rstest]
#[case("--literal kitten sitting", "3")]
#[case("--literal  GAT", "3")]
#[case("--literal a😀b ab", "1")]
#[case("--literal a😀b ab --unit byte", "4")]
#[case("--literal kitten sitting --costs indel", "5")]
#[case("--literal a abb --costs 7,2,1", "14")]
#[case("--literal abb a --costs 7,2,1", "4")]
#[case("--literal ab bbb --costs 0.1,1,0.2", "0.3")]
#[case("--literal ab bbb --costs 1/3,1,1/7", "10/21")]
#[case("--literal a b --costs 1,1,1/4 --float", "0.25")]
#[case("--literal a b --cost-matrix skewed", "1")]
#[case("--literal b aa --cost-matrix skewed", "9")]
#[case("--literal a b --cost-matrix gapless --gap 1.5", "3")]
#[case("--literal aab ab --score-matrix scores --gap 2", "5")]
#[case("a.fa b.fa --cost-matrix skewed", "1")]
#[case("a.fa upper.fa --cost-matrix cased --gap 9 --keep-case", "6")]
#[case("a.fa b.fa --threads 1 --memory 1.5G --timeout 600 --block-size 2 --scheme rle,lz78", "1")]
fn prints_the_cost(#[case] arguments: &str, #[case] expected: &str) {
    assert_eq!(matrices().prints(&format!("distance {arguments}")), format!("{expected}\n"));
}

#[rstest]
#[case("missing a.fa", &["missing", "cannot read"])]
#[case("a.fa .", &[".: cannot read"])]
#[case("- -", &["standard input"])]
#[case("a.fa b.fa --costs -1,1,1", &["--costs", "negative"])]
#[case("a.fa b.fa --costs 1,1,nan", &["nan"])]
#[case("a.fa b.fa --gap 1", &["--gap"])]
#[case("a.fa b.fa --costs indel --score-matrix skewed", &["--costs", "--score-matrix"])]
#[case("a.fa b.fa --cost-matrix skewed --score-matrix scores --gap 1", &["--score-matrix"])]
#[case("a.fa b.fa --score-matrix scores", &["--gap"])]
#[case("a.fa b.fa --score-matrix scores --gap -2", &["--gap", "negative"])]
#[case("a.fa b.fa --cost-matrix gapless", &["gapless", "--gap"])]
#[case("a.fa b.fa --cost-matrix scores --gap 1", &["negative", "--score-matrix"])]
#[case("a.fa b.fa --cost-matrix ragged", &["ragged", "line 2"])]
#[case("a.fa b.fa --cost-matrix cased --gap 1", &["cased", "--keep-case"])]
#[case("--literal a Ω --cost-matrix skewed", &["skewed", "Ω", "second"])]
#[case("line.txt line.txt --cost-matrix skewed", &["line.txt", "line endings"])]
#[case("a.fa b.fa --engine quick", &["reference"])]
#[case("a.fa b.fa --scheme rle,zip", &["zip", "repair"])]
#[case("a.fa b.fa --memory lots", &["256M"])]
#[case("a.fa b.fa --max -1", &["negative"])]
#[case("a.fa b.fa --max 1 --score-matrix scores --gap 1", &["--max", "--score-matrix"])]
#[case("a.fa b.fa --threads 0", &["--threads"])]
fn bad_usage_names_its_cause(#[case] arguments: &str, #[case] phrases: &[&str]) {
    matrices().fails(&format!("distance {arguments}"), 2, phrases);
}

#[test]
fn the_libraries_choices_are_offered_and_agree() {
    let folder = Folder::new();
    let engines = Engine::ALL.iter().map(|engine| format!("--engine {engine}"));
    let schemes = Scheme::ALL.iter().map(|scheme| format!("--scheme {scheme}"));
    let levels = Simd::ALL.iter().filter(|level| level.is_available());
    for option in engines.chain(schemes).chain(levels.map(|level| format!("--simd {level}"))) {
        assert_eq!(folder.prints(&format!("distance --literal kitten sitting {option}")), "3\n");
    }
}

#[rstest]
#[case("--max 4", "3\n", 0)]
#[case("--max 3", "3\n", 0)]
#[case("--max 2", ">2\n", 1)]
#[case("--max 0", ">0\n", 1)]
#[case("--max 2.5 --costs 0.5,1,1", "2.5\n", 0)]
#[case("--max 2.4 --costs 0.5,1,1", ">2.4\n", 1)]
fn a_distance_above_the_maximum_ends_with_status_1(
    #[case] options: &str,
    #[case] expected: &str,
    #[case] status: i32,
) {
    for engine in Engine::ALL {
        let arguments = format!("distance --literal kitten sitting --engine {engine} {options}");
        let output = Folder::new().run(&arguments, b"");
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!((&printed[..], output.status.code()), (expected, Some(status)), "{engine}");
    }
}

#[test]
fn budgets_end_with_status_3() {
    let folder = Folder::new().with("a", "S -> \"ab\"^1000000").with("b", "S -> \"abc\"^1000000");
    folder.fails("distance a b --engine reference --memory 1M", 3, &["limit", "--memory"]);
    folder.fails("distance a b --engine reference --timeout 0", 3, &["limit", "--timeout"]);
}

#[test]
fn the_time_budget_covers_a_stalled_pipe() {
    let folder = matrices();
    let mut child = folder.command("distance a.fa - --timeout 0").spawn().unwrap();
    let _held_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn explain_goes_to_standard_error() {
    let output = matrices().run("distance a.fa b.fa --engine reference --explain", b"");
    assert_eq!(output.stdout, b"1\n");
    let said = String::from_utf8(output.stderr).unwrap();
    for phrase in ["reference", "b.fa (fasta)", "length of B", "cells", "time: read"] {
        assert!(said.contains(phrase), "no {phrase:?} in {said}");
    }
}

#[test]
fn json_keeps_the_exact_value() {
    let parse = |arguments| serde_json::from_str::<Value>(&matrices().prints(arguments)).unwrap();
    let third = parse("distance --literal é éb --costs 1/3,1,1 --engine reference --json");
    assert_eq!([&third["value"], &third["distance"]], [&json!("1/3"), &json!(1.0 / 3.0)]);
    assert_eq!([&third["engine"], &third["b"]["length"]], [&json!("reference"), &json!(2)]);
    assert_eq!(parse("distance --literal a a --score-matrix scores --gap 1 --json")["score"], 4);
}

#[test]
fn the_samples_agree_with_the_reference() {
    let mut folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples")).unwrap() {
        let entry = entry.unwrap();
        folder =
            folder.with(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    for command in ["distance a.fa b.fa", "distance a.fa b.fa --cost-matrix dna-costs.txt"] {
        assert_eq!(folder.prints(command), folder.prints(&format!("{command} --engine reference")));
    }
    assert_eq!(folder.prints("distance a.grammar b.grammar"), "100\n");
}

#[test]
fn an_overflow_in_floating_point_says_so() {
    let command = "distance --literal aaa bbb --float --costs 1e308,1e308,1e308";
    Folder::new().fails(command, 3, &["limit of floating point", "scale the costs"]);
}

#[test]
fn a_ring_is_compared_and_shown_in_its_best_rotation() {
    let folder = Folder::new().with("a", "one two three four").with("b", "Three FOUR one 2");
    let words = "a b --unit word -i --circular";
    assert_eq!(folder.notes(&format!("distance {words}"), &["rotated by 2"]), "1\n");
    let found: Value =
        serde_json::from_str(&folder.notes(&format!("align {words} --json"), &["rotated"]))
            .unwrap();
    assert_eq!((&found["rotation"], &found["cigar"]), (&json!(2), &json!("1=1X2=")));
    assert_eq!(folder.run(&format!("distance {words} --max 0"), b"").stderr, b"");

    folder.prints("compress b -o b.slp");
    let view =
        |b| folder.notes(&format!("align a {b} --unit word -i --circular --view"), &["rotated"]);
    assert!(view("b").contains("two") && view("b").contains("2") && view("b") == view("b.slp"));
    folder.fails("distance a b --circular --free-ends a", 2, &["--circular", "--free-ends"]);
}
