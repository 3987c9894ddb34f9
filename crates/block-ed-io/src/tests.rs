//! Each layer gives the right answer wherever its chunks are cut.

use std::io::BufReader;

use block_ed::Unit;

use crate::content::Content;
use crate::format::Format;
use crate::options::{Choice, Options};
use crate::parse::select::Select;
use crate::parse::sequences::Sequences;
use crate::parse::text::Text;
use crate::parse::utf8::{Strays, Utf8};
use crate::sink::pump;
use crate::symbols::collector::Collector;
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
