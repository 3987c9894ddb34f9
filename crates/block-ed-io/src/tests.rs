//! Each layer gives the right answer wherever its chunks are cut.

use std::io::BufReader;

use block_ed::Unit;
use unicode_normalization::UnicodeNormalization;

use crate::content::Content;
use crate::format::Format;
use crate::options::{Choice, Options};
use crate::parse::nfc::Nfc;
use crate::parse::select::Select;
use crate::parse::sequences::Sequences;
use crate::parse::text::Text;
use crate::parse::utf8::{Strays, Utf8};
use crate::sink::pump;
use crate::symbols::collector::Collector;
use crate::symbols::copier::Copier;
use crate::symbols::probe;

const CHUNK_SIZES: [usize; 5] = [1, 2, 3, 7, 1000];

fn collector(unit: Unit) -> Collector {
    Collector::new(Format::Text, &Options::new().unit(unit))
}

fn into_text(collector: Collector) -> String {
    match collector.into_content().unwrap().0 {
        Content::Chars(text) => text,
        other => panic!("{other:?} is not text"),
    }
}

fn random_text(rng: &mut fastrand::Rng, parts: &[&str]) -> String {
    (0..rng.usize(..30)).map(|_| parts[rng.usize(..parts.len())]).collect()
}

#[test]
fn text_matches_replacing_crlf() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let file = random_text(&mut rng, &["a", "é", "😀", "\r", "\n"]);
        for size in CHUNK_SIZES {
            let mut collector = collector(Unit::Char);
            let reader = BufReader::with_capacity(size, file.as_bytes());
            pump(reader, &mut Utf8::new(Strays::MayBeBinary, &mut Text::new(&mut collector)))
                .unwrap();
            assert_eq!(into_text(collector), file.replace("\r\n", "\n"));
        }
    }
}

/// Letters, accents of two classes, Hangul's jamo, a sign that NFC replaces, and a vowel that joins another.
const ACCENTED: [&str; 12] = [
    "e", "é", "\u{301}", "\u{323}", "\u{1100}", "\u{1161}", "\u{11A8}", "\u{212B}", "\u{9C7}",
    "\u{9BE}", "\r", "\n",
];

#[test]
fn text_is_normalised_as_a_whole() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..500 {
        let file = random_text(&mut rng, &ACCENTED);
        for size in CHUNK_SIZES {
            let mut collector = collector(Unit::Char);
            pump(BufReader::with_capacity(size, file.as_bytes()), &mut Nfc::new(&mut collector))
                .unwrap();
            assert_eq!(into_text(collector), String::from_iter(file.nfc()));
        }
    }
}

#[test]
fn a_copy_is_exact_and_has_characters_only_if_reading_changes_nothing() {
    let (mut rng, options) = (fastrand::Rng::with_seed(7), Options::new());
    let parts =
        Vec::from_iter(ACCENTED.iter().chain(&["\u{FEFF}", "\0"]).map(|part| part.as_bytes()));
    let parts = [&parts[..], &[b"\xFF", b"\xC3"]].concat();
    for _ in 0..2000 {
        let file =
            Vec::from_iter((0..rng.usize(..6)).flat_map(|_| rng.choice(&parts).unwrap().to_vec()));
        let is_clean = str::from_utf8(&file).is_ok_and(|text| {
            text.nfc().eq(text.chars())
                && !(text.starts_with('\u{FEFF}') || text.contains('\0') || text.contains("\r\n"))
        });
        for size in CHUNK_SIZES {
            let mut copier = Copier::new(&options);
            pump(BufReader::with_capacity(size, &file[..]), &mut copier).unwrap();
            let copy = copier.into_content().unwrap().0;
            assert_eq!(copy.as_bytes().unwrap(), file);
            assert_eq!(matches!(copy, Content::Chars(_)), is_clean, "{file:?}");
        }
    }
}

#[test]
fn fasta_matches_a_reading_by_lines() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let parts = ["ACGT", "n", "*", " ", "\r", "\n", "\r\n", "\n>x é", "\r; 1"];
        let file = format!(">first\n{}", random_text(&mut rng, &parts));
        let lines = file.split(['\r', '\n']).filter(|line| !line.starts_with(['>', ';']));
        let expected = lines.collect::<String>().replace(' ', "").to_uppercase();
        assert_records(&file, Format::Fasta, file.matches('>').count(), &expected);
    }
}

#[test]
fn fastq_is_told_apart_by_counting_qualities() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..500 {
        let (ending, width) = (["\n", "\r\n", "\r", " \n\n"][rng.usize(..4)], rng.usize(1..40));
        let wrap = |text: &str| {
            let lines =
                text.as_bytes().chunks(width).map(|line| String::from_utf8_lossy(line) + ending);
            lines.collect::<String>()
        };
        let reads: Vec<String> =
            (0..rng.usize(..4)).map(|_| random_text(&mut rng, &["A", "c", "N"])).collect();
        let records = reads.iter().map(|read| {
            let qualities: String =
                read.chars().map(|_| rng.choice(['@', '+', 'I', ';']).unwrap()).collect();
            format!("@r 1{ending}{}+r 1{ending}{}", wrap(read), wrap(&qualities))
        });
        assert_records(
            &records.collect::<String>(),
            Format::Fastq,
            reads.len(),
            &reads.concat().to_uppercase(),
        );
    }
}

fn assert_records(file: &str, format: Format, count: usize, residues: &str) {
    for size in CHUNK_SIZES {
        let mut collector = collector(Unit::Char);
        let select = Select::new(&Choice::All, &mut collector);
        let mut sequences = Sequences::new(format, &Options::new(), select);
        let reader = BufReader::with_capacity(size, file.as_bytes());
        pump(reader, &mut sequences).unwrap();
        assert_eq!(sequences.sink().count(), count as u64, "{file:?}");
        assert_eq!(into_text(collector), residues, "{file:?}");
    }
}

#[test]
fn tokens_match_the_standard_splits() {
    let mut rng = fastrand::Rng::with_seed(3);
    let parts = ["a", "\0", "é", "1234567", " ", "\u{A0}", "\x0B", "\n", "\n"];
    for _ in 0..100 {
        let file = random_text(&mut rng, &parts);
        let words: Vec<&str> = file.split_whitespace().collect();
        for (unit, expected) in [(Unit::Word, words), (Unit::Line, file.lines().collect())] {
            for size in CHUNK_SIZES {
                let mut collector = collector(unit);
                pump(BufReader::with_capacity(size, file.as_bytes()), &mut collector).unwrap();
                let content = collector.into_content().unwrap().0;
                let alphabet = content.alphabet();
                let symbols = content.slice(0..content.len()).unwrap();
                let found = symbols.map(|s| alphabet.dictionary().unwrap().token(s).unwrap());
                assert!(found.eq(expected.iter().map(|token| token.as_bytes())), "{file:?}");
            }
        }
    }
}

#[test]
fn the_probe_tells_repeats_from_noise() {
    let mut rng = fastrand::Rng::with_seed(4);
    let noise: Vec<u8> = (0..100_000).map(|_| rng.u8(..4)).collect();
    assert!(!probe::is_repetitive(&noise, u32::from));
    assert!(probe::is_repetitive(&noise.repeat(2), u32::from));
    assert!(probe::is_repetitive(&[0_u8; 100_000], u32::from));
}
