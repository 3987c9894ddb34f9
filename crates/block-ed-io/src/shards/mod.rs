//! The files of a matrix that is computed in [shards](block_ed::Shard).
//!
//! A file has a line of JSON, a line for each entry, a fingerprint of the inputs and costs, and a
//! checksum. That is version 2. Version 1, which is only read, has its fingerprint in the first line.
//!
//! ```
//! use block_ed::slp_core::budget::Account;
//! use block_ed::{Comparer, Shard};
//! use block_ed_io::shards::{Heading, Joiner, Writer};
//!
//! let words = ["kitten", "sitting"];
//! let heading =
//!     Heading { names: words.map(String::from).into(), is_symmetric: true, ..Heading::default() };
//! let mut joiner = Joiner::new(&Account::new(None));
//! for shard in (1..=2).flat_map(|number| Shard::new(number, 2)) {
//!     let (distances, mut file) = (Comparer::new().matrix_shard(words, shard)?.value, Vec::new());
//!     let mut writer = Writer::start(&mut file, shard, &heading)?;
//!     distances.entries().try_for_each(|(row, column, value)| writer.add(row, column, value))?;
//!     writer.finish(distances.fingerprint())?;
//!     joiner.add("a shard", &file[..])?;
//! }
//! assert_eq!(joiner.finish()?.get(0, 1), Some(3.into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod join;
mod lines;
mod write;

use serde::{Deserialize, Serialize};

pub use error::Error;
pub use join::{Joined, Joiner};
pub use write::Writer;

const VERSION: u32 = 2;
/// How the line after the entries starts.
const FINGERPRINT: &str = "fingerprint\t";

/// What is known of a matrix beside its entries.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heading {
    /// Whether the entries are scores, and not distances.
    #[serde(rename = "score")]
    pub is_score: bool,
    /// Whether every entry is proven, and not rounded.
    #[serde(rename = "exact")]
    pub is_exact: bool,
    /// Whether one entry of a whole square stands for its mirror image too.
    #[serde(rename = "symmetric")]
    pub is_symmetric: bool,
    /// The largest distance that is listed, as [`Value`](block_ed::Value) prints it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<String>,
    /// The names of the columns, unless those are the rows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub columns: Option<Vec<String>>,
    /// The names of the rows.
    pub names: Vec<String>,
}

impl Heading {
    /// Whether it is the whole square of all pairs: it has no `max`, and no other `columns`.
    pub fn is_square(&self) -> bool {
        self.max.is_none() && self.columns.is_none()
    }

    /// The names of the rows, and of the columns.
    pub fn sides(&self) -> [&[String]; 2] {
        [&self.names, self.columns.as_ref().unwrap_or(&self.names)]
    }
}

/// The first line of a file.
#[derive(Serialize, Deserialize)]
struct Header<H> {
    #[serde(rename = "block-ed shard")]
    version: u32,
    number: u32,
    of: u32,
    /// Only version 1 has it.
    #[serde(skip_serializing)]
    fingerprint: Option<String>,
    #[serde(flatten)]
    heading: H,
}

fn last_line(checksum: &flate2::Crc) -> String {
    format!("end\t{:08x}\n", checksum.sum())
}
