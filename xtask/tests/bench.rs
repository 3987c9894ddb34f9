//! `bench` runs what its definitions say, and believes no wrong answer.

use std::fs;
use std::process::{Command, Output};

const DEFINITIONS: &str = r#"
curves = [{ name = "Curve: small", input = { kind = "arrays", length = 2000, edits = 2 }, engines = ["direct"] }]
map = [{ name = "Row: Column", input = { kind = "repeats", length = 3000, period = 30 } }]
parts = [
    { kind = "search", pattern = 40, text = 2000, max = 4 },
    { kind = "grammar-search", fibonacci = 40, pattern = 10, hits = 5 },
    { kind = "probes", probes = 6, length = 20, text = 2000, max = 2 },
    { kind = "matrix", records = 20, length = 30 },
    { kind = "align", engine = "dense", float = true, of = "DNA", input = { kind = "random", length = 100 } },
    { kind = "read", binary = false, rules = 100 },
    { kind = "compress", scheme = "lz77", of = "a trace", input = { kind = "traces", numbers = 10 } },
    { kind = "partition", joined = true, x = 4, input = { kind = "random", length = 500 } },
    { kind = "smawk", size = 50 },
    { kind = "table", succinct = true, apply = true, side = 20 },
    { kind = "table", succinct = false, apply = false, side = 20 },
]
four-russians = { lengths = [20], alphabets = [2] }
scaling = { dense-order = 9, succinct-order = 9 }

[[pairs]]
name = "Marks"
input = { kind = "marked", fibonacci = 20, marks = 3 }
answer = "3"
engines = ["diagonal", "direct"]
threads = true
align = true
"#;

/// How it ended, and its page.
fn bench(definitions: &str) -> (Output, Option<String>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("own.toml"), definitions).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
    command.args(["bench", "--definitions", "own.toml", "--out", "."]).current_dir(&folder);
    (command.output().unwrap(), fs::read_to_string(folder.path().join("performance.md")).ok())
}

#[test]
fn every_kind_of_benchmark_reaches_the_page() {
    let (output, page) = bench(DEFINITIONS);
    let page = page.unwrap_or_else(|| panic!("{output:?}"));
    let races =
        ["| Marks | 3 ", "diagonal ", "length.svg", "| Row ", "masek-paterson", "succinct, joined"];
    let parts =
        ["within 4", "up to hit 5", "20 reads", "time of the distance", "100 rules", "smawk on 50"];
    for text in races.into_iter().chain(parts) {
        assert!(page.contains(text), "no {text:?} in {page}");
    }
}

#[test]
fn a_wrong_answer_stops_the_run() {
    let (output, page) = bench(&DEFINITIONS.replace(r#"answer = "3""#, r#"answer = "4""#));
    assert!(String::from_utf8_lossy(&output.stderr).contains("auto gave 3, not 4"));
    assert!(!output.status.success() && page.is_none());
}
