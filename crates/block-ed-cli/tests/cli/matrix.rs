use rstest::rstest;

use crate::folder::Folder;

fn folder() -> Folder {
    Folder::new()
        .with("r.fa", ">a one\nACGT\n>b\nAC\nG\n>c\n")
        .with("other.fa", ">a\nTT\n")
        .with("g.grammar", "S -> \"AC\"^2\n")
        .with("costs.txt", "  A C\nA 1 3\nC 2 0\n")
        .with(
            "odd.fa",
            ">=1+1\nA\n>\"q\"\nA\n>a_very_long_one\nA\n>a_very_long_one\nA\n>e\x1b(x)\nA\n",
        )
}

#[rstest]
#[case("r.fa", "\ta\tb\tc\na\t0\t1\t4\nb\t1\t0\t3\nc\t4\t3\t0\n")]
#[case("r.fa --costs 1/3,2,1", "\ta\tb\tc\na\t0\t2\t8\nb\t1/3\t0\t6\nc\t4/3\t1\t0\n")]
#[case("r.fa --phylip", "3\na          0 1 4\nb          1 0 3\nc          4 3 0\n")]
#[case("g.grammar other.fa", "\tg.grammar\ta\ng.grammar\t0\t4\na\t4\t0\n")]
#[case("g.grammar --cost-matrix costs.txt --gap 5", "\tg.grammar\ng.grammar\t2\n")]
#[case("g.grammar --score-matrix costs.txt --gap 1", "\tg.grammar\ng.grammar\t6\n")]
fn prints_all_pairs(#[case] arguments: &str, #[case] table: &str) {
    assert_eq!(folder().prints(&format!("matrix {arguments}")), table);
}

#[test]
fn json_has_numbers_and_exact_fractions() {
    let printed = folder().prints("matrix g.grammar other.fa --costs 1/3,1,9 --json");
    let wanted = serde_json::json!({
        "names": ["g.grammar", "a"], "symmetric": false, "exact": true,
        "distances": [[0, 14.0 / 3.0], [10.0 / 3.0, 0]], "values": [["0", "14/3"], ["10/3", "0"]],
    });
    assert_eq!(printed.parse::<serde_json::Value>().unwrap(), wanted);
}

#[rstest]
#[case("odd.fa", &["'=1+1", r#"\"q\""#, "a_very_long_one", "a_very_long_one", r"e\x1b(x)"])]
#[case("odd.fa --phylip", &["_1+1", "_q_", "a_very_long_one", "a_very_long_one_2", "e__x_"])]
#[case("odd.fa --phylip=strict", &["_1+1", "_q_", "a_very_lon", "a_very_l_2", "e__x_"])]
#[case("r.fa other.fa", &["r.fa:a", "b", "c", "other.fa:a"])]
fn names_stay_text(#[case] arguments: &str, #[case] names: &[&str]) {
    let printed = folder().prints(&format!("matrix {arguments}"));
    let found = printed.lines().skip(1).flat_map(|line| line.split_whitespace().next());
    assert_eq!(Vec::from_iter(found), names);
}

#[cfg(unix)]
#[test]
fn a_name_with_a_tab_and_a_newline_is_one_field() {
    let folder = Folder::new().with("x\ty\nz", "A");
    assert_eq!(folder.prints("matrix x\ty\nz"), "\tx\\ty\\nz\nx\\ty\\nz\t0\n");
    let json: serde_json::Value = folder.prints("matrix x\ty\nz --json").parse().unwrap();
    assert_eq!(json["names"][0], "x\ty\nz");
}

#[rstest]
fn shards_join_into_the_same_bytes(
    #[values(
        "r.fa odd.fa",
        "r.fa --costs 1/3,2,0.7",
        "r.fa --costs 0.1,0.2,0.3 --float",
        "other.fa"
    )]
    job: &str,
) {
    let folder = folder();
    for number in 1..=3 {
        folder.prints(&format!("matrix {job} --shard {number}/3 -o {number}"));
    }
    for style in ["", " --phylip", " --json"] {
        let whole = folder.prints(&format!("matrix {job}{style}"));
        assert_eq!(folder.prints(&format!("matrix --join 3 1 2{style}")), whole);
    }
}

