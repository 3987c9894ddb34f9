//! The planner's prices and shares.
//!
//! Work is in rough nanoseconds of one x86-64 core, and only ratios matter. Prices were fitted to the
//! phase times of `--explain`, on recorded traces and bacterial genomes. Shares were chosen on the same
//! pairs and on the generated ones of `cargo xtask bench`: none is sharp.

use std::ops::Range;

/// Work below this is done without a second thought.
pub(super) const TRIFLE: f64 = 5e4;

/// Expanding a symbol and looking at it once.
pub(super) const EXPAND: f64 = 4.0;

/// Compressing a symbol that repeats, and one that does not.
pub(super) const COMPRESS: [f64; 2] = [4.0, 90.0];
/// Preparing a rule for an engine.
pub(super) const RULE: f64 = 150.0;

/// The memo is used where at most this share of the grid is distinct,
pub(super) const MOST_NOVELTY: f64 = 0.02;

/// or the second by the rules of grammars that are at hand,
pub(super) const MOST_NOVELTY_BY_RULES: f64 = 0.2;
/// and the grammars cost at most this share of filling the band.
pub(super) const GRAMMAR_SHARE: f64 = 0.1;

/// It is dropped again if the leaves promise more than this share of filling. Longer strings than the
/// second are not looked at for that.
pub(super) const SLOWEST_MEMO: f32 = 0.75;
pub(super) const LONGEST_SURVEYED: u64 = 1 << 26;

/// Until its pace shows, the memo is taken to cost this share of filling.
pub(super) const MEMO_PACE: f64 = 0.1;
/// That guess weighs as much as this share of the band. After as much, the pace is trusted.
pub(super) const PACE_EVIDENCE: f64 = 0.03;

/// Stripes are upright where a band slants, which adds this many kernels' least heights to its width.
pub(super) const SLANT: f64 = 1.5;

/// A turn of the sweep is a share of its work so far, within these limits.
pub(super) const TURN_SHARE: f64 = 0.125;
pub(super) const TURN: [f64; 2] = [2e5, 5e7];
/// Threads wait for one another after a turn, so theirs may be this many times longer.
pub(super) const SHARED_TURN: f64 = 4.0;

/// Cutting a symbol into phrases and aligning those.
pub(super) const SKETCH: f64 = 3.0;
/// A path with its traceback costs as much as filling so many columns in each row.
pub(super) const TRACED_COLUMNS: f64 = 4000.0;
/// Entering a column in the index of seeds, and looking for one seed.
pub(super) const SEEDS: (f64, f64) = (1.5, 40.0);

/// A pair is small if filling this share of its grid costs under so many sketches. A beam then comes first,
pub(super) const SMALL_PAIR: (f64, f64) = (0.05, 3.0);
/// unless the lengths differ by this much, which suggests a gap that it cannot cross.
pub(super) const SMALL_SKEW: f64 = 500.0;

/// A glimpse of one row in so many, within these numbers of rows, shows how dense the edits are.
pub(super) const SAMPLE_SHARE: usize = 16;
pub(super) const SAMPLE: [usize; 2] = [1 << 12, 1 << 14];
/// It is trusted if each chunk has over this share of the mean loss.
pub(super) const EVEN: f64 = 0.4;
/// A beam costs less than a sketch where this share of the ceilings is lost. Past that it may be astray.
pub(super) const NOISY: Range<f64> = 0.035..0.15;
/// It gives up once it will lose this much more than the sample suggests.
pub(super) const SAMPLE_MARGIN: f64 = 1.25;

/// The first guide is bought at up to this share of the sweep's price without it. A better one is
/// bought at the second share while the last paid off, and then at the third.
pub(super) const GUIDE_SHARES: [f64; 3] = [0.4, 0.12, 0.02];
/// A guide has paid off if it took this share off the loss.
pub(super) const PAID_OFF: f64 = 0.02;
/// Cutting across detours needs less, as it crosses only a share of the rows. It is taken to cross this much more.
pub(super) const LEAST_CUT: f64 = 0.06;
/// Where that has saved this share of the loss, the sketch was astray, and a beam is bought as a first guide is.
pub(super) const ASTRAY: f64 = 0.1;
/// Seeds are bought if they promise to save this many times their price.
pub(super) const SEEDS_RETURN: f64 = 1.5;

