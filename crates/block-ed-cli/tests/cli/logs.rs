//! Stored text serves every command at the cost of its rules, and plain text is read no further than it must be.

use std::io::Write;

use rstest::rstest;

use crate::folder::Folder;

const TRILLION: u64 = 1_000_000_000_000;

fn logs(ending: &str) -> Folder {
    let log = |fault: &str| {
        format!(
            r#"S -> "start{ending}" "tick é{ending}"^{TRILLION} {fault} "tick é{ending}"^5 "stop{ending}""#
        )
    };
    Folder::new()
        .with("a.grammar", log(&format!(r#""disk full{ending}""#)))
        .with("b.grammar", log(""))
}

fn output(folder: &Folder, arguments: &str) -> (Option<i32>, String) {
    let output = folder.run(arguments, b"");
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[rstest]
fn a_trillion_lines_cost_their_rules(#[values("\\n", "\\r\\n")] ending: &str) {
    let (folder, end) = (logs(ending), ending.replace("\\r", "\r").replace("\\n", "\n"));
    let hunk =
        format!("@@ -1000000000001,3 +1000000000001,2 @@\n tick é{end}-disk full{end} tick é{end}");
    assert_eq!(
        output(&folder, "diff a.grammar b.grammar -U 1"),
        (Some(1), format!("--- a.grammar\n+++ b.grammar\n{hunk}"))
    );
    assert_eq!(output(&folder, "diff a.grammar b.grammar -q -i").0, Some(1));
    assert_eq!(folder.prints("distance a.grammar b.grammar --unit word --mask tick"), "2\n");
    assert_eq!(folder.prints("align a.grammar b.grammar --unit line"), "1\n1000000000001=1D6=\n");
    assert!(folder.prints("matrix a.grammar b.grammar --unit line").ends_with("b.grammar\t1\t0\n"));
    assert!(
        folder
            .prints("pairs a.grammar b.grammar --unit line --total")
            .starts_with("total\t1\t0\t1\t0\t")
    );
    assert!(folder.prints("info a.grammar --unit line").contains("1000000000008"));
    for options in ["--max 1", "--costs 1,1,1/2", "--max 1 --float"] {
        let found =
            folder.prints(&format!("search -e disc a.grammar b.grammar --grep -n {options}"));
        assert_eq!(found, format!("a.grammar:1000000000002:disk full{end}"));
    }
    assert_eq!(
        folder.prints("search -e tock a.grammar --grep --limit 2"),
        format!("tick é{end}").repeat(2)
    );
    assert_eq!(folder.prints("search -e stop a.grammar --lines"), "0\t0\t4\t1000000000008\n");
}

#[test]
fn a_line_of_any_length_costs_its_rules() {
    let folder = Folder::new()
        .with(
            "a.grammar",
            format!(r#"S -> "ab"^{TRILLION} "a\r\nold\r\n" "x"^{TRILLION} "needle""#),
        )
        .with(
            "b.grammar",
            format!(r#"S -> "a" "ba"^{TRILLION} "\r\nnew\r\n" "x"^{TRILLION} "noodle""#),
        )
        .with("c.grammar", r#"S -> "x"^2000000 "\n" "y"^2000000 "\n""#)
        .with("c", "x".repeat(2_000_000) + "\n" + &"y".repeat(1_999_999) + "z\n");
    for unit in ["line", "word"] {
        assert_eq!(folder.prints(&format!("distance a.grammar b.grammar --unit {unit}")), "2\n");
        assert_eq!(folder.prints(&format!("distance c.grammar c --unit {unit}")), "1\n");
        assert_eq!(folder.prints(&format!("distance c c.grammar --unit {unit} -i")), "1\n");
    }
    assert!(
        output(&folder, "diff a.grammar b.grammar --stat").1.contains("all     0..3  0..3  1 ")
    );
    let patch = format!(
        "--- c.grammar\n+++ c\n@@ -2 +2 @@\n-{}\n+{}z\n",
        "y".repeat(2_000_000),
        "y".repeat(1_999_999)
    );
    assert!(output(&folder, "diff c.grammar c -U 0").1 == patch);
    assert_eq!(folder.prints("search -e old a.grammar --grep --max 0"), "old\r\n");
    assert_eq!(
        folder.prints("search -e needle a.grammar --lines"),
        format!("0\t{TRILLION}\t{}\t3\n", TRILLION + 6)
    );
    assert!(folder.prints("info a.grammar --unit line").contains("abab..."));
    folder.fails("search -e needle a.grammar --grep", 3, &["limit"]);
    folder.fails("distance a.grammar b.grammar --unit line --mask x", 3, &["limit"]);
    folder.fails("compress a.grammar --unit line -o a.slp", 3, &["limit"]);
}

#[test]
fn lines_and_words_turn_back_into_text() {
    let folder = Folder::new().with("text", "un café\nnoir\n");
    for unit in ["line", "word"] {
        folder.prints(&format!("compress text --unit {unit} -o {unit}.slp"));
    }
    for unit in ["byte", "char", "word"] {
        assert_eq!(folder.prints(&format!("distance line.slp text --unit {unit}")), "0\n");
    }
    assert_eq!(folder.prints("expand word.slp --unit char"), "un café noir");
    folder.fails("distance word.slp text --unit line", 2, &["words, not lines"]);
}

#[test]
fn a_masked_log_is_stored_small_and_compares_as_the_masked_file() {
    let log = |day: u32| String::from_iter((0..20_000).map(|at| format!("{day}-{at} 7 Served\n")));
    let folder = Folder::new().with("a", log(1)).with("b", log(2) + "2-0 disk full\n");
    for side in ["a", "b"] {
        folder.prints(&format!(r"compress {side} --mask ^\S+\s -o {side}.slp"));
    }
    assert!(folder.path("a.slp").metadata().unwrap().len() < 200);
    assert_eq!(folder.prints("expand b.slp --range 19999.."), "7 Served\ndisk full\n");
    assert_eq!(folder.prints("distance a.slp b.slp"), "1\n");
    folder.prints("compress b -o whole.slp");
    folder.prints(r"compress whole.slp --mask ^\S+\s -i -o folded.slp");
    assert_eq!(folder.prints("expand folded.slp --range 19999.."), "7 SERVED\nDISK FULL\n");
    folder.prints("compress b -i -o chars.slp");
    assert_eq!(folder.prints("expand chars.slp --range 0..12"), "2-0 7 SERVED");
}

#[rstest]
fn a_brief_diff_stops_at_the_first_difference(#[values("", " -i")] options: &str) {
    let folder = Folder::new().with("a", "one\n".repeat(100_000));
    let mut child = folder.command(&format!("diff -q a -{options}")).spawn().unwrap();
    let mut endless = child.stdin.take().unwrap();
    while endless.write_all("two\n".repeat(1000).as_bytes()).is_ok() {}
    assert_eq!(child.wait_with_output().unwrap().stdout, b"Files a and - differ\n");
}

#[rstest]
#[case("a\n", "A\n", "-i", 0)]
#[case("a\n", "a", "-i", 1)]
#[case("a\n", "a", "-b", 0)]
#[case("a\n", "a\n\n", "-w", 1)]
#[case("a\r\n", "a\n", "--strip-trailing-cr", 0)]
#[case("a\0", "A\0", "-i", 1)]
fn a_brief_diff_agrees_with_a_whole_one(
    #[case] a: &str,
    #[case] b: &str,
    #[case] option: &str,
    #[case] status: i32,
) {
    let folder = Folder::new().with("a", a).with("b", b);
    for brief in ["", " -q"] {
        assert_eq!(output(&folder, &format!("diff a b {option}{brief}")).0, Some(status));
    }
}

#[rstest]
fn many_distinct_lines_compare_alike_in_every_form(
    #[values("a b", "a.slp b", "a b.slp", "a.slp b.slp", "b a.gz")] files: &str,
) {
    let dump = |changed: usize| {
        String::from_iter(
            (0..70_000)
                .map(|at| format!("{at}{}\n", "x".repeat(usize::from(at % 7000 == changed)))),
        )
    };
    let folder = Folder::new()
        .with("a", dump(7000))
        .with("b", dump(7))
        .with("a.gz", crate::folder::gzip(dump(7000)));
    for side in ["a", "b"].into_iter().filter(|side| files.contains(&format!("{side}.slp"))) {
        folder.prints(&format!("compress {side} -o {side}.slp"));
    }
    for engine in ["auto", "direct", "diagonal"] {
        assert_eq!(
            folder.prints(&format!("distance {files} --unit line --engine {engine}")),
            "10\n"
        );
    }
    let changed = output(&folder, &format!("diff {files} -U 0")).1;
    assert_eq!(changed.lines().filter(|line| line.ends_with('x')).count(), 10);
    assert_eq!(changed.lines().count(), 32);
}
