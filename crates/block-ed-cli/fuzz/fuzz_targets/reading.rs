//! The reading layers as a whole. Plain text is compared with the standard splits.
#![no_main]

use block_ed::Unit;
use block_ed_io::{Charset, Choice, Encoding, Format, Loaded, Note, Options, Reader};
use unicode_normalization::UnicodeNormalization;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // Four bytes choose the options, and a `0` leaves each at its default.
    let Some((choices, file)) = data.split_first_chunk::<4>() else { return };
    let [name, format, unit, flags] = choices.map(|byte| usize::from(byte ^ b'0'));
    let name = ["a", "a.fa", "a.fq", "a.grammar", "a.lz77", "a.Z"][name % 6];
    let unit =
        [None, Some(Unit::Byte), Some(Unit::Char), Some(Unit::Word), Some(Unit::Line)][unit % 5];
    let encoding = |name| Encoding::named(name).unwrap();
    let charsets = [
        Charset::Utf8,
        Charset::Shared(encoding("shift_jis")),
        Charset::Shared(encoding("utf-16le")),
        Charset::Certain(encoding("windows-1252")),
    ];
    let options = Options::new()
        .format(Format::ALL.get((format % 32).wrapping_sub(1)).copied())
        .unit(unit)
        .charset(charsets[flags % 4])
        .keep_case(flags & 4 != 0)
        .keep_packed(flags & 8 == 0)
        .record([Choice::Only, Choice::All, Choice::Name("2".into())][(flags >> 4) % 3].clone())
        .memory(1 << 21);
    let reader = || Reader::new(name, file, &options);
    let Ok(loaded) = reader().read() else { return };
    let each = reader().records().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let found = spelling(&loaded, unit);
    let layout = loaded.layout;
    if layout.format.has_records() {
        if let (Ok(records), None) = (each, unit) {
            let parts = records.iter().flat_map(|record| spelling(record, None));
            assert!(parts.eq(found));
        }
    } else if !layout.is_grammar
        && layout.inner.is_none()
        && !loaded.notes.iter().any(|note| matches!(note, Note::StrayBytes { .. }))
        && layout.compression.or(layout.encoding).is_none()
        && (layout.format == Format::Text || unit.is_none())
    {
        assert_eq!(found, plain_reading(file, layout.format, unit));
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
            let text = str::from_utf8(file).expect("there was no note of stray bytes");
            text.strip_prefix('\u{feff}').unwrap_or(text).replace("\r\n", "\n").nfc().collect::<String>()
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
