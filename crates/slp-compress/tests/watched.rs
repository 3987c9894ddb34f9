//! Watched work never holds more than it last told, tells often, and stops when it is refused.

#![allow(unsafe_code, reason = "counting allocations takes an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use rstest::rstest;
use slp_compress::{Scheme, compress, compress_watched};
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

type Listener<'a> = &'a mut dyn FnMut(u64) -> Result<(), Failure>;

/// Checks each figure of `work` against the allocator, and that a refusal ends it with nothing
/// held. Returns the result, the bytes that it holds, and the number of figures.
fn audit<T>(name: &str, work: impl Fn(Listener<'_>) -> Result<T, Failure>) -> (T, u64, usize) {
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
        Ok(())
    };
    let result = work(&mut listener).unwrap();
    listener(0).unwrap();
    let kept = HELD.get();
    assert!(most_told <= 2 * most_held + (2 << 20), "{name} told {most_told} for {most_held}");

    let calls = calls - 1;
    for last in [0, calls / 3, calls * 2 / 3].into_iter().filter(|&last| last < calls) {
        let mut seen = 0;
        let refused = work(&mut |_| {
            seen += 1;
            if seen > last { Err(Failure::Refused) } else { Ok(()) }
        });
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
        let work = |watch: Listener<'_>| compress_watched(&text, Alphabet::ids(), scheme, watch);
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
    let (slp, ..) =
        audit("local", |watch| compress_watched(text, alphabet.clone(), Scheme::Local, watch));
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
    let (balanced, ..) = audit("balanced", |watch| slp.balanced_watched(watch));
    assert!(same_rules(&balanced, &slp.balanced().unwrap()));
    let (reparsed, kept, calls) = audit("reparsed", |watch| slp.reparsed_watched(watch));
    assert_eq!(reparsed.bytes(), kept);
    assert!(calls >= slp.rule_count() / 4096);

    let (mut extensions, kept, _) = audit("extensions", |watch| {
        let start = HELD.get();
        let mut parse = Recompression::new_watched(&[slp, &balanced], watch)?;
        while parse.round_watched(watch)? {
            assert_eq!(parse.bytes(), (HELD.get() - start) as u64);
        }
        parse.into_extensions_watched(watch)
    });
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
