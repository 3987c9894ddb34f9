//! Other tools' files, from writers that follow their descriptions.

use std::collections::HashMap;

use fastrand::Rng;
use rstest::rstest;
use slp_compress::encoded::Factor;
use slp_compress::foreign::{FieldWidth, ReadError, read_lz77, read_repair, read_unix_compress};
use slp_core::{Slp, Symbol, Unit};

fn bytes(slp: &Slp) -> Vec<u8> {
    slp.symbols().map(|symbol| symbol.0.try_into().unwrap()).collect()
}

fn ints(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

fn text(rng: &mut Rng, len: usize) -> Vec<u8> {
    let letters = rng.u8(1..);
    (0..len).map(|_| rng.u8(..letters).wrapping_add(b'a')).collect()
}

struct Packer {
    bits: Vec<bool>,
    width: usize,
    start: usize,
}

impl Packer {
    fn put(&mut self, code: usize) {
        self.bits.extend((0..self.width).map(|bit| code >> bit & 1 == 1));
    }

    fn set_width(&mut self, width: usize) {
        // The padding is whatever was in the writer's buffer.
        self.bits.resize(
            self.start + (self.bits.len() - self.start).next_multiple_of(8 * self.width),
            true,
        );
        (self.width, self.start) = (width, self.bits.len());
    }
}

/// `compress`, which clears a full table after `patience` more codes.
fn unix_compress(
    text: &[u8],
    table_bits: usize,
    widest: usize,
    patience: Option<usize>,
) -> Vec<u8> {
    let first = 256 + usize::from(patience.is_some());
    let mut out = Packer { bits: Vec::new(), width: 9, start: 0 };
    let (mut table, mut phrase, mut waited) = (HashMap::new(), None, 0);
    for byte in text.iter().map(|&byte| usize::from(byte)) {
        let Some(code) = phrase.replace(byte) else { continue };
        if let Some(&longer) = table.get(&(code, byte)) {
            phrase = Some(longer);
            continue;
        }
        out.put(code);
        let free = first + table.len();
        if out.width < widest && free >> out.width > 0 {
            out.set_width(out.width + 1);
        }
        if free < 1 << table_bits {
            table.insert((code, byte), free);
        } else if Some(waited) == patience {
            out.put(256);
            out.set_width(9);
            (table, waited) = (HashMap::new(), 0);
        } else {
            waited += 1;
        }
    }
    phrase.into_iter().for_each(|code| out.put(code));
    let packed =
        out.bits.chunks(8).map(|bits| bits.iter().rfold(0, |high, &low| high << 1 | u8::from(low)));
    [0x1f, 0x9d, table_bits as u8 | if patience.is_some() { 0x80 } else { 0 }]
        .into_iter()
        .chain(packed)
        .collect()
}

#[rstest]
fn unix_compress_in_every_dialect(
    #[values((9, 9), (9, 10), (10, 10), (12, 12), (16, 16))] widths: (usize, usize),
    #[values(None, Some(100))] patience: Option<usize>,
) {
    for (seed, len) in (0..).zip([0, 1, 2, 200, 3000, 30_000, 30_001]) {
        let text = text(&mut Rng::with_seed(seed), len);
        let file = unix_compress(&text, widths.0, widths.1, patience);
        assert_eq!(bytes(&read_unix_compress(&file).unwrap()), text, "length {len}");
    }
}

#[rstest]
fn near_the_ninth_bit_it_is_right_or_refused(#[values(9, 10)] widest: usize) {
    let all: Vec<u8> = (0..=255).chain((0..=255).rev()).collect();
    for len in 250..300 {
        match read_unix_compress(&unix_compress(&all[..len], 9, widest, Some(1000))) {
            Err(ReadError::Ambiguous(_)) => assert!((257..285).contains(&len)),
            found => assert_eq!(bytes(&found.unwrap()), all[..len]),
        }
    }
}

#[rstest]
#[case(&[0x1f, 0x9d], "cut off")]
#[case(&[0x1f, 0x9d, 0x90, 0x61], "cut off")]
#[case(&[0x1f, 0x9d, 0x90, 0x61, 0xc4], "cut off")]
#[case(&[0x1f, 0x9d, 0x9f], "codes of 31 bits")]
#[case(&[0x1f, 0x9d, 0x90, 0x61, 0xfe, 0x03], "byte 4: code 511 is not defined")]
fn a_bad_z_file_says_why(#[case] file: &[u8], #[case] expected: &str) {
    let message = read_unix_compress(file).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[rstest]
#[case::characters(b"ba", 2, [1, 0])]
#[case::as_long_as_a_rule(b"xbyzawvu", 8, [4, 1])]
#[case::integers(b"", 104, [97, 98])]
#[case::big_repair(b"", 256, [97, 98])]
fn repair_in_every_variant(#[case] map: &[u8], #[case] size: u32, #[case] ab: [u32; 2]) {
    let rules = [&ints(&[size])[..], map, &ints(&[ab[0], ab[1], size, size])].concat();
    let slp = read_repair(&rules, &ints(&[size + 1, ab[0], size])).unwrap();
    assert_eq!((&bytes(&slp)[..], slp.alphabet().unit()), (&b"ababaab"[..], Some(Unit::Byte)));
}

#[test]
fn a_large_alphabet_is_numbers_and_costs_no_memory() {
    let size = 2_000_000_000;
    let slp = read_repair(&ints(&[size, 7, size - 1]), &ints(&[size])).unwrap();
    assert!(slp.symbols().eq([7, size - 1].map(Symbol)) && slp.alphabet().unit().is_none());
}

#[rstest]
#[case(&[], &[], "(.R) is cut off")]
#[case(&[256, 97], &[], "(.R) is cut off")]
#[case(&[256, 97, 98], &[], "(.C) is cut off")]
#[case(&[4_000_000_000], &[], "limit")]
#[case(&[256, 97, 256], &[256], "(.R) is damaged at byte 8: id 256 is not defined")]
#[case(&[256, 97, 98], &[97, 257], "(.C) is damaged at byte 4: id 257")]
fn a_bad_repair_file_says_why(
    #[case] rules: &[u32],
    #[case] sequence: &[u32],
    #[case] expected: &str,
) {
    let message = read_repair(&ints(rules), &ints(sequence)).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

#[test]
fn repair_stops_at_the_limit_on_length() {
    let doublings = (255..325).flat_map(|id| [id, id]);
    let rules = ints(&[256].into_iter().chain(doublings).collect::<Vec<_>>());
    assert!(read_repair(&rules, &ints(&[325])).unwrap_err().is_limit());
}

fn factor_list(pairs: impl IntoIterator<Item = [u64; 2]>, size: usize) -> Vec<u8> {
    pairs
        .into_iter()
        .flatten()
        .flat_map(|field| field.to_le_bytes().into_iter().take(size))
        .collect()
}

#[rstest]
fn factor_lists_of_either_width(
    #[values((5, FieldWidth::Bits40), (8, FieldWidth::Bits64))] width: (usize, FieldWidth),
) {
    for seed in 0..100 {
        let text = text(&mut Rng::with_seed(seed), 3 * seed as usize);
        let symbols: Vec<Symbol> = text.iter().copied().map(Symbol::from).collect();
        let pairs = slp_compress::lz77_factors(&symbols).unwrap().map(|factor| match factor {
            Factor::Literal(symbol) => [symbol.0.into(), 0],
            Factor::Copy { start, len } => [start, len],
        });
        let file = factor_list(pairs, width.0);
        assert_eq!(bytes(&read_lz77(&file, Some(width.1)).unwrap()), text);
        assert_eq!(bytes(&read_lz77(&file, None).unwrap()), text, "seed {seed}");
    }
}

#[rstest]
#[case(factor_list([[97, 0], [1, 5]], 8), "byte 16: a copy starts at position 1")]
#[case(factor_list([[97, 0], [98, 0], [7, 5]], 5), "byte 20: a copy starts at position 7")]
#[case(factor_list([[97, 0], [0, u64::MAX]], 8), "limit")]
#[case(factor_list([[97, 0], [0, 9]], 8)[..31].to_vec(), "cut off")]
#[case(vec![0; 80], "two ways")]
fn a_bad_factor_list_says_why(#[case] file: Vec<u8>, #[case] expected: &str) {
    let message = read_lz77(&file, None).unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}
