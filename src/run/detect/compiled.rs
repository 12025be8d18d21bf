//! Compiler commands for loose sources: C, C++, Rust, Java, Go and Pascal.
//!
//! Nothing is optimised, since that is how the programs' authors ran them.

use std::collections::BTreeSet;

use super::entry::{self, Entry, Language};
use super::survey::Item;
use super::{Plan, Product, Survey, given, words};
use crate::run::Doubt;
use crate::text;

const CPP: &[&str] = &["cpp", "cc", "cxx"];

/// The ways to compile the program that `entry` begins, from `folder`.
pub fn plans(survey: &Survey, entry: Entry, folder: &str, command: Option<&[String]>) -> Vec<Plan> {
    let wanted = command.and_then(|command| given::wanted_program(survey, command));
    let is_taken =
        |name: &str| survey.files.iter().any(|it| it.from(folder).starts_with(&format!("{name}/")));
    let usual = if is_taken("program") { "program.out" } else { "program" };
    let output = wanted.unwrap_or_else(|| format!("{usual}{}", std::env::consts::EXE_SUFFIX));
    let sources =
        Sources { survey, main: entry.file, language: entry.language, folder, output: &output };
    let mut plans = match entry.language {
        Language::C => sources.c(),
        Language::Java => sources.java(command),
        Language::Go => sources.go(),
        Language::Pascal => sources.pascal(),
        Language::Rust => {
            let main = entry.file.from(folder);
            vec![sources.plan(vec![words([
                "rustc",
                "--edition=2021",
                "--crate-name=program",
                "-o",
                &output,
                &main,
            ])])]
        }
        _ => Vec::new(),
    };
    if let Some((parent, _)) = output.rsplit_once('/').filter(|_| entry.language != Language::Java)
    {
        plans.iter_mut().for_each(|plan| plan.steps.insert(0, words(["mkdir", "-p", parent])));
    }
    plans
}

struct Sources<'a> {
    survey: &'a Survey,
    main: &'a Item,
    language: Language,
    folder: &'a str,
    output: &'a str,
}

impl<'a> Sources<'a> {
    /// Everything at first; then, in case of leftovers that clash, less and less.
    fn c(&self) -> Vec<Plan> {
        let code = || self.survey.with(&["c", "cpp", "cc", "cxx", "h", "hpp", "y", "l"]);
        let included: BTreeSet<&str> = code().flat_map(includes).collect();
        let mut all = self.companions();
        all.retain(|file| std::ptr::eq(*file, self.main) || !included.contains(file.name()));
        let has_header = |file: &Item| {
            ["h", "hpp"].iter().any(|it| included.contains(&*format!("{}.{it}", file.stem())))
        };
        let keeping = |keep: &dyn Fn(&Item) -> bool| -> Vec<&Item> {
            all.iter()
                .copied()
                .filter(|file| std::ptr::eq(*file, self.main) || keep(file))
                .collect()
        };
        let mut choices = vec![
            all.clone(),
            keeping(&|file| file.is_in(self.main.folder())),
            keeping(&has_header),
            keeping(&|_| false),
        ];
        choices
            .dedup_by_key(|files| files.iter().map(|file| file.path.clone()).collect::<Vec<_>>());
        let plan = |files: &Vec<&Item>| Plan {
            doubts: left_out(&all, files),
            ..self.plan(self.c_steps(files, &included))
        };
        let mut plans: Vec<Plan> = choices.iter().map(plan).collect();
        // The newer standard refuses some older C++, and newer compilers some older C.
        let mut lenient = plans[0].clone();
        if let Some(compile) = lenient.steps.last_mut() {
            let is_cpp = compile[0] == "g++";
            compile.splice(
                1..2,
                words([
                    if is_cpp { "-std=gnu++17" } else { "-std=gnu11" },
                    "-fcommon",
                    "-fpermissive",
                ]),
            );
        }
        plans.insert(1, lenient);
        plans
    }

