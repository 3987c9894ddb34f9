//! A file gives the symbols that its owner means, or an error.

use rstest::rstest;

use crate::folder::{Folder, gzip};

#[rstest]
#[case::fasta(b">x y\nAC\nGT\n", "", "ACGT")]
#[case::untidy_fasta(b"\xEF\xBB\xBF\r\n; note\r\n>caf\xE9\r\nac g\r\n\r\n;more\rt*", "", "ACGT*")]
#[case::protein(b">p\nMEEPQSDPSV LSPL\n", "", "MEEPQSDPSVLSPL")]
#[case::kept_case(b">x\nacGT\n", " --keep-case", "acGT")]
#[case::empty_record(b">x\n>y\nAC", " --record x", "")]
#[case::groups(b">p\nMEE PQS DP\n", " --format fasta", "MEEPQSDP")]
#[case::comments(b"# a\n#b\n>x\nAC\n# c\n", "", "AC")]
#[case::commented_fastq(b"# a\n@r\nAC\n+\n#I\n", "", "AC")]
#[case::markdown(b"# Title\n> a quotation\nand more\n", "", "# Title\n> a quotation\nand more\n")]
#[case::positions(b">x\n      10\n 1 acgtacgtac gt 12\n13\tac\n", "", "ACGTACGTACGTAC")]
#[case::empty_first_read(b"@r\n\n+\n\n@s\nACGT\n+s\nIIII\n", " --record s", "ACGT")]
#[case::joined_marks(b"\xEF\xBB\xBF>a\r\nAC\r\n\xEF\xBB\xBF>b\r\nGT\r\n", " --record b", "GT")]
#[case::joined_fastq(b"@a\nA\n+\nI\n\xEF\xBB\xBF@b\nG\n+\nI\n", " --record b", "G")]
#[case::ungapped(b">x\nA-C.G\n", "", "ACG")]
#[case::gapped(b">x\nA-C.G\n", " --keep-gaps", "A-C.G")]
#[case::ungapped_fastq(b"@x\nA-C\n+\nIII\n", "", "AC")]
#[case::ungapped_text(b"a-c\ng.t\n", " --ungap", "ACGT")]
#[case::ungapped_grammar(b"S -> \"A-C\"^2 \"..\"\n", " --ungap", "ACAC")]
#[case::bare(b"ac gt\nAC\n", " --format residues", "ACGTAC")]
#[case::cp932(b"\x93\xFA\x96\x7B", " --encoding CP932", "日本")]
#[case::mac_roman(b"\x8E", " --encoding mac_roman", "é")]
#[case::code_page(b"\xC4", " --encoding win-1251", "Д")]
#[case::fastq(b"@r\nac\nGT\n+r\n@+\n+I\n", "", "ACGT")]
#[case::fastq_record(b"@r\nAC\n+\n@I\n@s\n\n+\n\n@t\nG\n+\n+", " --record t", "G")]
#[case::utf16_fasta(b"\xFF\xFE>\0x\0\r\0\n\0a\0C\0", "", "AC")]
#[case::utf16(b"\xFE\xFF\0a\0\r\0\n\xD8\x3D\xDE\0", "", "a\n😀")]
#[case::unmarked_utf16(b"\0t\0e\0x\0t\0\xE9", " --encoding utf-16be", "texté")]
#[case::accents(b"e\xCC\x81\r\n", "", "é\n")]
#[case::named_encoding(b"caf\xE9 \x80", " --encoding windows-1252", "café €")]
#[case::mark_beats_encoding(b"\xEF\xBB\xBFcaf\xC3\xA9", " --encoding latin-1", "café")]
#[case::certain_encoding(b"\xC3\xA9", " --encoding latin1,utf-8", "Ã©")]
#[case::named_utf16(b"\x34\x04\x30\x04", " --encoding utf-16-le", "да")]
#[case::shift_jis(b"\x93\xFA\x96\x7B", " --encoding shift_jis", "日本")]
#[case::grammar_with_returns(b"# note\rS -> \"ab\"\rT -> S S\r", "", "abab")]
#[case::unix_compress(b"\x1f\x9d\x90\x61\xc4\x04\x1c\x08", "", "abababa")]
#[case::fasta_in_unix_compress(b"\x1f\x9d\x90\x3e\xf0\x28\x08\x03", "", "A")]
#[case::tiny(b"\x1f", "", "\x1f")]
#[case::not_fastq_either(b"@ann\nthanks\n+1\nbye\n", "", "@ann\nthanks\n+1\nbye\n")]
#[case::record_by_name(b">x\nAA\n>y more\nCC\n>z\nGG", " --record y", "CC")]
#[case::record_by_number(b">x\nAA\n>y\nCC\n", " --record 2", "CC")]
#[case::name_before_number(b">2\nAA\n>1\nCC\n", " --record 2", "AA")]
#[case::forced_fasta(b">x\n0110\n", " --format fasta", "0110")]
#[case::forced_text(b">x\nac\n", " --format text", ">x\nac\n")]
#[case::unit_turns_fasta_off(b">x\r\nac\n", " --unit char", ">x\nac\n")]
#[case::text(b"\xEF\xBB\xBFa\r\nb\r\xC3\xA9\n", "", "a\nb\ré\n")]
#[case::bytes_unchanged(b"\xEF\xBB\xBFa\r\n", " --unit byte", "\u{FEFF}a\r\n")]
#[case::empty(b"", "", "")]
#[case::not_bzip2(b"BZh9 is text", "", "BZh9 is text")]
#[case::not_fastq(b"@ann\nhi there\n+1\n", "", "@ann\nhi there\n+1\n")]
#[case::not_a_grammar(b"a -> b\n", "", "a -> b\n")]
#[case::grammar(b"# note\nS -> \"ab\"^2\n", "", "abab")]
#[case::binary(b"a\0\r\n", "", "a\0\r\n")]
fn reads_files_pipes_and_gzip_alike(
    #[case] file: &[u8],
    #[case] options: &str,
    #[case] symbols: &str,
) {
    let (first, second) = file.split_at(file.len() / 2);
    let members = [gzip(first), gzip(""), gzip(second)].concat();
    let folder = Folder::new().with("plain", file).with("packed", &members);
    assert_eq!(folder.prints(&format!("expand plain{options}")), symbols);
    assert_eq!(folder.prints(&format!("expand packed{options}")), symbols);
    assert_eq!(folder.run(&format!("expand -{options}"), &members).stdout, symbols.as_bytes());
}

