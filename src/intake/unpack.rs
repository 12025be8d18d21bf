//! Turns a submission's parts into one plain folder.
//!
//! Archives are opened and links resolved on the list of files, before anything is written. No link
//! is ever made or followed, so nothing can reach outside the folder.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::archive::{self, Backing, Budget, Kind};
use super::contents::{Contents, Item, MAX_ITEMS, Source};
use super::{Doubt, Known, Limit, MAX_BYTES, MAX_DEPTH, Part, Unpacked, Unusable, names, wrapping};

/// Room for the headers and padding that a tar adds to its files.
const TAR_OVERHEAD: u64 = 2048 * MAX_ITEMS as u64;
/// How many links in a row are followed.
const MAX_HOPS: usize = 8;

pub fn unpack(parts: &[Part], known: &Known) -> Result<Unpacked, Unusable> {
    if parts.is_empty() {
        return Err(Unusable::Missing);
    }
    let mut contents = Contents::of(parts, &known.ours)?;
    let is_link = |part: &Part| {
        contents
            .items
            .get(&part.path)
            .is_some_and(|item| matches!(item.kind, Kind::Link(_)))
    };
    if parts.iter().all(is_link) {
        return Err(Unusable::Link);
    }
    restore_mentioned_names(parts, &mut contents);
    let mut doubts = open_archives(&mut contents)?;
    let links = resolve_links(&mut contents)?;
    if contents.files().next().is_none() && links.is_empty() && contents.skipped.is_empty() {
        return Err(Unusable::Empty);
    }
    let top = wrapping::top(&contents, &known.commands);
    let (folder, temporary) = match parts {
        [only]
            if let Some(path) = only.node.path()
                && only.path.is_empty()
                && !contents.altered =>
        {
            (within(path, &top), None)
        }
        _ => {
            let mut builder = tempfile::Builder::new();
            // Other students' programs may be running, kept out by permissions alone.
            #[cfg(unix)]
            builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
            let temporary = builder.prefix("parsegrade-").tempdir()?;
            let unwritable = write(&contents, &top, temporary.path())?;
            contents.skipped.extend(unwritable);
            (temporary.path().to_owned(), Some(temporary))
        }
    };
    doubts.extend((!links.is_empty()).then_some(Doubt::SkippedLinks(links)));
    doubts.extend((!contents.skipped.is_empty()).then_some(Doubt::SkippedPaths(contents.skipped)));
    Ok(Unpacked {
        folder,
        doubts,
        _temporary: temporary,
    })
}

/// The `-3` of `lab-3.c` is the student's own if, say, their Makefile has it too.
fn restore_mentioned_names(parts: &[Part], contents: &mut Contents) {
    for part in parts {
        let Some(uploaded_as) = &part.uploaded_as else {
            continue;
        };
        let mentions = |(path, item): (&String, &Item)| {
            *path != part.path && !names::is_document(path) && item.text().contains(uploaded_as)
        };
        if contents.items.iter().any(mentions)
            && let Some(item) = contents.items.remove(&part.path)
        {
            contents.items.insert(uploaded_as.clone(), item);
        }
    }
}

/// Opens archives, level by level, until a program shows. One beside a program is a backup or test
/// data.
fn open_archives(contents: &mut Contents) -> Result<Vec<Doubt>, Unusable> {
    let (mut doubts, mut failure, mut left) = (Vec::new(), None, Vec::new());
    let depth_of = |path: &str| path.matches('/').count();
    for depth in 0.. {
        let archives = contents
            .files()
            .filter(|path| names::is_archive(path) && !names::is_platforms(path));
        let mut archives: Vec<String> = archives.map(str::to_owned).collect();
        let sources = contents
            .files()
            .filter(|path| names::is_source(path) && !names::is_platforms(path));
        if let Some(program_depth) = sources.map(depth_of).min() {
            archives.retain(|path| depth_of(path) <= program_depth);
            left.append(&mut archives);
            failure = None;
        }
        if archives.is_empty() {
            break;
        }
        if depth == MAX_DEPTH {
            return Err(Unusable::PastLimit(Limit::Depth));
        }
        let mut budget = Budget {
            bytes: MAX_BYTES + TAR_OVERHEAD,
            members: MAX_ITEMS,
        };
        for path in &archives {
            match open_archive(contents, path, archives.len() > 1, &mut budget) {
                Err(error @ (Unusable::Unsupported { .. } | Unusable::Corrupt { .. })) => {
                    left.push(path.clone());
                    failure.get_or_insert(error);
                }
                other => other?,
            }
        }
        contents.check_limits()?;
        archives.retain(|path| !left.contains(path));
        doubts.extend((archives.len() > 1).then_some(Doubt::SeveralArchives(archives)));
    }
    doubts.extend((!left.is_empty()).then_some(Doubt::LeftPacked(left)));
    failure.map_or(Ok(doubts), Err)
}

