//! The kinds of machine that confinement must work on, imitated on this one.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, lchown};
use std::process::Command;
use std::sync::OnceLock;

use serde_json::Value;

use crate::fixtures::compiled;
use crate::support::{BINARY, Scratch, json_of, requires};

const NOBODY: u32 = 65_534;

#[derive(Clone, Copy, Debug)]
pub struct Machine {
    pub is_root: bool,
    pub namespaces: bool,
    pub landlock: bool,
}

impl Machine {
    /// As root and as an ordinary user, with namespaces and with Landlock alone.
    pub fn with_full_protection() -> Vec<Self> {
        let kinds = [true, false].into_iter().flat_map(|is_root| {
            [true, false].map(|namespaces| Self {
                is_root,
                namespaces,
                landlock: true,
            })
        });
        static FOUND: OnceLock<Vec<Machine>> = OnceLock::new();
        let find = || {
            kinds
                .filter(|machine| machine.is_possible() && machine.is_fully_protected())
                .collect()
        };
        FOUND.get_or_init(find).clone()
    }

    pub fn with_any_protection() -> Vec<Self> {
        Self::with_full_protection()
            .into_iter()
            .chain(Self::bare_container())
            .collect()
    }

    /// Root, with neither: as on Gradescope.
    pub fn bare_container() -> Option<Self> {
        Some(Self {
            is_root: true,
            namespaces: false,
            landlock: false,
        })
        .filter(Self::is_possible)
    }

    pub fn without_protection() -> Self {
        Self {
            is_root: false,
            namespaces: false,
            landlock: false,
        }
    }

    /// The binary as this machine would run it, installed in the scratch folder and on the `PATH`.
    pub fn command(self, scratch: &Scratch, arguments: &str) -> Command {
        let binary = scratch.path("bin/parsegrade");
        if !binary.exists() {
            fs::create_dir_all(scratch.path("bin")).unwrap();
            // Were this process to write the copy, a fork by another test could keep it busy.
            assert!(
                Command::new("cp")
                    .arg(BINARY)
                    .arg(&binary)
                    .status()
                    .unwrap()
                    .success()
            );
        }
        let mut command = self.launcher(scratch);
        command.arg(binary).args(shlex::split(arguments).unwrap());
        command
    }

    /// Runs its arguments as this machine's user, to whom the scratch folder is handed.
    pub fn launcher(self, scratch: &Scratch) -> Command {
        let temporary = scratch.path("temporary");
        fs::create_dir_all(&temporary).unwrap();
        fs::set_permissions(scratch.path(""), fs::Permissions::from_mode(0o755)).unwrap();

        let mut command = Command::new(compiled("confinement/machine.c"));
        let mut path = std::env::var("PATH").unwrap();
        if !self.is_root && tests_run_as_root() {
            for entry in walkdir::WalkDir::new(scratch.path("")) {
                lchown(entry.unwrap().path(), Some(NOBODY), Some(NOBODY)).unwrap();
            }
            command.arg("nobody").env("HOME", scratch.path(""));
            path = "/usr/local/bin:/usr/bin:/bin".to_owned();
        }
        command.args((!self.namespaces).then_some("no-namespaces"));
        command.args((!self.landlock).then_some("no-landlock"));
        command.arg("--");
        command.env("PATH", format!("{}:{path}", scratch.path("bin").display()));
        command
            .current_dir(scratch.path(""))
            .env("TMPDIR", temporary)
            .env("NO_COLOR", "1");
        command
    }

    /// The result of checking the folder `work`.
    pub fn check(self, scratch: &Scratch, more: &str) -> Value {
        json_of(
            &mut self
                .command(scratch, &format!("check work --format json {more}"))
                .into(),
        )
    }

    fn is_possible(&self) -> bool {
        requires("to run as root", !self.is_root || tests_run_as_root())
    }

    /// The kernel itself may lack what the machine is meant to have.
    fn is_fully_protected(self) -> bool {
        let doctor = self
            .command(&Scratch::new(), "doctor")
            .env("PATH", "/nowhere")
            .output()
            .unwrap();
        let doctor = String::from_utf8_lossy(&doctor.stdout);
        requires(
            &format!("full confinement as {self:?}"),
            doctor.contains("Confinement: full"),
        )
    }
}

/// The ids of the processes whose command line holds this text.
pub fn processes_named(text: &str) -> Vec<i32> {
    let named = fs::read_dir("/proc").unwrap().flatten().filter(|process| {
        let line = fs::read(process.path().join("cmdline")).unwrap_or_default();
        String::from_utf8_lossy(&line).contains(text)
    });
    named
        .filter_map(|process| process.file_name().to_str()?.parse().ok())
        .collect()
}

fn tests_run_as_root() -> bool {
    fs::metadata("/proc/self").unwrap().uid() == 0
}
