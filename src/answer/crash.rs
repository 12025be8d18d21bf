//! Recognises an uncaught exception or a panic, and takes its stack trace out of the output.

use std::sync::LazyLock;

use regex::Regex;

/// The line with which each runtime opens its report, or for Node closes it.
static BANNER: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(concat!(
        r"(?m)Traceback \(most recent call last\):", // Python
        r#"|Exception in thread ""#,                 // Java
        r"|^thread '[^\n]*(?:panicked at|has overflowed its stack)", // Rust
        r"|^goroutine [0-9]+ [^\n]*\[running\]",     // Go
        r"|^Node\.js v[0-9]|^ +at [^\n]*\(node:internal/", // Node
        r"|^Unhandled [eE]xception[.:]",             // .NET
        r"|^An unhandled exception occurred at",     // Free Pascal
        r"|^Runtime error [0-9]+ at \$",             // Free Pascal
        r"|^terminate called |ERROR: [A-Za-z]+Sanitizer", // C and C++
        r"|^Fatal error: exception ",                // OCaml
        r"|PHP Fatal error: +Uncaught",              // PHP
        r"|^[^ \n]+\.rb:[0-9]+:in [`']",             // Ruby
    ))
});

/// Exceptions that nobody raises on purpose to report a syntax error, by their whole names.
const ACCIDENTS: [&str; 31] = [
    "IndexError",
    "KeyError",
    "TypeError",
    "AttributeError",
    "NameError",
    "UnboundLocalError",
    "RecursionError",
    "StopIteration",
    "ZeroDivisionError",
    "FileNotFoundError",
    "UnicodeDecodeError",
    "ImportError",
    "ModuleNotFoundError",
    "NullPointerException",
    "IndexOutOfBoundsException",
    "ArrayIndexOutOfBoundsException",
    "StringIndexOutOfBoundsException",
    "NoSuchElementException",
    "EmptyStackException",
    "ClassCastException",
    "NumberFormatException",
    "StackOverflowError",
    "StackOverflowException",
    "NullReferenceException",
    "IndexOutOfRangeException",
    "ArgumentOutOfRangeException",
    "ReferenceError",
    "RangeError",
    "NoMethodError",
    "out_of_range",
    "bad_alloc",
];
/// How runtimes whose panics have no names begin the message of one that nobody meant.
const ACCIDENTAL_PANICS: [&str; 9] = [
    "index out of bounds",
    "called `Option::unwrap()`",
    "attempt to ",
    "byte index ",
    "range start index ",
    "range end index ",
    "panic: runtime error",
    "fatal runtime error",
    "Runtime error ",
];

/// The name that opens the report of an exception, without its package.
static NAME: LazyLock<Regex> = LazyLock::new(|| {
    crate::text::pattern(concat!(
        r#"^(?:Exception in thread "[^"]*" |Unhandled [eE]xception[.:] |Uncaught |terminate [^']*')?"#,
        r"(?:[\w$]+(?:\.|::))*(\w+)(?:[:' ]|$)|\((\w+Error)\)$",
    ))
});

/// An uncaught exception.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Uncaught {
    /// The line that names it.
    pub summary: String,
    pub is_accident: bool,
    /// The innermost file and line of the program's own code.
    pub site: Option<String>,
}

/// Finds an uncaught exception in a stream, and leaves in the stream only the program's own words.
/// The frames go, since their line numbers are the parser's and not the source's.
pub fn extract(stream: &mut String) -> Option<Uncaught> {
    let banner = BANNER.find(stream)?;
    // Node names the exception above its frames, and its banner comes last.
    let is_node = banner.as_str().to_ascii_lowercase().contains("node");
    let from = if is_node {
        stream.find(".js:").unwrap_or(0).min(banner.start())
    } else {
        stream[..banner.start()]
            .rfind("panic: ")
            .unwrap_or(banner.start())
    };
    let start = stream[..from].rfind('\n').map_or(0, |at| at + 1);
    let words: Vec<&str> = stream[start..]
        .lines()
        .filter(|line| !is_frame(line))
        .take(200)
        .collect();
    let names_it = |line: &&&str| {
        ["Error", "Exception", "panic"]
            .iter()
            .any(|word| line.contains(word))
    };
    let summary = words
        .iter()
        .rfind(names_it)
        .or(words.first())
        .map_or(banner.as_str(), |line| line)
        .trim();
    let name = |line: &str| {
        let named = NAME
            .captures_iter(line)
            .flat_map(|found| found.get(1).or(found.get(2)));
        named
            .into_iter()
            .any(|name| ACCIDENTS.contains(&name.as_str()))
    };
    let is_accident = name(summary)
        || words
            .first()
            .is_some_and(|first| name(first) && !stream[start..].contains("Traceback ("))
        || words
            .iter()
            .any(|line| ACCIDENTAL_PANICS.iter().any(|it| line.starts_with(it)))
        || is_not_raised(&stream[start..]);
    let uncaught = Uncaught {
        summary: summary.chars().take(200).collect(),
        is_accident,
        site: site(&stream[start..]),
    };
    let kept = if is_accident {
        String::new()
    } else {
        words.join("\n")
    };
    stream.truncate(start);
    stream.push_str(&kept);
    Some(uncaught)
}

