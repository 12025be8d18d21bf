//! Lists a zip or tar archive, and reads any one of its members without the others.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use flate2::read::MultiGzDecoder;
use tempfile::{NamedTempFile, TempPath};
use zip::read::{ZipArchiveMetadata, ZipReadOptions};
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::{Limit, Packing, Unusable, names};
use crate::text;

/// The file in which an archive lies.
#[derive(Debug)]
pub enum Backing {
    Given(PathBuf),
    Temporary(TempPath),
}

/// How much more may be unpacked.
#[derive(Clone, Copy)]
pub struct Budget {
    pub bytes: u64,
    pub members: usize,
}

/// A file, folder or link within an archive.
#[derive(Clone, Debug)]
pub struct Member {
    /// Tidied, but it may still hold `..`.
    pub path: String,
    pub kind: Kind,
    archive: Arc<Archive>,
    /// The index in a zip, or the offset in a tar.
    place: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    File {
        size: u64,
        executable: bool,
    },
    Folder,
    /// The target is relative to the link's folder, unless it is absolute.
    Link(String),
    /// A device or a pipe.
    Special,
}

#[derive(Debug)]
struct Archive {
    name: String,
    file: Backing,
    zip: Option<Arc<ZipArchiveMetadata>>,
}

const UNSUPPORTED: &[(&[u8], &str)] = &[
    (b"Rar!", "RAR"),
    (b"7z\xBC\xAF", "7-Zip"),
    (b"BZh", "bzip2"),
    (b"\xFD7zXZ", "xz"),
    (b"\x28\xB5\x2F\xFD", "Zstandard"),
];

/// Lists an archive. Its first bytes say what it is, since students rename files to get them
/// accepted.
pub fn list(name: &str, file: Backing, budget: &mut Budget) -> Result<Vec<Member>, Unusable> {
    let head = head_of(file.path())?;
    let unsupported = |format| unsupported(name, Packing::Format(format));
    let members = if let Some((_, format)) = UNSUPPORTED.iter().find(|it| head.starts_with(it.0)) {
        return Err(unsupported(format));
    } else if head.starts_with(b"\x1F\x8B") {
        list_gzip(name, &file, budget)?
    } else if is_tar(&head) {
        list_tar(name, file, budget.members)?
    } else if !head.starts_with(b"PK") && names::has_extension(name, &["rar", "7z"]) {
        return Err(unsupported(if names::has_extension(name, &["rar"]) {
            "RAR"
        } else {
            "7-Zip"
        }));
    } else {
        list_zip(name, file, budget.members)?
    };
    budget.members -= members.len().min(budget.members);
    Ok(members)
}

impl Backing {
    pub fn path(&self) -> &Path {
        match self {
            Self::Given(path) => path,
            Self::Temporary(path) => path,
        }
    }
}

impl Member {
    /// Writes the contents out. A member longer than it claims to be is corrupt, so sizes can be
    /// trusted.
    pub fn copy_to(&self, out: &mut dyn Write) -> Result<(), Unusable> {
        let Kind::File { size, .. } = self.kind else {
            return Ok(());
        };
        let name = &self.archive.name;
        let mut file = BufReader::new(File::open(self.archive.file.path())?);
        let copied = match &self.archive.zip {
            Some(zip) => {
                let entry = zip
                    .entry(self.place as usize)
                    .map_err(|it| zip_failure(name, it))?;
                if entry.encrypted() {
                    return Err(unsupported(name, Packing::Encrypted));
                }
                if ![CompressionMethod::STORE, CompressionMethod::DEFLATE]
                    .contains(&entry.compression())
                {
                    return Err(unsupported(name, Packing::ZipMethod));
                }
                let reader = entry.with_reader(&mut file, ZipReadOptions::new());
                let reader = reader.map_err(|error| zip_failure(name, error))?;
                copy(name, reader.take(size.saturating_add(1)), out)?
            }
            None => {
                file.seek(SeekFrom::Start(self.place))?;
                copy(name, file.take(size), out)?
            }
        };
        if copied != size {
            return Err(corrupt(
                name,
                &"a file in it is not of the size that it declares",
            ));
        }
        Ok(())
    }

