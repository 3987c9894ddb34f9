//! Where a file may be misread, the command asks or says so.

use rstest::rstest;

use crate::folder::{Folder, gzip};

const GENE: &str = ">gene\nGGTTGTACTGTACAGGAACT\n";

#[rstest]
#[case("host -> \"alpha\"\nport -> \"80\"\n", "grammar")]
#[case("host -> \"alpha\"\n", "grammar")]
#[case("# run 1\ncommand -> \"ls\" \"-l\"\n", "grammar")]
#[case("current -> \"v1\"\nlatest -> current\n", "grammar")]
#[case("a -> \"x\"\nb -> \"y\"\nc -> a a\n", "grammar")]
#[case("S -> \"x\"\nS -> \"y\"\n", "grammar")]
#[case("> run suite one\nPASS\n", "fasta")]
#[case(">one\nFAILED\n>two\nPASSED\nPASSED\nPASSED\nPASSED\nPASSED\n", "fasta")]
#[case(">one\nPASS PASS PASS PASS PASS PASS PASS PASS PASS\n", "fasta")]
#[case("> which\ncat\n", "fasta")]
#[case(">wait\n...\n", "fasta")]
#[case(">count\n12\n", "fasta")]
#[case("> id\nabcdefghijklmnopqrstuvwxyzabcdefgh\nand then some words\n", "fasta")]
#[case("@ann\nOK\n+\nok\n", "fastq")]
fn a_log_is_not_taken_for_what_it_resembles(#[case] log: &str, #[case] format: &str) {
    let folder = Folder::new().with("log", log).with("empty", "");
    folder.fails("distance log empty", 2, &[&format!("--format {format} or --format text")]);
    assert_eq!(folder.prints("distance log empty --format text"), format!("{}\n", log.len()));
}

#[rstest]
#[case("a")]
#[case("")]
#[case("ab\"\\ab\"\\")]
fn our_own_grammars_are_known_by_their_content(#[case] text: &str) {
    let grammar = Folder::new().with("text", text).prints("compress text -o -");
    assert_eq!(Folder::new().run("expand -", grammar.as_bytes()).stdout, text.as_bytes());
}

#[test]
fn a_name_settles_a_doubt() {
    let folder = Folder::new().with("short.pep", ">p\nSIINFEKL\n").with("bare.pep", "SIINFEKL\n");
    assert_eq!(folder.notes("distance short.pep bare.pep", &[]), "0\n");
}

fn tar() -> Vec<u8> {
    let mut header = vec![0; 1024];
    header[0] = b'a';
    header[148..156].copy_from_slice(format!("{:06o}\0 ", 8 * 32 + 97).as_bytes());
    header
}

#[rstest]
#[case(b"CLUSTAL W (1.8)\n\nx  ACGT\n", "Clustal")]
#[case(b"MUSCLE (3.8) multiple sequence alignment\n\nx  ACGT\n", "Clustal")]
#[case(b"\xEF\xBB\xBF# STOCKHOLM 1.0\r\nx ACGT\r\n//\r\n", "Stockholm")]
#[case(b"#nexus\nbegin data;\n", "NEXUS")]
#[case(b" 2 4\nx         ACGT\ny         ACGA\n", "PHYLIP")]
#[case(b"1 8\nlong_name1MEEPQSDP\n", "PHYLIP")]
#[case(b"@HD\tVN:1.6\n", "SAM")]
#[case(b"r\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\t*\n", "SAM")]
#[case(&gzip(b"BAM\x01\0\0\0\0"), "BAM")]
#[case(b"H\tVN:Z:1.0\nS\t1\tACGT\n", "GFA")]
#[case(b"S\t1\tACGT\n", "GFA")]
#[case(b"\x43\x27\x41\x1A\0\0\0\0", "2bit")]
#[case(b"PK\x03\x04\x14\0", "zip")]
#[case(&gzip(tar()), "tar")]
fn a_format_that_is_not_read_is_named(#[case] file: &[u8], #[case] name: &str) {
    let folder = Folder::new().with("gene", GENE).with("f", file);
    for command in ["distance gene f", "search f gene", "matrix gene gene f"] {
        folder.fails(command, 2, &[&format!("f: it is a {name}"), "hint"]);
    }
    assert_eq!(folder.notes("distance f f", &[&format!("f is a {name}")]), "0\n");
    assert_eq!(folder.notes("distance f f --unit byte", &[]), "0\n");
}

#[rstest]
#[case("2 3\n4 5\n")]
#[case("ID   Name\n1    Ann\n")]
#[case("LOCUS of control\n")]
#[case("S\tis\tsmall\n")]
fn text_that_only_starts_like_a_format_is_text(#[case] text: &str) {
    assert_eq!(Folder::new().with("f", text).notes("expand f", &[]), text);
}

