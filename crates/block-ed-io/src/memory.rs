//! Growing and shrinking within a budget.

use slp_core::budget::{Account, Charge, Watch};
use slp_core::{Dictionary, Slp, Symbol, VarId};

use crate::error::Result;

/// Inputs this small are never refused: the program itself is larger.
pub(crate) const ALWAYS_ALLOWED: u64 = 1 << 20;

/// Up to this many bytes, a vector doubles without asking what is free.
const SMALL: usize = 1 << 16;
/// A larger one reserves at most this part of what is free, which other inputs may need.
const SPARE_PARTS: u64 = 16;

/// Makes room for `more` items, and first adds it to `charge`.
///
/// The old block is not counted beside the new: allocators move large ones by remapping them.
#[inline]
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize, charge: &Charge) -> Result<()> {
    if more <= items.capacity() - items.len() { Ok(()) } else { grow(items, more, charge) }
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize, charge: &Charge) -> Result<()> {
    let mut spare = items.len();
    if size_of_val(&items[..]) > SMALL {
        let affordable = charge.account().free() / SPARE_PARTS / size_of::<T>() as u64;
        spare = affordable.min(spare as u64) as usize;
    }
    let more = more.max(spare);
    let added = more - (items.capacity() - items.len());
    let bytes = (added as u64).saturating_mul(size_of::<T>() as u64);
    charge.add(bytes)?;
    Ok(items.try_reserve_exact(more).inspect_err(|_| charge.release(bytes))?)
}

/// Gives back the room beyond `capacity` items, or beyond those that it has.
pub(crate) fn shrink<T>(items: &mut Vec<T>, capacity: usize, charge: &Charge) {
    let before = items.capacity();
    items.shrink_to(capacity);
    if items.capacity() < before {
        charge.release(((before - items.capacity()) * size_of::<T>()) as u64);
    }
}

/// The symbol of `token`. `charge` is set to what the dictionary takes.
#[inline]
pub(crate) fn intern(dictionary: &mut Dictionary, token: &[u8], charge: &Charge) -> Result<Symbol> {
    let interned = |watch: &mut Watch<'_>| watch.intern(dictionary, token);
    Watch::run(&mut |bytes| Ok(charge.set(bytes)?), interned)
}

/// The same for many tokens, whose symbols are appended to `out`.
pub(crate) fn intern_all<'t>(
    dictionary: &mut Dictionary,
    tokens: impl Iterator<Item = &'t [u8]>,
    out: &mut Vec<Symbol>,
    charge: &Charge,
) -> Result<()> {
    Watch::run(&mut |bytes| Ok(charge.set(bytes)?), |watch| {
        watch.intern_all(dictionary, tokens, out)
    })
}

/// Makes room for about so many `more` tokens, if that takes little of what is free.
pub(crate) fn expect_tokens(dictionary: &mut Dictionary, more: u32, charge: &Charge) -> Result<()> {
    /// The most that a token takes of the hash table.
    const BYTES: u64 = 22;
    if BYTES * u64::from(more) > charge.account().free() / 4 {
        return Ok(());
    }
    Watch::run(&mut |bytes| Ok(charge.set(bytes)?), |watch| watch.expect_tokens(dictionary, more))
}

/// The bytes of a grammar with its dictionary, and the stack of one walk through it.
pub(crate) fn of_grammar(slp: &Slp) -> u64 {
    let stack = 2 * slp.depth() * size_of::<VarId>();
    slp.bytes() + slp.alphabet().dictionary().map_or(0, Dictionary::bytes) + stack as u64
}

/// A charge of `bytes`.
pub(crate) fn hold(account: &Account, bytes: u64) -> Result<Charge> {
    let charge = account.open();
    charge.add(bytes)?;
    Ok(charge)
}

/// Whether `bytes` are over a quarter of the budget, which leaves room for a second input and for a
/// change of form.
pub(crate) fn is_large(account: &Account, bytes: usize) -> bool {
    bytes as u64 > ALWAYS_ALLOWED / 4 && bytes as u64 > account.limit() / 4
}
