//! Watched work never holds more than it last told, tells often, and stops when it is refused.

#![allow(unsafe_code, reason = "counting allocations takes an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use rstest::rstest;
use slp_compress::{Compressing, Scheme, compress};
use slp_core::budget::Watch;
use slp_core::{Alphabet, Builder, Dictionary, Recompression, Slp, Symbol, Unit};

thread_local! {
    static HELD: Cell<i64> = const { Cell::new(0) };
    static PEAK: Cell<i64> = const { Cell::new(0) };
}

/// It has no `realloc` of its own, so a block that grows or shrinks is held twice.
struct Counting;

// SAFETY: every request goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get() + layout.size() as i64);
        PEAK.set(PEAK.get().max(HELD.get()));
        // SAFETY: the caller owes what `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as i64);
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[derive(Debug, PartialEq)]
enum Failure {
    Refused,
    Other(String),
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::Other(error.to_string())
    }
}

/// Checks each figure of `work` against the allocator, and that a refusal ends it with nothing
/// held. Returns the result, the bytes that it holds, and the number of figures.
fn audit<T, E: std::error::Error>(
    name: &str,
    work: impl Fn(&mut Watch<'_>) -> Result<T, E>,
) -> (T, u64, usize) {
    let start = HELD.get();
    PEAK.set(start);
    // What may be allocated before the first figure.
    let mut told = 256;
    let (mut calls, mut most_told, mut most_held) = (0, 0, 0);
    let mut listener = |bytes| {
        let held = (PEAK.replace(HELD.get()) - start) as u64;
        assert!(held <= told, "{name} held {held} after figure {calls}, which was {told}");
        (told, calls) = (bytes, calls + 1);
        (most_told, most_held) = (most_told.max(bytes), most_held.max(held));
        Ok::<(), Failure>(())
    };
    let result = Watch::run(&mut listener, &work).unwrap();
    listener(0).unwrap();
    let kept = HELD.get();
    assert!(most_told <= 2 * most_held + (2 << 20), "{name} told {most_told} for {most_held}");

    let calls = calls - 1;
    for last in [0, calls / 3, calls * 2 / 3].into_iter().filter(|&last| last < calls) {
        let mut seen = 0;
        let mut listener = |_| {
            seen += 1;
            if seen > last { Err(Failure::Refused) } else { Ok(()) }
        };
        let refused = Watch::run(&mut listener, &work);
        assert_eq!((refused.err(), seen, HELD.get()), (Some(Failure::Refused), last + 1, kept));
    }
    (result, (kept - start) as u64, calls)
}

fn text(kind: &str, len: u32) -> Vec<Symbol> {
    let mut rng = fastrand::Rng::with_seed(1);
    let unit: Vec<u32> = (0..171).map(|_| rng.u32(..4)).collect();
    let symbol = |at: u32| match kind {
        "constant" => 0,
        "repetitive" if rng.u32(..500) > 0 => unit[at as usize % unit.len()],
        "repetitive" | "dna" => rng.u32(..4),
        "bytes" => rng.u32(..256),
        "runs" => at.isqrt() % 3,
        "twice" => at % len.div_ceil(2),
        "distinct" => at,
        _ => panic!("no text is called {kind}"),
    };
    (0..len).map(symbol).map(Symbol).collect()
}

fn same_rules(a: &Slp, b: &Slp) -> bool {
    a.variables().map(|v| a.rule(v)).eq(b.variables().map(|v| b.rule(v)))
}

#[rstest]
fn compression_tells_the_truth(
    #[values("constant", "repetitive", "dna", "bytes", "runs", "twice", "distinct")] kind: &str,
    #[values(0, 1, 300, 5000, 150_000)] len: u32,
) {
    let text = text(kind, len);
    for &scheme in Scheme::ALL {
        let work = |watch: &mut Watch<'_>| watch.compress(&text, Alphabet::ids(), scheme);
        let (slp, kept, calls) = audit(scheme.name(), work);
        assert_eq!(slp.bytes(), kept);
        assert!(calls >= (text.len() + slp.rule_count()) / 4096, "{scheme} told {calls} times");
        assert!(slp.symbols().eq(text.iter().copied()));
    }
}

#[test]
fn the_hashes_of_tokens_are_told() {
    let mut dictionary = Dictionary::new();
    let text: Vec<_> =
        (0..300_000_u32).map(|n| dictionary.intern(&n.to_le_bytes()).unwrap()).collect();
    let (alphabet, text) = (Alphabet::tokens(Unit::Line, dictionary), &text[299_000..]);
    let (slp, ..) = audit("local", |watch| watch.compress(text, alphabet.clone(), Scheme::Local));
    let mut stream = slp_compress::Local::new();
    stream.push_tokens(text, alphabet.dictionary().unwrap()).unwrap();
    assert!(same_rules(&slp, &stream.finish(alphabet).unwrap()));
}

/// Each rule adds a symbol. With `prefixes`, the string is every prefix of `text` in turn.
fn chain(text: &[Symbol], prefixes: bool) -> Slp {
    let mut builder = Builder::new();
    let (mut prefix, mut all) = (None, None);
    for &symbol in text {
        let last = builder.terminal(symbol);
        prefix = builder.join(prefix, Some(last)).unwrap();
        all = if prefixes { builder.join(all, prefix).unwrap() } else { prefix };
    }
    builder.finish(all, Alphabet::ids())
}

/// Runs of unrelated, huge lengths, each in one rule. A round makes dozens of letters for each.
fn long_runs() -> Slp {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut builder = Builder::new();
    let [a, b] = [0, 1].map(|symbol| builder.terminal(Symbol(symbol)));
    let mut run = |_| builder.power(a, rng.u64(1..1 << 45)).unwrap().unwrap();
    let runs: Vec<_> = (0..60).map(&mut run).collect();
    let mut parts = Vec::new();
    for (&left, &right) in runs.iter().flat_map(|left| runs.iter().map(move |right| (left, right)))
    {
        parts.extend([builder.pair(left, right).unwrap(), b]);
    }
    let root = builder.concat(&parts).unwrap();
    builder.finish(root, Alphabet::ids())
}

fn audit_rewriting(slp: &Slp) {
    let (balanced, ..) = audit("balanced", |watch| watch.balance(slp));
    assert!(same_rules(&balanced, &slp.balanced().unwrap()));
    let (reparsed, kept, calls) = audit("reparsed", |watch| watch.reparse(slp));
    assert_eq!(reparsed.bytes(), kept);
    assert!(calls >= slp.rule_count() / 4096);

    let start = HELD.get();
    let mut parse = Recompression::new(&[slp, &balanced]).unwrap();
    while parse.round().unwrap() {
        assert_eq!(parse.bytes(), (HELD.get() - start) as u64);
    }
    let (mut extensions, kept, _) = audit("extensions", |watch| watch.extensions(slp, &balanced));
    assert_eq!(extensions.bytes(), kept);
    assert_eq!(extensions.common(0, 0), slp.len());
}

#[rstest]
fn rewriting_tells_the_truth(
    #[values("constant", "repetitive", "bytes", "distinct")] kind: &str,
    #[values(0, 300, 30_000)] len: u32,
) {
    let text = text(kind, len);
    audit_rewriting(&chain(&text, false));
    audit_rewriting(&chain(&text[..text.len() / 3], true));
    audit_rewriting(&compress(&text, Alphabet::ids(), Scheme::Lz78).unwrap());
}

#[test]
fn a_round_that_multiplies_the_letters_tells_the_truth() {
    audit_rewriting(&long_runs());
}

#[rstest]
fn grammar_files_tell_the_truth(
    #[values("repetitive", "bytes")] kind: &str,
    #[values(0, 300, 100_000)] len: u32,
) {
    let text = text(kind, len);
    let mut lines = Dictionary::new();
    let spelled = |line: &[Symbol]| Vec::from_iter(line.iter().map(|symbol| symbol.0 as u8));
    let tokens = Vec::from_iter(text.chunks(9).map(|line| lines.intern(&spelled(line)).unwrap()));
    let of_lines = compress(&tokens, Alphabet::tokens(Unit::Line, lines), Scheme::Local).unwrap();
    let (of_bytes, ..) = audit("spelling out", |watch| of_lines.spell_out(true, watch));
    assert_eq!(of_bytes.len(), (text.len() + tokens.len()) as u64);

    for slp in [&of_lines, &of_bytes, &chain(&text, false)] {
        let (file, ..) = audit("writing .slp", |watch| watch.encode_binary(slp));
        // A dictionary that grows does not count its old block, which this allocator holds.
        let old = slp.alphabet().dictionary().map_or(0, Dictionary::bytes);
        let (read, ..) = audit("reading .slp", |watch| watch.beside(old).read_binary(&file[..]));
        assert!(read.symbols().eq(slp.symbols()));
    }
    let mut file = Vec::new();
    slp_core::text::write(&of_bytes, &mut file).unwrap();
    let powers = (0..len / 100).map(|n| format!(" \"a{n}\"^{n}999999"));
    for file in [file, format!("S -> \"\"{}", String::from_iter(powers)).into_bytes()] {
        let old = 8 * file.split(|&byte| byte == b'\n').count() as u64;
        audit("reading .grammar", |watch| watch.beside(old).read_text(&file[..]));
    }
}

#[rstest]
fn other_tools_files_tell_the_truth(#[values(1, 300, 30_000)] count: u32) {
    let mut rng = fastrand::Rng::with_seed(1);
    let copies = (1..u64::from(count)).map(|at| [rng.u64(..at), rng.u64(1..1000)]);
    let fields = [[97, 0]].into_iter().chain(copies).flatten();
    let factors = Vec::from_iter(fields.flat_map(u64::to_le_bytes));
    audit("LZ77", |watch| watch.read_lz77(&factors, None));

    let ids = (0..2 * count).map(|at| rng.u32(..256 + at / 200));
    let rules = Vec::from_iter([256].into_iter().chain(ids).flat_map(u32::to_le_bytes));
    let sequence = Vec::from_iter((0..count).flat_map(|_| rng.u32(..256 + count).to_le_bytes()));
    audit("RePair", |watch| watch.read_repair(&rules, &sequence));

    // Eight codes of 9 bits fill 9 bytes. The last code of each such group clears the table.
    let mut file = vec![0x1f, 0x9d, 0x90];
    for _ in 0..count {
        let group = (0..7).fold(256, |group: u128, _| group << 9 | rng.u128(..256));
        file.extend(&group.to_le_bytes()[..9]);
    }
    let (slp, ..) = audit(".Z", |watch| watch.read_unix_compress(&file));
    assert_eq!(slp.len(), 7 * u64::from(count));
}
