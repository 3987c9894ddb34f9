//! Prints the name and the length of each record of a file, or of a sample, in little memory.

use std::io::{self, Write};

use block_ed_io::{Options, Reader};

const SAMPLE: &[u8] = b">human\nGATTACA\n>mouse\nGATACA\n";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = Options::new();
    let reader = match std::env::args_os().nth(1) {
        Some(path) => Reader::open(path, &options)?,
        None => Reader::new("sample", SAMPLE, &options),
    };
    let mut out = io::BufWriter::new(io::stdout());
    for record in reader.records()? {
        let record = record?;
        for note in &record.notes {
            writeln!(io::stderr(), "note: {} {note}", record.file)?;
        }
        writeln!(out, "{}\t{}", record.name().escape_debug(), record.content.len())?;
    }
    Ok(out.flush()?)
}
