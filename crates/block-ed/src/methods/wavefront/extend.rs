//! Extends points over equal letters, in expanded strings or in grammars, and prepares the strings for that.

use block_ed_kernels::{extend_points, shared_byte_prefix};
use bytemuck::cast_slice;
use dist_tables::Letter;
use dist_tables::isa::Isa;
use slp_core::budget::Watch;
use slp_core::{Extensions, Recompression};

use crate::budget::{Budget, Held, for_both};
use crate::problem::{Exact, Problem, Text};
use crate::script::{Edit, Trail};
use crate::terms::{Both, Error, Size};

/// Two strings. Positions are at most their lengths.
pub(super) trait Extender {
    /// How far A from `i` on agrees with B from `j` on.
    fn common(&mut self, i: u64, j: u64) -> u64;

    /// The letters at two positions before the ends.
    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2];

    /// The work so far that depended on the strings, in rough nanoseconds.
    fn work(&self) -> f64;

    /// Whether extensions have been so long that grammars would make them faster.
    fn is_slow(&self) -> bool {
        false
    }

    /// Whether it has given up on an extension, and has taken it to the end of a string since.
    fn has_failed(&self) -> bool {
        false
    }

    /// Never gives up from now on. A traceback only repeats extensions that have ended before.
    fn persist(&mut self) {}

    /// Extends a point on each diagonal from `first` up. `rows` are their positions in A, or negative for none.
    fn extend_all(&mut self, first: i64, rows: &mut [i64]) {
        for (diagonal, row) in (first..).zip(rows).filter(|point| *point.1 >= 0) {
            *row += self.common(*row as u64, (*row + diagonal) as u64) as i64;
        }
    }
}

impl Extender for Extensions {
    fn common(&mut self, i: u64, j: u64) -> u64 {
        Extensions::common(self, i, j)
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        self.symbols(i, j).both(|symbol| Letter(symbol.expect("a position before the end").0))
    }

    fn work(&self) -> f64 {
        6.0 * self.steps() as f64
    }
}

/// An extension along rules that parse alike takes far fewer steps than this.
const MOST_STEPS: Size = Size::new(1 << 13, [4, 16, 64]);

/// Extensions along the grammars as they are. Two stored versions of a file are compared five times faster that way.
struct AsParsed {
    extensions: Extensions,
    lengths: [u64; 2],
    /// The most steps of one extension, or `None` once one has taken more.
    most_steps: Option<u64>,
}

impl Extender for AsParsed {
    fn common(&mut self, i: u64, j: u64) -> u64 {
        let common = self.most_steps.and_then(|steps| self.extensions.common_within(i, j, steps));
        self.most_steps = common.and(self.most_steps);
        common.unwrap_or(self.lengths[0].saturating_sub(i).min(self.lengths[1].saturating_sub(j)))
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        self.extensions.letters(i, j)
    }

    fn work(&self) -> f64 {
        self.extensions.work()
    }

    fn has_failed(&self) -> bool {
        self.most_steps.is_none()
    }

    fn persist(&mut self) {
        self.most_steps = Some(u64::MAX);
    }
}

/// The bytes compared at once in a long extension, and the padding that makes room for that.
const BLOCK: usize = 64;

/// The bytes for a packed letter, leaving two values free for the paddings. Wider letters are read where they are.
pub(super) fn width(letters: usize) -> usize {
    match letters {
        ..=0xfe => 1,
        0xff..=0xfffe => 2,
        _ => 0,
    }
}

pub(super) fn plain<'a>(
    a: &'a [Letter],
    b: &'a [Letter],
    letters: usize,
    isa: Isa,
) -> Box<dyn Extender + 'a> {
    match width(letters) {
        1 => Box::new(Packed::<1>::new(a, b, isa)),
        2 => Box::new(Packed::<2>::new(a, b, isa)),
        _ => Box::new(Unpacked { a, b, long: LongExtensions { isa, count: 0, bytes: 0 } }),
    }
}

struct Unpacked<'a> {
    a: &'a [Letter],
    b: &'a [Letter],
    long: LongExtensions,
}