#[rstest]
#[case("--join 1", &["1 of 2 shards missing: 2"])]
#[case("--join 1 2 1", &["shard 1 is repeated"])]
#[case("--join 1 cut", &["cut:", "cut off"])]
#[case("--join 1 empty", &["empty:", "cut off"])]
#[case("--join 1 changed", &["changed:", "checksum"])]
#[case("--join 1 dearer", &["dearer:", "costs differ"])]
#[case("--join 1 third", &["number of shards"])]
#[case("--join r.fa", &["not a shard"])]
#[case("--join 1 2 --costs indel", &["--join"])]
#[case("r.fa --shard 0/2", &["from 1 to N"])]
#[case("r.fa -o r.fa", &["one of the inputs"])]
#[case("g.grammar other.fa --cost-matrix costs.txt --gap 1", &["costs.txt", "other.fa"])]
fn says_what_is_wrong(#[case] arguments: &str, #[case] phrases: &[&str]) {
    let folder = folder();
    let shard = |options: &str| folder.prints(&format!("matrix r.fa --shard {options}"));
    let (first, second) = (shard("1/2"), shard("2/2"));
    let (dearer, third) = (shard("2/2 --costs 2,2,2"), shard("2/3"));
    let folder = (folder.with("1", first).with("2", &second).with("empty", ""))
        .with("cut", &second[..second.rfind("end").unwrap()])
        .with("changed", second.replace("\t3\n", "\t5\n"))
        .with("dearer", dearer)
        .with("third", third);
    folder.fails(&format!("matrix {arguments}"), 2, phrases);
}

#[rstest]
fn a_shard_with_a_good_checksum_must_still_hold_numbers(
    #[values("1..-", "", "03", "1/0")] entry: &str,
) {
    let folder = folder();
    let shard = folder.prints("matrix r.fa --shard 1/1");
    let body = &shard[..shard.rfind("end").unwrap()];
    let sealed = |body: &str| {
        let mut checksum = flate2::Crc::new();
        checksum.update(body.as_bytes());
        format!("{body}end\t{:08x}\n", checksum.sum())
    };
    assert_eq!(sealed(body), shard);
    let folder = folder.with("bad", sealed(&body.replace("\t3\n", &format!("\t{entry}\n"))));
    folder.fails("matrix --join bad --json", 2, &["bad:"]);
}

#[test]
fn a_shard_keeps_through_a_change_of_its_line_ends() {
    let (whole, shard) =
        (folder().prints("matrix r.fa"), folder().prints("matrix r.fa --shard 1/1"));
    for saved in [shard.replace('\n', "\r\n"), shard.trim_end().into(), format!("{shard} \n\n")] {
        assert_eq!(folder().with("1", saved).prints("matrix --join 1"), whole);
    }
}

#[test]
fn shards_of_version_1_join() {
    let folder = Folder::new()
        .with("1", include_bytes!("../fixtures/v1-shard-1"))
        .with("2", include_bytes!("../fixtures/v1-shard-2"));
    assert_eq!(
        folder.prints("matrix --join 1 2"),
        "\ta\tb\tc\na\t0\t7/3\t2/3\nb\t7/3\t0\t7/3\nc\t2/3\t7/3\t0\n"
    );
}

#[test]
fn a_square_of_version_2_joins_and_so_do_both_versions_together() {
    let folder = Folder::new()
        .with("old-1", include_bytes!("../fixtures/v1-shard-1"))
        .with("old-2", include_bytes!("../fixtures/v1-shard-2"))
        .with("1", include_bytes!("../fixtures/v2-square-1"))
        .with("2", include_bytes!("../fixtures/v2-square-2"));
    let whole = folder.prints("matrix --join old-1 old-2");
    for shards in ["1 2", "old-1 2", "1 old-2"] {
        assert_eq!(folder.prints(&format!("matrix --join {shards}")), whole);
    }
}

#[test]
fn every_shard_is_written_in_version_2() {
    for job in ["r.fa", "r.fa --max 1", "r.fa --against other.fa"] {
        let shard = folder().prints(&format!("matrix {job} --shard 1/1"));
        assert!(shard.starts_with(r#"{"block-ed shard":2,"number":1,"of":1,"#), "{shard}");
    }
}