    fn c_steps(&self, files: &[&Item], included: &BTreeSet<&str>) -> Vec<Vec<String>> {
        let mut steps = Vec::new();
        let is_cpp = files.iter().any(|file| CPP.contains(&&*file.extension));
        let mut compile =
            if is_cpp { words(["g++", "-std=gnu++20"]) } else { words(["gcc", "-fcommon"]) };
        compile.extend(words(["-o", self.output]));
        let headers = self.survey.with(&["h", "hpp"]).filter(|file| included.contains(file.name()));
        let folders: BTreeSet<_> = headers.map(|header| self.folder_of(header)).collect();
        compile.extend(folders.iter().map(|folder| format!("-I{folder}")));
        let mut paths = BTreeSet::new();
        for file in files {
            let (path, stem) = (file.from(self.folder), file.stem());
            let made = match file.extension.as_str() {
                "y" if included.contains("y.tab.h") => "y.tab.c".to_owned(),
                "y" => format!("{stem}.tab.c"),
                "l" => "lex.yy.c".to_owned(),
                _ => path.clone(),
            };
            match file.extension.as_str() {
                "y" => steps.push(words(["bison", "-d", "-o", &made, &path])),
                "l" => steps.push(words(["flex", "-o", &made, &path])),
                _ => {}
            }
            if made == path || !included.contains(&*made) {
                paths.insert(made);
            }
        }
        for path in paths {
            let stays_c = is_cpp && path.ends_with(".c") && self.survey_has(&path);
            compile.extend(if stays_c { words(["-xc", &path, "-xnone"]) } else { vec![path] });
        }
        compile.push("-lm".to_owned());
        steps.push(compile);
        steps
    }

    fn java(&self, command: Option<&[String]>) -> Vec<Plan> {
        let separator = if cfg!(windows) { ";" } else { ":" };
        let given = command.into_iter().flat_map(|words| words.windows(2));
        let mut given = given.filter(|pair| pair[0] == "-cp" || pair[0] == "-classpath");
        let is_folder =
            |part: &&str| !part.ends_with(".jar") && !part.ends_with('*') && !part.starts_with('/');
        let out = given.next().and_then(|pair| pair[1].split(separator).find(is_folder));
        let out = out.unwrap_or(if command.is_some() { "." } else { "classes" });

        let jars = self.survey.with(&["jar"]).filter(|jar| !jar.path.contains("wrapper"));
        let resources = self.survey.files.iter().find_map(|file| {
            let path = file.from(self.folder);
            Some(format!("{}main/resources", path.split_once("main/resources/")?.0))
        });
        let parts = [out.to_owned()]
            .into_iter()
            .chain(resources)
            .chain(jars.map(|jar| jar.from(self.folder)));
        let class_path = parts.collect::<Vec<_>>().join(separator);

        let mut lines = self.main.text().lines();
        let package =
            lines.find_map(|line| line.trim().strip_prefix("package ")?.split(';').next());
        let class = package.map_or(String::new(), |name| format!("{}.", name.trim()))
            + main_class(self.main);
        let start = words(["java", "-cp", &class_path, &class]);

        let mut all: Vec<&Item> = self.survey.with(&["java"]).collect();
        all.retain(|file| {
            std::ptr::eq(*file, self.main)
                || !entry::is_aside(file) && !file.text().contains("org.junit")
        });
        let legacy = all
            .iter()
            .filter_map(|file| text::decode(&std::fs::read(&file.full).ok()?).err())
            .next();
        let encoding = legacy.map(|error| error.guess.name());
        let javac = words([
            "javac",
            "-encoding",
            encoding.unwrap_or("UTF-8"),
            "-cp",
            &class_path,
            "-d",
            out,
        ]);
        let whole =
            [javac.clone(), all.iter().map(|file| file.from(self.folder)).collect()].concat();
        let levels = package.map_or(0, |name| name.split('.').count());
        let root = self.folder_of(self.main) + &"/..".repeat(levels);
        let reachable =
            [javac, words(["-sourcepath", &root, &self.main.from(self.folder)])].concat();
        let plan = |step| Plan {
            product: Product::Command(start.clone()),
            doubts: encoding.map(Doubt::Encoding).into_iter().collect(),
            ..self.plan(vec![step])
        };
        vec![plan(whole), plan(reachable)]
    }

