use std::io;

/// Why shards could not be joined.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's message explains it")]
pub enum Error {
    #[error("cannot read: {0}")]
    Io(#[from] io::Error),
    #[error("it is not a shard that this version reads")]
    NotAShard,
    #[error("line {0} is damaged")]
    Line(u64),
    /// It is cut off, fails its checksum or contradicts itself.
    #[error("{0}")]
    Damaged(&'static str),
    #[error("more follows the shard's end")]
    Trailing,
    #[error("it is not of the same matrix as {first}: the {difference}")]
    OtherMatrix { first: String, difference: &'static str },
    #[error("shard {number} is repeated: {other} has it too")]
    Repeated { number: u32, other: String },
    #[error("there are no shards to join")]
    NoShards,
    /// `first` has the lowest numbers among them, up to ten.
    #[error("{count} of {of} shards missing: {}", list(first, *count))]
    Missing { count: usize, of: u32, first: Vec<u32> },
    #[error("joining passes the memory limit of {limit} bytes")]
    Memory { limit: u64 },
}

fn list(first: &[u32], count: usize) -> String {
    let more = (count > first.len()).then(|| "...".to_owned());
    Vec::from_iter(first.iter().map(u32::to_string).chain(more)).join(", ")
}
