//! Limits on memory and time.
//!
//! An [`Account`] is a limit on memory, and each holder's [`Charge`] draws on it. Work that takes a
//! [`Watch`] says what it is about to hold, and stops if that is refused. The methods of `Watch` do
//! this crate's long work in that way.
//!
//! ```
//! use slp_core::budget::Account;
//!
//! let file = format!("S -> \"{}\"", "to be or not ".repeat(10_000));
//! let read = |account: Account| {
//!     account.watch(|watch| Ok::<_, Box<dyn std::error::Error>>(watch.read_text(file.as_bytes())?))
//! };
//! assert_eq!(read(Account::new(Some(1 << 24)))?.len(), 130_000);
//! assert!(read(Account::new(Some(1 << 16))).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod account;
#[cfg(feature = "system-memory")]
mod system;
mod watch;

pub use account::{Account, Charge, Shortfall, default_memory};
pub use watch::{Footprint, Watch};
pub(crate) use watch::{table_bytes, table_capacity};
