//! Takes a submission from its folder to a built program that stations can be opened for.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use super::build::{self, Site};
use super::detect::{self, Survey};
use super::job::Access;
use super::scratch::{self, Owner, PARTS, Usage, WORK};
use super::tools::{self, Kit};
use super::workspace::Template;
use super::{Doubt, Input, Limits, Obstacle, Recipe, Runner, Unready, command, copy, os};

/// How much one case may write.
const DISK: Usage = Usage { bytes: 64 << 20, files: 2_000 };

/// A submission that is built and ready to run.
#[derive(Debug)]
pub struct Program {
    /// The build as a person would type it, if there was one.
    pub build: Option<String>,
    /// The command as a person would type it.
    pub command: String,
    pub doubts: Vec<Doubt>,
    pub(super) template: Template,
    pub(super) owner: Option<Owner>,
    pub(super) recipe: Recipe,
    /// The command with its program resolved, and with `{input}` still in it.
    pub(super) words: Vec<String>,
    /// The working folder. This path and those below are within a slot.
    pub(super) folder: PathBuf,
    /// Where the source is put: under each spelling of `input_name`.
    pub(super) inputs: Vec<PathBuf>,
    /// Where `output_file` may turn up.
    pub(super) outputs: Vec<PathBuf>,
    kit: Kit,
}

impl Program {
    pub(super) fn prepare(
        runner: &Runner,
        folder: &Path,
        recipe: &Recipe,
    ) -> Result<Self, Unready> {
        let original = os::canonical(folder)?;
        let slot = runner.scratch.slot()?;
        PARTS.iter().try_for_each(|part| fs::create_dir(slot.path().join(part)))?;
        let work = slot.path().join(WORK);
        let (mut doubts, mut readable) = import(runner, &original, &work, recipe)?;

        let mut given = recipe.command.clone();
        if let Some(words) = given.as_mut().filter(|_| recipe.command_is_trusted) {
            let (anchored, needed) =
                command::anchor(runner, words, &recipe.input_name, &original, &work);
            *words = anchored;
            readable.extend(needed);
        }
        let mut survey = Survey::of(&work);
        detect::mend(&mut survey)?;
        let plans = detect::plans(&survey, recipe, given.as_deref())?;
        let owner = runner.sandbox.new_owner(None);
        let site = Site { runner, slot: slot.path(), owner, readable: &readable };
        let built = build::first_that_works(&site, &survey, plans)?;
        doubts.extend(built.doubts);

        let folder = Path::new(WORK).join(&built.folder);
        let real_folder = slot.path().join(&folder);
        let written = command::with_placeholder(built.command, recipe.input);
        let words = command::through_interpreter(written.clone(), &real_folder);
        let names: BTreeSet<String> = survey.tools_for(&words);
        let mut kit = runner.tools.kit(&names);
        kit.readable.extend(readable);
        let words =
            command::resolve(&words, &real_folder, &runner.tools, recipe.command_is_trusted)?;

        let mut inputs = spellings(&folder, &recipe.input_name)?;
        inputs.truncate(if recipe.input == Input::File { 2 } else { 1 });
        let outputs = recipe.output_file.as_ref().map(|name| spellings(&folder, name));
        let outputs = outputs.transpose()?.unwrap_or_default();
        for path in outputs.iter().chain(&inputs) {
            make_way(slot.path(), path)?;
        }
        inputs.iter().try_for_each(|path| fs::write(slot.path().join(path), ""))?;

        let typed = recipe.command.clone().filter(|_| recipe.command_is_trusted);
        let shown = typed.map_or(written, |words| command::with_placeholder(words, recipe.input));
        Ok(Self {
            build: built.shown,
            command: command::show(&shown),
            doubts,
            template: Template::new(slot)?,
            owner,
            recipe: recipe.clone(),
            words,
            folder,
            inputs,
            outputs,
            kit,
        })
    }

    pub(super) fn limits(&self) -> Limits {
        self.recipe.limits
    }

    /// What the program may touch and use when it runs in this slot.
    pub(super) fn access(&self, runner: &Runner, slot: &Path, owner: Option<Owner>) -> Access {
        let Limits { memory, output, processes, .. } = self.limits();
        Access {
            slot: slot.to_owned(),
            owner,
            readable: self.kit.readable.clone(),
            hidden: runner.private.clone(),
            built_in: self.build.is_some().then(|| self.template.path().to_owned()),
            environment: tools::variables(&self.kit, &runner.sandbox.view(slot), memory),
            memory,
            processes,
            output,
            stored: self.template.usage(),
            disk: DISK,
        }
    }
}

/// Copies the submission. Gives what was doubtful, and the folders that the copy links into.
fn import(
    runner: &Runner,
    original: &Path,
    work: &Path,
    recipe: &Recipe,
) -> Result<(Vec<Doubt>, Vec<PathBuf>), Unready> {
    if !recipe.command_is_trusted || detect::builds_trusted_command(recipe) {
        match copy::whole(original, work, &runner.private) {
            Ok(links) if links.is_empty() => return Ok(Default::default()),
            Ok(links) => return Ok((vec![Doubt::LinksDropped(links)], Vec::new())),
            Err(Unready::TooLarge) if recipe.command_is_trusted => {}
            Err(unready) => return Err(unready),
        }
    }
    let linked = copy::in_part(original, work, &runner.private)?;
    Ok((Vec::new(), linked.then(|| original.to_owned()).into_iter().collect()))
}

/// The paths within a slot that a program may mean by a file name. On Linux `data\in.txt` is one
/// name, and a lab cannot tell which way each program spells it, so both ways are served.
fn spellings(folder: &Path, name: &str) -> Result<Vec<PathBuf>, Obstacle> {
    let other = if name.contains('\\') { name.replace('\\', "/") } else { name.replace('/', "\\") };
    let within_slot = |name: &str| {
        let mut path = folder.to_owned();
        for part in Path::new(name).components() {
            match part {
                Component::Normal(part) => path.push(part),
                Component::CurDir => {}
                Component::ParentDir if path.pop() => {}
                _ => return None,
            }
        }
        let is_taken =
            folder.starts_with(&path) || PARTS.iter().any(|part| path == Path::new(part));
        (!is_taken && path.iter().all(|part| part.len() <= 255)).then_some(path)
    };
    let first = within_slot(name).ok_or_else(|| Obstacle::BadFileName(name.to_owned()))?;
    let second = within_slot(&other).filter(|second| *second != first);
    Ok([first].into_iter().chain(second).collect())
}

/// Makes real folders on the way to a path, and removes what was shipped under its name. A link on
/// the way is replaced, so that nothing is ever written through one.
fn make_way(slot: &Path, path: &Path) -> std::io::Result<()> {
    let mut full = slot.to_owned();
    for part in path.parent().into_iter().flatten() {
        full.push(part);
        if !fs::symlink_metadata(&full).is_ok_and(|found| found.is_dir()) {
            scratch::remove(&full)?;
            fs::create_dir(&full)?;
        }
    }
    scratch::remove(&slot.join(path))
}