impl Extender for Unpacked<'_> {
    #[inline]
    fn common(&mut self, i: u64, j: u64) -> u64 {
        match (self.a.get(i as usize..), self.b.get(j as usize..)) {
            (Some(a @ [x, ..]), Some(b @ [y, ..])) if x == y => {
                (self.long.extend(cast_slice(a), cast_slice(b)) / size_of::<Letter>()) as u64
            }
            _ => 0,
        }
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        [self.a[i as usize], self.b[j as usize]]
    }

    fn work(&self) -> f64 {
        self.long.work()
    }

    fn is_slow(&self) -> bool {
        self.long.is_slow()
    }
}

/// Letters of `WIDTH` bytes. Each string ends in padding that equals nothing in the other.
struct Packed<const WIDTH: usize> {
    a: Vec<u8>,
    b: Vec<u8>,
    long: LongExtensions,
}

/// Extensions that pass a whole word, with their number and their bytes so far.
struct LongExtensions {
    isa: Isa,
    count: u64,
    bytes: u64,
}

impl LongExtensions {
    fn work(&self) -> f64 {
        20.0 * self.count as f64 + self.bytes as f64 / 20.0
    }

    fn is_slow(&self) -> bool {
        self.bytes > 4096 * self.count
    }

    /// How many bytes agree.
    #[inline(never)]
    fn extend(&mut self, a: &[u8], b: &[u8]) -> usize {
        let bytes = self.isa.enter(
            #[inline(always)]
            || long_extend(a, b),
        );
        self.count += 1;
        self.bytes += bytes as u64;
        bytes
    }
}

impl<const WIDTH: usize> Packed<WIDTH> {
    fn new(a: &[Letter], b: &[Letter], isa: Isa) -> Self {
        let pack = |(letters, padding): (&[Letter], u8)| {
            let mut bytes = vec![padding; letters.len() * WIDTH + BLOCK];
            for (slot, letter) in bytes.chunks_exact_mut(WIDTH).zip(letters) {
                slot.copy_from_slice(&letter.0.to_le_bytes()[..WIDTH]);
            }
            bytes
        };
        let [a, b] = for_both([(a, 0xff), (b, 0xfe)], (a.len() + b.len()) as u128, pack);
        Self { a, b, long: LongExtensions { isa, count: 0, bytes: 0 } }
    }
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

#[inline(always)]
fn long_extend(a: &[u8], b: &[u8]) -> usize {
    let same = |(x, y): &(&[u8; BLOCK], &[u8; BLOCK])| {
        x.iter().zip(*y).fold(0, |bits, (x, y)| bits | (x ^ y)) == 0
    };
    let at = BLOCK * a.as_chunks().0.iter().zip(b.as_chunks().0).take_while(same).count();
    at + shared_byte_prefix(&a[at..], &b[at..])
}

impl<const WIDTH: usize> Extender for Packed<WIDTH> {
    fn common(&mut self, i: u64, j: u64) -> u64 {
        let (i, j) = (i as usize, j as usize);
        match word(&self.a, i * WIDTH) ^ word(&self.b, j * WIDTH) {
            0 => (self.long.extend(&self.a[i * WIDTH..], &self.b[j * WIDTH..]) / WIDTH) as u64,
            differences => u64::from(differences.trailing_zeros()) / (8 * WIDTH as u64),
        }
    }

    fn letters(&mut self, i: u64, j: u64) -> [Letter; 2] {
        let mask = u32::MAX >> (32 - 8 * WIDTH);
        [(&self.a, i), (&self.b, j)]
            .both(|(bytes, at)| Letter(word(bytes, at as usize * WIDTH) as u32 & mask))
    }

    fn work(&self) -> f64 {
        self.long.work()
    }

    fn is_slow(&self) -> bool {
        self.long.is_slow()
    }

