//! Spells hits as SAM 1.6, with the patterns as reads and the texts as references.

use std::collections::HashSet;
use std::fmt::Write;

use block_ed::{Alignment, Edit, Error, Hit, Strand, Value, reverse_complement};
use block_ed_io::Loaded;
use slp_core::budget::Charge;

use super::texts::Numbered;
use crate::failure::{Failure, Result};
use crate::hits::Printer;

const UNMAPPED: u16 = 4;
const REVERSE: u16 = 16;
const SECONDARY: u16 = 256;

/// The quality of a mapping that has none.
const UNKNOWN_QUALITY: u8 = 255;

const LONGEST_READ_NAME: usize = 254;

/// What a record says of its hit.
pub(super) struct Mapped {
    is_reverse: bool,
    /// The fields from RNAME to CIGAR.
    place: String,
    edits: u64,
}

impl Mapped {
    pub(super) fn bytes(&self) -> usize {
        self.place.capacity()
    }
}

pub(super) struct Sam<'a> {
    reads: &'a [Loaded],
    names: &'a [Vec<u8>],
    is_score: bool,
    /// The names of the references so far. `None` before the header's first line.
    references: Option<HashSet<Box<str>>>,
    held: Charge,
}

/// A name with `_` for each byte that the format rules out there.
fn name_of(name: &[u8], is_allowed: impl Fn(usize, u8) -> bool) -> String {
    let own = |(at, &byte): (usize, &u8)| {
        if byte.is_ascii_graphic() && is_allowed(at, byte) { char::from(byte) } else { '_' }
    };
    name.iter().enumerate().map(own).collect()
}

fn reference_name(record: &Loaded) -> String {
    name_of(record.name_bytes(), |at, byte| {
        !(b"\\,\"'`()[]{}<>".contains(&byte) || at == 0 && b"*=".contains(&byte))
    })
}

impl<'a> Sam<'a> {
    /// Fails unless the reads are letters.
    pub(super) fn new(
        reads: &'a [Loaded],
        names: &'a [Vec<u8>],
        is_score: bool,
        held: Charge,
    ) -> Result<Self> {
        let is_letters = |read: &Loaded| {
            let letters = read.compared().text();
            read.content.alphabet().dictionary().is_none()
                && letters.iter().all(u8::is_ascii_alphabetic)
                || letters.trim_ascii().is_empty()
        };
        match reads.iter().find(|read| !is_letters(read)) {
            Some(read) => Err(Failure::invalid("SAM holds only sequences of letters")
                .at(read.name())
                .hint("leave out --sam")),
            None => Ok(Self { reads, names, is_score, references: None, held }),
        }
    }

    /// Prints the header's lines for these texts. The format has no empty references, and no hit lies in one.
    pub(super) fn add_references(
        &mut self,
        batch: &[Numbered],
        printer: &mut Printer,
    ) -> Result<()> {
        let known = self.references.get_or_insert_with(|| {
            printer.print_other(b"@HD\tVN:1.6\tSO:unsorted\tGO:query\n");
            HashSet::new()
        });
        for (record, _) in batch.iter().filter(|text| !text.0.content.is_empty()) {
            let name = reference_name(record);
            self.held.add((name.len() + 4 * size_of::<Box<str>>()) as u64)?;
            if !known.insert(name.as_str().into()) {
                let failure = Failure::invalid(format!(
                    "two references are named {name:?}, and SAM could not tell them apart"
                ));
                return Err(failure.at(&record.file).hint("rename one"));
            }
            printer
                .print_other(format!("@SQ\tSN:{name}\tLN:{}\n", record.content.len()).as_bytes());
        }
        Ok(())
    }

    pub(super) fn end_header(&mut self, printer: &mut Printer) {
        printer.print_other(
            concat!("@PG\tID:block-ed\tPN:block-ed\tVN:", env!("CARGO_PKG_VERSION"), "\n")
                .as_bytes(),
        );
    }

    /// `script` runs from the read to the reference, and SAM's CIGAR the other way.
    pub(super) fn mapped(&self, hit: &Hit, reference: &Loaded, script: &Alignment) -> Mapped {
        let ([of_read, _], counts) = (script.ranges(), script.counts());
        let runs = script.runs().map(|run| match run.edit {
            Edit::Match | Edit::Replace => (run.count, 'M'),
            Edit::Delete => (run.count, 'I'),
            Edit::Insert => (run.count, 'D'),
        });
        let clipped = [of_read.start, self.reads[hit.pattern].compared().len() - of_read.end];
        let runs = Vec::from_iter(
            [(clipped[0], 'S')]
                .into_iter()
                .chain(runs)
                .chain([(clipped[1], 'S')])
                .filter(|run| run.0 > 0),
        );
        let mut place =
            format!("{}\t{}\t{UNKNOWN_QUALITY}\t", reference_name(reference), hit.start + 1);
        for same in runs.chunk_by(|x, y| x.1 == y.1) {
            _ = write!(place, "{}{}", same.iter().map(|run| run.0).sum::<u64>(), same[0].1);
        }
        Mapped { is_reverse: hit.is_reverse, place, edits: counts.changes() }
    }

    /// The record of a read, with a hit, its value and its place among the read's hits, or else unmapped.
    pub(super) fn record(
        &self,
        number: usize,
        hit: Option<(&Mapped, Value, usize)>,
    ) -> Result<Vec<u8>, Error> {
        let (read, name) = (&self.reads[number], &self.names[number]);
        let name = name_of(&name[..name.len().min(LONGEST_READ_NAME)], |_, byte| byte != b'@');
        let mut bases = read.compared().text().trim_ascii().to_vec();
        let mut qualities = read
            .qualities()
            .filter(|all| all.iter().all(u8::is_ascii_graphic))
            .unwrap_or_default()
            .to_vec();
        let (mut flags, mut place, mut tags) = (UNMAPPED, "*\t0\t0\t*", String::new());
        if let Some((mapped, value, rank)) = hit {
            flags =
                if mapped.is_reverse { REVERSE } else { 0 } | if rank > 0 { SECONDARY } else { 0 };
            let sign = if self.is_score { 1 } else { -1 };
            let score = match value.as_integer().and_then(|whole| i32::try_from(whole).ok()) {
                Some(whole) => format!("i:{}", sign * whole),
                None => format!("f:{}", f64::from(sign) * value.to_f64() + 0.0),
            };
            (place, tags) = (&mapped.place, format!("\tNM:i:{}\tAS:{score}", mapped.edits));
            if mapped.is_reverse
                && let Strand::Bases(opposite) = reverse_complement(&bases)?
            {
                bases = opposite;
                qualities.reverse();
            }
        }
        let head =
            format!("{}\t{flags}\t{place}\t*\t0\t0\t", if name.is_empty() { "*" } else { &name });
        let [bases, qualities] =
            [&bases, &qualities].map(|field| if field.is_empty() { b"*" } else { &field[..] });
        Ok([head.as_bytes(), bases, b"\t", qualities, tags.as_bytes(), b"\n"].concat())
    }
}
