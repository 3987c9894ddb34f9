//! `block-ed diff`.

mod args;
mod folders;
mod git;
mod job;
mod lacking;
mod operands;
mod walk;

use std::path::Path;
use std::process::ExitCode;

use block_ed_io::Visible;

pub(crate) use self::args::Args;
use self::git::Change;
pub(crate) use self::git::with_end_of_options;
use self::job::{Job, Place};
pub(crate) use self::lacking::refusal;
use self::operands::Operands;
use crate::failure::{Failure, Result};
use crate::output;

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    let job = Job::new(args);
    // Git stops at any other status than 0.
    match (&args.files[..], Change::parse(&args.files)) {
        (_, Some(change)) => {
            for patch in change.patches() {
                job.compare(&patch.operands(), Place::Git(&patch), None)?;
            }
            Ok(ExitCode::SUCCESS)
        }
        ([path], _) if git::is_caller() => {
            output::print(format_args!("* Unmerged path {}", Visible(path.as_encoded_bytes())))?;
            Ok(ExitCode::SUCCESS)
        }
        _ if args.label.len() > 2 => Err(Failure::invalid("--label can be given at most twice")),
        ([a, b], _) => {
            let paths = [a, b].map(Path::new);
            let may_be_folder = |path: &&Path| {
                path.is_dir() || args.new_file && *path != Path::new("-") && !path.exists()
            };
            if paths.iter().all(may_be_folder) && paths.iter().any(|path| path.is_dir()) {
                return folders::run(&job, paths);
            }
            let differ =
                job.compare(&Operands::new(paths, &args.label, args.new_file), Place::Alone, None)?;
            Ok(ExitCode::from(u8::from(differ)))
        }
        (files, _) => Err(Failure::invalid(format!("diff takes two files, not {}", files.len()))),
    }
}
