//! The copy of a file reads on its rules as the file reads as a stream.

use block_ed::{Comparer, Scheme, Search, Unit, compress};
use fastrand::Rng;

use crate::{Charset, Cursor, Encoding, Ignore, Loaded, Options, Reader};

const PARTS: [&[u8]; 15] = [
    b"a",
    b"Ke",
    b"\n",
    b"\n",
    b"\r\n",
    b"\r",
    b" ",
    "é".as_bytes(),
    "e\u{301}".as_bytes(),
    "\u{323}".as_bytes(),
    "\u{212A}".as_bytes(),
    "\u{2003}".as_bytes(),
    "上😀".as_bytes(),
    b"\xE9",
    b"\0",
];

/// It starts with a word, so that it is never taken for another format.
fn random_file(rng: &mut Rng) -> Vec<u8> {
    let parts =
        Vec::from_iter(PARTS.into_iter().filter(|part| {
            rng.u8(..4) > if part.len() == 1 && part[0] % 0xE9 == 0 { 2 } else { 0 }
        }));
    let text = (0..rng.usize(..60)).flat_map(|_| rng.choice(&parts).copied().unwrap_or_default());
    let text = Vec::from_iter(b"x, ".iter().chain(text).copied());
    match (rng.u8(..6), String::from_utf8_lossy(&text)) {
        (0, _) => ["\u{FEFF}".as_bytes(), &text].concat(),
        (1, text) => {
            [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect()
        }
        _ => text.clone(),
    }
}

fn random_options(rng: &mut Rng) -> Options {
    let options = match rng.choice(Unit::ALL).filter(|_| rng.u8(..5) > 0) {
        Some(Unit::Line) if rng.bool() => Options::new().exact_lines(),
        unit => Options::new().unit(unit.copied()),
    };
    let named =
        rng.choice(["windows-1252", "shift_jis", "gb18030"]).and_then(Encoding::named).unwrap();
    let charset = [Charset::Shared(named), Charset::Certain(named)].get(rng.usize(..8)).copied();
    options.charset(charset.unwrap_or_default()).ignore(Ignore::new().case(rng.u8(..4) == 0))
}

fn readers<'a>(file: &'a [u8], options: &Options, rng: &mut Rng) -> [Reader<'a>; 2] {
    let scheme = [Scheme::Local, Scheme::RePair, Scheme::Lzw][rng.usize(..3)];
    let copy = compress(file, scheme).unwrap().into_file_copy();
    [Reader::new("file", file, options), Reader::of_grammar("file", &copy, options)]
}

fn seen(loaded: &Loaded) -> String {
    let [shown, compared] = [&loaded.content, loaded.compared()].map(|content| {
        let mut cursor = Cursor::new(content);
        Vec::from_iter((0..content.len()).map(|_| cursor.spell().to_vec()))
    });
    format!("{shown:?} {compared:?} {:?} {:?}", loaded.record, loaded.line().unwrap())
}

#[test]
fn a_copy_gives_the_string_the_notes_and_the_errors_of_its_file() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..4000 {
        let (file, options) = (random_file(rng), random_options(rng));
        let [plain, stored] = readers(&file, &options, rng).map(|reader| {
            reader
                .read()
                .map(|loaded| (seen(&loaded), loaded.notes))
                .map_err(|error| error.to_string())
        });
        assert_eq!(plain, stored, "{:?} {options:?}", file.escape_ascii().to_string());
    }
}

#[test]
fn a_copy_gives_the_records_of_its_file() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..3000 {
        let (file, unit) =
            (random_file(rng), rng.choice(Unit::ALL).filter(|_| rng.bool()).copied());
        let options = Options::new()
            .unit(unit)
            .line_records(true)
            .keep_lines(rng.bool())
            .keep_blank_end(rng.bool());
        let [plain, stored] = readers(&file, &options, rng).map(|reader| {
            let records =
                reader.records().and_then(|records| records.collect::<Result<Vec<_>, _>>());
            records
                .map(|all| Vec::from_iter(all.iter().map(seen)))
                .map_err(|error| error.to_string())
        });
        assert_eq!(plain, stored, "{:?} {options:?}", file.escape_ascii().to_string());
    }
}

#[test]
fn a_sieve_skips_no_line_with_a_hit() {
    let (rng, comparer, mut skipped) = (&mut Rng::with_seed(3), Comparer::new().threads(1), 0);
    for round in 0..1500 {
        let count = if round % 500 == 0 { 1500 } else { 1 };
        let file = Vec::from_iter(
            (0..count).flat_map(|_| random_file(rng)).filter(|&byte| byte != 0 && byte < 0xFE),
        );
        let options = Options::new()
            .unit((rng.u8(..4) == 0).then_some(Unit::Byte))
            .ignore(Ignore::new().case(rng.bool()));
        let pattern = String::from_iter(
            (0..rng.usize(1..5)).map(|_| ["a", "Ke", "k", "é", " ", "上"][rng.usize(..6)]),
        );
        let pattern = Loaded::literal("pattern", pattern.as_bytes(), &options).unwrap();
        let searcher = comparer.searcher([pattern.input()], Search::within(rng.u32(..3))).unwrap();
        let Some(sieve) = searcher.sieve() else { continue };
        let options = options.line_records(true).keep_lines(true);
        let [plain, stored] = readers(&file, &options, rng).map(|reader| reader.records().unwrap());
        let with_hits = |lines: &mut dyn Iterator<Item = Loaded>| {
            let has_hit = |line: &Loaded| {
                searcher.list(&[line.input()], |_| std::ops::ControlFlow::Break(())).unwrap() > 0
            };
            Vec::from_iter(lines.filter(has_hit).map(|line| seen(&line)))
        };
        let all =
            Vec::from_iter(Reader::new("file", &file[..], &options).records().unwrap().flatten());
        let (lines, expected) = (all.len(), with_hits(&mut all.into_iter()));
        for mut records in [plain, stored] {
            records.sift(sieve.clone());
            let firsts = records
                .distinct_lines()
                .map(|lines| Vec::from_iter(lines.flat_map(|line| line.unwrap().line_number())));
            firsts.inspect(|firsts| records.retain_lines(firsts));
            let passed = Vec::from_iter(records.by_ref().flatten());
            skipped += lines - passed.len();
            assert_eq!(
                (with_hits(&mut passed.into_iter()), records.lines_passed()),
                (expected.clone(), lines as u64)
            );
        }
    }
    assert!(skipped > 5000, "{skipped}");
}
