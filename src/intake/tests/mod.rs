//! Tests on real folders and archives, and the means of making them.

mod layouts;
mod unpacking;

use std::fs;
use std::io::{Cursor, Write};

use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use super::*;

/// Paths with their contents. A path that ends in `/` is a folder.
type Files<'a> = &'a [(&'a str, &'a [u8])];

fn folder(files: Files) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for (name, contents) in files {
        let path = root.path().join(name);
        if name.ends_with('/') {
            fs::create_dir_all(path).unwrap();
        } else {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, contents).unwrap();
        }
    }
    root
}

fn zip(files: Files) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(contents).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn tar_gz(files: Files) -> Vec<u8> {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, contents) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(contents.len() as u64);
        header.set_mode(0o644);
        tar.append_data(&mut header, name, *contents).unwrap();
    }
    gzip(&tar.into_inner().unwrap())
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(bytes).unwrap();
    gzip.finish().unwrap()
}

/// The files that would be graded, in order.
fn listing(unpacked: &Unpacked) -> String {
    let found = walkdir::WalkDir::new(unpacked.folder())
        .sort_by_file_name()
        .into_iter();
    let files = found
        .map(Result::unwrap)
        .filter(|found| !found.file_type().is_dir());
    let paths = files.map(|file| names::tidy(&file.relative_path().to_string_lossy()));
    paths.collect::<Vec<_>>().join(" ")
}
