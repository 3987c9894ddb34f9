//! Runs the `block-ed` binary on files that each test makes.

mod align;
mod archives;
mod copies;
mod diff;
mod distance;
mod doubts;
mod encodings;
mod folder;
mod grammars;
mod help;
mod hints;
mod hunks;
mod inputs;
mod lists;
mod logs;
mod matrix;
mod names;
mod outputs;
mod reads;
mod records;
mod scoring;
mod search;
mod sequences;
mod stored;
mod tokens;
mod trees;
