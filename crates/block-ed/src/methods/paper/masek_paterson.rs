//! Masek and Paterson's look-up tables, for small rational costs: the baseline of the paper's
//! section 6.
//!
//! A step is one of ν + 1 values, so a side of x steps is one of (ν + 1)^x codes. A block's table
//! lists the outputs for every pair of input codes, and one look-up crosses the block. Tables grow
//! so fast with ν that fine-grained costs leave x at 1.

use block_ed_kernels::Step;
use dist_tables::{Gains, Letter};

use super::pieces::{PieceId, Pieces, Repository, miss_share};
use super::sides::{flat, join_steps, keep_steps, split_steps, trace_steps};
use super::sweep::{BlockSweeper, Blocks, TileSides};
use super::trace;
use super::trace::Block;
use crate::budget::Budget;
use crate::methods::method::Solution;
use crate::problem::{Exact, Problem, Weights};
use crate::script::{Spool, Tracer};
use crate::terms::{Both, Engine, Error};

/// A side's steps as digits in base ν + 1, with the top or left one lowest.
type Code = u16;

/// The most codes of a side. It keeps a table within 64 MB.
const MOST_CODES: usize = 1 << 12;
/// The time of a look-up, in cells filled while building.
const LOOK_UP: f64 = 3.0;
/// The same for a look-up that misses the caches.
const CACHE_MISS: f64 = 20.0;

pub(crate) fn run(problem: &Problem<'_>, budget: &Budget) -> Result<Solution, Error> {
    let refuse = |reason: String| Error::Refused { engine: Engine::MasekPaterson, reason };
    let Weights::Exact(exact) = &problem.weights else {
        return Err(refuse("needs small rational costs, not floating-point ones".into()));
    };
    let nu = exact.gains.largest();
    if nu >= MOST_CODES as u64 {
        return Err(refuse(format!(
            "needs small rational costs: these scale to gains of {nu}, and its limit is {}",
            MOST_CODES - 1
        )));
    }
    let base = nu.max(1) as usize + 1;
    let (a, b, _) = problem.plain(0, budget)?;
    budget.phase("partition", 0);
    let (largest, longest) = (MOST_CODES.ilog(base) as usize, a.len().max(b.len()).max(1));
    let plan = match problem.settings.block_size.map(|x| x.get().min(longest as u64) as usize) {
        Some(x) if x > largest => {
            return Err(refuse(format!("takes block sizes up to {largest} with these costs")));
        }
        Some(x) => LookUpPlan::new(a, b, base, x, budget)?,
        None => LookUpPlan::best(problem, budget, (a, b), base, largest)?,
    };
    let _held = budget.hold("building the tables", plan.peak_bytes(problem) as u128)?;
    match u8::try_from(nu) {
        Ok(_) => lightest_path::<u8>(problem, budget, exact, base, &plan),
        Err(_) => lightest_path::<u64>(problem, budget, exact, base, &plan),
    }
}

/// Both strings in pieces of x symbols, and what that will cost.
struct LookUpPlan {
    x: usize,
    a: Pieces,
    b: Pieces,
    table_bytes: f64,
    /// The cells that building fills.
    build: f64,
}

impl LookUpPlan {
    fn new(
        a: &[Letter],
        b: &[Letter],
        base: usize,
        x: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (a, b) = (Pieces::evenly(a, x, budget)?, Pieces::evenly(b, x, budget)?);
        let over_pairs = |measure: &dyn Fn(usize) -> usize| -> f64 {
            let total = |pieces: &Pieces| -> f64 {
                pieces.distinct().iter().map(|piece| measure(piece.len()) as f64).sum()
            };
            total(&a) * total(&b)
        };
        let codes = |len: usize| base.pow(len as u32);
        let table_bytes = over_pairs(&codes) * size_of::<[Code; 2]>() as f64
            + over_pairs(&|_| 1) * size_of::<LookUpTable>() as f64;
        let build = over_pairs(&|len| len * codes(len));
        Ok(Self { x, a, b, table_bytes, build })
    }

    /// The fastest plan that fits the memory budget, or else the smallest.
    fn best(
        problem: &Problem<'_>,
        budget: &Budget,
        (a, b): (&[Letter], &[Letter]),
        base: usize,
        largest: usize,
    ) -> Result<Self, Error> {
        let mut best = Self::new(a, b, base, 1, budget)?;
        for x in 2..=largest {
            budget.advance(0)?;
            let plan = match Self::new(a, b, base, x, budget) {
                Err(Error::Memory { .. }) => break,
                plan => plan?,
            };
            if plan.build > best.time() {
                break;
            }
            if plan.time() < best.time() && plan.peak_bytes(problem) <= budget.room() as f64 {
                best = plan;
            }
        }
        Ok(best)
    }

    fn time(&self) -> f64 {
        let blocks = self.a.order().len() as f64 * self.b.order().len() as f64;
        self.build + blocks * (LOOK_UP + miss_share(self.table_bytes) * CACHE_MISS)
    }

    fn peak_bytes(&self, problem: &Problem<'_>) -> f64 {
        let per_symbol = size_of::<Code>() as u64 + trace::bytes_per_symbol::<Code>(problem);
        self.table_bytes + problem.symbols() as f64 * per_symbol as f64
    }
}

