//! Numbers objects that are equal as the keys of a `dict` are, and the integers of arrays.

use std::cell::Cell;

use block_ed::Symbol;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString};

/// A table starts with room for at most so many keys. One that has outgrown that is not kept.
const FIRST_ROOM: usize = 1 << 12;

/// It has at least so many slots for each key.
const SLOTS_A_KEY: usize = 4;

/// An `int` from 0 to this is its own hash, on any platform.
const LAST_PLAIN: i64 = (1 << 31) - 2;

thread_local!(static KEPT: Cell<Option<Box<Keys>>> = const { Cell::new(None) });

#[derive(Clone, Copy)]
struct Key {
    hash: i64,
    /// Whether the hash is the value.
    is_plain: bool,
}

#[derive(Default)]
pub(crate) struct Keys {
    /// Each is 0, or one more than a symbol. Their number is a power of two.
    slots: Vec<u32>,
    /// By symbol.
    keys: Vec<Key>,
    objects: Vec<Py<PyAny>>,
}

impl Keys {
    /// Lends `work` an empty table for about so many items. A `__hash__` that calls back gets another.
    #[inline]
    pub(crate) fn lend<T>(py: Python<'_>, items: usize, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut table = KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default();
        table.refill((SLOTS_A_KEY * items.clamp(8, FIRST_ROOM)).next_power_of_two());
        let result = work(&mut table);
        table.keys.clear();
        table.objects.drain(..).for_each(|object| object.drop_ref(py));
        if table.slots.len() <= SLOTS_A_KEY * FIRST_ROOM {
            _ = KEPT.try_with(|kept| kept.set(Some(table)));
        }
        result
    }

    #[inline(always)]
    pub(crate) fn of_object(&mut self, item: Bound<'_, PyAny>) -> PyResult<Symbol> {
        Ok(self.find(&item)?.unwrap_or_else(
            #[inline(always)]
            |(free, key)| {
                self.objects.push(item.unbind());
                self.enter(free, key)
            },
        ))
    }

    pub(crate) fn has(&self, item: &Bound<'_, PyAny>) -> PyResult<bool> {
        Ok(self.find(item)?.is_ok())
    }

    /// By symbol, the character that each object is, if it is one.
    pub(crate) fn characters(&self, py: Python<'_>) -> impl Iterator<Item = Option<char>> {
        let character = move |object: &Py<PyAny>| {
            object.bind(py).cast::<PyString>().ok()?.to_str().ok()?.parse().ok()
        };
        self.objects.iter().map(character)
    }

    /// The item's symbol, or else a free slot and the key for it.
    #[inline(always)]
    fn find(&self, item: &Bound<'_, PyAny>) -> PyResult<Result<Symbol, (usize, Key)>> {
        let int = item.cast_exact::<PyInt>().ok().and_then(|int| int.extract().ok());
        let plain = int.filter(|int| (0..=LAST_PLAIN).contains(int));
        let (hash, is_plain) = match plain {
            Some(int) => (int, true),
            None => (item.hash()? as i64, false),
        };
        let mut at = self.first_slot(hash);
        while let Some((symbol, key)) = self.next_with(hash, &mut at) {
            let other = self.objects[symbol.0 as usize].bind(item.py());
            if other.is(item) || is_plain && key.is_plain || other.eq(item)? {
                return Ok(Ok(symbol));
            }
        }
        Ok(Err((at, Key { hash, is_plain })))
    }

    /// A table takes either objects or these. `bits` are those of an `i64` if it `is_plain`, and else of a `u64`.
    #[inline(always)]
    pub(crate) fn of_integer(&mut self, bits: i64, is_plain: bool) -> Symbol {
        let mut at = self.first_slot(bits);
        while let Some((symbol, key)) = self.next_with(bits, &mut at) {
            if key.is_plain == is_plain {
                return symbol;
            }
        }
        self.enter(at, Key { hash: bits, is_plain })
    }

    #[inline(always)]
    fn first_slot(&self, hash: i64) -> usize {
        let mixed = hash.cast_unsigned().wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    /// The next key with this hash from the slot `at` on. If there is none, `at` is a free slot.
    #[inline(always)]
    fn next_with(&self, hash: i64, at: &mut usize) -> Option<(Symbol, Key)> {
        loop {
            let number = self.slots[*at].checked_sub(1)?;
            *at = (*at + 1) & (self.slots.len() - 1);
            let key = self.keys[number as usize];
            if key.hash == hash {
                return Some((Symbol(number), key));
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, free: usize, key: Key) -> Symbol {
        self.keys.push(key);
        self.slots[free] = self.keys.len() as u32;
        if SLOTS_A_KEY * self.keys.len() > self.slots.len() {
            self.refill(2 * self.slots.len());
        }
        Symbol(self.keys.len() as u32 - 1)
    }

    fn refill(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots, 0);
        for (entry, key) in (1..).zip(&self.keys) {
            let mut at = self.first_slot(key.hash);
            while self.slots[at] != 0 {
                at = (at + 1) & (slots - 1);
            }
            self.slots[at] = entry;
        }
    }
}
