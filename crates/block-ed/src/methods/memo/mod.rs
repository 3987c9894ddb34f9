//! The back end of `adaptive`: two grammars, and a memoised recursion over their blocks.
//!
//! A block is a variable of A against one of B. Its outputs follow from its inputs, and on
//! repetitive strings the inputs repeat as well as the variables, so most blocks are flat or are
//! answered by a look-up, and the grid's side is never walked. A block that keeps missing earns a
//! succinct table, and one that never repeats goes whole to the kernel. So does a whole stripe,
//! where the memo has not paid. Every choice rests on counted work.
//!
//! It does badly where the strings compress but their boundaries do not and tables are too large,
//! such as a Fibonacci word against a Thue-Morse word of 10^12 symbols.

mod backend;
mod cache;
mod choice;
mod forest;
mod front;
mod grid;
mod layout;
mod leaves;
mod notes;
mod shape;
mod shared;
mod sides;
mod solver;
mod stripe;
mod trace;
mod whole;
mod worker;

pub(crate) use backend::Memoised;
pub(crate) use forest::{Forest, KeptMemo, Sharing};