    fn extend_all(&mut self, first: i64, rows: &mut [i64]) {
        let Self { a, b, long } = self;
        long.isa.enter(
            #[inline(always)]
            || {
                extend_points::<_, WIDTH, false>([a, b], first, rows, |index, row| {
                    let Ok(i) = usize::try_from(row) else { return row };
                    let j = (row + first + index as i64) as usize;
                    row + (long.extend(&a[i * WIDTH..], &b[j * WIDTH..]) / WIDTH) as i64
                })
            },
        );
    }
}

/// An extender, and the charge for its memory.
type HeldExtender<'a> = (Box<dyn Extender + 'a>, Held);

/// Rough nanoseconds to pack a symbol, to expand one from a grammar, and to compress one.
const PACK: f64 = 0.2;
const EXPAND: f64 = 3.0;
const COMPRESS: f64 = 100.0;
/// The same to load a rule, to take an item through a round, and for all the rounds of a rule.
const LOAD: f64 = 100.0;
const ROUND: f64 = 40.0;
const RECOMPRESS: f64 = 2000.0;

/// The same to join a rule to those of the other grammar. Fewer rules in all are recompressed at once.
const JOIN: f64 = 50.0;
const FEWEST_JOINED: Size = Size::new(1 << 11, [0; 3]);

/// The bytes that loading a rule takes.
const BYTES_TO_LOAD: u128 = 80;

pub(super) enum Setup {
    Expand,
    Join,
    Load,
    Recompress(Box<Recompression>, Held),
    Done,
}

impl Setup {
    /// Takes two grammars as they are if it `may_join` them. Otherwise it expands the strings, if they fit and that is
    /// cheaper than recompression.
    pub(super) fn new(problem: &Problem<'_>, budget: &Budget, may_join: bool) -> Self {
        if may_join && Self::is_worth_joining(problem) {
            return Self::Join;
        }
        let fits = problem.afford_plain(width(problem.letters()) as u64, budget).is_ok();
        let cheaper = Self::Expand.price(problem) <= Self::Load.work_left(problem);
        let plain = is_at_hand(&problem.a) && is_at_hand(&problem.b);
        if plain || fits && cheaper { Self::Expand } else { Self::Load }
    }

    pub(super) fn is_worth_joining(problem: &Problem<'_>) -> bool {
        let rules = problem.a.rules().zip(problem.b.rules()).map_or(0, |(a, b)| a + b);
        rules >= FEWEST_JOINED.get() && Self::Join.price(problem) < Self::Expand.price(problem)
    }

    /// The work of the next stage.
    pub(super) fn price(&self, problem: &Problem<'_>) -> f64 {
        match self {
            Self::Expand => {
                let each = |text: &Text<'_>| if is_at_hand(text) { PACK } else { EXPAND };
                each(&problem.a) * problem.a.len() as f64
                    + each(&problem.b) * problem.b.len() as f64
            }
            Self::Join => both(problem, JOIN, COMPRESS),
            Self::Load => both(problem, LOAD, COMPRESS),
            Self::Recompress(recompression, _) => ROUND * recompression.size() as f64,
            Self::Done => 0.0,
        }
    }

    /// The work of all the stages that are left.
    pub(super) fn work_left(&self, problem: &Problem<'_>) -> f64 {
        match self {
            Self::Load => both(problem, LOAD + RECOMPRESS, 2.0 * COMPRESS),
            Self::Recompress(recompression, _) => RECOMPRESS / 2.0 * recompression.size() as f64,
            _ => self.price(problem),
        }
    }

