//! The texts that are searched. Each is read from its start or from its end, and one of lines or words is spelled out.

use std::ops::Range;

use dist_tables::Letter;
use slp_core::{Alphabet, Builder, Rule, Slp, Symbol, Unit, VarId, Watch};

use crate::budget::{Budget, Charged};
use crate::problem::{Content, Input, Text, mirrored, watched};
use crate::tasks::options::Options;
use crate::terms::{Engine, Error};
use crate::{Scheme, compress};

/// The texts of one search, and its budgets.
pub(super) struct Haystack<'a> {
    pub(super) texts: &'a [Text<'a>],
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) is_prefix: bool,
    /// Whether each text is read backwards. Positions then count from its end.
    pub(super) is_backward: bool,
}

impl Haystack<'_> {
    /// Appends a part of `text`, in the direction of reading.
    pub(super) fn append(&self, text: &Text<'_>, part: Range<u64>, out: &mut Vec<Letter>) {
        if self.is_backward {
            let before = out.len();
            text.append(text.len() - part.end..text.len() - part.start, out);
            out[before..].reverse();
        } else {
            text.append(part, out);
        }
    }

    /// The grammar of `text`, in the direction of reading.
    pub(super) fn grammar(&self, text: &Text<'_>) -> Result<Charged<Slp>, Error> {
        let slp = text.grammar(self.options.schemes[1], self.budget)?;
        if self.is_backward {
            return mirrored(slp, self.budget);
        }
        // A clone shares the rules.
        Ok(self.budget.open("searching the grammar").by(slp.clone()))
    }

    /// Whether to work on the rules of `text`, where each costs as much as `price` symbols.
    pub(super) fn goes_by_rules(&self, text: &Text<'_>, price: u64) -> bool {
        let pays = |rules: usize| (rules as u64).saturating_mul(price) < text.len();
        let by_rules = match self.options.engine {
            Engine::Auto => text.rules().is_some_and(pays),
            engine => engine == Engine::Adaptive && text.len() > 0,
        };
        if by_rules && self.options.engine == Engine::Auto {
            let reason = "a text has so few rules that they were searched in its place";
            self.budget.chose(Engine::Adaptive, reason.into());
        }
        by_rules
    }
}

const TASK: &str = "spelling out the text";

/// Among characters, a byte that is not UTF-8 is this code point plus its value, as in Python.
const STRAY: u32 = 0xDC00;

/// The most bytes that a line or a word takes while a grammar is made of them.
const BYTES_PER_TOKEN: u128 = 64;

/// The text of lines or words, as a grammar. The grammar is over bytes
/// if `wants_bytes`, and otherwise over characters.
pub(super) fn spelled(
    input: &Input<'_>,
    wants_bytes: bool,
    budget: &Budget,
) -> Result<Charged<Slp>, Error> {
    let is_plain = !matches!(input.content, Content::Grammar(_));
    let _held = budget
        .hold(TASK, u128::from(is_plain) * BYTES_PER_TOKEN * u128::from(input.content.size()))?;
    let tokens = compress(input.clone(), Scheme::Local)?;
    watched(TASK, budget, |listener| {
        Watch::run(listener, |watch| spell_out(&tokens, wants_bytes, watch))
    })
}

/// Each line ends in a line feed, and a space stands between two words.
fn spell_out(
    grammar: &Slp,
    wants_bytes: bool,
    watch: &mut Watch<'_>,
) -> Result<Slp, slp_core::Error> {
    let token = |variable| match grammar.rule(variable) {
        Rule::Terminal(symbol) => grammar.alphabet().dictionary()?.token(symbol),
        Rule::Pair(..) => None,
    };
    let is_lines = grammar.alphabet().unit() == Some(Unit::Line);
    let longest = grammar.variables().filter_map(token).map(<[u8]>::len).max().unwrap_or(0) + 1;
    let lists = size_of::<Option<VarId>>() * grammar.rule_count() + size_of::<VarId>() * longest;
    let (lists, mut builder) = (lists as u64, Builder::new());
    watch.tell(lists)?;
    let mut images: Vec<Option<VarId>> = Vec::with_capacity(grammar.rule_count());
    let mut parts = Vec::with_capacity(longest);
    for variable in grammar.variables() {
        images.push(if let Rule::Pair(left, right) = grammar.rule(variable) {
            builder.keep_room(3, lists, watch)?;
            let space = (!is_lines).then(|| builder.terminal(b' '.into()));
            let left = builder.join(images[left.index()], space)?;
            builder.join(left, images[right.index()])?
        } else {
            let mut add = |symbol| {
                builder.keep_room(1, lists, watch).map(|()| parts.push(builder.terminal(symbol)))
            };
            let token = token(variable).unwrap_or_default();
            if wants_bytes {
                token.iter().copied().map(Symbol::from).try_for_each(&mut add)?;
            } else {
                for chunk in token.utf8_chunks() {
                    let strays =
                        chunk.invalid().iter().map(|&byte| Symbol(STRAY + u32::from(byte)));
                    chunk.valid().chars().map(Symbol::from).chain(strays).try_for_each(&mut add)?;
                }
            }
            is_lines.then_some(b'\n'.into()).into_iter().try_for_each(add)?;
            let whole = builder.concat_watched(&parts, lists, watch)?;
            parts.clear();
            whole
        });
    }
    let root = grammar.root().and_then(|root| images[root.index()]);
    drop((images, parts));
    builder.finish_watched(
        root,
        if wants_bytes { Alphabet::bytes() } else { Alphabet::chars() },
        watch,
    )
}
