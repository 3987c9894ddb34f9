//! The block-ed command.

fn main() {}
