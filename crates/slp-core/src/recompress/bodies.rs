//! What is left of the old grammars: rules whose bodies mix letters and earlier rules.

use super::roles::Role;
use crate::{Builder, Error, MAX_RULES, Rule, Slp, VarId};

/// A letter, or with the top bit set the number of a body.
#[derive(Clone, Copy, Debug)]
struct Item(u32);

impl Item {
    const BODY: u32 = 1 << 31;

    fn body(self) -> Option<usize> {
        self.0.checked_sub(Self::BODY).map(|index| index as usize)
    }
}

/// Two or more items, which start where the previous body's end.
#[derive(Clone, Copy, Debug)]
struct Body {
    end: usize,
    /// How often it occurs in its string.
    occurrences: u64,
    is_root: bool,
}

/// Copies of a letter that wait for what comes next. There may be none.
#[derive(Clone, Copy, Debug)]
struct Run {
    letter: VarId,
    count: u64,
}

const NO_RUN: Run = Run { letter: VarId(u32::MAX), count: 0 };

/// What stands for a body after a pass. Its ends are popped out, as they may join their neighbours.
#[derive(Clone, Copy, Debug)]
struct Image {
    head: Run,
    middle: Option<Item>,
    tail: Run,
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
    pub(super) fn new(grammars: &[&Slp], letters: &mut Builder) -> Result<Self, Error> {
        if grammars.iter().map(|slp| slp.rule_count()).sum::<usize>() > MAX_RULES {
            return Err(Error::TooManyRules);
        }
        let mut all = Self::default();
        for slp in grammars {
            all.add(slp, letters);
        }
        Ok(all)
    }

    /// A variable that is named once is written out in its parent, so a chain becomes plain text.
    fn add(&mut self, slp: &Slp, letters: &mut Builder) {
        let mut mentions = vec![0_u8; slp.rule_count()];
        let mut occurrences = vec![0_u64; slp.rule_count()];
        if let Some(root) = occurrences.last_mut() {
            *root = 1;
        }
        for variable in slp.variables().rev() {
            if let Rule::Pair(left, right) = slp.rule(variable) {
                for child in [left.index(), right.index()] {
                    mentions[child] = mentions[child].saturating_add(1);
                    occurrences[child] += occurrences[variable.index()];
                }
            }
        }
        let mut names: Vec<Option<Item>> = Vec::with_capacity(slp.rule_count());
        let mut stack = Vec::new();
        for variable in slp.variables() {
            let name = match (slp.rule(variable), mentions[variable.index()]) {
                (Rule::Terminal(symbol), _) => Some(Item(letters.terminal(symbol).0)),
                (_, 1) => None,
                (Rule::Pair(left, right), mentions) => {
                    stack.extend([right, left]);
                    while let Some(part) = stack.pop() {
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
    }

    pub(super) fn size(&self) -> usize {
        self.items.len()
    }

    /// Each string's one letter, once the size is 0.
    pub(super) fn into_roots(self) -> Vec<Option<VarId>> {
        self.roots.into_iter().map(|root| root.map(|item| VarId(item.0))).collect()
    }

    /// Visits the two letters at each joint in a body, with how often that joint occurs.
    pub(super) fn for_each_neighbours(&mut self, mut visit: impl FnMut(VarId, VarId, u64)) {
        self.ends.clear();
        let mut start = 0;
        for body in &self.bodies {
            let ends_of = |item: Item| item.body().map_or([VarId(item.0); 2], |at| self.ends[at]);
            let [first, mut last] = ends_of(self.items[start]);
            for &item in &self.items[start + 1..body.end] {
                let [next, end] = ends_of(item);
                visit(last, next, body.occurrences);
                last = end;
            }
            self.ends.push([first, last]);
            start = body.end;
        }
    }

    /// Joins letters as their roles say, everywhere in the strings.
    pub(super) fn replace(&mut self, roles: &[Role], letters: &mut Builder) -> Result<(), Error> {
        let Self { items, bodies, roots, spare, images, .. } = self;
        spare.clear();
        images.clear();
        let (mut start, mut kept) = (0, 0);
        for index in 0..bodies.len() {
            let body = bodies[index];
            let from = spare.len();
            let mut writer = Writer {
                roles,
                letters,
                out: spare,
                head_at: (!body.is_root).then_some(from),
                head: NO_RUN,
                waiting: NO_RUN,
            };
            for &item in &items[start..body.end] {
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

/// Writes one body anew.
struct Writer<'a> {
    roles: &'a [Role],
    letters: &'a mut Builder,
    out: &'a mut Vec<Item>,
    /// Where the body starts, while its head may still be popped.
    head_at: Option<usize>,
    head: Run,
    waiting: Run,
}

impl Writer<'_> {
    /// Only a letter with the role of a run comes more than once at a time.
    #[inline(always)]
    fn run(&mut self, run: Run) -> Result<(), Error> {
        match self.roles[run.letter.index()] {
            Role::Run if self.waiting.letter == run.letter => self.waiting.count += run.count,
            Role::Run | Role::Left => {
                self.flush()?;
                self.waiting = run;
            }
            Role::Right if self.waiting.count > 0 => {
                let left = std::mem::replace(&mut self.waiting, NO_RUN).letter;
                self.out.push(Item(self.letters.pair(left, run.letter)?.0));
            }
            Role::Right if self.at_head() => (self.head, self.head_at) = (run, None),
            Role::Right | Role::Idle => {
                self.flush()?;
                self.out.push(Item(run.letter.0));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn image(&mut self, image: &Image) -> Result<(), Error> {
        if image.head.count > 0 {
            self.run(image.head)?;
        }
        if let Some(middle) = image.middle {
            self.flush()?;
            self.out.push(middle);
        }
        if image.tail.count > 0 {
            self.run(image.tail)?;
        }
        Ok(())
    }

    fn at_head(&self) -> bool {
        self.head_at == Some(self.out.len())
    }

    #[inline(always)]
    fn flush(&mut self) -> Result<(), Error> {
        let run = std::mem::replace(&mut self.waiting, NO_RUN);
        match run.count {
            0 => {}
            _ if self.at_head() && self.roles[run.letter.index()] == Role::Run => {
                (self.head, self.head_at) = (run, None);
            }
            1 => self.out.push(Item(run.letter.0)),
            count => self.out.extend(self.letters.power(run.letter, count)?.map(|l| Item(l.0))),
        }
        Ok(())
    }

    /// The head and the tail that were popped.
    fn finish(mut self, is_root: bool) -> Result<(Run, Run), Error> {
        if is_root {
            self.flush()?;
        }
        Ok((self.head, self.waiting))
    }
}