/// A recursion without end may stop at any of its frames, so it has no site.
fn site(traceback: &str) -> Option<String> {
    static FRAME: LazyLock<Regex> = LazyLock::new(|| {
        crate::text::pattern(
            r#"(?m)^(?:.*panicked at|  File "|\s+at |\t)[^\n]*?([\w.-]+\.(?:py|java|kt|scala|rs|go|js|ts|cs))(?:", line |:line |:)([0-9]+)"#,
        )
    });
    const LIBRARIES: [&str; 8] = [
        "/lib/python",
        "site-packages",
        "java.base/",
        "node:",
        "/runtime/",
        "/rustc/",
        "/.cargo/",
        "<frozen",
    ];
    if [
        "RecursionError",
        "StackOverflow",
        "stack overflow",
        "Maximum call stack",
    ]
    .iter()
    .any(|it| traceback.contains(it))
    {
        return None;
    }
    let mut own = FRAME
        .captures_iter(traceback)
        .filter(|frame| !LIBRARIES.iter().any(|it| frame[0].contains(it)));
    let frame = if traceback.contains("most recent call last") {
        own.last()
    } else {
        own.next()
    }?;
    Some(format!("{}:{}", &frame[1], &frame[2]))
}

/// Whether a Python traceback ends in a line of code that raises nothing itself.
fn is_not_raised(traceback: &str) -> bool {
    let Some((_, frame)) = traceback.rsplit_once("\n  File \"") else {
        return false;
    };
    let code: Vec<&str> = frame
        .lines()
        .skip(1)
        .take_while(|line| line.starts_with("    "))
        .collect();
    let raises = |word: &str| matches!(word, "raise" | "assert");
    !code.is_empty()
        && !code
            .iter()
            .any(|line| line.split(|c: char| !c.is_alphabetic()).any(raises))
}

pub fn is_frame(line: &str) -> bool {
    let starts = [
        "Traceback (",
        "During handling",
        "The above exception",
        "note: run with",
        "stack backtrace",
        "goroutine ",
        "Node.js v",
        "exit status",
    ];
    let is_code_place =
        ["/", "file:"].iter().any(|start| line.starts_with(start)) && line.contains("js:");
    // A message may indent its later lines with a tab, so only a frame's own forms are taken.
    let is_indented = line.starts_with("  ")
        || line.starts_with("\tat ")
        || line.starts_with("\t/")
        || line.starts_with("\t...");
    line.trim().is_empty()
        || is_indented
        || is_code_place
        || line.contains("panicked at")
        || starts.iter().any(|start| line.starts_with(start))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crash_is_placed_in_the_programs_own_code() {
        for (output, site) in [
            (
                "Traceback (most recent call last):\n  File \"/w/main.py\", line 9, in f\n  File \"/w/p.py\", line 4, in g\n  File \"/usr/lib/python3/re.py\", line 2, in h\nTypeError: x\n",
                "p.py:4",
            ),
            (
                "Exception in thread \"main\" Oops\n\tat java.base/java.util.List.get(List.java:3)\n\tat P.f(P.java:12)\n\tat P.main(P.java:2)\n",
                "P.java:12",
            ),
            (
                "thread 'main' (7) panicked at src/p.rs:3:5:\nindex out of bounds: 2\n",
                "p.rs:3",
            ),
            (
                "panic: runtime error\n\ngoroutine 1 [running]:\nmain.f()\n\t/w/p.go:17 +0x1d\n",
                "p.go:17",
            ),
        ] {
            assert_eq!(
                extract(&mut output.to_owned()).unwrap().site.as_deref(),
                Some(site)
            );
        }
    }

    #[test]
    fn only_the_programs_own_words_are_left() {
        let python = "ok\nTraceback (most recent call last):\n  File \"p.py\", line 9, in <module>\n    raise E()\n";
        for (output, left, is_accident) in [
            (format!("{python}SyntaxError: line 3\n"), "ok\nSyntaxError: line 3", false),
            (format!("{python}IndexError: list index out of range\n"), "ok\n", true),
            (format!("{python}lexer.TokenTypeError: line 3\n"), "ok\nlexer.TokenTypeError: line 3", false),
            (format!("{python}ParseError: index out of range, no IndexError\n"), "ok\nParseError: index out of range, no IndexError", false),
            (python.replace("raise E()", "a, b = pair") + "ValueError: too many values (expected 2)\n", "ok\n", true),
            ("Exception in thread \"main\" java.lang.ArrayIndexOutOfBoundsException: 3\n".into(), "", true),
            ("terminate called after throwing an instance of 'std::out_of_range'\n  what():  at\n".into(), "", true),
            ("Exception in thread \"main\" Oops: 3:4\n\tat P.f(P.java:12)\n".into(), "Exception in thread \"main\" Oops: 3:4", false),
            ("thread 'main' (7) panicked at p.rs:3:5:\nindex out of bounds: 2\n".into(), "", true),
            ("/w/p.js:4\n  throw e;\n  ^\n\nError: line 2\n    at f (/w/p.js:4:9)\n\nNode.js v20.1.0\n".into(), "Error: line 2", false),
        ] {
            let mut stream = output.clone();
            assert_eq!(extract(&mut stream).map(|uncaught| uncaught.is_accident), Some(is_accident), "{output}");
            assert_eq!(stream, left);
        }
        assert_eq!(
            extract(&mut "3:4: SyntaxError: expected `then`".to_owned()),
            None
        );
    }
}