#[rstest]
#[case("ggttgtactg\ntacaggaact\n")]
#[case("\u{FEFF}GGTTGTACTGTACAGGAACT\r\n\r\n")]
#[case(" 1 ggttgtactg tacaggaact\n")]
fn bare_residues_are_read_as_the_other_side_is(#[case] bare: &str) {
    let folder = Folder::new().with("gene", GENE).with("bare", bare);
    folder.prints("compress gene -o gene.slp");
    for command in ["distance gene bare", "distance bare gene.slp"] {
        assert_eq!(folder.notes(command, &[]), "0\n");
    }
    assert_eq!(folder.run("distance gene -", bare.as_bytes()).stdout, b"0\n");
    assert_eq!(folder.notes("search bare gene", &[]), "0\t0\t20\tgene\n");
    assert_eq!(folder.notes("search -e tactgt gene.slp", &[]), "0\t5\t11\tgene.slp\n");
    assert_ne!(folder.notes("distance gene bare --unit char", &[]), "0\n");
}

#[rstest]
#[case("a cat sat\n", "20\n")]
#[case("marble\nxarble\nmable\n", "20\n")]
#[case(&format!("{}?", "ACGT".repeat(20_000)), "79981\n")]
fn other_text_beside_residues_gets_a_note(#[case] text: &str, #[case] distance: &str) {
    let folder = Folder::new().with("gene", GENE).with("text", text);
    assert_eq!(folder.notes("distance gene text", &["text is text beside residues"]), distance);
}

#[test]
fn gaps_and_rna_get_a_note_each() {
    let folder = Folder::new()
        .with("f", ">x\nAC--GT\n>y\nACG.T\n")
        .with("rna", ">r\nacgu\n")
        .with("text", "a - b");
    assert_eq!(folder.notes("matrix f", &["--ungap"]), "\tx\ty\nx\t0\t3\ny\t3\t0\n");
    assert_eq!(folder.notes("distance f rna --record-a x --ungap", &["rna is RNA"]), "1\n");
    assert_eq!(folder.notes("search -e ACGT rna", &["rna is RNA"]), "1\t0\t3\tr\n1\t0\t4\tr\n");
    assert_eq!(folder.notes("distance rna rna", &[]), "0\n");
    assert_eq!(folder.notes("expand text --ungap", &["not residues"]), "a - b");
    assert_eq!(folder.notes("distance --literal A-C AC --ungap", &[]), "0\n");
}

#[test]
fn a_matrix_may_have_its_own_gaps() {
    let folder =
        Folder::new().with("scores", "A -\nA 2 -9\n- -7 0").with("costs", "A -\nA 0 9\n- 9 0");
    let folder = folder.with("none", "A\nA 2").with("rewards", "A -\nA 2 1\n- 1 0");
    assert_eq!(folder.notes("distance --literal AA A --score-matrix scores", &[]), "-7\n");
    assert_eq!(folder.notes("distance --literal A AA --score-matrix scores", &[]), "-5\n");
    assert_eq!(
        folder.notes("distance --literal AA A --score-matrix scores --gap 1", &["differs"]),
        "1\n"
    );
    assert_eq!(
        folder.notes("distance --literal AA A --cost-matrix costs --gap 1", &["differs"]),
        "9\n"
    );
    assert_eq!(folder.notes("distance --literal AA A --cost-matrix costs --gap 9", &[]), "9\n");
    folder.fails("distance --literal AA A --score-matrix none", 2, &["--gap"]);
    folder.fails("distance --literal AA A --score-matrix rewards", 2, &["minus its score"]);
}

#[test]
fn a_stray_byte_is_compared_as_it_is() {
    let folder = Folder::new()
        .with("a", b"na\xC3\xAFve\nx\xC2\xA0bad\xFF\n")
        .with("b", b"na\xC3\xAFve\nx bad\xFF\n");
    let said = ["a is not UTF-8 on line 2", "b is not UTF-8 on line 2"];
    assert_eq!(folder.notes("distance a b --unit line", &said), "1\n");
    assert_eq!(folder.notes("distance a b --unit word", &said), "0\n");
    let folder = folder.with("cut", b"na\xC3\xAFve\n\xC3").with("latin", b"na\xEFve\n");
    assert_eq!(folder.notes("distance a cut --unit line", &["cut is not UTF-8 on line 2"]), "1\n");
    let folder = folder.with("whole", "naïve\n");
    assert_eq!(folder.notes("distance whole latin --unit line --encoding cp1252", &[]), "0\n");
}
