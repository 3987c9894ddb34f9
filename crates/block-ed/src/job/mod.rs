//! One comparison, as every engine sees it.

mod letters;
mod weights;

use std::slice::from_ref;
use std::sync::{Mutex, OnceLock};

use dist_tables::{Gains, Letter, SuccinctWorkspace, Value};
use slp_core::Slp;

use crate::adaptive::Sharing;
use crate::align::{Script, Trail};
use crate::comparer::Comparer;
use crate::kernel::Kernels;
use crate::kernel::simd::Isa;

use crate::meter::{Meter, lock};
use crate::plot::Canvas;
use crate::text::Text;
use crate::{Error, Input};
pub(crate) use weights::{Exact, FLOAT_TOLERANCE, ROUNDING_MARGIN, Total, Weights, last_that_fits};

/// Two strings over one alphabet, their costs, and the budgets.
pub(crate) struct Job<'a> {
    pub(crate) a: Text<'a>,
    pub(crate) b: Text<'a>,
    pub(crate) weights: Weights,
    pub(crate) options: &'a Comparer,
    pub(crate) isa: Isa,
    pub(crate) meter: Meter,
    /// The heaviest path that matters. Past it, an engine may answer with any heavier weight.
    pub(crate) limit: Option<Total>,
    /// Where the engine leaves a lightest path, if one is wanted.
    script: Option<Mutex<Script>>,
    /// Where the engine marks how it solved each region, if that is wanted.
    pub(crate) canvas: Option<Canvas>,
    /// What it shares with the other pairs of a matrix.
    pub(crate) sharing: Option<Sharing<'a>>,
    best_gains: OnceLock<[Vec<u64>; 2]>,
}

impl<'a> Job<'a> {
    pub(crate) fn new(options: &'a Comparer, inputs: [Input<'a>; 2]) -> Result<Self, Error> {
        let meter = Meter::new(options);
        let (lettering, texts) = Text::all(&inputs)?;
        let [a, b]: [Text<'a>; 2] = texts.try_into().expect("there is a text for each input");
        let weights = Weights::bind(options, &lettering.between(from_ref(&a), from_ref(&b)))?;
        Self::of(options, [a, b], weights, meter)
    }

    /// The job for two strings that have their letters, and costs that are bound to those.
    pub(crate) fn of(
        options: &'a Comparer,
        [a, b]: [Text<'a>; 2],
        mut weights: Weights,
        meter: Meter,
    ) -> Result<Self, Error> {
        let isa = options.isa()?;
        if let Weights::Exact(exact) = &mut weights {
            exact.set_strings(&a, &b);
        }
        meter.count("length of A", a.len());
        meter.count("length of B", b.len());
        meter.count("alphabet", a.counts().len() as u64);
        Ok(Self {
            a,
            b,
            weights,
            options,
            isa,
            meter,
            limit: None,
            script: None,
            canvas: None,
            sharing: None,
            best_gains: OnceLock::new(),
        })
    }

    /// Makes distances above `max` matter no more.
    pub(crate) fn set_limit(&mut self, max: Value) -> Result<(), Error> {
        self.options.check_max(max)?;
        self.limit = Some(match &self.weights {
            Weights::Float(_) => Total::Float(max.to_f64() * (1.0 + FLOAT_TOLERANCE)),
            Weights::Exact(exact) => Total::Exact(last_that_fits(exact.all_gaps, |weight| {
                self.value(Total::Exact(weight)).is_ok_and(|value| value <= max)
            })),
        });
        Ok(())
    }

    /// Asks the engine for a path too.
    pub(crate) fn want_path(&mut self) {
        self.script = (self.a.len() > 0 && self.b.len() > 0).then(Mutex::default);
    }

    /// Whether the engine must give a path, by [`Self::answer`]. Then neither string is empty.
    pub(crate) fn wants_path(&self) -> bool {
        self.script.is_some()
    }

    /// Passes on the weight of the lightest path, and traces that path if it is wanted.
    pub(crate) fn answer(
        &self,
        total: Total,
        trace: impl FnOnce() -> Result<Script, Error>,
    ) -> Result<Total, Error> {
        if let Some(script) = self.script.as_ref().filter(|_| !self.is_over(total)) {
            self.meter.at_least(total);
            self.meter.at_most(total);
            self.meter.phase_in_shares("trace");
            *lock(script) = trace()?;
        }
        Ok(total)
    }

    /// The path that the engine has traced.
    pub(crate) fn take_script(&self) -> Script {
        match &self.script {
            Some(script) => std::mem::take(&mut lock(script)),
            None => Trail::gaps([self.a.len(), self.b.len()]).into(),
        }
    }

    pub(crate) fn is_over(&self, total: Total) -> bool {
        self.limit.is_some_and(|limit| total > limit)
    }

    /// The least gain of a path within the limit.
    pub(crate) fn least_gain(&self) -> u128 {
        match (&self.weights, self.limit) {
            (Weights::Exact(exact), Some(Total::Exact(limit))) => {
                ((exact.all_gaps - limit) as u128).div_ceil(exact.gains.unit().into())
            }
            _ => 0,
        }
    }

    /// The size of the alphabet.
    pub(crate) fn letters(&self) -> usize {
        self.a.counts().len()
    }

    /// The two lengths together.
    pub(crate) fn symbols(&self) -> u128 {
        u128::from(self.a.len()) + u128::from(self.b.len())
    }

    pub(crate) fn kernels<'g>(&self, gains: &'g Gains) -> Kernels<'g> {
        Kernels { gains, letters: self.letters(), isa: self.isa }
    }

    pub(crate) fn succinct_workspace(&self) -> SuccinctWorkspace {
        self.options.simd.and_then(SuccinctWorkspace::with_simd).unwrap_or_default()
    }

    /// Checks that both strings fit the budget expanded, with `extra` more bytes for each symbol.
    pub(crate) fn check_plain(&self, extra: u64) -> Result<(), Error> {
        let each = u128::from(size_of::<Letter>() as u64 + extra);
        self.meter.reserve("expanding the strings", self.symbols() * each)
    }

    /// Both strings expanded, if they pass [`Self::check_plain`].
    pub(crate) fn plain(&self, extra: u64) -> Result<(&[Letter], &[Letter]), Error> {
        self.check_plain(extra)?;
        Ok((self.a.plain(), self.b.plain()))
    }

    /// Both strings as grammars whose symbols are the letters' numbers.
    pub(crate) fn grammars(&self) -> Result<(&Slp, &Slp), Error> {
        if !(self.a.is_compressed() && self.b.is_compressed()) {
            self.meter.phase("compress", 0);
        }
        let [scheme_a, scheme_b] = self.options.schemes;
        let (a, b) = rayon::join(|| self.a.grammar(scheme_a), || self.b.grammar(scheme_b));
        let (a, b) = (a?, b?);
        self.meter.count("rules of A", a.rule_count() as u64);
        self.meter.count("rules of B", b.rule_count() as u64);
        Ok((a, b))
    }

    /// Checks that a sum of `per_symbol` for each symbol stays within 2^61, for engines that keep
    /// totals in 64 bits.
    pub(crate) fn check_totals(&self, per_symbol: u64) -> Result<(), Error> {
        match self.symbols().checked_mul(per_symbol.into()) {
            Some(total) if total < 1 << 61 => Ok(()),
            _ => Err(Error::Overflow),
        }
    }

    /// What the user's cost model calls a path of this weight.
    pub(crate) fn value(&self, total: Total) -> Result<Value, Error> {
        self.weights.value(total, self.symbols())
    }
}
