//! Records traces of everyday programs with Valgrind: the address of each block of code entered.

use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::output::{in_workspace, progress};

/// Each command, and the lines of its input. They give traces of some million lines.
const PROGRAMS: [(&[&str], usize); 4] = [
    (&["sort"], 8000),
    (&["sed", "-E", "s/([a-f]+) ([0-9]+)/\\2 \\1/"], 1500),
    (&["gzip", "-c"], 1500),
    (&["awk", "{ for (i = 1; i <= NF; i++) n[$i]++ } END { for (w in n) print w, n[w] }"], 2500),
];

/// Runs each program on two versions of a text, and returns the folder of the traces.
pub(super) fn record() -> Result<PathBuf> {
    let (folder, input) = (in_workspace("target/traces"), in_workspace("target/traces/.input"));
    fs::create_dir_all(&folder)?;
    for (command, lines) in PROGRAMS {
        progress(format_args!("recording {}", command[0]));
        for (side, text) in ["a", "b"].into_iter().zip(versions(lines)) {
            fs::write(&input, text)?;
            trace(command, &input, &folder.join(format!("{}-{side}.trace", command[0])))?;
        }
    }
    Ok(folder)
}

/// A text, and a copy with one line in 100 rewritten and a passage cut out.
fn versions(lines: usize) -> [String; 2] {
    let line = |rng: &mut Rng| {
        let mut line = String::new();
        for _ in 0..rng.usize(1..5) {
            line.extend((0..rng.usize(1..8)).map(|_| rng.char('a'..='h')));
            _ = write!(line, " {} ", rng.u32(..1000));
        }
        line + "end\n"
    };
    let rng = &mut Rng::with_seed(1);
    let first = Vec::from_iter((0..lines).map(|_| line(rng)));
    let mut second = first.clone();
    for _ in 0..lines / 100 {
        second[rng.usize(..lines)] = line(rng);
    }
    second.drain(lines / 3..lines / 3 + lines / 50);
    [first.concat(), second.concat()]
}

fn trace(command: &[&str], input: &Path, output: &Path) -> Result<()> {
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--tool=lackey", "--trace-superblocks=yes"]).args(command).env("LC_ALL", "C");
    valgrind.stdin(File::open(input)?).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = valgrind.spawn().context("starting valgrind, which --record needs")?;
    let mut out = BufWriter::new(File::create(output)?);
    for line in BufReader::new(child.stderr.take().context("valgrind has no log")?).lines() {
        line?.strip_prefix("SB ").map_or(Ok(()), |address| writeln!(out, "{address}"))?;
    }
    ensure!(child.wait()?.success(), "{} failed under valgrind", command[0]);
    Ok(out.flush()?)
}
