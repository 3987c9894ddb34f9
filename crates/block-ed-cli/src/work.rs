//! The memory of what a command makes itself, beside its inputs and the library's comparisons.

use std::borrow::Cow;

use block_ed::{Scheme, Slp, Symbol};
use block_ed_io::{Content, Loaded};
use slp_compress::Compressing;
use slp_core::budget::{Account, Charge};

use crate::failure::{Failure, Result};

/// Work this small is never refused: the program itself is larger.
const ALWAYS_ALLOWED: u64 = 4 << 20;

/// The account of a command that was given this `--memory`.
pub(crate) fn account(memory: Option<u64>) -> Account {
    Account::new(memory.map(|bytes| bytes.max(ALWAYS_ALLOWED)))
}

/// The grammar that was read, unless it `is_anew`, or else the one that `scheme` finds, and what that one takes.
pub(crate) fn grammar(
    loaded: &Loaded,
    scheme: Scheme,
    is_anew: bool,
    account: &Account,
) -> Result<(Slp, Charge)> {
    let (content, charge) = (&loaded.content, account.open());
    let compress = || -> Result<Slp> {
        let for_copy = account.open();
        let symbols: Cow<'_, [Symbol]> = match content {
            Content::Grammar(slp) if !is_anew => return Ok(slp.clone()),
            Content::Tokens(symbols, _) => symbols.into(),
            _ => {
                let len = content.len();
                for_copy.add(len.saturating_mul(size_of::<Symbol>() as u64))?;
                let mut copy = Vec::with_capacity(len as usize);
                copy.extend(content.slice(0..len).map_err(Failure::invalid)?);
                copy.into()
            }
        };
        let slp = account.watch(|watch| {
            watch.compress(&symbols, content.alphabet(), scheme).map_err(Failure::from)
        })?;
        charge.set(slp.bytes())?;
        Ok(slp)
    };
    Ok((compress().map_err(|failure| failure.at(&loaded.file))?, charge))
}
