//! Grammar files, which are expanded only where their text must be parsed.

pub(crate) mod files;
pub(crate) mod residues;
pub(crate) mod units;
