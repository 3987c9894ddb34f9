//! Finds `block-ed` commands in shell text, and runs them.

use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::{env, iter};

use rstest::rstest;

const BINARY: &str = env!("CARGO_BIN_EXE_block-ed");

/// Runs a line of shell with the binary on the path. Standard error joins standard output.
pub(crate) fn run(line: &str, folder: &Path) -> Output {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let ours = Path::new(BINARY).parent().unwrap().to_owned();
    let path = env::join_paths(iter::once(ours).chain(env::split_paths(&inherited))).unwrap();
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{line}")).env("PATH", path).current_dir(folder);
    shell.stdin(Stdio::null()).output().unwrap()
}

/// What the argument parser has against these arguments. They run in an empty folder.
pub(crate) fn objection(arguments: &[String]) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    // An absolute path is moved into the folder, so that nothing outside it is read or written.
    let inside =
        |word: &String| if word.starts_with('/') { format!(".{word}") } else { word.clone() };
    let (mut command, arguments) = (Command::new(BINARY), arguments.iter().map(inside));
    let output =
        command.args(arguments).current_dir(&folder).stdin(Stdio::null()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    (said.contains("try '--help'") || said.contains("Usage:")).then_some(said)
}

/// The arguments of each `block-ed` command in `script`.
pub(crate) fn invocations(script: &str) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for line in script.replace("\\\n", " ").lines().filter(|line| line.contains("block-ed ")) {
        let words = shlex::split(line).unwrap_or_else(|| panic!("unbalanced quotes: {line}"));
        let commands = words.split(|word| ["|", "||", "&&", ";"].contains(&word.as_str()));
        found.extend(commands.filter_map(arguments));
    }
    found
}

fn arguments(words: &[String]) -> Option<Vec<String>> {
    let is_prefix = |word: &&String| ["$", "time", "parallel", "xargs"].contains(&word.as_str());
    let arguments = match &words[words.iter().take_while(is_prefix).count()..] {
        [program, rest @ ..] if program.rsplit('/').next() == Some("block-ed") => rest,
        [cargo, run, rest @ ..] if cargo == "cargo" && run == "run" => {
            let (options, rest) = rest.split_at(rest.iter().position(|word| word == "--")?);
            let is_ours = |word: &String| word == "block-ed" || word == "block-ed-cli";
            (options.iter().any(is_ours) && !options.contains(&"--example".into()))
                .then_some(&rest[1..])?
        }
        _ => return None,
    };
    let before_redirection = |word: &&String| !word.trim_start_matches('2').starts_with(['<', '>']);
    // `parallel` puts a number in place of the braces.
    Some(
        arguments
            .iter()
            .take_while(before_redirection)
            .map(|word| word.replace("{}", "1"))
            .collect(),
    )
}

#[rstest]
#[case("block-ed info 'a b' # c", &[&["info", "a b"][..]])]
#[case("cd block-ed && target/release/block-ed info \\\n a > out", &[&["info", "a"][..]])]
#[case("cargo run --bin block-ed -- info a | block-ed info -", &[&["info", "a"][..], &["info", "-"]])]
#[case("cargo add block-ed --path x", &[])]
fn commands_are_found(#[case] script: &str, #[case] expected: &[&[&str]]) {
    assert_eq!(invocations(script), expected);
}

#[rstest]
#[case("distance a b", false)]
#[case("distance a", true)]
#[case("distance a b --no-such-option", true)]
#[case("distance a b --costs 1,2", true)]
#[case("distance a b --engine none", true)]
fn only_the_parser_objects(#[case] arguments: &str, #[case] is_refused: bool) {
    assert_eq!(objection(&shlex::split(arguments).unwrap()).is_some(), is_refused);
}
