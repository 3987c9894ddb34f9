//! Replaces short pieces of a string, on the rules. This is how text is decoded and normalised unexpanded.
//!
//! The piece that is open where a variable starts is its *state*. Each variable is rewritten once for each state that
//! it is met in, and nearly always that is the empty one.

use rustc_hash::FxHashMap;

use crate::budget::{Footprint, Watch};
use crate::{Alphabet, Builder, Error, Rule, Slp, Symbol, VarId};

/// A piece ends when it has this many symbols, whatever follows.
const LONGEST_PIECE: usize = 1 << 10;

/// Cuts a string into short pieces from left to right, and replaces each.
///
/// ```
/// use slp_core::budget::Watch;
/// use slp_core::{Alphabet, Rewriter, Symbol};
///
/// struct CrLf;
///
/// impl Rewriter for CrLf {
///     fn joins(&self, piece: &[Symbol], next: Option<Symbol>) -> bool {
///         piece == ['\r'.into()] && next.is_none_or(|next| next == '\n'.into())
///     }
///
///     fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
///         out.extend(piece.last());
///     }
/// }
///
/// let slp = slp_core::text::read(r#"S -> "\na\r"^1000000000000"#.as_bytes())?;
/// let unix = Watch::unheard(|watch| watch.rewrite(&slp, &CrLf, Alphabet::chars()))?;
/// assert_eq!(unix.len(), 2_000_000_000_001);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Rewriter {
    /// Whether `next` belongs to `piece`, which is not empty. For `None`, whether any symbol might.
    fn joins(&self, piece: &[Symbol], next: Option<Symbol>) -> bool;

    /// Appends what stands for `piece`.
    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>);
}

/// The number of a piece. The empty one is 0.
type State = u32;

/// The pieces that a variable ends, and the one that it leaves open.
type Rewritten = (Option<VarId>, State);

struct Rewriting<'a> {
    rewriter: &'a dyn Rewriter,
    builder: Builder,
    /// Each piece, with its replacement once that is built.
    pieces: Vec<(Vec<Symbol>, Option<Option<VarId>>)>,
    piece_bytes: u64,
    longer: FxHashMap<(State, Symbol), State>,
    /// By variable from the empty state, and then from all others.
    usual: Vec<Option<Rewritten>>,
    others: FxHashMap<(VarId, State), Rewritten>,
}

impl Watch<'_> {
    /// The string with each piece replaced, over `alphabet`. A piece has at most 1,024 symbols.
    ///
    /// # Errors
    /// If the result passes a limit on length or rules, or the work is stopped.
    pub fn rewrite(
        &mut self,
        slp: &Slp,
        rewriter: &dyn Rewriter,
        alphabet: Alphabet,
    ) -> Result<Slp, Error> {
        let watch = &mut self.beside(0);
        let (mut firsts, mut usual, mut pending) = (Vec::<Symbol>::new(), Vec::new(), Vec::new());
        watch.reserve(&mut firsts, slp.rule_count())?;
        watch.reserve(&mut usual, slp.rule_count())?;
        watch.reserve(&mut pending, slp.depth() + 1)?;
        usual.resize(slp.rule_count(), None);
        for variable in slp.variables() {
            firsts.push(match slp.rule(variable) {
                Rule::Terminal(symbol) => symbol,
                Rule::Pair(left, _) => firsts[left.index()],
            });
        }
        let (builder, pieces) = (watch.builder(slp.rule_count())?, vec![(Vec::new(), Some(None))]);
        let (longer, others) = Default::default();
        let mut work =
            Rewriting { rewriter, builder, pieces, piece_bytes: 0, longer, usual, others };

        pending.extend(slp.root().map(|root| (root, 0)));
        let mut last = (None, 0);
        while let Some(&(variable, state)) = pending.last() {
            work.keep_room(watch)?;
            last = match slp.rule(variable) {
                Rule::Terminal(symbol) => {
                    let state = work.extended(state, symbol)?;
                    work.before(state, None, watch)?
                }
                Rule::Pair(left, right) => {
                    let Some((head, open)) = work.known(left, state) else {
                        pending.push((left, state));
                        continue;
                    };
                    let (middle, open) = work.before(open, Some(firsts[right.index()]), watch)?;
                    let Some((tail, open)) = work.known(right, open) else {
                        pending.push((right, open));
                        continue;
                    };
                    let head = work.builder.join(head, middle)?;
                    (work.builder.join(head, tail)?, open)
                }
            };
            match state {
                0 => work.usual[variable.index()] = Some(last),
                _ => _ = work.others.insert((variable, state), last),
            }
            pending.pop();
        }
        let end = work.replacement(last.1, watch)?;
        let root = work.builder.join(last.0, end)?;
        let builder = std::mem::take(&mut work.builder);
        drop((work, firsts, pending));
        self.finish(builder, root, alphabet)
    }
}

impl Rewriting<'_> {
    fn beside(&self) -> u64 {
        self.piece_bytes + self.pieces.peak(1) + self.longer.peak(1) + self.others.peak(1)
    }

    fn keep_room(&mut self, watch: &mut Watch<'_>) -> Result<(), Error> {
        let beside = self.beside();
        match self.others.len() == self.others.capacity() && !self.others.is_empty() {
            true => self.builder.make_room(3, beside, watch),
            false => self.builder.keep_room(3, beside, watch),
        }
    }

    fn known(&self, variable: VarId, state: State) -> Option<Rewritten> {
        match state {
            0 => self.usual[variable.index()],
            _ => self.others.get(&(variable, state)).copied(),
        }
    }

    fn extended(&mut self, state: State, symbol: Symbol) -> Result<State, Error> {
        let fresh = State::try_from(self.pieces.len()).map_err(|_| Error::TooManyRules)?;
        Ok(*self.longer.entry((state, symbol)).or_insert_with(|| {
            let piece = [&self.pieces[state as usize].0[..], &[symbol]].concat();
            self.piece_bytes += piece.held();
            self.pieces.push((piece, None));
            fresh
        }))
    }

    /// Ends the open piece, unless `next` joins it.
    fn before(
        &mut self,
        state: State,
        next: Option<Symbol>,
        watch: &mut Watch<'_>,
    ) -> Result<Rewritten, Error> {
        let piece = &self.pieces[state as usize].0;
        match state == 0 || piece.len() < LONGEST_PIECE && self.rewriter.joins(piece, next) {
            true => Ok((None, state)),
            false => Ok((self.replacement(state, watch)?, 0)),
        }
    }

    fn replacement(&mut self, state: State, watch: &mut Watch<'_>) -> Result<Option<VarId>, Error> {
        let (beside, (piece, built)) = (self.beside(), &mut self.pieces[state as usize]);
        if let Some(built) = *built {
            return Ok(built);
        }
        let mut symbols = Vec::new();
        self.rewriter.replace(piece, &mut symbols);
        self.builder.make_room(2 * symbols.len() + 3, beside, watch)?;
        let parts = Vec::from_iter(symbols.into_iter().map(|symbol| self.builder.terminal(symbol)));
        Ok(*built.insert(self.builder.concat(&parts)?))
    }
}
