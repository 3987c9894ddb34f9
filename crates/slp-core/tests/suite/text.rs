//! The text format: what it accepts, what it refuses, and round trips.

use rstest::rstest;
use slp_core::text::{self, ReadError, WriteError};
use slp_core::{Alphabet, Builder, Slp, Symbol};

fn flat(symbols: impl IntoIterator<Item = u32>, alphabet: Alphabet) -> Slp {
    let mut builder = Builder::new();
    let parts: Vec<_> = symbols.into_iter().map(|id| builder.terminal(Symbol(id))).collect();
    let root = builder.concat(&parts).unwrap();
    builder.finish(root, alphabet)
}

#[rstest]
#[case::items("U -> \"AC\" \"T\"\nS -> U^2 \"G\" U\n", "ACTACTGACT")]
#[case::last_rule_wins("A -> \"a\"\nB -> A A\nC -> \"c\"", "c")]
#[case::comments("# one\n\n  S -> \"a#b\" # two \"\n# three", "a#b")]
#[case::windows("\u{FEFF}A -> \"a\"\r\n\r\nS -> A A\r\n", "aa")]
#[case::tight("1_é->\"a\"\"b\"^2\nS->1_é\"c\"\t1_é ^ 1", "abbcabb")]
#[case::escapes(r#"S -> "\"\\\/\b\f\n\r\t\u00E9\ud83d\ude00""#, "\"\\/\u{8}\u{c}\n\r\té😀")]
#[case::empty("S -> \"\"", "")]
#[case::empty_parts("E -> \"a\"^0\nS -> E \"b\" E^5 \"\"^9", "b")]
fn reads(#[case] grammar: &str, #[case] expected: &str) {
    let slp = text::read(grammar.as_bytes()).unwrap();
    assert!(slp.symbols().eq(expected.chars().map(Symbol::from)));
}

#[rstest]
#[case::forward(b"A -> \"a\"\nB -> A C\nC -> B", 2, "`C` is not defined")]
#[case::itself(b"\n# note\nA -> A", 3, "`A` is not defined")]
#[case::twice(b"A -> \"a\"\nA -> \"b\"", 2, "already defined on line 1")]
#[case::no_arrow(b"A = \"a\"", 1, "expected `->`")]
#[case::no_name(b"-> \"a\"", 1, "a rule's name")]
#[case::no_items(b"A ->\n", 1, "found the end of the line")]
#[case::open_string(b"A -> \"a\r\nb\"", 1, "closing quote")]
#[case::bad_escape(br#"A -> "\x""#, 1, "found 'x'")]
#[case::short_escape(br#"A -> "\u12""#, 1, "four hexadecimal")]
#[case::lone_surrogate(br#"A -> "\ud83d""#, 1, "surrogate")]
#[case::unmatched_surrogate(br#"A -> "\ud83d\u0041""#, 1, "surrogate")]
#[case::negative_power(b"A -> \"a\"^-1", 1, "whole number")]
#[case::exponent(b"e6 -> \"a\"\nS -> e6^1e6", 2, "whole number")]
#[case::two_powers(b"A -> \"a\"^2^3", 1, "found '^'")]
#[case::latin_1(b"A -> \"\xE9\"", 1, "UTF-8")]
#[case::wide_byte(b"%bytes\nA -> \"\\u0100\"", 2, "not a byte")]
#[case::late_directive(b"A -> \"a\"\n%bytes", 2, "found '%'")]
#[case::too_long(b"A -> \"ab\"^4611686018427387904\nB -> A \"a\"", 2, "limit")]
#[case::huge_power(b"A -> \"a\"^99999999999999999999", 1, "limit")]
fn refuses(#[case] grammar: &[u8], #[case] line: u64, #[case] cause: &str) {
    let error = text::read(grammar).unwrap_err();
    let message = error.to_string();
    assert!(message.starts_with(&format!("line {line}: ")) && message.contains(cause), "{message}");
    assert_eq!((error.line(), error.is_limit()), (Some(line), cause == "limit"));
}

#[test]
fn a_file_without_rules_is_not_the_empty_string() {
    assert!(matches!(text::read(&b"# nothing\n"[..]), Err(ReadError::NoRules)));
}

#[test]
fn reads_a_million_items_on_one_line() {
    let grammar = format!("A -> \"a\"\nS ->{}", " A \"b\"^2".repeat(500_000));
    let slp = text::read(grammar.as_bytes()).unwrap();
    assert_eq!(slp.symbol_counts(), [('a'.into(), 500_000), ('b'.into(), 1_000_000)]);
    assert_eq!(slp.depth(), 21);
}

#[rstest]
#[case::empty(flat([], Alphabet::chars()))]
#[case::characters(flat((0..0x3100).chain([0xFEFF, 0x1F600, 0x10FFFF]), Alphabet::chars()))]
#[case::bytes(flat(0..256, Alphabet::bytes()))]
fn a_written_grammar_reads_back_rule_for_rule(#[case] slp: Slp) {
    let mut file = Vec::new();
    text::write(&slp, &mut file).unwrap();
    let copy = text::read(&file[..]).unwrap();
    assert!(copy.variables().map(|v| copy.rule(v)).eq(slp.variables().map(|v| slp.rule(v))));
    assert_eq!(copy.alphabet(), slp.alphabet());
}

#[test]
fn writing_reports_what_it_cannot_store() {
    let mut file = Vec::new();
    let ids = text::write(&flat([1], Alphabet::ids()), &mut file);
    assert!(matches!(ids, Err(WriteError::UnsupportedAlphabet)));
    let stray = text::write(&flat([1, 256], Alphabet::bytes()), &mut file);
    assert!(matches!(stray, Err(WriteError::UnknownSymbol(Symbol(256)))));
    assert!(file.is_empty());

    let full = text::write(&flat([1], Alphabet::bytes()), &mut [0_u8; 4][..]);
    assert!(matches!(full, Err(WriteError::Io(_))));
}

#[test]
fn files_of_version_1_open() {
    let read = |file: &[u8]| slp_core::text::read(file).unwrap();
    let (bytes, chars) = (
        read(include_bytes!("../fixtures/v1-bytes.grammar")),
        read(include_bytes!("../fixtures/v1-chars.grammar")),
    );
    assert!(bytes.symbols().eq(b"\0\xff\0\xff\"\\\n".map(Into::into)));
    assert!(chars.symbols().eq("aéaé😀\t\"".chars().map(Into::into)));
    assert_eq!(
        [bytes, chars].map(|slp| slp.alphabet().unit()),
        [slp_core::Unit::Byte, slp_core::Unit::Char].map(Some)
    );
}

#[test]
fn the_copy_of_a_file_keeps_its_mark_and_its_unit() {
    let file = include_bytes!("../fixtures/v2-copy.grammar");
    let (slp, mut written) = (text::read(&file[..]).unwrap(), Vec::new());
    assert!(slp.is_file_copy() && slp.symbols().eq(b"a\r\na\r\n".map(Into::into)));
    text::write(&slp, &mut written).unwrap();
    assert_eq!((&written[..], slp.alphabet()), (&file[..], &Alphabet::bytes()));
}
