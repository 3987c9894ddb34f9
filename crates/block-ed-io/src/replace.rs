//! Writes a file whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// Lets `fill` write a draft, which then takes the place of the file.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("result");
/// block_ed_io::replace(&path, |out| out.write_all(b"whole"))?;
/// assert!(block_ed_io::replace(&path, |_| Err(std::io::Error::other("failed"))).is_err());
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// If `fill` or the file system fails. The file then stays as it was.
pub fn replace(
    path: &Path,
    fill: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a named pipe must stay what it is.
        return fill(&mut File::options().write(true).open(path)?);
    }
    // A link is followed, so that it goes on pointing to the file.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let mut draft = tempfile::Builder::new()
        .prefix(".block-ed-")
        .make_in(path.parent().unwrap_or(&path), |draft| File::create_new(draft))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    fill(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}