    /// The checksum that a zip keeps of the contents.
    pub fn checksum(&self) -> Option<u32> {
        Some(
            self.archive
                .zip
                .as_ref()?
                .entry(self.place as usize)
                .ok()?
                .crc32(),
        )
    }
}

fn list_zip(name: &str, file: Backing, most: usize) -> Result<Vec<Member>, Unusable> {
    let failed = |error| zip_failure(name, error);
    let mut reader = BufReader::new(File::open(file.path())?);
    // The count is read first, so that a directory of millions is never held in memory.
    if stated_count(&mut reader)? > most {
        return Err(Unusable::PastLimit(Limit::Files));
    }
    let zip = ZipArchive::new(reader).map_err(failed)?;
    let code_page = code_page(zip.file_names_raw());
    let archive = Arc::new(Archive {
        name: name.to_owned(),
        file,
        zip: Some(zip.metadata()),
    });
    let mut members = Vec::with_capacity(zip.len());
    for index in 0..zip.len() {
        let entry = zip.by_index_data(index).map_err(failed)?;
        let path = match (str::from_utf8(entry.name_raw()), code_page) {
            (Ok(path), _) => path.into(),
            (_, Some(code_page)) => code_page.decode_without_bom_handling(entry.name_raw()).0,
            (_, None) => entry.name().map_err(failed)?,
        };
        let executable = entry.unix_mode().is_some_and(|mode| mode & 0o100 != 0);
        let kind = match path.ends_with(['/', '\\']) {
            true => Kind::Folder,
            false => Kind::File {
                size: entry.size(),
                executable,
            },
        };
        let (path, archive) = (names::tidy(&path), Arc::clone(&archive));
        let mut member = Member {
            path,
            kind,
            archive,
            place: index as u64,
        };
        if entry.is_symlink() {
            let mut target = Vec::new();
            let readable = entry.size() <= 4096 && member.copy_to(&mut target).is_ok();
            let target = String::from_utf8_lossy(&target).into_owned();
            member.kind = if readable {
                Kind::Link(target)
            } else {
                Kind::Special
            };
        }
        members.push(member);
    }
    Ok(members)
}

/// The number of members in a zip's closing record, which stops at 65,535; 0 if there is no record.
fn stated_count(zip: &mut BufReader<File>) -> io::Result<usize> {
    let length = zip.seek(SeekFrom::End(0))?;
    zip.seek(SeekFrom::Start(length.saturating_sub(1 << 17)))?;
    let mut tail = Vec::new();
    zip.read_to_end(&mut tail)?;
    let record = tail
        .windows(12)
        .rfind(|record| record.starts_with(b"PK\x05\x06"));
    Ok(record.map_or(0, |record| {
        u16::from_le_bytes([record[10], record[11]]).into()
    }))
}

/// A gzip stream can only be read from its start, so it is inflated once into a temporary file.
fn list_gzip(name: &str, file: &Backing, budget: &mut Budget) -> Result<Vec<Member>, Unusable> {
    let mut inflated = NamedTempFile::new()?;
    let stream = MultiGzDecoder::new(File::open(file.path())?);
    let size = copy(
        name,
        stream.take(budget.bytes.saturating_add(1)),
        &mut inflated,
    )?;
    budget.bytes = budget
        .bytes
        .checked_sub(size)
        .ok_or(Unusable::PastLimit(Limit::Bytes))?;
    let file = Backing::Temporary(inflated.into_temp_path());
    if is_tar(&head_of(file.path())?) {
        return list_tar(name, file, budget.members);
    }
    let archive = Arc::new(Archive {
        name: name.to_owned(),
        file,
        zip: None,
    });
    let kind = Kind::File {
        size,
        executable: false,
    };
    Ok(vec![Member {
        path: names::stem(name).to_owned(),
        kind,
        archive,
        place: 0,
    }])
}