/// `S` holds a step, for the traceback.
fn lightest_path<S: Step>(
    problem: &Problem<'_>,
    budget: &Budget,
    exact: &Exact,
    base: usize,
    plan: &LookUpPlan,
) -> Result<Solution, Error> {
    let gains = &exact.gains;
    let (a, b) = (&plan.a, &plan.b);
    Pieces::report(a, b, plan.x as u64, budget);
    budget.count("bytes of tables", plan.table_bytes as u64);
    budget.add("build operations", plan.build as u64);
    let repository =
        Repository::build(a, b, budget, |a, b| Ok(LookUpTable::new(a, b, gains, base)))?;

    let steps = move |&code: &Code| {
        let rests = std::iter::successors(Some(usize::from(code)), move |rest| Some(rest / base));
        rests.take(plan.x).map(move |rest| (rest % base) as u64)
    };
    let total = |[_, bottoms]: TileSides<Code>| {
        let codes = bottoms.iter().flat_map(|bottom| bottom.iter().step_by(plan.x));
        Ok(exact.total(codes.flat_map(steps).map(i128::from).sum()))
    };
    let cells = || {
        let mut tracer = Tracer::<S>::new(problem, budget, exact)?;
        Ok(move |block: Block<'_, Code>, spool: &mut Spool| {
            let [left, top]: [Vec<S>; 2] =
                block.sides.both(|side| steps(&side[0]).map(S::narrow).collect());
            trace_steps(&mut tracer, block.letters, [&left, &top], spool)
        })
    };

    BlockSweeper::new(problem, budget, &repository, [a, b], &keep_steps).solve(flat, total, cells)
}

/// A block's outputs for all its inputs.
struct LookUpTable {
    rows: usize,
    columns: usize,
    left_codes: usize,
    /// The codes of the bottom and right sides, by the top's code and then the left's.
    outputs: Box<[[Code; 2]]>,
}

impl LookUpTable {
    fn new(a: &[Letter], b: &[Letter], gains: &Gains, base: usize) -> Self {
        let [left_codes, top_codes] = [a, b].both(|side| base.pow(side.len() as u32));
        let cells: Vec<usize> =
            a.iter().flat_map(|&a| b.iter().map(move |&b| gains.gain(a, b) as usize)).collect();
        let (mut left, mut top) = (vec![0; a.len()], vec![0; b.len()]);
        let (mut right, mut bottom) = (left.clone(), top.clone());
        let encode =
            |steps: &[usize]| steps.iter().rfold(0, |code, step| code * base + step) as Code;
        let mut outputs = Vec::with_capacity(left_codes * top_codes);
        for _ in 0..top_codes {
            for _ in 0..left_codes {
                right.copy_from_slice(&left);
                bottom.copy_from_slice(&top);
                for (down, row) in right.iter_mut().zip(cells.chunks_exact(b.len())) {
                    for (across, &gain) in bottom.iter_mut().zip(row) {
                        let diagonal = gain.max(*across).max(*down);
                        (*across, *down) = (diagonal - *down, diagonal - *across);
                    }
                }
                outputs.push([encode(&bottom), encode(&right)]);
                count_up(&mut left, base);
            }
            count_up(&mut top, base);
        }
        Self { rows: a.len(), columns: b.len(), left_codes, outputs: outputs.into() }
    }

    #[inline]
    fn look_up(&self, left: Code, top: Code) -> [Code; 2] {
        self.outputs[usize::from(top) * self.left_codes + usize::from(left)]
    }
}

/// Moves to the steps of the next code, and from the last to the first.
fn count_up(steps: &mut [usize], base: usize) {
    for step in steps {
        *step += 1;
        if *step < base {
            return;
        }
        *step = 0;
    }
}

/// Sides and the frontier have a slot for each symbol, upwards or rightwards. The first slot of each
/// piece holds its code.
impl Blocks for Repository<LookUpTable> {
    type Slot = Code;
    type Frontier = Vec<Code>;

    fn operations(&self, _: &mut Vec<Code>, [down, across]: [u64; 2], _: [u64; 2]) -> u64 {
        down * across
    }

    fn enter(&self, left: &[Code], top: &[Code], codes: &mut Vec<Code>) {
        join_steps(left, top, codes);
    }

    #[inline]
    fn cross(&self, a: PieceId, b: PieceId, offset: usize, codes: &mut Vec<Code>) {
        let table = self.get(a, b);
        [codes[offset], codes[offset + table.columns]] =
            table.look_up(codes[offset], codes[offset + table.rows]);
    }

    /// Each look-up waits for the last, so the code between them stays in a register.
    fn cross_row(
        &self,
        a: PieceId,
        (_, run): (&Pieces, &[PieceId]),
        mut offset: usize,
        codes: &mut Vec<Code>,
    ) {
        let mut side = codes[offset];
        for &b in run {
            let table = self.get(a, b);
            [codes[offset], side] = table.look_up(side, codes[offset + table.rows]);
            offset += table.columns;
        }
        codes[offset] = side;
    }

    fn leave(&self, codes: &Vec<Code>, right: &mut [Code], bottom: &mut [Code]) {
        split_steps(codes, right, bottom);
    }
}