    /// Does the next stage, and returns the extender after the last.
    pub(super) fn step<'a>(
        &mut self,
        problem: &'a Problem<'_>,
        budget: &Budget,
    ) -> Result<Option<HeldExtender<'a>>, Error> {
        budget.advance(0)?;
        match std::mem::replace(self, Self::Done) {
            Self::Expand => {
                let (a, b, held) = problem.plain(width(problem.letters()) as u64, budget)?;
                return Ok(Some((plain(a, b, problem.letters(), problem.settings.isa), held)));
            }
            Self::Join => {
                let ((a, b), held) =
                    (problem.grammars(budget)?, budget.open("joining the grammars"));
                let listener =
                    &mut |bytes: u64| held.set(bytes.into()).and_then(|()| budget.advance(0));
                let extensions = Watch::run(listener, |watch| watch.extensions_as_parsed(a, b))?;
                held.set(extensions.bytes().into())?;
                let (lengths, most_steps) = (problem.lengths(), Some(MOST_STEPS.get() as u64));
                return Ok(Some((Box::new(AsParsed { extensions, lengths, most_steps }), held)));
            }
            Self::Load => {
                let (a, b) = problem.grammars(budget)?;
                let rules = (a.rule_count() + b.rule_count()) as u128;
                let held = budget.hold("parsing the grammars", BYTES_TO_LOAD * rules)?;
                *self = Self::Recompress(Box::new(Recompression::new(&[a, b])?), held);
            }
            Self::Recompress(mut recompression, held) => {
                held.set(recompression.bytes().into())?;
                if !recompression.round()? {
                    let extensions = recompression.into_extensions()?;
                    held.set(extensions.bytes() as u128)?;
                    return Ok(Some((Box::new(extensions), held)));
                }
                *self = Self::Recompress(recompression, held);
            }
            Self::Done => {}
        }
        Ok(None)
    }
}

/// So much for each rule of a side that is a grammar, and for each symbol of one that is not.
fn both(problem: &Problem<'_>, rule: f64, symbol: f64) -> f64 {
    let of = |text: &Text<'_>| {
        text.rules().map_or(symbol * text.len() as f64, |rules| rule * rules as f64)
    };
    of(&problem.a) + of(&problem.b)
}

fn is_at_hand(text: &Text<'_>) -> bool {
    !text.is_compressed() || text.plain_if_ready().is_some()
}

/// A way through the grid that extends.
pub(super) trait Walk {
    /// Fails if the walk cannot end within the memory budget.
    fn check_memory(&self) -> Result<(), Error>;

    /// Does a little work, and returns the best gain once it is known.
    fn step(&mut self, extender: &mut dyn Extender) -> Result<Option<i128>, Error>;

    /// A path with that gain.
    fn trace(
        &mut self,
        exact: &Exact,
        gain: i128,
        extender: &mut dyn Extender,
    ) -> Result<Trail, Error>;

    /// The most that a path can gain, given the levels that have fallen short.
    fn ceiling(&self) -> Option<i128>;

    fn work(&self) -> f64;

    fn work_left(&self) -> f64;

    /// The least that all its work can come to.
    fn least_work(&self) -> f64 {
        0.0
    }
}

pub(super) struct Straight<'a> {
    pub(super) problem: &'a Problem<'a>,
    pub(super) budget: &'a Budget,
    pub(super) gain: i128,
    pub(super) pairs: u64,
}

impl Walk for Straight<'_> {
    fn check_memory(&self) -> Result<(), Error> {
        Ok(())
    }

    fn step(&mut self, _: &mut dyn Extender) -> Result<Option<i128>, Error> {
        Ok(Some(self.gain))
    }

    fn trace(&mut self, _: &Exact, _: i128, extender: &mut dyn Extender) -> Result<Trail, Error> {
        let (rows, columns) = (self.problem.a.len(), self.problem.b.len());
        let pairs = self.pairs;
        let (mut trail, mut at, mut extensions) = (Trail::default(), 0, 0_u64);
        let held = self.budget.open("the edit script");
        while at < pairs {
            let common = extender.common(at, at);
            let unequal = u64::from(at + common < pairs);
            trail.push(Edit::Match, common);
            trail.push(Edit::Replace, unequal);
            (at, extensions) = (at + common + unequal, extensions + 1);
            if extensions.is_multiple_of(1 << 12) {
                held.set(2 * trail.bytes() as u128)?;
                self.budget.advance(0)?;
            }
        }
        trail.push_gaps([rows - pairs, columns - pairs]);
        trail.reverse();
        Ok(trail)
    }

    fn ceiling(&self) -> Option<i128> {
        Some(self.gain)
    }

    fn work(&self) -> f64 {
        0.0
    }

    fn work_left(&self) -> f64 {
        0.0
    }
}
