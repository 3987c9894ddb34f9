//! Affine gaps, free ends and local alignment, by the conventions of other tools.

use rstest::rstest;

use crate::folder::Folder;

const BLASTN: &str = "--scores 2,-3 --gap 2 --gap-open 5";

fn folder() -> Folder {
    Folder::new()
        .with("a.fa", ">a\nTTGACCTAGGCATCGGATTACAGGCTTAACGTCCATGAAGT\n")
        .with("b.fa", ">b\nCCACCTAGGCATCGGTTACAGGCTTATTTACGTCGATGAAGTGGA\n")
}

/// Each tool gave its value with the settings that docs/costs.md translates. On bases, EDNAFULL is 5 and -4.
#[rstest]
#[case::needle("--scores 5,-4 --gap 0.5 --gap-open 9.5 --free-ends all", 147)]
#[case::needle_with_end_weights("--scores 5,-4 --gap 0.5 --gap-open 9.5", 126)]
#[case::water("--scores 5,-4 --gap 0.5 --gap-open 9.5 --local", 155)]
#[case::blastn_biopython_and_parasail_sw(&format!("{BLASTN} --local"), 51)]
#[case::biopython_and_parasail_nw(BLASTN, 27)]
#[case::biopython_and_parasail_sg(&format!("{BLASTN} --free-ends all"), 45)]
#[case::wfa2("--costs 2,2,4 --gap-open 6", 52)]
fn every_command_agrees_with_other_tools(#[case] options: &str, #[case] value: i32) {
    let folder = folder();
    for command in ["distance", "distance --engine reference", "align", "plot -o grid.svg"] {
        assert_eq!(
            folder.prints(&format!("{command} a.fa b.fa {options}")).lines().next(),
            Some(&*value.to_string())
        );
    }
    assert!(
        folder
            .prints(&format!("pairs a.fa b.fa --total {options}"))
            .starts_with(&format!("total\t{value}\t"))
    );
    assert_eq!(
        folder.prints(&format!("matrix a.fa --against b.fa {options}")),
        format!("\tb\na\t{value}\n")
    );
}

#[test]
fn every_form_of_a_local_alignment_says_where_it_lies() {
    let align = |more: &str| folder().prints(&format!("align a.fa b.fa {BLASTN} --local{more}"));
    assert_eq!(align(""), "51\n13=1D11=3I5=1X7=\n3..41 2..42\n");
    assert!(align(" --json").contains(r#""ranges":[[3,41],[2,42]]"#));
    assert!(align(" --view").starts_with("51\nA  3 ACCTAGGCATCGGATTA"));
    assert!(align(" --stat").contains("all     3..41   2..42"));
}

#[rstest]
#[case("--gap-open -1", "not negative")]
#[case("--local", "needs scores")]
#[case("--scores 2,-3", "--gap")]
#[case("--scores -3,2 --gap 1", "no less than")]
#[case("--free-ends a-middle", "not an end")]
#[case("--gap-open 1 --engine dense", "opening a gap")]
fn says_what_is_wrong(#[case] options: &str, #[case] phrase: &str) {
    folder().fails(&format!("distance a.fa b.fa {options}"), 2, &[phrase]);
}
