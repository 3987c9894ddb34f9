//! Keeps a record of sequences as it stands in its file.

use slp_core::budget::Charge;

use crate::error::Result;
use crate::memory;
use crate::options::Options;

/// The lines of one record, each ending in LF.
#[derive(Debug)]
pub(crate) struct RecordLines {
    pub(crate) lines: Vec<u8>,
    /// Those of FASTQ, without white space.
    pub(crate) qualities: Vec<u8>,
    charges: [Charge; 2],
}

/// Gathers the lines of the current record. A line may be read before it is known to start the next.
pub(crate) struct Gatherer {
    source: RecordLines,
    /// How many bytes are known to be of the current record.
    settled: usize,
}

impl Gatherer {
    pub(crate) fn new(options: &Options) -> Self {
        let charges = [options.account.open(), options.account.open()];
        Self {
            source: RecordLines { lines: Vec::new(), qualities: Vec::new(), charges },
            settled: 0,
        }
    }

    pub(crate) fn extend(&mut self, part: &[u8]) -> Result<()> {
        let RecordLines { lines, charges, .. } = &mut self.source;
        memory::reserve(lines, part.len(), &charges[0]).map(|()| lines.extend_from_slice(part))
    }

    /// An empty line is left out.
    pub(crate) fn end_line(&mut self) -> Result<()> {
        let is_open = self.source.lines.last().is_some_and(|&last| last != b'\n');
        if is_open { self.extend(b"\n") } else { Ok(()) }
    }

    pub(crate) fn extend_qualities(&mut self, part: &[u8]) -> Result<()> {
        let RecordLines { qualities, charges, .. } = &mut self.source;
        memory::reserve(qualities, part.len(), &charges[1])?;
        qualities.extend(part.iter().filter(|byte| !byte.is_ascii_whitespace()));
        Ok(())
    }

    /// The lines so far are of the current record.
    pub(crate) fn settle(&mut self) {
        self.settled = self.source.lines.len();
    }

    /// Forgets the other lines.
    pub(crate) fn drop_unsettled(&mut self) {
        self.source.lines.truncate(self.settled);
    }

    /// Ends the current record. The other lines start the next.
    pub(crate) fn take(&mut self) -> Result<RecordLines> {
        let charges = self.source.charges.each_ref().map(|charge| charge.account().open());
        let mut done = std::mem::replace(
            &mut self.source,
            RecordLines { lines: Vec::new(), qualities: Vec::new(), charges },
        );
        let settled = std::mem::take(&mut self.settled);
        self.extend(&done.lines[settled..])?;
        done.lines.truncate(settled);
        Ok(done)
    }
}
