//! Where a bundle gets the grader from, and whether a given binary will run on another machine.

use elf::endian::LittleEndian;
use elf::file::Class;
use elf::{ElfBytes, abi};
use regex::bytes::Regex;

pub enum Source {
    /// The executable itself, to be carried in the bundle.
    Carried(Vec<u8>),
    /// The URL of a git repository, to be built with Cargo.
    Git(String),
    /// The URL of a static binary.
    Download(String),
}

#[derive(Debug, PartialEq, Eq)]
pub enum Linking {
    Static,
    /// It needs shared libraries, among them glibc of version 2.`glibc_minor` or later.
    Dynamic {
        glibc_minor: u32,
    },
}

/// `None` if this is not an executable for Linux on x86-64, which is what the platforms run.
pub fn linking(executable: &[u8]) -> Option<Linking> {
    let file = ElfBytes::<LittleEndian>::minimal_parse(executable).ok()?;
    if (file.ehdr.class, file.ehdr.e_machine) != (Class::ELF64, abi::EM_X86_64) {
        return None;
    }
    // Only a dynamically linked program names a loader in its program headers.
    if !file
        .segments()?
        .iter()
        .any(|segment| segment.p_type == abi::PT_INTERP)
    {
        return Some(Linking::Static);
    }
    let version = Regex::new(r"\x00GLIBC_2\.([0-9]+)").expect("the pattern is valid");
    let minors = version.captures_iter(executable);
    let newest = minors
        .filter_map(|found| str::from_utf8(&found[1]).ok()?.parse().ok())
        .max();
    Some(Linking::Dynamic {
        glibc_minor: newest.unwrap_or(0),
    })
}

impl Source {
    /// The lines of `parsegrade.sh` that put the executable at `$binary`.
    pub(super) fn fetch(&self) -> String {
        let quoted = |url: &str| format!("'{}'", url.replace('\'', r"'\''"));
        let command = match self {
            Self::Carried(_) => {
                r#"echo "$binary is missing: was it committed?" >&2 && false"#.to_owned()
            }
            Self::Git(url) => {
                format!(
                    r#"cargo install --locked --root "$here" --git {} parsegrade"#,
                    quoted(url)
                )
            }
            Self::Download(url) => format!(
                r#"curl -fsSL --retry 3 -o "$binary.part" --url {} && mv "$binary.part" "$binary""#,
                quoted(url)
            ),
        };
        // Exit code 1 would say that the submission falls short.
        format!("{command} || exit 2")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An ELF header, and one program header of the given kind.
    fn executable(machine: u8, kind: u8) -> Vec<u8> {
        let mut bytes = b"\x7fELF\x02\x01\x01".to_vec();
        bytes.resize(120, 0);
        for (at, value) in [
            (0x12, machine),
            (0x20, 64),
            (0x36, 56),
            (0x38, 1),
            (64, kind),
        ] {
            bytes[at] = value;
        }
        [&bytes[..], b"GLIBC_2.4\0GLIBC_2.39\0GLIBC_2.2.5"].concat()
    }

    #[test]
    fn linking_is_read_from_the_program_headers() {
        assert_eq!(linking(&executable(62, 1)), Some(Linking::Static));
        assert_eq!(
            linking(&executable(62, 3)),
            Some(Linking::Dynamic { glibc_minor: 39 })
        );
        assert_eq!(linking(&executable(183, 1)), None);
        assert_eq!(linking(&executable(62, 1)[..60]), None);
        assert_eq!(linking(b"#!/bin/sh\n"), None);
    }
}
