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
    if !["GFA", "2bit", "zip", "tar"].contains(&name) {
        folder.fails("matrix f", 2, &[&format!("f: it is a {name}")]);
    }
    assert_eq!(folder.notes("distance f f", &[&format!("f is a {name}")]), "0\n");
    assert_eq!(folder.notes("distance f f --unit byte", &[]), "0\n");
}

#[rstest]
#[case("2 3\n4 5\n")]
#[case("ID   Name\n1    Ann\n")]
#[case("LOCUS of control\n")]
#[case("S\tis\tsmall\n")]
#[case("log\n>test\nPASS\n")]
#[case("Ann wrote:\n> which\ncat\n")]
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
#[case("a cat sat\n")]
#[case("marble\nxarble\nmable\n")]
#[case(&format!("{}?", "ACGT".repeat(20_000)))]
#[case("\0\x01")]
fn anything_else_beside_residues_is_refused(#[case] text: &str) {
    let folder = Folder::new().with("gene", GENE).with("text", text);
    folder.prints("compress gene -o gene.slp");
    folder.prints("compress text -o text.slp");
    folder.prints("compress text -o bytes.slp --unit byte");
    for files in ["gene text", "text gene", "gene.slp text", "gene.slp text.slp", "gene bytes.slp"]
    {
        for command in ["distance", "search", "matrix", "pairs"] {
            folder.fails(&format!("{command} {files}"), 2, &["compared with sequences", "--unit"]);
        }
    }
    folder.prints("distance gene text --format text");
    folder.prints("distance gene text.slp --format text");
}

#[test]
fn every_line_of_a_list_beside_residues_must_be_residues() {
    let folder = Folder::new()
        .with("gene", GENE)
        .with("late", "\nggttgtactg\n")
        .with("bad", "ACGT\nno, not\n");
    assert_eq!(folder.notes("search gene late --lines", &[]), "10\t0\t10\t2\n");
    folder.fails("search gene bad --lines", 2, &["line 2", "`,`"]);
}

#[test]
fn a_grammar_of_letters_follows_a_sequence_file_and_no_other_grammar() {
    let folder = Folder::new()
        .with("gene", ">g\nACAC\n")
        .with("lower.grammar", "S -> \"ac\"^2")
        .with("upper.grammar", "S -> \"AC\"^2")
        .with("other.grammar", "S -> \"AC AC\"");
    assert_eq!(folder.notes("distance gene lower.grammar", &[]), "0\n");
    assert_eq!(folder.notes("distance gene lower.grammar --keep-case", &[]), "4\n");
    assert_eq!(folder.notes("distance upper.grammar lower.grammar", &[]), "4\n");
    assert_eq!(folder.notes("distance upper.grammar other.grammar", &[]), "1\n");
}

#[rstest]
#[case("Exported on Monday\n>x\nMKVLAAGIVG\nLLLAQ\n", "MKVLAAGIVGLLLAQ")]
#[case("Run 7\r\n\r\nby Ann, 2 May\r\n>x\r\nacgt\r\n", "ACGT")]
fn fasta_under_a_title_needs_its_format(#[case] file: &str, #[case] residues: &str) {
    let folder = Folder::new().with("f", file).with("f.fa", file);
    for name in ["f", "f.fa"] {
        folder.fails(&format!("expand {name}"), 2, &["--format fasta", "--format text"]);
        assert_eq!(folder.notes(&format!("expand {name} --format fasta"), &[]), residues);
    }
    folder.with("bare", "ACGT\n").fails("expand bare --format fasta", 2, &["header"]);
}