fn list_tar(name: &str, file: Backing, most: usize) -> Result<Vec<Member>, Unusable> {
    let mut tar = tar::Archive::new(File::open(file.path())?);
    let archive = Arc::new(Archive {
        name: name.to_owned(),
        file,
        zip: None,
    });
    let mut members = Vec::new();
    for entry in tar
        .entries_with_seek()
        .map_err(|error| corrupt(name, &error))?
    {
        let entry = entry.map_err(|error| corrupt(name, &error))?;
        if members.len() == most {
            return Err(Unusable::PastLimit(Limit::Files));
        }
        let path = names::tidy(&decode_name(&entry.path_bytes()));
        let target = decode_name(&entry.link_name_bytes().unwrap_or_default());
        let executable = entry.header().mode().is_ok_and(|mode| mode & 0o100 != 0);
        let kind = match entry.header().entry_type() {
            tar::EntryType::Regular => Kind::File {
                size: entry.size(),
                executable,
            },
            tar::EntryType::Directory => Kind::Folder,
            tar::EntryType::Symlink => Kind::Link(target),
            // A hard link names its target from the top of the archive.
            tar::EntryType::Link => Kind::Link("../".repeat(path.matches('/').count()) + &target),
            tar::EntryType::XGlobalHeader => continue,
            _ => Kind::Special,
        };
        let place = entry.raw_file_position();
        members.push(Member {
            path,
            kind,
            archive: Arc::clone(&archive),
            place,
        });
    }
    Ok(members)
}

/// A name as UTF-8, or failing that in its likeliest code page.
pub fn decode_name(name: &[u8]) -> String {
    match str::from_utf8(name) {
        Ok(name) => name.to_owned(),
        Err(_) => text::guess_encoding(name)
            .decode_without_bom_handling(name)
            .0
            .into_owned(),
    }
}

/// The code page of the names that are not UTF-8; none for the zip format's own, code page 437.
fn code_page<'a>(names: impl Iterator<Item = &'a [u8]>) -> Option<&'static Encoding> {
    let legacy: Vec<&[u8]> = names.filter(|name| str::from_utf8(name).is_err()).collect();
    let legacy = legacy.join(&b' ');
    // The detector does not know 437, whose accented letters stand among plain ones.
    let accented = legacy.iter().all(|&byte| byte <= 0xA5)
        && !legacy
            .windows(3)
            .any(|run| run.iter().all(|byte| !byte.is_ascii()));
    (!accented).then(|| text::guess_encoding(&legacy))
}

/// As [`io::copy`], but a failure to read is the archive's and a failure to write is the machine's.
fn copy(name: &str, mut from: impl Read, to: &mut dyn Write) -> Result<u64, Unusable> {
    let (mut buffer, mut copied) = (vec![0; 1 << 15], 0);
    loop {
        let count = from
            .read(&mut buffer)
            .map_err(|error| corrupt(name, &error))?;
        if count == 0 {
            return Ok(copied);
        }
        to.write_all(&buffer[..count])?;
        copied += count as u64;
    }
}

fn head_of(path: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    File::open(path)?.take(512).read_to_end(&mut head)?;
    Ok(head)
}

/// A tar starts with a header that holds its own checksum, or with zeros if it is empty.
fn is_tar(head: &[u8]) -> bool {
    head.len() == 512 && {
        let mut header = tar::Header::from_byte_slice(head).clone();
        let stated = header.cksum().ok();
        header.set_cksum();
        stated == header.cksum().ok() || head.iter().all(|&byte| byte == 0)
    }
}

fn zip_failure(name: &str, error: ZipError) -> Unusable {
    match error {
        ZipError::CompressionMethodNotSupported(_) => unsupported(name, Packing::ZipMethod),
        error => corrupt(name, &error),
    }
}

fn unsupported(name: &str, packing: Packing) -> Unusable {
    Unusable::Unsupported {
        file: name.to_owned(),
        packing,
    }
}

fn corrupt(name: &str, cause: &dyn ToString) -> Unusable {
    Unusable::Corrupt {
        file: name.to_owned(),
        cause: cause.to_string(),
    }
}
