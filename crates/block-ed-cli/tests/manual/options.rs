//! `--help` and docs/command-line.md agree.

use std::collections::BTreeSet;

use crate::page::{self, Page};
use crate::shell;

fn help(command: &str) -> String {
    let output = shell::run(&format!("block-ed {command} --help"), page::root());
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn commands() -> Vec<String> {
    let overview = help("");
    let rows = overview.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = rows.map_while(|row| row.split_whitespace().next());
    let names = Vec::from_iter(names.filter(|name| *name != "help").map(str::to_owned));
    assert!(names.contains(&"distance".to_owned()), "{overview}");
    names
}

/// The options with which `text` begins, such as `-o` and `--output`.
fn leading_options(text: &str) -> impl Iterator<Item = String> {
    let words = text.split_whitespace().take_while(|word| word.len() > 1 && word.starts_with('-'));
    words.filter_map(|word| word.split([',', '[', '=']).next()).map(str::to_owned)
}

#[test]
fn the_tables_list_every_command_and_exactly_the_options() {
    let tabled = Page::read(page::root().join("docs/command-line.md")).tabled;
    let mut options = BTreeSet::from_iter(help("").lines().flat_map(leading_options));
    for command in commands() {
        assert!(tabled.iter().any(|code| code.starts_with(&format!("{command} "))), "{command}");
        options.extend(help(&command).lines().flat_map(leading_options));
    }
    assert!(options.contains("--costs"));
    let listed = BTreeSet::from_iter(tabled.iter().flat_map(|code| leading_options(code)));
    assert_eq!(Vec::from_iter(options.symmetric_difference(&listed)), [""; 0]);
}

#[test]
fn every_help_has_examples_that_parse() {
    for command in commands().iter().map(String::as_str).chain([""]) {
        let help = help(command);
        let examples = shell::invocations(help.split_once("\nExamples:\n").expect(command).1);
        assert!(!examples.is_empty(), "{command}");
        for arguments in examples {
            assert!(arguments[0].starts_with(command), "{command}: {arguments:?}");
            assert_eq!(shell::objection(&arguments), None, "{arguments:?}");
        }
    }
}
