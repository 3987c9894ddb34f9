//! GenBank, EMBL, Swiss-Prot and PIR are read as records.

use rstest::rstest;

use crate::folder::{Folder, gzip};

const GENBANK: &str = "LOCUS       one  12 bp    DNA\nCOMMENT\n  ORIGIN of species\nORIGIN\n        1 acgtacgtac gt\n//\n\n\
    LOCUS       two  2 bp\nORIGIN      here\n        1 GG\n//\n";
const EMBL: &str = "ID   one; SV 1; DNA; 12 BP.\nXX\nSQ   Sequence 12 BP;\n     acgtacgtac gt     12\n//\n\
    ID   two; 2 BP.\nSQ\n     gg 2\n//";
const SWISS_PROT: &str = "ID   one   Reviewed;   12 AA.\nSQ   SEQUENCE   12 AA;\n     ACGTACGTAC GT\n//\n\
    ID   two   Reviewed;   2 AA.\nSQ   SEQUENCE\n     GG\n//\n";
const PIR: &str =
    ">DL;one\nA title, with words\n  ACGTACGTAC\n  GT*\nC;a comment\n>P1;two\n\nG(G)*\n";

#[rstest]
#[case(GENBANK, "genbank")]
#[case(&format!("GBBCT1.SEQ   Genetic Sequence Data Bank\n  April\n\n{GENBANK}"), "genbank")]
#[case(&GENBANK.replace(' ', "\u{a0}"), "genbank")]
#[case(EMBL, "embl")]
#[case(&EMBL.replace(' ', "\u{a0}"), "embl")]
#[case(SWISS_PROT, "swiss-prot")]
#[case(PIR, "pir")]
fn each_format_gives_its_records(#[case] file: &str, #[case] format: &str) {
    let windows = format!("\u{FEFF}{}", file.replace('\n', "\r\n"));
    let wide = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
    for saved in [file.into(), file.replace('\n', "\r").into(), gzip(&windows), wide] {
        let folder = Folder::new().with("f", &saved).with("named.fa", &saved);
        assert!(folder.prints("info f --json").contains(&format!(r#""format":"{format}""#)));
        assert_eq!(folder.notes("expand named.fa --record one", &[]), "ACGTACGTACGT");
        assert_eq!(folder.prints(&format!("expand f --record 2 --format {format}")), "GG");
        assert_eq!(folder.run("matrix -", &saved).stdout, b"\tone\ttwo\none\t0\t10\ntwo\t10\t0\n");
    }
}

#[rstest]
#[case("LOCUS x 2 bp\nORIGIN\n 1 ac\n", &["line 3", "`//`", "cut off"])]
#[case("LOCUS x 2 bp\nORIGIN\n 1 ac\nLOCUS y 2 bp\n", &["line 4", "`//`"])]
#[case("LOCUS x 2 bp\nCONTIG join(y:1..2)\n//\n", &["line 3", "no sequence"])]
#[case("LOCUS x 2 bp\nORIGIN\n//\n", &["line 3", "no sequence"])]
#[case("LOCUS x 2 bp\nORIGIN\n 1 a?\n//\n", &["line 3", "`?`"])]
#[case("ID x 2 BP.\nSQ\n ac\n//\n>y\nAC\n", &["line 5", "`ID`"])]
#[case(">P1;x\na title\nMEEP\n", &["line 3", "`*`"])]
#[case(">P1;x\na title\nME*EP*\n", &["line 3", "`*`"])]
#[case(">P1;x\na title\nMEEP*\n>plain\nMEEP\n", &["line 4", "`>P1;`"])]
fn a_broken_record_is_refused(#[case] file: &str, #[case] phrases: &[&str]) {
    Folder::new().with("f", file).fails("info f", 2, phrases);
}

#[rstest]
fn a_record_without_a_sequence_matters_only_if_it_is_asked_for(
    #[values("CONTIG join(y:1..2)\n", "ORIGIN\n")] body: &str,
    #[values(true, false)] is_first: bool,
) {
    let empty = format!("LOCUS none 2 bp\n{body}//\n");
    let file = if is_first { empty + GENBANK } else { format!("{GENBANK}{empty}") };
    let folder = Folder::new().with("f", file);
    assert_eq!(folder.notes("expand f --record two", &[]), "GG");
    assert_eq!(folder.notes(&format!("expand f --record {}", 2 + u8::from(is_first)), &[]), "GG");
    assert_eq!(folder.notes("matrix f", &["left out"]), "\tone\ttwo\none\t0\t10\ntwo\t10\t0\n");
    folder.fails("expand f --record none", 2, &["no sequence"]);
}

#[test]
fn a_header_from_pir_does_not_hide_the_first_line_of_fasta() {
    let folder =
        Folder::new().with("f.fa", ">P1;x\nMEEPQSDPSV\nMEEP*\n").with("short.fa", ">P1;x\nMEEP*\n");
    assert_eq!(folder.prints("expand f.fa"), "MEEPQSDPSVMEEP*");
    assert_eq!(folder.prints("expand short.fa"), "MEEP*");
    folder.fails("expand f.fa --format genbank", 2, &["`LOCUS`"]);
}
