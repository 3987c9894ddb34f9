//! Makes and reshapes grammars inside the budget.

use dist_tables::Letter;
use slp_compress::{Compressing, Local, Scheme};
use slp_core::budget::Watch;
use slp_core::{Alphabet, Rule, Slp, Symbol, VarId};

use crate::budget::{Budget, Charged};
use crate::terms::Error;

/// A grammar deeper than this for each bit of its length is rebalanced for walks that recurse.
const DEPTH_PER_BIT: usize = 3;

/// Symbols that are compressed between looks at the budget.
const BATCH: usize = 1 << 12;

/// The most that the buffers and caches of [`Local`] take. They do not grow, so they are not charged.
const FIXED_BYTES: u64 = 2 << 20;

/// The most that a rule takes while a builder holds it, with its place in the builder's index.
const BYTES_TO_BUILD_A_RULE: u128 = 64;

/// The grammar that `make` returns. It tells its argument the bytes that it is about to hold.
pub(crate) fn watched(
    task: &'static str,
    budget: &Budget,
    make: impl FnOnce(&mut dyn FnMut(u64) -> Result<(), Error>) -> Result<Slp, Error>,
) -> Result<Charged<Slp>, Error> {
    let held = budget.open(task);
    let slp = make(&mut |bytes| held.set(bytes.into()).and_then(|()| budget.advance(0)))?;
    held.set(slp.bytes() as u128)?;
    Ok(held.by(slp))
}

/// The grammar of a string that is not empty, with a depth that is logarithmic in its length.
pub(crate) fn shallow(slp: &Slp, budget: &Budget) -> Result<Charged<Slp>, Error> {
    const TASK: &str = "balancing a grammar";
    if slp.depth() > DEPTH_PER_BIT * (slp.len().ilog2() as usize + 8) {
        return watched(TASK, budget, |listener| Watch::run(listener, |watch| watch.balance(slp)));
    }
    // A clone shares the rules.
    Ok(budget.open(TASK).by(slp.clone()))
}

/// The grammar of the string backwards, with the same parse.
pub(crate) fn mirrored(slp: &Slp, budget: &Budget) -> Result<Charged<Slp>, Error> {
    watched("turning a grammar round", budget, |watch| {
        watch(slp.bytes())?;
        Ok(slp.reversed())
    })
}

/// Spells the string into `all`, which is empty.
pub(super) fn expand(
    slp: &Slp,
    letter: impl Fn(Symbol) -> Letter,
    all: &mut Vec<Letter>,
    budget: &Budget,
) -> Result<(), Error> {
    match (budget.hold("expanding the strings", Speller::bytes(slp)), slp.root()) {
        (Ok(_held), Some(root)) => Speller::new(slp).append(root, letter, all, budget),
        _ => {
            all.extend(slp.symbols().map(letter));
            Ok(())
        }
    }
}

/// Spells variables into one buffer. A variable that comes again is copied.
pub(crate) struct Speller<'s> {
    slp: &'s Slp,
    /// Where each variable was first spelled.
    starts: Vec<usize>,
    pending: Vec<VarId>,
}

impl<'s> Speller<'s> {
    pub(crate) fn bytes(slp: &Slp) -> u128 {
        (size_of::<usize>() * slp.rule_count() + 2 * size_of::<VarId>() * slp.depth()) as u128
    }

    pub(crate) fn new(slp: &'s Slp) -> Self {
        Self { slp, starts: vec![usize::MAX; slp.rule_count()], pending: Vec::new() }
    }

    /// `all` still has what earlier calls appended.
    pub(crate) fn append(
        &mut self,
        variable: VarId,
        letter: impl Fn(Symbol) -> Letter,
        all: &mut Vec<Letter>,
        budget: &Budget,
    ) -> Result<(), Error> {
        let Self { slp, starts, pending } = self;
        pending.push(variable);
        while let Some(variable) = pending.pop() {
            let (start, len) = (starts[variable.index()], slp.len_of(variable) as usize);
            match slp.rule(variable) {
                Rule::Terminal(symbol) => all.push(letter(symbol)),
                Rule::Pair(..) if start < all.len() => {
                    all.extend_from_within(start..start + len);
                    if len >= BATCH {
                        budget.advance(0)?;
                    }
                }
                Rule::Pair(left, right) => {
                    starts[variable.index()] = all.len();
                    pending.extend([right, left]);
                }
            }
        }
        Ok(())
    }
}

/// The same parse over other numbers.
pub(super) fn renumbered(
    slp: &Slp,
    number: impl FnMut(Symbol) -> Symbol,
    budget: &Budget,
) -> Result<Charged<Slp>, Error> {
    watched("numbering the symbols of a grammar", budget, |watch| {
        watch((BYTES_TO_BUILD_A_RULE * slp.rule_count() as u128) as u64)?;
        Ok(slp.map_symbols(number, Alphabet::ids()))
    })
}

/// A grammar for `len` numbers.
pub(super) fn compressed(
    mut symbols: impl Iterator<Item = Symbol>,
    len: u64,
    scheme: Scheme,
    budget: &Budget,
) -> Result<Charged<Slp>, Error> {
    const TASK: &str = "compressing a string";
    if scheme != Scheme::Local {
        let _copy = budget.hold(TASK, u128::from(len) * size_of::<Symbol>() as u128)?;
        let mut all = Vec::with_capacity(len as usize);
        all.extend(symbols);
        return watched(TASK, budget, |listener| {
            Watch::run(listener, |watch| watch.compress(&all, Alphabet::ids(), scheme))
        });
    }
    watched(TASK, budget, |listener| {
        let listener = &mut |bytes: u64| listener(bytes.saturating_sub(FIXED_BYTES));
        let (mut local, mut batch) = (Local::new(), Vec::new());
        Watch::run(listener, |watch| {
            loop {
                batch.clear();
                batch.extend(symbols.by_ref().take(BATCH));
                local.reserve(batch.len(), 0, watch)?;
                local.push(&batch)?;
                if batch.len() < BATCH {
                    return watch.finish_stream(local, Alphabet::ids());
                }
            }
        })
    })
}
