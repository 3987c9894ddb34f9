//! Parsers for the values of options.

use std::time::Duration;

use block_ed::Scheme;
use block_ed_io::{Charset, Encoding, Format};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// One of a library's own list, which the help then shows.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().copied().map(name)).try_map(move |text| {
        all.iter().copied().find(|&choice| name(choice) == text).ok_or("not one of the choices")
    })
}

pub(crate) fn format() -> impl TypedValueParser<Value = Format> {
    let described = |format: &Format| {
        PossibleValue::new(format.name()).help(match format {
            Format::Fasta => "The residues of a FASTA record, below any title",
            Format::Fastq => "The residues of a FASTQ record",
            Format::Genbank => "The residues of a GenBank record",
            Format::Embl => "The residues of an EMBL record",
            Format::SwissProt => "The residues of a Swiss-Prot record",
            Format::Pir => "The residues of a PIR record",
            Format::Residues => "Residues, with or without a FASTA header",
            Format::Text => "Text, read in NFC and with CRLF as LF",
            Format::Grammar => "A text grammar",
            Format::Slp => "A binary grammar",
            Format::Repair => "The .R and .C files of RePair or BigRePair",
            Format::Lz77 => "A list of LZ77 factors, in the width that fits",
            Format::Lz77_40 => "The same with fields of 40 bits",
            Format::Lz77_64 => "The same with fields of 64 bits",
            Format::Binary => "Bytes, after decompression",
            Format::Raw => "Bytes, without decompression",
            _ => "",
        })
    };
    PossibleValuesParser::new(Format::ALL.iter().map(described)).try_map(|text| {
        Format::ALL.iter().copied().find(|format| format.name() == text).ok_or("not a format")
    })
}

/// `S` for both sides, or `S,S`.
pub(crate) fn schemes(text: &str) -> Result<[Scheme; 2], slp_compress::UnknownScheme> {
    let (a, b) = text.split_once(',').unwrap_or((text, text));
    Ok([a.parse()?, b.parse()?])
}

/// Bytes, with an optional K, M, G or T for powers of 1024.
pub(crate) fn size(text: &str) -> Result<u64, &'static str> {
    let (number, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match suffix.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let bytes =
        number.trim().parse::<f64>().ok().zip(shift).map(|(n, shift)| n * 2_f64.powi(shift));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or("write a size such as 256M or 1.5G")
}

pub(crate) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("write a number of seconds, such as 30 or 0.5")
}

/// `START..END`, where either may be left out.
pub(crate) fn range(text: &str) -> Result<(u64, Option<u64>), &'static str> {
    const FORM: &str = "write START..END, counted from 0 with END excluded, such as 100..160";
    let position = |text: &str| (!text.is_empty()).then(|| text.parse().or(Err(FORM))).transpose();
    let (start, end) = text.split_once("..").ok_or(FORM)?;
    Ok((position(start)?.unwrap_or(0), position(end)?))
}

/// `E` for all inputs, or `E,E` for the first and the others.
pub(crate) fn charsets(text: &str) -> Result<[Charset; 2], String> {
    let named = |label: &str| {
        Encoding::named(label).ok_or_else(|| {
            format!("{label:?} is not an encoding; try windows-1252, latin1, utf-16le or shift_jis")
        })
    };
    Ok(match text.split_once(',') {
        Some((first, others)) => [named(first)?, named(others)?].map(Charset::Certain),
        None => [Charset::Shared(named(text)?); 2],
    })
}
