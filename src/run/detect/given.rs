//! What has to be built when the command is given.

use super::entry::{self, Entry, Language};
use super::survey::Form;
use super::{
    Plan, Product, Survey, by_shell, interpreted, plans_for, stale, stale_but_programs, words,
};
use crate::run::Recipe;
use crate::run::tools::catalogue;

/// Whether a command typed after `--` has a build, and so needs a whole copy to write in.
pub fn builds_trusted_command(recipe: &Recipe) -> bool {
    recipe
        .build
        .as_ref()
        .is_some_and(|line| !line.trim().is_empty())
        || recipe
            .command
            .as_deref()
            .is_some_and(|command| build_once(command).is_some())
}

pub fn plans(survey: &Survey, recipe: &Recipe, command: &[String]) -> Vec<Plan> {
    let product = Product::Command(command.to_vec());
    let own = recipe.build.as_deref().map(by_shell);
    if let Some(plan) = build_once(command) {
        let steps = [own.map(|own| own.steps).unwrap_or_default(), plan.steps].concat();
        return vec![Plan {
            steps,
            stale: stale(survey),
            ..plan
        }];
    }
    if let Some(own) = own {
        return vec![Plan {
            product,
            stale: stale_but_programs(survey),
            ..own
        }];
    }
    let program = command.first().map_or("", String::as_str);
    if catalogue::family(program.rsplit('/').next().unwrap_or_default()) == "python" {
        return vec![Plan {
            product,
            ..interpreted::precompile(survey, program, None)
        }];
    }
    let mut plans = if recipe.command_is_trusted {
        Vec::new()
    } else {
        builds(survey, recipe, command)
    };
    if plans.is_empty() {
        plans.push(Plan::default());
    }
    // A command that names nothing at the top was written for the project's own folder.
    let runs_at_top = command
        .iter()
        .any(|word| survey.get(word).is_some_and(|it| it.form != Form::Native));
    plans
        .into_iter()
        .map(|plan| Plan {
            product: product.clone(),
            runs_at_top,
            ..plan
        })
        .collect()
}

/// The ways to build the compiled program that the command starts, if it seems to start one.
fn builds(survey: &Survey, recipe: &Recipe, command: &[String]) -> Vec<Plan> {
    let is_meant = |entry: &Entry| could_be_meant(survey, command, entry.language);
    let mut entries = entry::ranked(survey, &recipe.input_name);
    entries.retain(is_meant);
    match entries
        .first()
        .copied()
        .or_else(|| entry::without_main(survey).filter(is_meant))
    {
        Some(best) if best.language.is_compiled() => {
            plans_for(survey, best, &entries, Some(command))
        }
        _ => Vec::new(),
    }
}

/// The program that a command or its script starts, if that is a file yet to be built.
pub fn wanted_program(survey: &Survey, command: &[String]) -> Option<String> {
    let text = with_scripts(survey, command);
    let mut paths = text.split(|c: char| c.is_whitespace() || "\"';&|()".contains(c));
    let first = command
        .first()
        .filter(|program| !program.starts_with('/') && program.contains('/'));
    let is_built = |path: &&str| {
        survey
            .get(path)
            .is_none_or(|file| matches!(file.form, Form::Native | Form::Foreign))
    };
    let found = first
        .map(String::as_str)
        .filter(is_built)
        .or_else(|| paths.find(|path| path.starts_with("./") && is_built(path)));
    found.map(|path| path.trim_start_matches("./").to_owned())
}

/// Whether the command may start a program in this language.
fn could_be_meant(survey: &Survey, command: &[String], language: Language) -> bool {
    let program = command.first().map_or("", String::as_str);
    let text = with_scripts(survey, command);
    match language {
        _ if interpreted::compiles(&text) => false,
        Language::Java => {
            let is_ready = |word: &String| {
                (word.ends_with(".jar") || word.ends_with(".java")) && survey.get(word).is_some()
            };
            let is_direct =
                program == "java" && !command.iter().any(|it| it == "-cp" || it == "-classpath");
            text.split_whitespace().any(|word| word == "java")
                && !(is_direct && command.iter().any(is_ready))
        }
        _ if catalogue::lookup(program).is_some() && program != "bash" => false,
        _ if wanted_program(survey, command).is_some() => language.is_compiled(),
        _ => true,
    }
}

/// The command, followed by the text of the shell scripts that it names.
fn with_scripts(survey: &Survey, command: &[String]) -> String {
    let named = command.iter().filter_map(|word| survey.get(word));
    let scripts = named
        .filter(|file| interpreted::is_shell_script(file))
        .map(|file| file.text());
    let lines = scripts
        .flat_map(str::lines)
        .filter(|line| !line.trim_start().starts_with('#'));
    command
        .iter()
        .map(String::as_str)
        .chain(lines)
        .collect::<Vec<_>>()
        .join("\n")
}

/// `cargo run` and `go run` would compile again for every case, so each is split in two.
fn build_once(command: &[String]) -> Option<Plan> {
    let [tool, run, rest @ ..] = command else {
        return None;
    };
    let is_option = |word: &String| word.starts_with('-') && word != "--";
    let (build, arguments) = match (tool.as_str(), run.as_str()) {
        ("cargo", "run") => {
            let dashes = rest.iter().position(|word| word == "--");
            let end = dashes.or(rest.iter().position(|word| word.contains("{input}")));
            let (options, arguments) = rest.split_at(end.unwrap_or(rest.len()));
            let build = [&words(["cargo", "build"]), options].concat();
            (build, &arguments[usize::from(dashes.is_some())..])
        }
        ("go", "run") => {
            let options = rest.iter().take_while(|word| is_option(word)).count();
            let files = rest[options..]
                .iter()
                .take_while(|word| word.ends_with(".go"))
                .count();
            let (sources, arguments) = rest.split_at((options + files.max(1)).min(rest.len()));
            let build = [&words(["go", "build", "-o", "program"]), sources].concat();
            (build, arguments)
        }
        _ => return None,
    };
    let arguments = arguments.to_vec();
    Some(Plan {
        steps: vec![build],
        arguments,
        is_authors: true,
        ..Plan::default()
    })
}
