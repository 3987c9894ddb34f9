//! Runs the `block-ed` binary on files that each test makes.

mod align;
mod archives;
mod diff;
mod distance;
mod doubts;
mod folder;
mod grammars;
mod help;
mod inputs;
mod matrix;
mod records;
mod scoring;
mod search;
mod sequences;
mod stored;
mod tokens;
