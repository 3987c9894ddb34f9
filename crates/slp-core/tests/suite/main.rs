//! The tests of the public interface. As one program, they are built far sooner.

mod balance;
mod binary;
mod grammar;
mod recompress;
mod text;
mod units;
