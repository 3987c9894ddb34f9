//! The tests of the public interface. As one program, they are built far sooner.

mod costs;
mod dense;
mod dense_operations;
mod extremes;
mod matrix_text;
mod succinct;
