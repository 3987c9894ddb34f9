//! The tests of the public interface. As one program, they are built far sooner.

mod dense;
mod dense_operations;
mod extremes;
mod semi_local;
mod succinct;
