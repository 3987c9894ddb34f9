//! From a grammar of bytes or characters to one of its lines or words.
//!
//! The text of a rule that holds a separator is a *head* before the first one, whole tokens, and a *tail* after the
//! last. A pair of such rules completes one more token, from the left one's tail and the right one's head. So n rules
//! have at most n tokens to spell.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::long_tokens::first_equals;
use super::utf8;
use crate::budget::{Footprint, Watch, table_bytes};
use crate::dictionary::LONGEST_SPELLED;
use crate::splice::Copier;
use crate::{Alphabet, Builder, Dictionary, Error, Rewriter, Rule, Slp, Symbol, Unit, VarId};

/// All tokens are spelled if that takes at most so many symbols for each rule, and the second number more. Otherwise long
/// ones stay rules, and telling those apart costs about as much.
const SPELLED_PER_RULE: u128 = 256;
const ALWAYS_SPELLED: u128 = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Words,
    Lines,
    /// A last line without a line feed gets one.
    ExactLines,
}

impl Cut {
    fn is_at(self, symbol: Symbol) -> bool {
        match self {
            Self::Words => char::from_u32(symbol.0).is_some_and(char::is_whitespace),
            _ => symbol == b'\n'.into(),
        }
    }
}

/// The head or the tail of a rule that holds a separator.
#[derive(Clone, Copy)]
#[repr(Rust, packed(4))]
struct End {
    len: u64,
    /// The deepest rule with the same end. If the end is not empty, its outer child holds no separator.
    owner: VarId,
}

/// The most bytes of a rule that are kept spelled.
const SHORT: usize = 24;

/// What is known of a rule.
#[derive(Clone, Copy)]
enum Known {
    /// Its head and its tail.
    Ends([End; 2]),
    /// It has no separator, and so many of these bytes.
    Short(u8, [u8; SHORT]),
    Long,
}

impl Known {
    #[inline]
    fn ends(&self) -> Option<[End; 2]> {
        if let Self::Ends(ends) = self { Some(*ends) } else { None }
    }
}

/// A token: the tail of one rule, and the head of another.
type Seam = [Option<End>; 2];

fn len_of(seam: Seam) -> u64 {
    seam.iter().flatten().map(|end| end.len).sum()
}

/// Words are cut among characters, and lines among those or bytes.
pub(super) fn split(slp: &Slp, cut: Cut, watch: &mut Watch<'_>) -> Result<Slp, Error> {
    let ends = find_ends(slp, &|symbol| cut.is_at(symbol), &mut watch.beside(0))?;
    let whole = match ends.last().and_then(Known::ends) {
        Some([head, tail]) => head.len + tail.len,
        _ => slp.len(),
    };
    let spelled = seams(slp, &ends).map(|(_, seam)| u128::from(len_of(seam))).sum::<u128>();
    if spelled + u128::from(whole) <= ALWAYS_SPELLED + SPELLED_PER_RULE * slp.rule_count() as u128 {
        return build(slp, cut, (&ends, None), &mut watch.beside(ends.held()));
    }
    drop(ends);
    let bytes = match cut {
        Cut::Words => {
            let spaced = watch.rewrite(slp, &WordsAsLines, Alphabet::chars())?;
            utf8::encoded(&spaced, &mut watch.beside(spaced.bytes()))?
        }
        _ => utf8::encoded(slp, watch)?,
    };
    let watch = &mut watch.beside(bytes.bytes());
    let ends = find_ends(&bytes, &|symbol| Cut::Lines.is_at(symbol), &mut watch.beside(0))?;
    let watch = &mut watch.beside(ends.held());
    let source =
        if cut == Cut::ExactLines { with_line_feed(&bytes, watch)? } else { bytes.clone() };
    build(&bytes, cut, (&ends, Some(&source)), &mut watch.beside(source.bytes()))
}

fn find_ends(
    slp: &Slp,
    is_separator: &dyn Fn(Symbol) -> bool,
    watch: &mut Watch<'_>,
) -> Result<Vec<Known>, Error> {
    let (mut all, is_bytes) = (Vec::<Known>::new(), slp.alphabet().unit() == Some(Unit::Byte));
    watch.reserve(&mut all, slp.rule_count())?;
    for owner in slp.variables() {
        watch.tick()?;
        let longer = |end: End, by: VarId| End { len: end.len + slp.len_of(by), owner };
        all.push(match slp.rule(owner) {
            Rule::Terminal(symbol) if is_separator(symbol) => {
                Known::Ends([End { len: 0, owner }; 2])
            }
            Rule::Terminal(symbol) => {
                let (mut own, mut text) = (Vec::new(), [0; SHORT]);
                if is_bytes {
                    own.push(symbol.0 as u8)
                } else {
                    utf8::push_character(symbol, &mut own)
                }
                text[..own.len()].copy_from_slice(&own);
                Known::Short(own.len() as u8, text)
            }
            Rule::Pair(left, right) => match (&all[left.index()], &all[right.index()]) {
                (&Known::Ends([head, _]), &Known::Ends([_, tail])) => Known::Ends([head, tail]),
                (&Known::Ends([head, tail]), _) => Known::Ends([head, longer(tail, right)]),
                (_, &Known::Ends([head, tail])) => Known::Ends([longer(head, left), tail]),
                (&Known::Short(len, first), &Known::Short(more, second))
                    if len + more <= SHORT as u8 =>
                {
                    let mut both = [0; 2 * SHORT];
                    both[..SHORT].copy_from_slice(&first);
                    both[len.into()..][..SHORT].copy_from_slice(&second);
                    Known::Short(len + more, *both.first_chunk().expect("it is twice as long"))
                }
                _ => Known::Long,
            },
        });
    }
    Ok(all)
}

