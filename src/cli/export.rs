//! `parsegrade export`: a ready workflow or autograder, with the lab inside.

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::run_options::RunOptions;
use super::{Failure, LabOption, Status, console};
use crate::escape;
use crate::export::{self, Bundle, Linking, Platform, Source};
use crate::files::{self, FileError};
use crate::grade::shared_lab;
use crate::lab::Settings;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  parsegrade export gradescope --binary ./parsegrade-static
  parsegrade export github --lab pascal --out ../starter-repository
  parsegrade export gitlab --git https://git.example.org/course/parsegrade.git

The export carries this very binary, unless --binary, --git or --download names another source.")]
pub struct Options {
    platform: Platform,
    #[command(flatten)]
    lab: LabOption,
    /// The folder to write into, or for Gradescope the zip [default: parsegrade-PLATFORM]
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    /// Carry this binary: a static one for Linux on x86-64
    #[arg(long, value_name = "FILE", group = "source")]
    binary: Option<PathBuf>,
    /// Build parsegrade from this git repository in each job
    #[arg(long, value_name = "URL", group = "source", value_parser = url)]
    git: Option<String>,
    /// Download a static binary from here in each job
    #[arg(long, value_name = "URL", group = "source", value_parser = url)]
    download: Option<String>,
    #[command(flatten)]
    run: RunOptions,
}

pub fn run(options: &Options) -> Result<Status, Failure> {
    let platform = options.platform;
    let settings = Settings::load(&options.lab.lab)?;
    let lab = portable_lab(&settings, platform, &options.run)?;
    let bundle = export::bundle(
        platform,
        lab,
        source(options)?,
        &settings.protocol.recipe.packages,
    );

    let name = platform
        .to_possible_value()
        .map(|value| format!("parsegrade-{}", value.get_name()));
    let name = name.unwrap_or_default();
    let mut out = options.out.clone().unwrap_or_else(|| {
        if platform.is_public() {
            name.clone().into()
        } else {
            ".".into()
        }
    });
    if platform == Platform::Gradescope {
        if out.is_dir() {
            out.push(format!("{name}.zip"));
        }
        let zip = bundle
            .zip()
            .map_err(|error| FileError::new(&out, format!("cannot pack: {error}")))?;
        files::write(&out, zip)?;
    } else {
        make_room(platform, &out)?;
        bundle.write_into(&out)?;
    }

    if platform.is_public() && !settings.hidden.is_empty() {
        console::note(
            "students can read this export, so the hidden suites are left out of it and of its scores",
        );
    }
    if platform == Platform::Classroom50
        && let Ok(packed) = bundle.zip()
        && packed.len() > export::CLASSROOM50_LIMIT
    {
        console::note(&format!(
            "this bundle is {:.1} MiB compressed, and Classroom 50 takes at most 10 MiB; export with --download or --git, or with a smaller --binary or lab",
            packed.len() as f64 / f64::from(1 << 20)
        ));
    }
    if !settings.protocol.recipe.tool_folders.is_empty() {
        console::note(
            "the lab's environment stays on this machine; the export installs only what `packages` lists",
        );
    }
    if platform.is_public() {
        console::note(
            "a mark that is computed in a student's own repository is advisory; give marks with `grade`",
        );
    }
    if platform == Platform::Classroom50 && settings.scale.points < 50.0 {
        console::note(
            "Classroom 50 takes whole scores only; with `points = 100` less is lost to rounding",
        );
    }
    let next = match platform {
        Platform::Github | Platform::Gitlab => {
            "Commit what it holds, whose names start with a dot, at the top of the students' repository."
        }
        Platform::Gradescope => "Upload it under Configure Autograder.",
        Platform::Classroom50 => {
            "Commit what it holds as CLASSROOM/autograders/ASSIGNMENT/ in your classroom50 repository."
        }
    };
    console::print(&escape::terminal(&format!(
        "Wrote {}. {next}\n",
        out.display()
    )))?;
    Ok(Status::Done)
}

fn url(text: &str) -> Result<String, &'static str> {
    match text.contains("://") {
        true => Ok(text.to_owned()),
        false => Err("write a whole URL, starting with https://, ssh:// or file://"),
    }
}