    fn go(&self) -> Vec<Plan> {
        let module = self
            .survey
            .files
            .iter()
            .rfind(|it| it.name() == "go.mod" && self.main.is_in(it.folder()));
        let folder = module.map_or(self.folder, Item::folder);
        let mut files = self.companions();
        files.retain(|file| {
            file.folder() == self.main.folder() && !file.name().ends_with("_test.go")
        });
        let mut build = words(["go", "build", "-o", self.output]);
        build.extend(files.iter().map(|file| file.from(folder)));
        // Without go.mod, the module's name is whatever the imports of its own packages call it.
        let packages: BTreeSet<String> =
            self.survey.with(&["go"]).map(|file| self.folder_of(file)).collect();
        let mut quoted = self.main.text().split('"');
        let name = quoted.find_map(|path| {
            packages.iter().find_map(|it| path.strip_suffix(it)?.strip_suffix('/'))
        });
        let init = name.filter(|_| module.is_none()).map(|name| words(["go", "mod", "init", name]));
        vec![Plan {
            folder: folder.to_owned(),
            ..self.plan(init.into_iter().chain([build]).collect())
        }]
    }

    /// Free Pascal's own dialect, then those that Lazarus and Delphi assume.
    fn pascal(&self) -> Vec<Plan> {
        let units = self
            .survey
            .with(&["pas", "pp"])
            .filter(|file| !entry::can_start(file, Language::Pascal));
        let folders: BTreeSet<_> =
            units.map(|unit| format!("-Fu{}", self.folder_of(unit))).collect();
        let plan = |mode| {
            let output = format!("-o./{}", self.output);
            let start = words(["fpc", mode, "-v0ew", "-l-", &output]);
            self.plan(vec![
                [start, folders.iter().cloned().collect(), vec![self.main.from(self.folder)]]
                    .concat(),
            ])
        };
        ["-Mfpc", "-Mobjfpc", "-Mdelphi"].map(plan).into()
    }

    /// The main file, and those of its language that are neither tests nor programs themselves.
    fn companions(&self) -> Vec<&'a Item> {
        let belongs = |file: &&Item| {
            let is_extra = || {
                entry::is_aside(file) && !entry::is_aside(self.main)
                    || entry::can_start(file, self.language)
            };
            Language::of(file) == Some(self.language)
                && (std::ptr::eq(*file, self.main) || !is_extra())
        };
        self.survey.files.iter().filter(belongs).collect()
    }

    fn survey_has(&self, path: &str) -> bool {
        self.survey.files.iter().any(|file| file.from(self.folder) == path)
    }

    fn folder_of(&self, file: &Item) -> String {
        file.from(self.folder).rsplit_once('/').map_or(".", |(folder, _)| folder).to_owned()
    }

    fn plan(&self, steps: Vec<Vec<String>>) -> Plan {
        let product = Product::Command(vec![format!("./{}", self.output)]);
        Plan { folder: self.folder.to_owned(), steps, product, ..Plan::default() }
    }
}

/// The names of the files that a C source includes.
fn includes(file: &Item) -> impl Iterator<Item = &str> {
    file.text().lines().filter_map(|line| {
        let named = line.trim().strip_prefix('#')?.trim_start().strip_prefix("include")?;
        named.split(['"', '<', '>']).nth(1)?.rsplit(['/', '\\']).next()
    })
}

/// The top-level class in which `main` stands, which need not be named as its file is.
fn main_class(file: &Item) -> &str {
    let before = file.text().split("void main").next().unwrap_or_default();
    let mut unindented = before.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let declared = unindented.rfind(|line| line.split_whitespace().any(|word| word == "class"));
    let name = declared.and_then(|line| {
        line.split_once("class ")?.1.split(|c: char| !c.is_alphanumeric() && c != '_').next()
    });
    name.filter(|_| !before.contains(&format!("public class {}", file.stem())))
        .unwrap_or(file.stem())
}

fn left_out(all: &[&Item], kept: &[&Item]) -> Vec<Doubt> {
    let dropped = all.iter().filter(|file| !kept.iter().any(|it| std::ptr::eq(*it, **file)));
    let paths: Vec<String> = dropped.map(|file| file.path.clone()).collect();
    if paths.is_empty() { Vec::new() } else { vec![Doubt::LeftOut(paths)] }
}