/// The first polishing has this many windows. The next has this share of them if that paid off, and
/// otherwise the second share.
pub(super) const WINDOWS: f64 = 300.0;
pub(super) const FEWER_WINDOWS: [f64; 2] = [0.6, 0.25];

/// A memo may finish in no time, so it runs for this share of the first guide's price before that.
/// Where tables suit, the band matters little, and it runs for the second share.
pub(super) const MEMO_FIRST: [f64; 2] = [0.1, 30.0];
/// They do if they would cost under this share of filling the grid.
pub(super) const TABLES_SHARE: f64 = 0.2;
/// Whatever the wait, that guide is due within this share of a time-out.
pub(super) const GUIDE_BY: f64 = 0.4;
/// While the sweep's pace is a guess, no guide may cost more than this for each symbol.
pub(super) const BLIND_PRICE: f64 = 30.0;

/// An approximate answer may take this much for each symbol, or this much if that is more. It is exact if
/// the second is enough for that. What dear costs add to the first guide comes on top.
pub(super) const APPROXIMATION: (f64, f64) = (15.0, 4e8);

/// A probe gets this many times the main sweep's work while it seems on course, and otherwise the second.
pub(super) const PROBE_SHARES: [f64; 2] = [25.0, 0.025];
/// The most that a probe may have of the main sweep's band, and the most that it may seem to need while
/// it is on course, by what its slack rests on.
pub(super) const GUIDED_PROBES: [f64; 2] = [0.3, 0.4];
pub(super) const DOUBLING_PROBES: [f64; 2] = [0.3, 1.0 / 16.0];
pub(super) const ESTIMATED_PROBES: [f64; 2] = [0.9, 0.9];
/// Tables grow with the band, so one that is under so many of them wide saves little.
pub(super) const TABLES_WIDE: f64 = 24.0;
/// The first has this share of the difference of the lengths as its slack, or the second of a guide's.
pub(super) const FIRST_PROBES: [f64; 2] = [0.25, 1.0 / 16.0];
/// Below a guide, each has this many times the slack of the last.
pub(super) const GUIDED_GROWTH: f64 = 4.0;
/// One from the main sweep's first rows has this much more than those suggest.
pub(super) const ESTIMATE_MARGIN: f64 = 1.1;
/// With a memo, that probe waits while the main sweep goes on cheaply. In units of its work until then, it
/// may take the first figure, and the second times the share of the grid that it has crossed since.
pub(super) const LEARNED: (f64, f64) = (0.1, 2.0);
/// The next has this much more than the last seemed to need, within these multiples of its slack.
pub(super) const PROBE_MARGIN: f64 = 1.25;
pub(super) const PROBE_GROWTH: [f64; 2] = [2.0, 8.0];

/// Whatever its pace, `diagonal` gets the first share of one thread's other work, or the second of what is
/// past this much.
pub(super) const DIAGONAL_SHARES: [f64; 2] = [0.03, 0.01];
pub(super) const EARLY_WORK: f64 = 2e8;
/// Its first instalment. Each later one is this share of its work so far.
pub(super) const INSTALMENT: (f64, f64) = (3e5, 0.25);
/// On grammars that look alike it goes first for this many times their price, which is enough to parse
/// them and to learn its pace.
pub(super) const HEAD_START: f64 = 30.0;
/// Beside a memo, it runs to its end if that is within this many times all work so far.
pub(super) const IN_SIGHT: f64 = 8.0;
/// Where no sweep fits the memory it gets this many times all work so far, and this much more. It is a
/// long shot, which must not turn a limit into a hang.
pub(super) const LONG_SHOT: (f64, f64) = (4.0, 1e9);

/// Another method takes over if it costs less than the rest of the sweep, once the sweep has had this
/// share of that price to show its pace.
pub(super) const BEFORE_HANDING_OVER: f64 = 0.2;
/// `dense` is priced if the sweep is this many times dearer than the grammars.
pub(super) const WORTH_PRICING: f64 = 20.0;
