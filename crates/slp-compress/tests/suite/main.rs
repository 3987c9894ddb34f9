//! The tests of the public interface. As one program, they are built far sooner.

mod encoded;
mod foreign;
mod local;
mod lz77;
mod schemes;