const BUILD_STATIC: &str = "build a static one with\n    \
    RUSTFLAGS='-C target-feature=+crt-static' cargo build --release --target x86_64-unknown-linux-gnu\n  \
    and give it with --binary target/x86_64-unknown-linux-gnu/release/parsegrade";
/// Gradescope's Ubuntu 22.04 has glibc 2.35, the oldest of the platforms'.
const OLDEST_GLIBC_MINOR: u32 = 35;

fn source(options: &Options) -> Result<Source, Failure> {
    let fetched = options
        .git
        .clone()
        .map(Source::Git)
        .or(options.download.clone().map(Source::Download));
    if let Some(fetched) = fetched {
        if options.platform == Platform::Gradescope {
            return Err(Failure::Refused(format!(
                "a Gradescope autograder carries its binary, and fetches none\n  help: {BUILD_STATIC}"
            )));
        }
        return Ok(fetched);
    }
    let unknown =
        |error| Failure::Refused(format!("cannot find this binary: {error}; give --binary"));
    let path = options
        .binary
        .clone()
        .map_or_else(std::env::current_exe, Ok)
        .map_err(unknown)?;
    let executable =
        fs::read(&path).map_err(|error| FileError::io(&path, "read this binary", &error))?;
    let unfit = |why: String| Err(FileError::new(&path, why).help(BUILD_STATIC).into());
    match export::linking(&executable) {
        Some(Linking::Static) => {}
        None => return unfit("this is not a program for Linux on x86-64".to_owned()),
        Some(Linking::Dynamic { glibc_minor }) => {
            let needs =
                format!("is dynamically linked, and runs only with glibc 2.{glibc_minor} or later");
            if glibc_minor > OLDEST_GLIBC_MINOR && options.binary.is_none() {
                return unfit(format!("this binary {needs}, which the platform may lack"));
            }
            console::note(&format!(
                "{} {needs}. To run anywhere, {BUILD_STATIC}",
                path.display()
            ));
        }
    }
    Ok(Source::Carried(executable))
}

/// The lab's copy, once it is seen to load: a fault should show here, not in every student's job.
fn portable_lab(
    settings: &Settings,
    platform: Platform,
    run: &RunOptions,
) -> Result<Bundle, Failure> {
    let lab = shared_lab(settings)?
        .map(|lab| run.consult(settings, lab))
        .transpose()?;
    let copy = Bundle::from_iter(settings.portable(lab.as_ref(), !platform.is_public())?);
    let trial = tempfile::tempdir()
        .map_err(|error| FileError::io(std::env::temp_dir(), "make a folder", &error))?;
    copy.write_into(trial.path())?;
    Settings::load(trial.path())
        .and_then(|copy| shared_lab(&copy))
        .map_err(|error| {
            FileError::new(
                &settings.origin,
                format!("the exported lab would not load: {}", error.message),
            )
            .help("a public export has no hidden suites, so the open ones must stand alone")
        })?;
    Ok(copy)
}

/// Clears an earlier export, whose suites may since have been hidden. Nothing else is overwritten.
fn make_room(platform: Platform, out: &Path) -> Result<(), FileError> {
    if out.is_file()
        || out
            .extension()
            .is_some_and(|it| it == "yml" || it == "yaml" || it == "zip")
    {
        return Err(
            FileError::new(out, "this export is several files, so --out names a folder")
                .help("give the top of the repository, or a new folder"),
        );
    }
    let (entry, grader) = (
        out.join(platform.entry().0),
        out.join(platform.grader_folder()),
    );
    for (path, signed) in [
        (&entry, entry.clone()),
        (&grader, grader.join(export::LAUNCHER)),
    ] {
        if path.exists()
            && !files::read_text(&signed).is_ok_and(|text| text.contains(export::SIGNATURE))
        {
            return Err(
                FileError::new(path, "this exists, and is not from an earlier export")
                    .help("export to another folder with --out, and merge the two by hand"),
            );
        }
    }
    if grader.exists() {
        fs::remove_dir_all(&grader)
            .map_err(|error| FileError::io(&grader, "replace this folder", &error))?;
    }
    Ok(())
}
