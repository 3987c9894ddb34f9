//! A message names only options that its command has.

use rstest::rstest;

use crate::folder::Folder;

/// Each of these is refused by some command, with a hint of its own.
const FAULTY: [(&str, &[u8]); 15] = [
    ("bad.grammar", b"@top Program"),
    ("huge.grammar", b"A -> \"a\"^4294967296\nS -> A^4294967296"),
    ("cut.gz", b"\x1F"),
    ("damaged", b"\x1F\x8B but no gzip at all"),
    ("latin.grammar", b"S -> \"caf\xE9\""),
    ("cut.grammar", b"\xFF\xFES"),
    ("utf32.grammar", b"\xFF\xFE\0\0"),
    ("nul", b"a\0b\0"),
    ("quoted", b"> are you there\nyes\n"),
    ("titled", b"title\n>x\nACGT\n"),
    ("two.fa", b">x\nA\n>y\nC\n"),
    ("odd.fa", b">x\nA?\n"),
    ("two-ways.lz77", &[0; 80]),
    ("alone.R", b"\x04\0\0\0ACGT"),
    ("words.slp", b""),
];

#[rstest]
#[case("distance FILE text")]
#[case("align FILE text")]
#[case("diff FILE text")]
#[case("search FILE text")]
#[case("matrix FILE text")]
#[case("pairs FILE text --lines")]
#[case("plot FILE text -o out.svg")]
#[case("compress FILE -o out.slp --unit line")]
#[case("expand FILE --unit line")]
#[case("info FILE")]
fn a_hint_names_only_options_of_its_command(#[case] arguments: &str) {
    let folder = FAULTY.iter().fold(Folder::new(), |folder, (name, file)| folder.with(name, file));
    let folder = folder.with("text", "some text\n");
    folder.prints("compress text --unit word -o words.slp");
    let help = folder.prints(&format!("{} --help", arguments.split(' ').next().unwrap()));
    let options = |text: &str| {
        let words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        Vec::from_iter(words.filter(|word| word.starts_with("--")).map(str::to_owned))
    };
    let entries = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
    let own = Vec::from_iter(entries.filter_map(|entry| options(entry).into_iter().next()));
    let mut named = 0;
    for (name, _) in FAULTY {
        let said = folder.run(&arguments.replace("FILE", name), b"").stderr;
        for option in options(&String::from_utf8(said).unwrap()) {
            assert!(own.contains(&option), "{name}: {option}");
            named += 1;
        }
    }
    assert!(named >= 4, "only {named} options were named");
}

#[test]
fn diff_is_told_its_own_way_out() {
    let folder = Folder::new().with("a.grammar", "@top Program").with("cut.gz", b"\x1F");
    folder.fails("diff a.grammar a.grammar", 2, &["--text"]);
    folder.fails("diff cut.gz cut.gz", 2, &["--raw"]);
}