/// The rules that complete a token.
fn seams(slp: &Slp, ends: &[Known]) -> impl Iterator<Item = (VarId, Seam)> {
    slp.variables().filter_map(|variable| match slp.rule(variable) {
        Rule::Pair(left, right) => Some((
            variable,
            [Some(ends[left.index()].ends()?[1]), Some(ends[right.index()].ends()?[0])],
        )),
        Rule::Terminal(_) => None,
    })
}

/// Long tokens stay rules if there is a `source` for them, which starts with the string of `slp`.
fn build(
    slp: &Slp,
    cut: Cut,
    (ends, source): (&[Known], Option<&Slp>),
    watch: &mut Watch<'_>,
) -> Result<Slp, Error> {
    let (first, last) = match ends.last().and_then(Known::ends) {
        Some([head, tail]) => (Some([None, Some(head)]), Some([Some(tail), None])),
        _ => (None, None),
    };
    let last_len = last.map_or(slp.len(), len_of);
    let last_range = slp.len() - last_len..slp.len() + u64::from(cut == Cut::ExactLines);

    // The long tokens come first in the dictionary, by the rules that complete them.
    let (mut dictionary, mut long) = (Dictionary::new(), FxHashMap::default());
    let [first_key, last_key] = [u32::MAX - 1, u32::MAX].map(VarId);
    if let Some(source) = source {
        let mut ranges = long_ranges(slp, ends, &mut watch.beside(0))?;
        ranges.extend(first.map(|first| (first_key, 0..len_of(first))));
        ranges.push((last_key, last_range));
        ranges.retain(|(_, range)| range.end - range.start > LONGEST_SPELLED);
        let parts = Vec::from_iter(ranges.iter().map(|(_, range)| (0, range.clone())));
        let watch = &mut watch.beside(4 * ranges.held());
        let (equals, mut kept) = (first_equals(&[source], &parts, watch)?, Vec::new());
        for (at, (key, range)) in ranges.iter().enumerate() {
            let fresh = Symbol(kept.len() as u32);
            long.insert(*key, if equals[at] == at { fresh } else { long[&ranges[equals[at]].0] });
            kept.extend((equals[at] == at).then(|| range.clone()));
        }
        dictionary = Dictionary::of_long_tokens(source.nodes().clone(), kept);
    }

    let count = seams(slp, ends).count();
    let for_completed = table_bytes::<([VarId; 2], Option<VarId>)>(count) * 3 / 2;
    let (building, mut wholes) =
        (&mut watch.beside(long.held() + for_completed), Vec::<Option<VarId>>::new());
    building.reserve(&mut wholes, slp.rule_count())?;
    let mut speller = Speller { slp, ends, text: Vec::new(), pending: Vec::new() };
    building.reserve(&mut speller.pending, slp.depth() + 1)?;
    let mut builder = building.builder(2 * count + 4)?;
    let mut token =
        |key: VarId, seam: Option<Seam>, builder: &mut Builder, watch: &mut Watch<'_>| {
            let len = seam.map_or(slp.len(), len_of);
            builder.keep_room(3, dictionary.bytes(), watch)?;
            if len == 0 && (cut == Cut::Words || key == last_key) {
                return Ok(None);
            } else if let Some(&symbol) = long.get(&key) {
                return Ok(Some(builder.terminal(symbol)));
            }
            speller.spell(seam, len, watch)?;
            speller.text.extend((cut == Cut::ExactLines && key == last_key).then_some(b'\n'));
            let symbol = watch.beside(builder.bytes()).intern(&mut dictionary, &speller.text)?;
            Ok::<_, Error>(Some(builder.terminal(symbol)))
        };
    // Most rules complete a token from the same two ends as an earlier one.
    let mut completed = FxHashMap::with_capacity_and_hasher(count / 2, FxBuildHasher);
    for variable in slp.variables() {
        building.tick()?;
        wholes.push(match slp.rule(variable) {
            Rule::Terminal(_) => None,
            Rule::Pair(left, right) => {
                match (ends[left.index()].ends(), ends[right.index()].ends()) {
                    (Some([_, tail]), Some([head, _])) => {
                        let seam = Some([Some(tail), Some(head)]);
                        let middle = match completed.entry([tail.owner, head.owner]) {
                            Entry::Occupied(known) => *known.get(),
                            Entry::Vacant(new) => {
                                *new.insert(token(variable, seam, &mut builder, building)?)
                            }
                        };
                        let before = builder.join(wholes[left.index()], middle)?;
                        builder.join(before, wholes[right.index()])?
                    }
                    _ => wholes[left.index()].or(wholes[right.index()]),
                }
            }
        });
    }
    let first = first.map(|seam| token(first_key, Some(seam), &mut builder, building));
    let (first, last) =
        (first.transpose()?.flatten(), token(last_key, last, &mut builder, building)?);
    let root = builder.join(first, wholes.pop().flatten())?;
    let root = builder.join(root, last)?;
    drop((wholes, speller, completed));
    dictionary.shrink_to_fit();
    let unit = if cut == Cut::Words { Unit::Word } else { Unit::Line };
    watch.beside(dictionary.bytes()).finish(builder, root, Alphabet::tokens(unit, dictionary))
}

