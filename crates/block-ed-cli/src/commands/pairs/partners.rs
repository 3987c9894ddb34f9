//! Finds the record of B that goes with each record of A.
//!
//! Records are paired in order. At the first two names that differ, the names that are left on both sides are
//! compared: if they are the same in another order, the rest is joined by name. If the user asks for that, it is
//! so from the start, and each name must be on each side once.

use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use block_ed_io::Loaded;

use crate::failure::{Failure, Kind, Result};

pub(super) type Records<'a> = Box<dyn Iterator<Item = Result<Loaded>> + 'a>;

/// The records of one input.
pub(super) struct Side<'a> {
    records: Records<'a>,
    /// Reads the input from its start again, unless it is a pipe.
    reopen: Option<Box<dyn Fn() -> Result<Records<'a>> + 'a>>,
    /// Records that have been read ahead.
    ahead: VecDeque<Loaded>,
    /// How many records have been taken, and how many there were up to the last that is not a blank line.
    taken: usize,
    filled: usize,
}

impl<'a> Side<'a> {
    pub(super) fn new(
        records: Records<'a>,
        reopen: Option<Box<dyn Fn() -> Result<Records<'a>> + 'a>>,
    ) -> Self {
        Self { records, reopen, ahead: VecDeque::new(), taken: 0, filled: 0 }
    }

    fn take(&mut self) -> Result<Option<Loaded>> {
        let record = self.ahead.pop_front().map(Ok).or_else(|| self.records.next()).transpose()?;
        self.taken += usize::from(record.is_some());
        if record.as_ref().is_some_and(|record| !record.is_blank_line) {
            self.filled = self.taken;
        }
        Ok(record)
    }

    fn has_more(&mut self) -> Result<bool> {
        if self.ahead.is_empty() {
            self.ahead.extend(self.records.next().transpose()?);
        }
        Ok(!self.ahead.is_empty())
    }

    /// A hash of the names of `last`, which was just taken, and of all later records, in any order.
    fn hash_of_names(&mut self, last: &Loaded) -> Result<u64> {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        let add = |sum: u64, record: &Loaded| sum.wrapping_add(hasher.hash_one(record.name()));
        if let Some(reopen) = &self.reopen {
            let mut later = reopen()?.skip(self.taken);
            return later.try_fold(add(0, last), |sum, record| Ok(add(sum, &record?)));
        }
        for record in &mut self.records {
            let held = |failure: Failure| match failure.kind == Kind::Limit {
                true => failure.hint("give a file, since a pipe is held whole where names differ"),
                false => failure,
            };
            self.ahead.push_back(record.map_err(held)?);
        }
        Ok(self.ahead.iter().fold(add(0, last), add))
    }
}

enum Order {
    /// All names have been equal so far.
    Undecided,
    ByPlace,
    /// With the records of B that have been passed over. Those of one name keep their order.
    ByName(HashMap<String, VecDeque<Loaded>>),
    /// The same as the user asked, with the names of A so far.
    Strict(HashMap<String, VecDeque<Loaded>>, HashSet<String>),
}

/// What comes next of the two sides.
#[expect(clippy::large_enum_variant, reason = "nearly every value is a pair")]
pub(super) enum Next {
    Pair([Loaded; 2]),
    End,
    /// One side has ended first. These are the counts, without blank lines at the end.
    Uneven([usize; 2]),
}

pub(super) struct Partners<'a> {
    sides: [Side<'a>; 2],
    order: Order,
}

impl<'a> Partners<'a> {
    pub(super) fn new(sides: [Side<'a>; 2], is_by_name: bool) -> Self {
        let strict = || Order::Strict(HashMap::new(), HashSet::new());
        Self { sides, order: if is_by_name { strict() } else { Order::Undecided } }
    }

    pub(super) fn next(&mut self) -> Result<Next> {
        if let Order::Strict(passed, names) = &mut self.order {
            return strictly_named(&mut self.sides, passed, names);
        }
        let Some(a) = self.sides[0].take()? else { return self.finish() };
        let b = match &mut self.order {
            Order::ByName(passed) => {
                let gone = || {
                    Failure::invalid(format!(
                        "the record {:?} went away while B was being read",
                        a.name()
                    ))
                };
                Some(named(a.name(), &mut self.sides[1], passed)?.ok_or_else(gone)?)
            }
            _ => self.sides[1].take()?,
        };
        let Some(b) = b else { return self.finish() };
        if matches!(self.order, Order::Undecided) && a.record != b.record {
            if self.have_same_names(&a, &b)? {
                self.order = Order::ByName(HashMap::new());
                for (side, record) in self.sides.iter_mut().zip([a, b]) {
                    side.ahead.push_front(record);
                    side.taken -= 1;
                }
                return self.next();
            }
            self.order = Order::ByPlace;
        }
        Ok(Next::Pair([a, b]))
    }

    fn have_same_names(&mut self, a: &Loaded, b: &Loaded) -> Result<bool> {
        let [left, right] = &mut self.sides;
        let may_have = !a.is_line && !b.is_line && left.has_more()? && right.has_more()?;
        Ok(may_have && left.hash_of_names(a)? == right.hash_of_names(b)?)
    }

    /// One side has ended, so only blank lines may be left of the other.
    fn finish(&mut self) -> Result<Next> {
        for side in &mut self.sides {
            while side.take()?.is_some() {}
        }
        let [a, b] = &self.sides;
        let is_even = a.filled <= b.taken && b.filled <= a.taken;
        Ok(if is_even { Next::End } else { Next::Uneven([a.filled, b.filled]) })
    }
}

/// The first record of this name, among those that were `passed` over or those still to come.
fn named(
    name: &str,
    side: &mut Side<'_>,
    passed: &mut HashMap<String, VecDeque<Loaded>>,
) -> Result<Option<Loaded>> {
    if let Some((name, mut records)) = passed.remove_entry(name) {
        let first = records.pop_front();
        passed.extend((!records.is_empty()).then_some((name, records)));
        return Ok(first);
    }
    while let Some(record) = side.take()? {
        if record.name() == name {
            return Ok(Some(record));
        }
        let records = passed.entry(record.name().to_owned());
        records.or_insert_with(|| VecDeque::with_capacity(1)).push_back(record);
    }
    Ok(None)
}

/// The next record of A with that of its name. Blank lines have no name, and are passed over.
fn strictly_named(
    [left, right]: &mut [Side<'_>; 2],
    passed: &mut HashMap<String, VecDeque<Loaded>>,
    names: &mut HashSet<String>,
) -> Result<Next> {
    let fault = |record: &Loaded, fault: &str| {
        Err(Failure::invalid(format!("the name {:?} {fault}", record.name())).at(&record.file))
    };
    while let Some(a) = left.take()? {
        if a.is_blank_line {
            continue;
        } else if !names.insert(a.name().into()) {
            return fault(&a, "occurs twice");
        }
        return match named(a.name(), right, passed)? {
            Some(b) => Ok(Next::Pair([a, b])),
            None => fault(&a, "is not in the other file"),
        };
    }
    while let Some(record) = right.take()? {
        passed.entry(record.name().into()).or_default().push_back(record);
    }
    match passed.values().flatten().filter(|b| !b.is_blank_line).min_by_key(|b| b.name()) {
        Some(b) if names.contains(b.name()) => fault(b, "occurs twice"),
        Some(b) => fault(b, "is not in the other file"),
        None => Ok(Next::End),
    }
}
