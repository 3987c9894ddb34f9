//! GNU `diff` and git as peers. They read files, and their scripts need not be the shortest.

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

/// Each peer's name, its command, and how a line that it marks starts.
pub(super) const DIFFS: [(&str, &[&str], &[u8]); 2] = [
    ("GNU diff", &["diff"], b"<>"),
    ("git", &["git", "diff", "--no-index", "--no-ext-diff", "--no-color", "-U0"], b"-+"),
];

/// Each tool on two files with a line for each symbol, from reading to a script.
pub(super) struct DiffRace {
    pub(super) own: Marked,
    /// Those of [`DIFFS`], unless they were stopped.
    pub(super) peers: Vec<Option<Marked>>,
}

#[derive(Clone, Copy)]
pub(super) struct Marked {
    pub(super) seconds: f64,
    pub(super) lines: u64,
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
    let own = Marked { seconds: start.elapsed().as_secs_f64(), lines: least };
    let peer = |&(name, command, marks): &(&str, &[&str], &[u8])| {
        let (mut diff, start) = (Command::new(command[0]), Instant::now());
        diff.args(&command[1..]).args([&a, &b]).stdin(Stdio::null()).stdout(File::create(&script)?);
        let mut child = diff.spawn().with_context(|| format!("starting {name}"))?;
        while child.try_wait()?.is_none() {
            if start.elapsed() > limit {
                return Ok(child.kill().and_then(|()| child.wait()).map(|_| None)?);
            }
            std::thread::sleep(Duration::from_micros(200));
        }
        let (seconds, script) = (start.elapsed().as_secs_f64(), std::fs::read(&script)?);
        // Git's header ends at its first hunk.
        let lines = script
            .split(|&byte| byte == b'\n')
            .skip_while(|line| name == "git" && !line.starts_with(b"@@"));
        let lines = lines
            .filter(|line| line.first().is_some_and(|first| marks.contains(first)))
            .count() as u64;
        ensure!(lines >= least, "{name} marked {lines} lines, fewer than our {least}");
        Ok(Some(Marked { seconds, lines }))
    };
    Ok(Some(DiffRace { own, peers: DIFFS.iter().map(peer).collect::<Result<_>>()? }))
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
