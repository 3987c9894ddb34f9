//! The memory that grammars take, known before they are built. All figures are bytes.

use block_ed::Slp;
use slp_core::Dictionary;

use crate::terminals::terminals;

const RULE: u64 = 16;
/// A variable in a list.
const ID: u64 = 4;

/// The rules of a finished grammar, and the stack of one walk through them.
pub fn rules(slp: &Slp) -> u64 {
    RULE * slp.rule_count() as u64 + 2 * ID * slp.depth() as u64
}

/// That, and its dictionary.
pub(crate) fn grammar(slp: &Slp) -> u64 {
    rules(slp) + slp.alphabet().dictionary().map_or(0, Dictionary::bytes)
}

/// The peak of a `Builder` that grows from nothing to `rules` rules.
fn builder(rules: u64) -> u64 {
    // The index that it has outgrown is half as large, and lives while the new one is filled.
    RULE * doubled(rules) + index(rules) * 3 / 2
}

/// The peak of `Builder::with_capacity`, with no more `rules` than that and an id for each.
pub(crate) fn sized_builder(rules: u64) -> u64 {
    (RULE + ID) * rules + index(rules)
}

/// A hash table of ids: a power of two of slots, at most 7 in 8 of them full, and a tag for each.
fn index(entries: u64) -> u64 {
    (ID + 1) * doubled(entries + entries / 7 + 1)
}

/// The capacity of a vector that has doubled until it holds `len` items.
fn doubled(len: u64) -> u64 {
    len.next_power_of_two()
}

/// A dictionary that has grown to `tokens` tokens of `bytes` bytes in all.
fn dictionary(tokens: u64, bytes: u64) -> u64 {
    2 * bytes + 8 * doubled(tokens) + index(tokens) * 3 / 2
}

/// Parsing a `.slp` file. Its header is believed as far as the file is long enough for it.
pub(crate) fn slp_file(file: &[u8]) -> u64 {
    let size = file.len() as u64;
    let field = |at: usize| {
        file.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |&field| u64::from_le_bytes(field))
    };
    // A pair takes a bit, and the reference that comes with it two or more.
    let (symbols, pairs) = (field(12).min(size), field(20).min(3 * size));
    let has_tokens = matches!(field(10) as u16, 2 | 3);
    let tokens = if has_tokens { dictionary(symbols, size) } else { 0 };
    // The parser copies the file, and its list of variables and its stack double.
    let lists = 2 * size + 3 * ID * (symbols + pairs);
    lists + tokens + if pairs > size / 2 { builder } else { sized_builder }(symbols + pairs)
}

/// Writing a `.slp` file.
pub fn writing_slp(slp: &Slp) -> u64 {
    let token = |symbol| slp.alphabet().dictionary().and_then(|tokens| tokens.token(symbol));
    // Each symbol has a place in a sorted list, and a number of up to 5 bytes in the table.
    let table: u64 = terminals(slp).map(|s| 8 + 5 + token(s).map_or(0, <[u8]>::len) as u64).sum();
    // Each rule has a number of 8 bytes, and up to 34 bits in the program, which is then copied.
    2 * table + (8 + 3 * 5) * slp.rule_count() as u64 + 32 * slp.depth() as u64
}

/// Parsing the two files of a RePair grammar.
pub(crate) fn repair_files(rules: &[u8], sequence: &[u8]) -> u64 {
    let (pairs, phrases) = (rules.len() as u64 / (2 * ID), sequence.len() as u64 / ID);
    let alphabet = rules.first_chunk().map_or(0, |&size| u32::from_le_bytes(size));
    let all = pairs + phrases + u64::from(alphabet).min(2 * pairs + phrases);
    // The builder starts with room for the pairs, and doubles from there.
    let capacity = pairs.max(1) * doubled(all.div_ceil(pairs.max(1)));
    RULE * capacity + index(all) * 3 / 2 + ID * (doubled(pairs) + doubled(phrases))
}

