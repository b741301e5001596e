//! Replaces files so that a reader sees the old content or the new, never a part.

use std::io::{self, Write};
use std::path::Path;

/// Creates missing folders. The error names the file.
pub fn write(path: &Path, content: impl AsRef<[u8]>) -> io::Result<()> {
    stream(path, |file| file.write_all(content.as_ref()))
}

/// The same for content too large to hold in memory.
pub fn stream(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    replace(path, fill)
        .map_err(|error| io::Error::new(error.kind(), format!("{}: cannot be written: {error}", path.display())))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    // Temporary files are private by default; results follow the user's umask.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(folder)?;
    fill(&mut file)?;
    file.persist(path)?;
    Ok(())
}
