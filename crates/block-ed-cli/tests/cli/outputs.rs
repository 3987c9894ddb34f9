//! Outputs that would lose a file, or mislead.

use std::fs;

use rstest::rstest;

use crate::folder::Folder;

const GENES: &str = ">one\nACGT\n>two\nACCT\n";
const COSTS: &str =
    "  A C G T -\nA 0 1 1 1 1\nC 1 0 1 1 1\nG 1 1 0 1 1\nT 1 1 1 0 1\n- 1 1 1 1 0\n";

#[rstest]
#[case("expand g.fa --record 1 -o g.fa")]
#[case("expand g.fa --record 1 -o ./linked.slp")]
#[case("compress g.fa --record 1 -o linked.slp")]
#[case("expand r.R -o r.C")]
#[case("matrix g.fa -o linked.slp")]
#[case("matrix r.R --against g.fa -o g.fa")]
#[case("matrix g.fa --cost-matrix c.txt -o c.txt")]
#[case("plot --literal AC AG --cost-matrix c.txt -o c.txt")]
fn no_output_replaces_an_input(#[case] arguments: &str) {
    let files = [("g.fa", GENES), ("c.txt", COSTS), ("r.R", "rules"), ("r.C", "sequence")];
    let folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    fs::hard_link(folder.path("g.fa"), folder.path("linked.slp")).unwrap();
    folder.fails(arguments, 2, &["one of the inputs"]);
    for (name, text) in files.into_iter().chain([("linked.slp", GENES)]) {
        assert_eq!(fs::read_to_string(folder.path(name)).unwrap(), text);
    }
}

#[test]
fn standard_input_is_an_input_too() {
    let folder = Folder::new().with("g.fa", GENES).with("other", "old");
    let status = |output: &str| {
        let mut command = folder.command(&format!("expand - --record 1 -o {output}"));
        command.stdin(fs::File::open(folder.path("g.fa")).unwrap()).output().unwrap().status.code()
    };
    assert_eq!([status("g.fa"), status("other")], [Some(2), Some(0)]);
    let texts = ["g.fa", "other"].map(|name| fs::read_to_string(folder.path(name)).unwrap());
    assert_eq!(texts, [GENES, "ACGT"]);
}

#[test]
fn scores_are_not_written_as_distances() {
    let folder = Folder::new().with("g.fa", GENES);
    folder.fails("matrix g.fa --scores 2,-3 --gap 2 --phylip", 2, &["scores"]);
    folder.prints("matrix g.fa --scores 2,-3 --gap 2 --shard 1/1 -o part");
    folder.fails("matrix --join part --phylip", 2, &["scores"]);
}

#[test]
fn an_overlap_needs_scores() {
    let folder = Folder::new();
    folder.fails("distance --literal GGAC ACTT --free-ends a-start,b-end", 2, &["--scores"]);
    let scored = "distance --literal GGAC ACTT --free-ends a-start,b-end --scores 1,-1 --gap 1";
    assert_eq!(folder.prints(scored), "2\n");
}

#[test]
fn only_a_proven_value_is_called_exact() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut noise = || String::from_iter((0..500_000).map(|_| rng.char('a'..='d')));
    let folder = Folder::new()
        .with("a", noise())
        .with("b", noise())
        .with("c", "kitten")
        .with("d", "sitting");
    for command in ["distance", "matrix", "pairs --total"] {
        for (files, is_exact) in [("a b", false), ("c d", true)] {
            let output = folder.run(&format!("{command} {files} --approximate --json"), b"");
            let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
            let is_noted = String::from_utf8_lossy(&output.stderr).contains("approximate");
            assert_eq!(
                (json["exact"].as_bool(), is_noted),
                (Some(is_exact), !is_exact),
                "{command}"
            );
        }
    }
}
