//! Standard output, standard error, and files that are replaced whole or not at all.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Kind, Result};

/// Prints a line on standard error. If that is closed, there is nobody to tell.
pub(crate) fn remark(line: impl Display) {
    // Messages quote the input, and the names of files and records.
    let _ = writeln!(io::stderr(), "{}", crate::names::visible(&line.to_string()));
}

/// Prints several lines on standard error. Whoever joined them has escaped the line feeds of names.
pub(crate) fn remark_lines(text: &str) {
    text.split('\n').for_each(remark);
}

/// Tells the user of a failure, and returns the exit status.
pub(crate) fn announce(failure: &Failure) -> u8 {
    let status = match failure.kind {
        Kind::ClosedPipe => return 0,
        Kind::Limit => 3,
        Kind::Invalid => 2,
    };
    remark_lines(&format!("error: {}", failure.message));
    status
}

/// Prints a line on standard output.
pub(crate) fn print(line: impl Display) -> Result<()> {
    write(Path::new("-"), |out| writeln!(out, "{line}"))
}

/// Prints a line of JSON on standard output.
pub(crate) fn print_json(value: &serde_json::Value) -> Result<()> {
    write(Path::new("-"), |out| block_ed_io::write_json(out, value))
}

/// Finds out before hours of work that the result would be lost, or would replace an input under any of its names.
pub(crate) fn check(path: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    // Opening a named pipe would wait for its other end.
    let identify = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok()).flatten();
    let is_input = |output: Handle| {
        inputs.into_iter().any(|input| match input.as_ref() {
            input if input == Path::new("-") => Handle::stdin().is_ok_and(|input| input == output),
            input => block_ed_io::files_of(input)
                .any(|file| identify(&file).is_some_and(|file| file == output)),
        })
    };
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let failure = if path == Path::new("-") {
        return Ok(());
    } else if identify(path).is_some_and(is_input) {
        Failure::invalid("it is one of the inputs")
    } else if path.is_dir() || folder.is_some_and(|folder| !folder.is_dir()) {
        Failure::invalid("cannot write: it is a folder, or its folder does not exist")
    } else {
        return Ok(());
    };
    Err(failure.at(path.display()).hint("choose another --output"))
}

/// Lets `fill` write to `path`, where `-` is standard output.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Result<()> {
    let (name, result) = if path == Path::new("-") {
        let mut out = io::stdout();
        (Path::new("standard output"), fill(&mut out).and_then(|()| out.flush()))
    } else {
        (path, block_ed_io::replace(path, fill))
    };
    result.map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => Failure::new(Kind::ClosedPipe, error),
        _ => Failure::invalid(format!("cannot write: {error}")).at(name.display()),
    })
}

/// Whether standard output gets colours.
pub(crate) fn has_colours(choice: clap::ColorChoice) -> bool {
    let is_welcome = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    choice == clap::ColorChoice::Always
        || choice == clap::ColorChoice::Auto && is_welcome && io::stdout().is_terminal()
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let result = write(&path, |out| {
            out.write_all(b"half")?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert_eq!(result.unwrap_err().kind, Kind::Invalid);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
