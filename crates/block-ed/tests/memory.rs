//! All that a call allocates adds up to no more than its budget.

#![allow(unsafe_code, reason = "counting allocations takes an allocator")]

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use block_ed::slp_core::Dictionary;
use block_ed::{
    Alphabet, Comparer, CostModel, Engine, Error, FreeEnds, Input, Monitor, Scheme, Search, Symbol,
    Unit, compress,
};
use common::{Table, fibonacci, mutated, random_text, thue_morse};
use fastrand::Rng;

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// Tests take turns, since they share the counts.
static TURN: Mutex<()> = Mutex::new(());

thread_local!(static REQUESTS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: every request goes unchanged to the system allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        REQUESTS.set(REQUESTS.get() + 1);
        PEAK.fetch_max(LIVE.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller owes what `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        LIVE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: the block came from `System`, with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        REQUESTS.set(REQUESTS.get() + 1);
        let change = size.wrapping_sub(layout.size());
        PEAK.fetch_max(LIVE.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
        // SAFETY: the caller owes what `System` asks for.
        unsafe { System.realloc(pointer, layout, size) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const MIB: usize = 1 << 20;

/// For the scratch memory of kernels and threads, whose size is fixed.
const SLACK: usize = MIB / 8;

/// Runs `call` within `budget`, and says whether it gave an answer.
fn keeps_to<T>(
    budget: usize,
    name: &str,
    comparer: Comparer,
    call: impl FnOnce(Comparer) -> Result<T, Error>,
) -> bool {
    assert!(budget >= 16 * SLACK);
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let outcome = call(comparer.memory(budget as u64).threads(2));
    let peak = PEAK.load(Relaxed) - before;
    assert!(peak <= budget + SLACK, "{name} took {peak} bytes of {budget}");
    match outcome {
        Ok(_) => true,
        Err(Error::Memory { .. }) => false,
        Err(error) => panic!("{name}: {error}"),
    }
}

fn numbered_lines(numbers: impl Iterator<Item = u32>) -> (Vec<Symbol>, Alphabet) {
    let mut dictionary = Dictionary::new();
    let lines = numbers.map(|n| dictionary.intern(n.to_string().as_bytes()).unwrap()).collect();
    (lines, Alphabet::tokens(Unit::Line, dictionary))
}

#[test]
fn every_engine_keeps_to_the_budget() {
    let _turn = TURN.lock();
    let mut rng = Rng::with_seed(1);
    // One short side keeps the quadratic engines quick, and the long one makes them need megabytes.
    let noise = random_text(&mut rng, 400_000, 4);
    let (copy, grammars) = (mutated(&mut rng, &noise[..60], 3), [thue_morse(6), fibonacci(29)]);
    let lines = [numbered_lines(0..60_000), numbered_lines((0..6).rev())];
    let lines = lines.each_ref().map(|(lines, alphabet)| Input::symbols(lines, alphabet.clone()));
    let near = Vec::from_iter(noise.iter().copied().filter(|_| rng.usize(..2000) > 0));
    let pairs: [(&str, [Input<'_>; 2]); 4] = [
        ("noise", [(&noise).into(), (&copy).into()]),
        ("repeats", grammars.each_ref().map(Input::from)),
        ("lines", lines),
        ("near copies", [(&noise).into(), (&near).into()]),
    ];
    for (kind, pair) in &pairs {
        // Compressing has buffers of its own outside the budget, which would hide an engine's excess.
        let stored = pair.clone().map(|input| compress(input, Scheme::Local).unwrap());
        let is_near = *kind == "near copies";
        for &engine in Engine::ALL {
            match engine {
                Engine::Auto | Engine::Adaptive => {}
                Engine::Direct => fits_some_budget(engine, kind, pair),
                _ if (engine == Engine::Diagonal) != is_near => continue,
                _ => {}
            }
            fits_some_budget(engine, kind, &stored.each_ref().map(Input::from));
        }
    }
}

/// Doubles the budget until the engine aligns the pair.
fn fits_some_budget(engine: Engine, kind: &str, [a, b]: &[Input<'_>; 2]) {
    let distance = Comparer::new().distance(a.clone(), b.clone()).unwrap().value;
    let fits = |budget: &usize| {
        keeps_to(
            *budget,
            &format!("{engine} on {kind}"),
            Comparer::new().engine(engine),
            |comparer| {
                comparer
                    .align(a.clone(), b.clone())
                    .map(|found| assert_eq!(found.value.value(), distance))
            },
        )
    };
    let least = (1..=7).map(|doublings| MIB << doublings).find(fits);
    assert!(least.is_some(), "{engine} on {kind} never fitted");
}

#[test]
fn a_tight_budget_ends_in_an_answer_or_a_refusal() {
    let (_turn, rng) = (TURN.lock(), &mut Rng::with_seed(4));
    let repeats = [random_text(rng, 40, 4).repeat(100), random_text(rng, 1000, 4)].concat();
    let pairs = [(b"kitten".to_vec(), b"sitting".to_vec()), (mutated(rng, &repeats, 300), repeats)];
    for (a, b) in pairs {
        // The time-out only turns a spin into a failure.
        let comparer = Comparer::new().engine(Engine::Adaptive).timeout(Duration::from_secs(20));
        let (distance, mut outcomes) = (comparer.distance(&a, &b).unwrap().value, [0; 2]);
        for kibibytes in (40..900).step_by(7) {
            let outcome = comparer.clone().memory(kibibytes << 10).align(&a, &b);
            outcomes[usize::from(outcome.is_ok())] += 1;
            match outcome {
                Ok(found) => assert_eq!(found.value.value(), distance),
                Err(error) => {
                    assert!(matches!(error, Error::Memory { .. }), "{kibibytes}K: {error}")
                }
            }
        }
        assert!(!outcomes.contains(&0), "{outcomes:?}");
    }
}

#[test]
fn distinct_lines_are_charged() {
    let _turn = TURN.lock();
    let ((lines, alphabet), (none, other)) = (numbered_lines(0..300_000), numbered_lines(0..0));
    let fits = |budget| {
        let [a, b] =
            [Input::symbols(&lines, alphabet.clone()), Input::symbols(&none, other.clone())];
        keeps_to(budget, "lines", Comparer::new(), |comparer| {
            comparer.distance(a, b).map(|outcome| assert_eq!(outcome.value, 300_000.into()))
        })
    };
    assert_eq!([4 * MIB, 32 * MIB].map(fits), [false, true]);
}

#[test]
fn a_large_symbol_needs_no_large_table() {
    let _turn = TURN.lock();
    let texts = Vec::from_iter((0..300).map(|n| format!("😀{n}")));
    assert!(keeps_to(2 * MIB, "emoji", Comparer::new(), |comparer| {
        comparer.matrix(&texts).map(|outcome| assert_eq!(outcome.value.get(7, 277), Some(2.into())))
    }));
}

#[test]
fn inputs_do_not_count_one_anothers_letters() {
    let _turn = TURN.lock();
    let texts =
        Vec::from_iter((0..2000).map(|n| Vec::from_iter((20 * n..20 * n + 20).map(Symbol))));
    let [pattern, inputs @ ..] =
        &Vec::from_iter(texts.iter().map(|t| Input::symbols(t, Alphabet::ids())))[..]
    else {
        panic!()
    };
    assert!(keeps_to(8 * MIB, "search", Comparer::new(), |comparer| {
        comparer.search(pattern.clone(), inputs.to_vec(), Search::within(3), |_| {
            ControlFlow::Continue(())
        })
    }));
}

#[test]
fn compression_keeps_to_the_budget() {
    let _turn = TURN.lock();
    let noise = random_text(&mut Rng::with_seed(2), 3_000_000, 4);
    for &scheme in Scheme::ALL {
        // `Local` has up to 2 MiB of buffers outside the budget.
        let fixed = if scheme == Scheme::Local { 2 * MIB } else { 0 };
        let comparer = Comparer::new().engine(Engine::Adaptive).schemes(scheme, scheme);
        assert!(!keeps_to(16 * MIB + fixed, scheme.name(), comparer, |comparer| {
            comparer.memory(16 * MIB as u64).distance(&noise, "ab")
        }));
    }
}

#[test]
fn compression_can_be_cancelled() {
    let _turn = TURN.lock();
    let noise = random_text(&mut Rng::with_seed(3), 8_000_000, 4);
    for scheme in [Scheme::Local, Scheme::RePair, Scheme::Lz77] {
        let monitor = Monitor::new();
        let comparer = Comparer::new().engine(Engine::Adaptive).schemes(scheme, scheme);
        let outcome = std::thread::scope(|scope| {
            let run =
                scope.spawn(|| comparer.monitor(monitor.clone()).distance(&noise, &noise[1..]));
            while monitor.progress().phase != "compress" && !run.is_finished() {
                std::thread::yield_now();
            }
            monitor.cancel();
            run.join().unwrap()
        });
        assert!(matches!(outcome, Err(Error::Cancelled { .. })));
        assert_eq!(monitor.progress().phase, "compress", "{scheme} ran to its end");
    }
}

#[test]
fn short_strings_allocate_nothing_the_second_time() {
    let (_turn, rng, comparer) = (TURN.lock(), &mut Rng::with_seed(1), Comparer::new().threads(2));
    for len in [0, 10, 100, 1000, 10_000] {
        let a = random_text(rng, len, 4);
        let [a, b] = [mutated(rng, &a, len / 8), a].map(|bytes| String::from_utf8(bytes).unwrap());
        let accented = b.replace('a', "é");
        let requests = [(); 3].map(|()| {
            let before = REQUESTS.get();
            assert_eq!(comparer.distance(&a, &b).unwrap().value, block_ed::distance(&a, &b).into());
            comparer.distance_within(&a, &accented, 5).unwrap();
            let read = &b[..b.len().min(150)];
            comparer
                .search("abcdab", [read], Search::best(), |_| ControlFlow::Continue(()))
                .unwrap();
            REQUESTS.get() - before
        });
        assert_eq!(requests[2], 0, "{len} symbols");
    }
}

#[test]
fn short_strings_allocate_only_their_script_under_any_costs() {
    let (_turn, rng) = (TURN.lock(), &mut Rng::with_seed(2));
    let scores = CostModel::uniform_scores(2, -3, 2).unwrap().gap_open(5).unwrap();
    let comparers = [
        Comparer::new(),
        Comparer::new().costs(CostModel::uniform(2, 2, 4).unwrap().gap_open(6).unwrap()),
        Comparer::new().costs("0.1,0.2,0.25".parse().unwrap()).free_ends(FreeEnds::A),
        Comparer::new().costs(Table::random(rng, 9).model()),
        Comparer::new().costs(scores).local(true),
    ];
    for (comparer, len) in comparers.iter().flat_map(|own| [10, 100, 300].map(|len| (own, len))) {
        let a = random_text(rng, len, 4);
        let b = mutated(rng, &a, len / 8);
        let requests = [(); 4].map(|()| {
            let before = REQUESTS.get();
            let distance = comparer.distance(&a, &b).unwrap().value;
            let between = REQUESTS.get();
            assert_eq!(comparer.align(&a, &b).unwrap().value.value(), distance);
            [between - before, REQUESTS.get() - between]
        });
        assert!(matches!(requests[3], [0, 0..=2]), "{requests:?} at {len} symbols: {comparer:?}");
    }
}

#[test]
fn a_tall_and_thin_grid_keeps_to_the_budget() {
    let (_turn, a) = (TURN.lock(), random_text(&mut Rng::with_seed(3), 500_000, 4));
    let comparer = Comparer::new().costs(CostModel::levenshtein().iupac().unwrap());
    keeps_to(4 * MIB, "a tall grid", comparer, |comparer| comparer.align(&a, b""));
}
