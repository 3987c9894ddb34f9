//! The commands that the pages show.
//!
//! In a `console` block, each `$ block-ed` line runs, and must print the lines below it. There,
//! `...` stands for any text within a line or, alone on a line, for any lines. The commands of a
//! page share one copy of `samples/`. Commands in other blocks need only parse.

use std::fs;
use std::path::Path;

use rstest::rstest;

use crate::{page, shell};

/// The commands of a `console` block, each with the lines that it prints.
fn transcript(block: &str) -> Vec<(String, Vec<String>)> {
    let mut steps: Vec<(String, Vec<String>)> = Vec::new();
    for line in block.replace("\\\n", " ").lines() {
        match line.strip_prefix("$ ") {
            Some(command) => steps.push((command.to_owned(), Vec::new())),
            None => steps.last_mut().expect("a block starts with `$ `").1.push(line.to_owned()),
        }
    }
    steps
}

fn line_fits(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once("...") else { return shown == printed };
    printed.strip_prefix(start).is_some_and(|tail| {
        (0..=tail.len()).filter_map(|at| tail.get(at..)).any(|tail| line_fits(rest, tail))
    })
}

fn lines_fit(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([], _) => printed.is_empty(),
        (["...", rest @ ..], _) => (0..=printed.len()).any(|at| lines_fit(rest, &printed[at..])),
        ([first, rest @ ..], [line, others @ ..]) => {
            line_fits(first.trim_end(), line.trim_end()) && lines_fit(rest, others)
        }
        (_, []) => false,
    }
}

fn samples() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for sample in page::entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("samples")) {
        fs::copy(&sample, folder.path().join(sample.file_name().unwrap())).unwrap();
    }
    folder
}

#[test]
fn console_blocks_print_what_they_show() {
    let (mut count, mut faults) = (0, Vec::new());
    for page in page::all() {
        let folder = samples();
        let blocks = page.blocks.iter().filter(|block| block.language == "console");
        let steps = blocks.flat_map(|block| transcript(&block.text));
        for (command, shown) in steps.filter(|step| step.0.starts_with("block-ed ")) {
            count += 1;
            let output = shell::run(&command, folder.path());
            let printed = String::from_utf8_lossy(&output.stdout);
            let shown = Vec::from_iter(shown.iter().map(String::as_str));
            let shows_error = shown.iter().any(|line| line.starts_with("error: "));
            let statuses = if shows_error { 2..=3 } else { 0..=1 };
            if !output.status.code().is_some_and(|status| statuses.contains(&status))
                || !lines_fit(&shown, &Vec::from_iter(printed.lines()))
            {
                faults.push(format!("{:?}, {}\n$ {command}\n{printed}", page.path, output.status));
            }
        }
    }
    assert!(count > 0, "no commands were found");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn all_other_commands_parse() {
    let mut count = 0;
    for page in page::all() {
        for block in &page.blocks {
            let script = match block.language.split(',').next() {
                Some("rust" | "toml") => continue,
                Some("console") => {
                    let commands = transcript(&block.text).into_iter().map(|step| step.0);
                    Vec::from_iter(commands.filter(|line| !line.starts_with("block-ed ")))
                        .join("\n")
                }
                _ => block.text.clone(),
            };
            for arguments in shell::invocations(&script) {
                count += 1;
                assert_eq!(shell::objection(&arguments), None, "{:?}: {arguments:?}", page.path);
            }
        }
    }
    assert!(count > 0, "no commands were found");
}

#[rstest]
#[case(&["1"], &["1"], true)]
#[case(&["1"], &["12"], false)]
#[case(&["1"], &["1", "2"], false)]
#[case(&["1", "2"], &["1"], false)]
#[case(&["a ... z"], &["a é z"], true)]
#[case(&["a ... z"], &["a b y"], false)]
#[case(&["1", "...", "4"], &["1", "2", "3", "4"], true)]
#[case(&["1", "...", "4"], &["1", "2", "3"], false)]
fn only_an_ellipsis_is_loose(#[case] shown: &[&str], #[case] printed: &[&str], #[case] fits: bool) {
    assert_eq!(lines_fit(shown, printed), fits);
}