#[test]
fn gaps_are_dropped_from_files_and_on_request_from_the_rest() {
    let folder = Folder::new()
        .with("f", ">x\nAC--GT\n>y\nACG.T\n")
        .with("bare", "a-cgt\n")
        .with("g.grammar", "S -> \"A-CGT\"")
        .with("text", "a - b");
    assert_eq!(folder.notes("matrix f", &[]), "\tx\ty\nx\t0\t0\ny\t0\t0\n");
    assert_eq!(folder.notes("matrix f --keep-gaps", &[]), "\tx\ty\nx\t0\t3\ny\t3\t0\n");
    assert_eq!(folder.notes("distance f bare --record-a x", &[]), "0\n");
    assert_eq!(folder.notes("distance f g.grammar --record-a x", &["--ungap"]), "1\n");
    assert_eq!(folder.notes("distance f g.grammar --record-a x --ungap", &[]), "0\n");
    assert_eq!(folder.notes("expand text --ungap", &["not residues"]), "a - b");
    assert_eq!(folder.notes("distance --literal A-C AC", &[]), "1\n");
    assert_eq!(folder.notes("distance --literal A-C AC --ungap", &[]), "0\n");
}

#[rstest]
#[case("distance dna rna", "0\n")]
#[case("distance dna.slp rna.slp", "0\n")]
#[case("distance dna bare", "0\n")]
#[case("align rna dna", "0\n8=\n")]
#[case("matrix dna rna", "\td\tr\nd\t0\t0\nr\t0\t0\n")]
#[case("pairs rna dna --total", "total\t0\t0\t0\t0\t8\t0\n")]
#[case("search -e ATTAC rna", "0\t2\t7\tr\n")]
#[case("search -e auuac dna", "0\t2\t7\td\n")]
#[case("search -e GUAAU dna --both-strands", "0\t2\t7\td\t-\n")]
#[case("search -e GTAAT rna --both-strands", "0\t2\t7\tr\t-\n")]
#[case("expand rna", "GGAUUACA")]
#[case("distance rna dna --cost-matrix without-u --gap 9", "0\n")]
#[case("distance rna dna --cost-matrix with-u --gap 9", "0.5\n")]
#[case("search rna dna --cost-matrix with-u --gap 9", "0.5\t0\t8\td\n")]
#[case("search -e AUUAC dna rna", "0\t2\t7\tdna:d\n0\t2\t7\trna:r\n")]
#[case("distance seleno threo --format fasta", "1\n")]
#[case("search -e GCUG seleno --format fasta", "0\t3\t7\ts\n")]
fn u_is_t_among_bases(#[case] command: &str, #[case] expected: &str) {
    let folder = Folder::new()
        .with("dna", ">d\nGGATTACA\n")
        .with("rna", ">r\nggauuaca\n")
        .with("bare", "GGAUUACA\n")
        .with("seleno", ">s\nMLQGCUG\n")
        .with("threo", ">t\nMLQGCTG\n")
        .with("without-u", "A C G T\nA 0 1 1 1\nC 1 0 1 1\nG 1 1 0 1\nT 1 1 1 0\n")
        .with("with-u", "A C G T\nA 0 1 1 1\nC 1 0 1 1\nG 1 1 0 1\nU 1 1 1 0.25\n");
    folder.prints("compress dna -o dna.slp");
    folder.prints("compress rna -o rna.slp");
    assert_eq!(folder.notes(command, &[]), expected);
}

#[test]
fn a_matrix_may_have_its_own_gaps() {
    let folder =
        Folder::new().with("scores", "A -\nA 2 -9\n- -7 0").with("costs", "A -\nA 0 9\n- 9 0");
    let folder = folder.with("none", "A\nA 2").with("rewards", "A -\nA 2 1\n- 1 0");
    assert_eq!(folder.notes("distance --literal AA A --score-matrix scores", &[]), "-7\n");
    assert_eq!(folder.notes("distance --literal A AA --score-matrix scores", &[]), "-5\n");
    folder.fails("distance --literal AA A --score-matrix scores --gap 1", 2, &["leave out --gap"]);
    folder.fails("distance --literal AA A --cost-matrix costs --gap 1", 2, &["leave out --gap"]);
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
    assert_eq!(
        folder.notes("distance whole latin --unit line --encoding utf-8,cp1252", &[]),
        "0\n"
    );
}
