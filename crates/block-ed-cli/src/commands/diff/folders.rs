//! The diff of two folders. Files are compared in parallel, and reported in order.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use block_ed_io::Unified;
use globset::GlobSetBuilder;
use rayon::prelude::*;

use super::job::{Job, Place, print};
use super::operands::Operands;
use super::walk::{Found, Walk};
use crate::failure::{Failure, Kind, Result};
use crate::output;

/// So many names are compared at a time.
const BATCH: usize = 256;

/// Larger files that differ are compared one pair at a time, with all threads and no buffer for their diff.
const LARGEST_BUFFERED: u64 = 1 << 17;

/// What is known of one name before its turn.
enum Outcome {
    /// What to print, and whether the sides differ.
    Done(Result<(Vec<u8>, bool)>),
    Large(Operands, Vec<u8>),
}

pub(super) fn run(job: &Job<'_>, roots: [&Path; 2]) -> Result<ExitCode> {
    let (args, mut excluded, mut status) = (job.args, GlobSetBuilder::new(), 0);
    args.exclude.iter().for_each(|glob| _ = excluded.add(glob.clone()));
    let mut walk = Walk::new(
        roots,
        excluded.build().map_err(Failure::invalid)?,
        args.recursive,
        args.new_file,
    );
    let (command, pool) = (&command_line(roots), args.control.pool()?);
    loop {
        let batch = Vec::from_iter(walk.by_ref().take(BATCH));
        if batch.is_empty() {
            return Ok(status.into());
        }
        let settle = |buffers: &mut Buffers, found| settle(job, command, found, buffers);
        let outcomes: Vec<_> =
            pool.install(|| batch.into_par_iter().map_init(Buffers::default, settle).collect());
        for outcome in outcomes {
            let differs = match outcome {
                Outcome::Done(Ok((text, differs))) if text.is_empty() => Ok(differs),
                Outcome::Done(Ok((text, differs))) => print(differs, |out| out.write_all(&text)),
                Outcome::Done(Err(failure)) => Err(failure),
                Outcome::Large(operands, header) => {
                    job.compare(&operands, Place::Folder(&header), None)
                }
            };
            status = status.max(match differs {
                Ok(differs) => differs.into(),
                Err(failure) if failure.kind == Kind::Limit => return Err(failure),
                Err(failure) => output::announce(&failure),
            });
        }
    }
}

/// `diff` and its options as they were given, which GNU diff repeats above each file.
fn command_line(roots: [&Path; 2]) -> Vec<u8> {
    let mut words = Vec::from_iter(std::env::args_os().skip(1));
    for root in roots.iter().rev() {
        words.iter().rposition(|word| word == root.as_os_str()).map(|at| words.remove(at));
    }
    let shown = words.iter().map(|word| crate::names::visible(&word.to_string_lossy()));
    let quoted = shown.map(|word| {
        match word.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_=.,/:+%@".contains(&byte))
        {
            true => word,
            false => shlex::try_quote(&word).map_or(word.clone(), Into::into),
        }
    });
    Vec::from_iter(quoted).join(" ").into()
}

fn settle(job: &Job<'_>, command: &[u8], found: Found, buffers: &mut Buffers) -> Outcome {
    let (paths, absent) = match found {
        Found::Files(paths, absent) => (paths, absent),
        Found::Remark(text, differs) => return Outcome::Done(Ok((text, differs))),
        Found::Failed(failure) => return Outcome::Done(Err(failure)),
    };
    // Most files of two trees are the same, and comparing bytes spares splitting them into lines.
    if absent.is_none()
        && !job.args.report_identical_files
        && buffers.are_same(&paths).unwrap_or(false)
    {
        return Outcome::Done(Ok((Vec::new(), false)));
    }
    let [a, b] =
        paths.each_ref().map(|path| Unified::gnu_label(path.as_os_str().as_encoded_bytes()));
    let (header, operands) = (
        [command, b" ", &a, b" ", &b, b"\n"].concat(),
        Operands::of(paths, &job.args.label, absent),
    );
    if operands
        .paths
        .iter()
        .any(|path| path.metadata().is_ok_and(|file| file.len() > LARGEST_BUFFERED))
    {
        return Outcome::Large(operands, header);
    }
    let mut text = Vec::new();
    let differs = job.compare(&operands, Place::Folder(&header), Some(&mut text));
    Outcome::Done(differs.map(|differs| (text, differs)))
}

#[derive(Default)]
struct Buffers([Vec<u8>; 2]);

impl Buffers {
    fn are_same(&mut self, paths: &[PathBuf; 2]) -> io::Result<bool> {
        const CHUNK: usize = 1 << 15;
        let ([own, other], mut a, mut b) =
            (&mut self.0, File::open(&paths[0])?, File::open(&paths[1])?);
        own.resize(CHUNK, 0);
        other.resize(CHUNK, 0);
        loop {
            // Reads of unequal lengths only send the files the long way.
            let lengths = [a.read(own)?, b.read(other)?];
            if own[..lengths[0]] != other[..lengths[1]] || lengths == [0; 2] {
                return Ok(lengths == [0; 2]);
            }
        }
    }
}
