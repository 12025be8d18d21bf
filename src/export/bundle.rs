//! A set of files, and the two ways to write it: as a zip, or into a folder.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;

use crate::files::{self, FileError};

/// Contents by path, with `/` between folders.
#[derive(Default)]
pub struct Bundle(BTreeMap<String, Vec<u8>>);

impl FromIterator<(String, Vec<u8>)> for Bundle {
    fn from_iter<I: IntoIterator<Item = (String, Vec<u8>)>>(files: I) -> Self {
        Self(files.into_iter().collect())
    }
}

impl Bundle {
    pub fn add(&mut self, path: &str, contents: impl Into<Vec<u8>>) {
        self.0.insert(path.to_owned(), contents.into());
    }

    pub fn add_folder(&mut self, folder: &str, inner: Self) {
        self.0.extend(
            inner
                .0
                .into_iter()
                .map(|(path, contents)| (format!("{folder}/{path}"), contents)),
        );
    }

    /// The same files give the same bytes, since no entry bears the time.
    pub fn zip(&self) -> zip::result::ZipResult<Vec<u8>> {
        let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
        for (path, contents) in &self.0 {
            let mode = if is_program(contents) { 0o755 } else { 0o644 };
            zip.start_file(
                path,
                SimpleFileOptions::DEFAULT
                    .system(zip::System::Unix)
                    .unix_permissions(mode),
            )?;
            zip.write_all(contents)?;
        }
        Ok(zip.finish()?.into_inner())
    }

    pub fn write_into(&self, folder: &Path) -> Result<(), FileError> {
        for (path, contents) in &self.0 {
            let path = folder.join(path);
            files::write(&path, contents)?;
            #[cfg(unix)]
            if is_program(contents) {
                let mode = std::os::unix::fs::PermissionsExt::from_mode(0o755);
                std::fs::set_permissions(&path, mode)
                    .map_err(|error| FileError::io(path, "set the run bit", &error))?;
            }
        }
        Ok(())
    }
}

fn is_program(contents: &[u8]) -> bool {
    contents.starts_with(b"#!") || contents.starts_with(b"\x7fELF")
}