/// Parsing a `.Z` file. A code makes at most an entry of the table, and a pair above the phrases.
pub(crate) fn unix_compress_file(file: &[u8]) -> u64 {
    let widest = file.get(2).map_or(9, |flags| flags & 0x1f).clamp(9, 16);
    // Codes start at 9 bits, but half of a table is filled at the full width.
    let codes = 8 * file.len() as u64 / u64::from(widest - 1);
    // A file of 9 bits is read in two ways.
    let readings = if widest == 9 { 2 } else { 1 };
    readings * (builder(2 * codes + 256) + ID * doubled(codes))
}

/// Parsing LZ77 factors whose fields have `width` bytes. It is 0 where they do not parse.
pub(crate) fn lz77_file(file: &[u8], width: usize) -> u64 {
    /// Cutting a copy out and joining it on make under this many rules for each level of its tree.
    /// It is measured, on copies from random places, which share the fewest rules.
    const RULES_A_LEVEL: u64 = 3;
    let number = |field: &[u8]| field.iter().rfold(0, |high, &low| high << 8 | u64::from(low));
    let (mut decoded, mut rules) = (0_u64, 0);
    for factor in file.chunks_exact(2 * width) {
        let (start, len) = (number(&factor[..width]), number(&factor[width..]));
        if len > 0 && start >= decoded {
            return 0;
        }
        decoded = decoded.saturating_add(len.max(1));
        rules += RULES_A_LEVEL * u64::from(1 + len.max(1).ilog2());
    }
    builder(rules) + doubled(rules)
}

/// Counts the most that a text grammar can make, as its bytes pass.
#[derive(Default)]
pub(crate) struct TextGrammar {
    rules: u64,
    lines: u64,
    name_bytes: u64,
    /// The bytes and the rules of the current line, and the most that any line had.
    line: [u64; 2],
    longest: [u64; 2],
    place: Place,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    /// Up to the arrow.
    #[default]
    Head,
    Between,
    Name,
    Count,
    String,
    Escape,
    Comment,
}

impl TextGrammar {
    /// The peak of parsing all that came before, and `chunk`.
    pub(crate) fn after(&mut self, chunk: &[u8]) -> u64 {
        /// A digit of a power is 3.3 bits, and each bit makes a square and a product.
        const RULES_A_DIGIT: u64 = 7;
        /// What the parser keeps of a name beside its spelling.
        const DEFINITION: u64 = 16;
        let Self { rules, lines, name_bytes, line, longest, place } = self;
        for &byte in chunk {
            let made;
            (*place, made) = match (*place, byte) {
                (_, b'\n' | b'\r') => {
                    // The first item of a rule makes no pair.
                    *rules += line[1].saturating_sub(1);
                    *lines += u64::from(line[1] > 0);
                    *longest = [longest[0].max(line[0]), longest[1].max(line[1])];
                    // The parser buffers up to a line feed.
                    *line = [if byte == b'\r' { line[0] } else { 0 }, 0];
                    (Place::Head, 0)
                }
                (Place::String, b'"') => (Place::Between, 0),
                (Place::String, b'\\') => (Place::Escape, 0),
                // Only a character beyond ASCII is counted as a new terminal too, by its further bytes.
                (Place::String | Place::Escape, _) => (Place::String, 1),
                (Place::Comment, _) | (_, b'#') => (Place::Comment, 0),
                (Place::Head, b'>') => (Place::Between, 0),
                (Place::Head, _) => {
                    *name_bytes += u64::from(byte > b'-');
                    (Place::Head, 0)
                }
                (_, b'"') => (Place::String, 1),
                (_, b'^') => (Place::Count, 0),
                (Place::Count, b'0'..=b'9') => (Place::Count, RULES_A_DIGIT),
                (Place::Count, ..=b' ') => (Place::Count, 0),
                (_, ..=b' ') => (Place::Between, 0),
                // White space beyond ASCII may lie inside what looks like one name.
                (before, _) => (Place::Name, u64::from(before != Place::Name || byte >= 0xC0)),
            };
            *line = [line[0] + 1, line[1] + made];
        }
        let names = dictionary(*lines + 1, *name_bytes) + DEFINITION * doubled(*lines + 1);
        let buffers = 2 * longest[0].max(line[0]) + ID * doubled(longest[1].max(line[1]));
        builder(*rules + line[1] + 128) + names + buffers
    }
}