/// Puts an archive's members in its place, or in a folder named after it if it must be kept
/// `apart`.
fn open_archive(
    contents: &mut Contents,
    path: &str,
    apart: bool,
    budget: &mut Budget,
) -> Result<(), Unusable> {
    let Some(item) = contents.items.remove(path) else {
        return Ok(());
    };
    contents.altered = true;
    let file = match &item.source {
        Source::Disk(path) => Backing::Given(path.clone()),
        Source::Packed(member) => {
            let mut copy = NamedTempFile::new()?;
            member.copy_to(&mut copy)?;
            Backing::Temporary(copy.into_temp_path())
        }
    };
    let members = archive::list(names::file_name(path), file, budget)?;
    let own_folder = if apart {
        names::file_name(path).replace('.', "_")
    } else {
        String::new()
    };
    let folder = names::join(names::parent(path), &own_folder);
    contents.add_members(&folder, members);
    Ok(())
}

/// Puts a copy of its target in place of each link, and returns the links that have none within.
fn resolve_links(contents: &mut Contents) -> Result<Vec<String>, Unusable> {
    let links = contents
        .items
        .iter()
        .filter(|(_, item)| matches!(item.kind, Kind::Link(_)));
    let links: Vec<String> = links.map(|(path, _)| path.clone()).collect();
    let (mut copies, mut skipped) = (Vec::new(), Vec::new());
    for link in &links {
        let before = copies.len();
        if let Some(target) = follow(contents, link) {
            copies.extend(
                contents
                    .items
                    .get(&target)
                    .map(|item| (link.clone(), item.clone())),
            );
            let inside = contents.within(&target);
            copies.extend(inside.map(|(path, item)| (names::join(link, path), item.clone())));
        }
        if copies.len() == before {
            skipped.push(link.clone());
        } else if copies.len() > MAX_ITEMS {
            return Err(Unusable::PastLimit(Limit::Files));
        }
    }
    contents.altered |= !links.is_empty();
    contents.items.extend(copies);
    contents
        .items
        .retain(|_, item| !matches!(item.kind, Kind::Link(_)));
    contents.check_limits()?;
    Ok(skipped)
}

/// Where a chain of links ends, unless it leaves the submission, loops, or holds the link itself.
fn follow(contents: &Contents, link: &str) -> Option<String> {
    let mut path = link.to_owned();
    for _ in 0..MAX_HOPS {
        let Some(Item {
            kind: Kind::Link(target),
            ..
        }) = contents.items.get(&path)
        else {
            return (!Path::new(link).starts_with(&path)).then_some(path);
        };
        if target.starts_with(['/', '\\']) {
            return None;
        }
        let joined = names::tidy(&names::join(names::parent(&path), target));
        let mut parts = Vec::new();
        for part in joined.split('/') {
            match part {
                ".." => _ = parts.pop()?,
                _ => parts.push(part),
            }
        }
        path = parts.join("/");
    }
    None
}

/// Writes all that lies within `top`, and returns the paths that no file system would take.
fn write(contents: &Contents, top: &str, folder: &Path) -> Result<Vec<String>, Unusable> {
    use ErrorKind::{AlreadyExists, InvalidFilename, InvalidInput, IsADirectory, NotADirectory};
    let mut unwritable = Vec::new();
    for (path, item) in contents.within(top) {
        match create(&within(folder, path), &item.kind) {
            Ok(Some(mut file)) => item.copy_to(&mut file)?,
            Ok(None) => {}
            Err(error) => match error.kind() {
                AlreadyExists | InvalidFilename | InvalidInput | IsADirectory | NotADirectory => {
                    unwritable.push(path.to_owned());
                }
                _ => return Err(error.into()),
            },
        }
    }
    Ok(unwritable)
}

fn create(path: &Path, kind: &Kind) -> io::Result<Option<fs::File>> {
    if *kind == Kind::Folder {
        return fs::create_dir_all(path).map(|()| None);
    }
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut options = fs::File::options();
    #[cfg(unix)]
    if let Kind::File {
        executable: true, ..
    } = kind
    {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o755);
    }
    options.write(true).create_new(true).open(path).map(Some)
}

fn within(folder: &Path, path: &str) -> PathBuf {
    // On Windows a part such as `C:` would replace the folder instead of extending it.
    let part = |part: &str| {
        if cfg!(windows) {
            part.replace(':', "_")
        } else {
            part.to_owned()
        }
    };
    path.split_terminator('/')
        .fold(folder.to_owned(), |folder, name| folder.join(part(name)))
}