#[rstest]
#[case("f", b">x\nA\n>y\nC\n", &["2 records", "--record-b", "\"y\""])]
#[case("f", b">x\r\nAC\r\nG7\r\n", &["line 3", "`7`", "--format"])]
#[case("f.fa", b">x\nAC>Y\nGT\n", &["line 2", "`>`"])]
#[case("f.fa", b"ACGT\n", &["line 1", "header", "--format text"])]
#[case("f", b"> are you there\nyes I am\n", &["prose", "--format"])]
#[case("f", b"> only a quotation\n", &["prose", "--format"])]
#[case("f", b">note\nthanks\n", &["prose"])]
#[case("f", b">Question\nI AM HERE NOW\n", &["prose"])]
#[case("f.fa", b">x\nAC\0\0", &["line 2", "`\\x00`"])]
#[case("f", b">_<\n", &["prose"])]
#[case("f", b"@r\nAC\nGT\n+\nIII\n", &["line 5", "4 residues has 3 qualities"])]
#[case("f", b"@r\nAC\n+\nIII\n", &["line 4", "2 residues has 3 qualities"])]
#[case("f.fq", b"@r\nAC\n@s\nAC\n+\nII\n", &["line 3", "no `+`"])]
#[case("f.fq", b"@r\nAC", &["line 2", "cut off"])]
#[case("f", b"ok\ncaf\xE9 noir\n", &["line 2", "encoding", "--unit byte"])]
#[case("f", b"\xFF\xFE\0\0a\0\0\0", &["UTF-32", "iconv"])]
#[case("f", b"\0\0\xFE\xFF\0\0\0a", &["UTF-32"])]
#[case("f", b"t\0e\0x\0t\0", &["NUL", "--encoding", "--unit byte"])]
#[case("f.fa", b"\0>\0x\0\n\0A", &["--encoding"])]
#[case("f", b"cut \xC3", &["line 1", "encoding"])]
#[case("f", b"\xFF\xFEa\0\n\0b", &["line 2", "UTF-16"])]
#[case("f", b"\xFF\xFE\0\xD8a\0", &["line 1", "UTF-16"])]
#[case("f", b"\x04\x22\x4D\x18", &["LZ4", "cut off"])]
#[case("f.fa", b">x\n40 40 38\n", &["line 2", "`3`"])]
#[case("f.fa", b">x\n0110\n>y\nA\n", &["line 3", "`0`"])]
#[case("f.fa", b">x\nAC\n\xEF\xBBGT\n", &["line 3", "`\\xef`"])]
#[case("f", b"\xC3\xA9\n\xFF\n", &["line 2", "encoding", "--unit line"])]
#[case("f", b"\x1F\x9D\x90a", &[".Z", "cut off"])]
#[case("f.R", b"\x04\0\0\0ACGT", &["RePair", "f.C"])]
#[case("f.slp", b"any", &["binary grammar"])]
#[case("f.slp", b"", &["cut off"])]
#[case("f.lz77", &[0; 80], &["two ways", "--format lz77-40"])]
#[case("f.grammar", b"A -> \"a\"\nB -> A B\n", &["line 2", "`B`"])]
fn refuses_with_the_cause(#[case] name: &str, #[case] file: &[u8], #[case] phrases: &[&str]) {
    let folder = Folder::new().with("good", "text").with(name, file);
    folder.fails(
        &format!("distance good {name}"),
        2,
        &[&[&format!("{name}: ")[..]], phrases].concat(),
    );
}

