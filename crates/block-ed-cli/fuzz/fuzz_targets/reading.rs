//! The command's reading layers as a whole. Plain text is compared with the standard splits.
#![no_main]
#![allow(dead_code, unused_imports)]

#[path = "../../src/failure.rs"]
mod failure;
#[path = "../../src/output.rs"]
mod output;
#[path = "../../src/read/mod.rs"]
mod read;
#[path = "../../src/visible.rs"]
mod visible;

use std::sync::LazyLock;

use block_ed::Unit;
use clap::ValueEnum;
use read::{Budget, Charset, Choice, Format, Loaded, Reader, Settings};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // Four bytes choose the options, and a `0` leaves each at its default.
    let Some((choices, file)) = data.split_first_chunk::<4>() else { return };
    let [name, format, unit, flags] = choices.map(|byte| usize::from(byte ^ b'0'));
    let path = FOLDER.path().join(["a", "a.fa", "a.fq", "a.grammar", "a.lz77", "a.Z"][name % 6]);
    // Emptying a file in place makes some file systems wait for the disk.
    let _ = std::fs::remove_file(&path);
    std::fs::write(&path, file).unwrap();
    let settings = Settings {
        format: Format::value_variants().get((format % 32).wrapping_sub(1)).copied(),
        unit: [None, Some(Unit::Byte), Some(Unit::Char), Some(Unit::Word), Some(Unit::Line)]
            [unit % 5],
        charset: [
            Charset::Detected,
            Charset::Fallback(encoding_rs::SHIFT_JIS),
            Charset::Fallback(encoding_rs::UTF_16LE),
            Charset::Certain(encoding_rs::WINDOWS_1252),
        ][flags % 4],
        keep_case: flags & 4 != 0,
        unpacks_grammars: flags & 8 != 0,
        record: [Choice::Only, Choice::All, Choice::Name("2".into())][(flags >> 4) % 3].clone(),
        budget: Budget::new(Some(1 << 20)),
        ..Settings::default()
    };
    let reader = Reader::open(&path, settings.clone()).unwrap();
    let each = reader.load_each();
    let Ok(loaded) = reader.load() else { return };
    let found = spelling(&loaded, settings.unit);
    let layout = loaded.layout;
    if layout.format.has_records() {
        if let (Ok(records), None) = (each, settings.unit) {
            let parts = records.iter().flat_map(|record| spelling(&record.loaded, None));
            assert!(parts.eq(found));
        }
    } else if !layout.is_grammar
        && layout.compression.or(layout.encoding).is_none()
        && (layout.format == Format::Text || settings.unit.is_none())
    {
        assert_eq!(found, plain_reading(file, layout.format, settings.unit));
    }
});

/// The first symbols. Each word or line has a line feed after it.
fn spelling(loaded: &Loaded, unit: Option<Unit>) -> Vec<u8> {
    let (content, mut out) = (&loaded.content, Vec::new());
    let alphabet = content.alphabet();
    for symbol in content.slice(0..content.len().min(1 << 13)).unwrap() {
        assert!(alphabet.contains(symbol));
        match alphabet.dictionary() {
            Some(tokens) => out.extend(tokens.token(symbol).unwrap().iter().chain(b"\n")),
            None => alphabet.spell(symbol, &mut out),
        }
    }
    // ASCII is the same in bytes and in characters, and the empty string is in every unit.
    let is_ascii =
        unit == Some(Unit::Char) && alphabet.unit() == Some(Unit::Byte) && out.is_ascii();
    if let Some(unit) = unit.filter(|&unit| unit != Unit::Byte && !is_ascii && !out.is_empty()) {
        assert_eq!(alphabet.unit(), Some(unit));
    }
    out
}

fn plain_reading(file: &[u8], format: Format, unit: Option<Unit>) -> Vec<u8> {
    let text = match format {
        Format::Text if unit != Some(Unit::Byte) => {
            let text = str::from_utf8(file).unwrap();
            text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n")
        }
        _ => return file.to_vec(),
    };
    let tokens: Vec<&str> = match unit {
        Some(Unit::Word) => text.split_whitespace().collect(),
        Some(Unit::Line) => text.split_terminator('\n').collect(),
        _ => return text.into_bytes(),
    };
    tokens.iter().flat_map(|token| token.bytes().chain([b'\n'])).collect()
}