/// A place in the string for each long token that a rule completes.
fn long_ranges(
    slp: &Slp,
    ends: &[Known],
    watch: &mut Watch<'_>,
) -> Result<Vec<(VarId, Range<u64>)>, Error> {
    let (mut starts, mut ranges) = (Vec::new(), Vec::new());
    watch.reserve(&mut starts, slp.rule_count())?;
    starts.resize(slp.rule_count(), 0);
    for variable in slp.variables().rev() {
        if let Rule::Pair(left, right) = slp.rule(variable) {
            starts[left.index()] = starts[variable.index()];
            starts[right.index()] = starts[variable.index()] + slp.len_of(left);
        }
    }
    for (variable, seam) in seams(slp, ends).filter(|&(_, seam)| len_of(seam) > LONGEST_SPELLED) {
        if let (Rule::Pair(left, _), [Some(tail), _]) = (slp.rule(variable), seam) {
            let start = starts[variable.index()] + slp.len_of(left) - tail.len;
            watch.reserve(&mut ranges, 3)?;
            ranges.push((variable, start..start + len_of(seam)));
        }
    }
    Ok(ranges)
}

fn with_line_feed(bytes: &Slp, watch: &mut Watch<'_>) -> Result<Slp, Error> {
    let mut builder = Builder::new();
    let text = Copier::new(bytes.nodes()).copy(0..bytes.len(), &mut builder, watch)?;
    let feed = builder.terminal(b'\n'.into());
    let root = builder.join(text, Some(feed))?;
    watch.finish(builder, root, Alphabet::bytes())
}

/// Spells a token in time that follows its length, however deep the grammar is.
struct Speller<'a> {
    slp: &'a Slp,
    ends: &'a [Known],
    text: Vec<u8>,
    pending: Vec<VarId>,
}

impl Speller<'_> {
    /// Without a seam, it spells the whole string.
    fn spell(&mut self, seam: Option<Seam>, len: u64, watch: &mut Watch<'_>) -> Result<(), Error> {
        let is_bytes = self.slp.alphabet().unit() == Some(Unit::Byte);
        self.text.clear();
        watch.reserve(&mut self.text, if is_bytes { 1 } else { 4 } * len as usize + SHORT)?;
        let [mut tail, mut head] = seam.unwrap_or_default();
        self.pending.extend(self.slp.root().filter(|_| seam.is_none()));
        while let Some((left, right)) = self.children(tail) {
            self.pending.push(right);
            tail = self.ends[left.index()].ends().map(|ends| ends[1]);
        }
        self.drain();
        while let Some((left, right)) = self.children(head) {
            self.pending.push(left);
            self.drain();
            head = self.ends[right.index()].ends().map(|ends| ends[0]);
        }
        if len > Watch::STRIDE as u64 { watch.pulse() } else { Ok(()) }
    }

    /// Those of the owner of an end that is not empty.
    fn children(&self, end: Option<End>) -> Option<(VarId, VarId)> {
        match self.slp.rule(end?.owner) {
            Rule::Pair(left, right) => Some((left, right)),
            Rule::Terminal(_) => None,
        }
    }

    fn drain(&mut self) {
        while let Some(variable) = self.pending.pop() {
            match (&self.ends[variable.index()], self.slp.rule(variable)) {
                (Known::Short(len, text), _) => {
                    self.text.extend_from_slice(text);
                    self.text.truncate(self.text.len() - SHORT + usize::from(*len));
                }
                (_, Rule::Pair(left, right)) => self.pending.extend([right, left]),
                (_, Rule::Terminal(_)) => unreachable!("a token holds no separator"),
            }
        }
    }
}

/// Makes all white space line feeds, so that words can be cut among bytes.
struct WordsAsLines;

impl Rewriter for WordsAsLines {
    fn joins(&self, _: &[Symbol], _: Option<Symbol>) -> bool {
        false
    }

    fn replace(&self, piece: &[Symbol], out: &mut Vec<Symbol>) {
        out.push(if Cut::Words.is_at(piece[0]) { b'\n'.into() } else { piece[0] });
    }
}
