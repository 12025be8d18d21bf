//! The words for what confinement holds: one line for reports, and a page for `doctor`.

use std::fmt::Write;

use crate::escape;
use crate::run::{Guard, Method, Protection, Toolchain};

/// The protection in one line.
pub fn summary(protection: &Protection) -> String {
    let own_user = if protection.own_user {
        ", a separate user"
    } else {
        ""
    };
    match protection.method {
        Method::Namespaces | Method::Landlock => {
            format!("full ({}{own_user} and seccomp)", name(protection.method))
        }
        Method::OtherUser => format!(
            "partial (a separate user and seccomp): files open to every user are open to the \
             program{}",
            if protection.exposed.is_empty() {
                ""
            } else {
                ", and some private ones are"
            }
        ),
        Method::LimitsOnly => {
            "none (limits on time, memory, processes and the scratch folder only)".to_owned()
        }
        Method::Portable => "none (limits on wall time and output only)".to_owned(),
    }
}

/// What to do about private paths that student code can read, if there are any.
pub fn warning(protection: &Protection) -> Option<String> {
    let paths: Vec<_> = protection
        .exposed
        .iter()
        .map(|path| path.to_string_lossy())
        .collect();
    let paths = shlex::try_join(paths.iter().map(|path| &**path)).ok()?;
    (!paths.is_empty()).then(|| {
        format!(
            "this machine can confine programs only by file permissions, and they let student code \
             read private files; close those with `chmod o-rwx {paths}`"
        )
    })
}

/// What `doctor` prints.
pub fn doctor(protection: &Protection, toolchains: &[Toolchain]) -> String {
    let mut text = "Toolchains\n".to_owned();
    for toolchain in toolchains {
        let Toolchain {
            language,
            tool,
            package,
            ..
        } = toolchain;
        let state = match &toolchain.found {
            Some((path, version)) => format!("{version} ({})", path.display()),
            None => format!("missing `{tool}`: install {package}"),
        };
        let mark = mark(toolchain.found.is_some());
        let _ = writeln!(text, "  {mark} {language:<8} {}", escape::terminal(&state));
    }
    let _ = writeln!(text, "\nConfinement: {}", summary(protection));
    for guard in Guard::ALL {
        let _ = writeln!(
            text,
            "  {} {}",
            mark(protection.holds(guard)),
            promise(guard)
        );
    }
    for (method, reason) in &protection.refused {
        let _ = writeln!(text, "  Not available here: {} ({reason}).", name(*method));
    }
    if protection.is_none() {
        text.push_str(
            "\n`check` runs with a note; `grade` refuses unless given `--sandbox off`.\n",
        );
    } else if protection.method == Method::OtherUser {
        text.push_str(
            "\nClose the class and the reports with `chmod o-rwx`; hidden suites are closed for you.\n\
             What programs leave in folders open to all, such as /tmp, is removed after hidden cases.\n\
             parsegrade refuses to work when a submission starts it, but its binary can be read.\n",
        );
    }
    text
}

fn mark(good: bool) -> String {
    let (colour, word) = if good {
        (anstyle::AnsiColor::Green, "yes")
    } else {
        (anstyle::AnsiColor::Red, "no ")
    };
    let style = colour.on_default();
    format!("{style}{word}{style:#}")
}

fn name(method: Method) -> &'static str {
    match method {
        Method::Namespaces => "namespaces",
        Method::Landlock => "Landlock",
        Method::OtherUser => "a separate user",
        Method::LimitsOnly => "limits on memory and CPU time",
        Method::Portable => "limits on wall time",
    }
}

fn promise(guard: Guard) -> &'static str {
    match guard {
        Guard::Reading => "cannot read other submissions, hidden suites, reports or your files",
        Guard::Writing => "cannot write outside its scratch folder",
        Guard::Network => "cannot use the network or local sockets",
        Guard::Signals => "cannot signal the grader or other programs",
        Guard::Reference => "cannot run or read the reference parser",
        Guard::Environment => "cannot read your environment",
        Guard::Outliving => "cannot outlive its case",
        Guard::Resources => "is capped in CPU time, memory and processes",
        Guard::Disk => "is capped in all that it writes to disk",
        Guard::Hidden => "has nowhere to keep a hidden case for a later run",
    }
}
