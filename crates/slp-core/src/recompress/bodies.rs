//! What is left of the old grammars: rules whose bodies mix letters and earlier rules.

use std::hint::select_unpredictable;

use super::roles::Role;
use super::writer::{Image, Item, Run, Writer};
use crate::budget::{Footprint, Watch};
use crate::{Builder, Error, MAX_RULES, Rule, Slp, VarId};

/// The room for letters is looked at once for so many items.
const ITEMS_A_LOOK: usize = 4;
/// The most letters that those make: each, with its body's end, closes four runs, and a run is a power.
const LETTERS_A_LOOK: usize = ITEMS_A_LOOK * 4 * 2 * 64;

/// Two or more items, which start where the previous body's end.
#[derive(Clone, Copy, Debug)]
struct Body {
    end: usize,
    /// How often it occurs in its string.
    occurrences: u64,
    is_root: bool,
}

#[derive(Debug, Default)]
pub(super) struct Bodies {
    items: Vec<Item>,
    bodies: Vec<Body>,
    roots: Vec<Option<Item>>,
    /// Buffers that passes reuse.
    spare: Vec<Item>,
    images: Vec<Image>,
    ends: Vec<[VarId; 2]>,
}

impl Bodies {
    pub(super) fn new(
        grammars: &[&Slp],
        letters: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<Self, Error> {
        if grammars.iter().map(|slp| slp.rule_count()).sum::<usize>() > MAX_RULES {
            return Err(Error::TooManyRules);
        }
        let mut all = Self::default();
        for slp in grammars {
            all.add(slp, letters, watch)?;
        }
        all.make_buffers(letters, watch)?;
        Ok(all)
    }

    /// A variable that is named once is written out in its parent, so a chain becomes plain text.
    fn add(
        &mut self,
        slp: &Slp,
        letters: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        // The mentions, occurrences and name of each variable, and a stack that doubles.
        let scratch = 17 * slp.rule_count() as u64 + 12 * slp.depth() as u64;
        watch.tell(scratch + self.bytes() + letters.bytes())?;
        let mut mentions = vec![0_u8; slp.rule_count()];
        let mut occurrences = vec![0_u64; slp.rule_count()];
        if let Some(root) = occurrences.last_mut() {
            *root = 1;
        }
        let (mut pairs, mut bodies) = (0, 0);
        for variable in slp.variables().rev() {
            watch.step(variable.index())?;
            if let Rule::Pair(left, right) = slp.rule(variable) {
                pairs += 1;
                bodies += usize::from(mentions[variable.index()] != 1);
                for child in [left.index(), right.index()] {
                    mentions[child] = mentions[child].saturating_add(1);
                    occurrences[child] += occurrences[variable.index()];
                }
            }
        }
        // A body has one item more than it has pairs.
        let more = bytes_of::<Item>(self.items.len() + pairs + bodies)
            + bytes_of::<Body>(self.bodies.len() + bodies);
        watch.tell(scratch + self.bytes() + more + letters.bytes())?;
        self.items.reserve_exact(pairs + bodies);
        self.bodies.reserve_exact(bodies);
        let beside = scratch + self.bytes();
        let mut names: Vec<Option<Item>> = Vec::with_capacity(slp.rule_count());
        let mut stack = Vec::new();
        for variable in slp.variables() {
            letters.keep_room(1, beside, watch)?;
            let name = match (slp.rule(variable), mentions[variable.index()]) {
                (Rule::Terminal(symbol), _) => Some(Item(letters.terminal(symbol).0)),
                (_, 1) => None,
                (Rule::Pair(left, right), mentions) => {
                    stack.extend([right, left]);
                    while let Some(part) = stack.pop() {
                        watch.tick()?;
                        if let Some(item) = names[part.index()] {
                            self.items.push(item);
                        } else if let Rule::Pair(left, right) = slp.rule(part) {
                            stack.extend([right, left]);
                        }
                    }
                    let (end, occurrences) = (self.items.len(), occurrences[variable.index()]);
                    self.bodies.push(Body { end, occurrences, is_root: mentions == 0 });
                    Some(Item(Item::BODY + (self.bodies.len() - 1) as u32))
                }
            };
            names.push(name);
        }
        self.roots.push(names.pop().flatten());
        Ok(())
    }

    /// The heap bytes that it holds.
    pub(super) fn bytes(&self) -> u64 {
        let Self { items, bodies, roots, spare, images, ends } = self;
        items.held() + bodies.held() + roots.held() + spare.held() + images.held() + ends.held()
    }

    /// Sizes the buffers that have an entry for each body, whose number only falls.
    fn make_buffers(&mut self, letters: &Builder, watch: &mut Watch<'_>) -> Result<(), Error> {
        let count = self.bodies.len();
        watch.tell(self.bytes() + bytes_of::<(Image, [VarId; 2])>(count) + letters.bytes())?;
        self.images.reserve_exact(count);
        self.ends.reserve_exact(count);
        Ok(())
    }

    pub(super) fn size(&self) -> usize {
        self.items.len()
    }

    /// Each string's one letter, once the size is 0.
    pub(super) fn into_roots(self) -> Vec<Option<VarId>> {
        self.roots.into_iter().map(|root| root.map(|item| VarId(item.0))).collect()
    }

    /// Visits the two letters at each joint in a body, with how often that joint occurs.
    pub(super) fn for_each_neighbours(
        &mut self,
        mut visit: impl FnMut(VarId, VarId, u64) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.ends.resize(self.bodies.len(), [VarId(0); 2]);
        let (items, ends, mut start) = (&self.items[..], &mut self.ends[..], 0);
        for (index, body) in self.bodies.iter().enumerate() {
            // Whether an item is a letter is a coin toss, so there is no branch on it.
            let ends_of = |item: Item| {
                let is_letter = item.0 < Item::BODY;
                let of_body = ends[(item.0.saturating_sub(Item::BODY)) as usize];
                select_unpredictable(is_letter, [VarId(item.0); 2], of_body)
            };
            let [first, mut last] = ends_of(items[start]);
            for &item in &items[start + 1..body.end] {
                let [next, end] = ends_of(item);
                visit(last, next, body.occurrences)?;
                last = end;
            }
            ends[index] = [first, last];
            start = body.end;
        }
        Ok(())
    }

    /// Joins letters as their roles say, everywhere in the strings.
    pub(super) fn replace(
        &mut self,
        roles: &[Role],
        letters: &mut Builder,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        // Each mention of a body may gain a head and a tail.
        let most = self.size() + 2 * self.items.iter().filter(|item| item.body().is_some()).count();
        if self.spare.capacity() < most {
            self.spare = Vec::new();
            watch.tell(self.bytes() + bytes_of::<Item>(most) + letters.bytes())?;
            self.spare.reserve_exact(most);
        }
        let beside = self.bytes();
        letters.make_room(LETTERS_A_LOOK, beside, watch)?;
        let Self { items, bodies, roots, spare, images, .. } = self;
        spare.clear();
        images.clear();
        let (mut start, mut kept) = (0, 0);
        for index in 0..bodies.len() {
            let body = bodies[index];
            let from = spare.len();
            let mut writer = Writer::new(roles, letters, spare, body.is_root);
            for (at, &item) in (start..body.end).zip(&items[start..body.end]) {
                if at % ITEMS_A_LOOK == 0 {
                    writer.letters.keep_room(LETTERS_A_LOOK, beside, watch)?;
                }
                match item.body() {
                    None => writer.run(Run { letter: VarId(item.0), count: 1 })?,
                    Some(inner) => writer.image(&images[inner])?,
                }
            }
            let (head, tail) = writer.finish(body.is_root)?;
            let middle = match spare.len() - from {
                0 => None,
                1 => spare.pop(),
                _ => {
                    bodies[kept] = Body { end: spare.len(), ..body };
                    kept += 1;
                    Some(Item(Item::BODY + (kept - 1) as u32))
                }
            };
            images.push(Image { head, middle, tail });
            start = body.end;
        }
        bodies.truncate(kept);
        std::mem::swap(items, spare);
        for root in roots {
            if let Some(body) = root.and_then(Item::body) {
                *root = images[body].middle;
            }
        }
        Ok(())
    }
}

fn bytes_of<T>(count: usize) -> u64 {
    count as u64 * size_of::<T>() as u64
}
