//! GNU `diff` as a peer. It reads files, and its script need not be the shortest.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use block_ed::{Comparer, CostModel, Edit, Unit};
use block_ed_io::{Options, Reader};

use super::inputs::Text;
use super::task::on_threads;

/// Longer strings would make files too large to be of interest.
const LONGEST: u64 = 1 << 26;

/// Both tools on two files with a line for each symbol, from reading to a script.
pub(super) struct DiffRace {
    /// The seconds of `diff`, or `None` if it was stopped, and ours.
    pub(super) seconds: (Option<f64>, f64),
    /// The lines that each marks.
    pub(super) marked: (u64, u64),
}

/// `None` if the strings are too long, or we reach the `limit`.
pub(super) fn race(texts: &[Text; 2], scratch: &Path, limit: f64) -> Result<Option<DiffRace>> {
    if texts.iter().any(|text| text.len() > LONGEST) {
        return Ok(None);
    }
    let [a, b, script] = ["a", "b", "script"].map(|name| scratch.join(name));
    write_lines(&texts[0], &a)?;
    write_lines(&texts[1], &b)?;
    let (limit, start) = (Duration::try_from_secs_f64(limit)?, Instant::now());
    let least = match on_threads(1, || least_marked([&a, &b], limit)) {
        Err(error) if error.downcast_ref().is_some_and(block_ed::Error::is_limit) => {
            return Ok(None);
        }
        least => least?,
    };
    let (own, start) = (start.elapsed().as_secs_f64(), Instant::now());
    let mut diff = Command::new("diff");
    diff.args([&a, &b]).stdin(Stdio::null()).stdout(File::create(&script)?);
    let mut child = diff.spawn().context("starting diff")?;
    while child.try_wait()?.is_none() {
        if start.elapsed() > limit {
            child.kill().and_then(|()| child.wait())?;
            return Ok(Some(DiffRace { seconds: (None, own), marked: (0, least) }));
        }
        std::thread::sleep(Duration::from_micros(200));
    }
    let (theirs, script) = (start.elapsed().as_secs_f64(), std::fs::read(script)?);
    let lines = script.split(|&byte| byte == b'\n');
    let marked = lines.filter(|line| matches!(line, [b'<' | b'>', ..])).count() as u64;
    ensure!(marked >= least, "diff marked {marked} lines, fewer than our {least}");
    Ok(Some(DiffRace { seconds: (Some(theirs), own), marked: (marked, least) }))
}

fn least_marked(files: [&Path; 2], limit: Duration) -> Result<u64> {
    let options = Options::new().unit(Unit::Line);
    let [a, b] = files.map(|file| Reader::open(file, &options)?.read());
    let comparer = Comparer::new().costs(CostModel::indel()).timeout(limit);
    let script = comparer.align(a?.content.input(), b?.content.input())?.value;
    Ok(script.runs().filter(|run| run.edit != Edit::Match).map(|run| run.count).sum())
}

fn write_lines(text: &Text, path: &Path) -> Result<()> {
    let (mut out, alphabet, mut line) =
        (BufWriter::new(File::create(path)?), text.alphabet(), Vec::new());
    for symbol in text.symbols()? {
        line.clear();
        match alphabet.dictionary() {
            Some(_) => alphabet.spell(symbol, &mut line),
            None => write!(line, "{:08x}", symbol.0)?,
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    Ok(out.flush()?)
}