#[test]
fn a_record_must_be_one_that_exists() {
    let folder = Folder::new().with("f", ">x\nAA\n>x\nCC\n>y\nAC\n").with("text", "AC");
    assert_eq!(folder.prints("distance f f --record-a 2 --record-b y"), "1\n");
    folder.fails("distance f text --record-a z", 2, &["no record is named \"z\"", "--record-a"]);
    folder.fails("distance f text --record-a x", 2, &["2 records are named"]);
    folder.fails("distance f text --record-a 4", 2, &["no record 4"]);
    folder.fails("distance text text --record-b 1", 2, &["no records", "--record-b"]);
}

#[test]
fn reads_lines_longer_than_a_chunk() {
    let mut rng = fastrand::Rng::with_seed(3);
    let residues: String =
        (0..300_000).map(|_| rng.choice(['A', 'C', 'G', 'T']).unwrap()).collect();
    let packed = gzip(format!(">x\n{residues}"));
    let folder = Folder::new().with("whole", &packed).with("cut", &packed[..packed.len() - 1]);
    assert!(folder.prints("expand whole") == residues);
    folder.fails("expand cut", 2, &["cut off"]);
}

#[test]
fn a_late_nul_makes_a_file_binary() {
    let start = "é\r\n".repeat(20_000);
    let folder = Folder::new().with("text", &start).with("binary", format!("{start}é\0"));
    folder.fails("distance text binary", 2, &["binary: it holds NUL bytes", "text is text"]);
    assert_eq!(folder.notes("distance text binary --unit byte", &[]), "3\n");
    let output = folder.run("distance binary -", format!("{start}\0").as_bytes());
    assert_eq!(output.stdout, b"2\n");
    assert!(String::from_utf8(output.stderr).unwrap().contains("binary holds NUL bytes"));
}

#[test]
fn a_nul_after_bad_utf8_still_makes_it_binary() {
    let file = [&b"\xE9"[..], &[b'a'; 100_000], b"\0"].concat();
    assert_eq!(Folder::new().with("f", &file).run("expand f", b"").stdout, file);
}

#[test]
fn wide_text_may_be_cut_anywhere_by_chunks() {
    let text = "a😀é\n".repeat(30_000);
    let file: Vec<u8> =
        "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    assert!(Folder::new().with("f", file).prints("expand f") == text);
}

#[test]
fn a_matrix_is_decoded_like_any_text() {
    let folder =
        Folder::new().with("m.csv", b"Co\xFBts\n;\xE9t\xE9;hiver\n\xE9t\xE9;0;0,5\nhiver;2;0\n");
    let command = "distance --literal été hiver --unit word --cost-matrix m.csv --gap 3";
    folder.fails(command, 2, &["m.csv: line 1", "--encoding"]);
    assert_eq!(folder.prints(&format!("{command} --encoding latin1")), "0.5\n");
}
