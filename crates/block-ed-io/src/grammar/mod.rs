//! Grammar files, and the text that they stand for. It is read on the rules.

pub(crate) mod files;
pub(crate) mod lines;
pub(crate) mod residues;
mod rewriters;
#[cfg(test)]
mod tests;
pub(crate) mod text;
