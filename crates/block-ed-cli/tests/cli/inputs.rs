//! A file gives the symbols that its owner means, or an error.

use rstest::rstest;

use crate::folder::{Folder, gzip};

#[rstest]
#[case::fasta(b">x y\nAC\nGT\n", "", "ACGT")]
#[case::untidy_fasta(b"\xEF\xBB\xBF\r\n; note\r\n>caf\xE9\r\nac g\r\n\r\n;more\rt*", "", "ACGT*")]
#[case::protein(b">p\nMEEPQSDPSV LSPL\n", "", "MEEPQSDPSVLSPL")]
#[case::kept_case(b">x\nacGT\n", " --keep-case", "acGT")]
#[case::empty_record(b">x\n", "", "")]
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
#[case("f", b">x\nAC>Y\nGT\n", &["line 2", "`>`"])]
#[case("f.fa", b"ACGT\n", &["line 1", "header", "--format text"])]
#[case("f", b"> are you there\nyes I am\n", &["prose", "--format"])]
#[case("f", b"> only a quotation\n", &["prose", "--format"])]
#[case("f", b"@r\nAC\nGT\n+\nIIII\n", &["FASTQ"])]
#[case("f", b"ok\ncaf\xE9 noir\n", &["line 2", "encoding", "--unit byte"])]
#[case("f", b"cut \xC3", &["line 1", "encoding"])]
#[case("f", b"\xFF\xFEa\0", &["UTF-16"])]
#[case("f", b"\0t\0e\0x\0t", &["UTF-16"])]
#[case("f", b"\x28\xB5\x2F\xFD\0", &["zstd"])]
#[case("f", b"\xFD7zXZ\0", &["xz"])]
#[case("f", b"BZh91AY&SY", &["bzip2"])]
#[case("f", b"\x1F\x9D\x90", &[".Z"])]
#[case("f.R", b"\x04\0\0\0ACGT", &["RePair"])]
#[case("f.slp", b"any", &["binary grammar"])]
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
fn gzip_that_is_cut_off_or_damaged_is_an_error() {
    let mut packed = gzip(">x\nGATTACA\n");
    for len in 2..packed.len() {
        Folder::new().with("cut.gz", &packed[..len]).fails(
            "info cut.gz",
            2,
            &["cut.gz", "cut off"],
        );
    }
    let checksum = packed.len() - 8;
    packed[checksum] ^= 1;
    Folder::new().with("bad.gz", packed).fails("info bad.gz", 2, &["bad.gz", "damaged"]);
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
fn a_late_nul_makes_both_sides_bytes() {
    let start = "é\r\n".repeat(20_000);
    let folder = Folder::new().with("text", &start).with("binary", format!("{start}é\0"));
    for (arguments, input) in [("distance text binary", ""), ("distance binary -", &start)] {
        let output = folder.run(arguments, input.as_bytes());
        assert_eq!(output.stdout, b"3\n");
        assert!(String::from_utf8(output.stderr).unwrap().contains("binary holds NUL bytes"));
    }
}
