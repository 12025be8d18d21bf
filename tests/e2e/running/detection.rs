//! Each kind of project, as untidy as students hand it in, is built and run with no settings.

use std::fs;

use serde_json::Value;

use super::{check, lab_with_both_verdicts, notes};
use crate::support::{Scratch, installed, json_of};

/// Each of these programs rejects a source that has a `b` in it.
pub const C: &str = "#include <stdio.h>\n#include <math.h>
int main(int argc, char **argv) {
    FILE *in = fopen(argv[1], \"r\");
    for (int c; (c = getc(in)) != EOF;) if (c == 'b') return sqrt(argc) > 0;
    return 0;
}\n";
const C_WITH_LEXER: &str =
    "#include \"lexer.h\"\nint main(int argc, char **argv) { return scan(argv[1]); }";
const LEXER: &str = "#include <stdio.h>\nint scan(const char *path) {
    FILE *in = fopen(path, \"r\");
    for (int c; (c = getc(in)) != EOF;) if (c == 'b') return 1;
    return 0;
}\n";
const LEXER_H: &str = "int scan(const char *path);";
const C_DECOY: &str = "int main(void) { return 0; }";
pub const PYTHON: &str = "import sys\nsys.exit('b' in open(sys.argv[1]).read())\n";
pub const RUST: &str = "fn main() {
    let source = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    std::process::exit(source.contains('b').into());
}";
const JAVA_BODY: &str = "public static void main(String[] args) throws Exception {
    System.exit(java.nio.file.Files.readString(java.nio.file.Path.of(args[0])).contains(Token.BAD) ? 1 : 0); }";
const WINDOWS_BINARY: &str = "MZ\0\0\0\0";

pub type Files<'a> = &'a [(&'a str, &'a str)];

pub fn submission(run: &str, files: Files) -> Scratch {
    let scratch = lab_with_both_verdicts(run);
    fs::create_dir(scratch.path("work")).unwrap();
    for (path, text) in files {
        scratch.write(&format!("work/{path}"), text);
    }
    scratch
}

/// Asserts full marks through this command, and gives the report.
#[track_caller]
pub fn passes(scratch: &Scratch, command: &str) -> Value {
    let report = check(scratch, "");
    assert_eq!(report["score"], 100.0, "{report:#}");
    assert_eq!(report["run"]["command"], format!("{command} {{input}}"));
    report
}

#[track_caller]
fn is_found(command: &str, files: Files) {
    let report = passes(&submission("", files), command);
    assert!(!notes(&report).contains("\"doubt\""), "{}", notes(&report));
}

#[test]
fn loose_c() {
    is_found(
        "./program",
        &[("lab 3/Мій парсер.c", C), ("parser.exe", WINDOWS_BINARY)],
    );
    is_found(
        "./program",
        &[
            ("src/main.c", C_WITH_LEXER),
            ("src/lexer.c", LEXER),
            ("include/lexer.h", LEXER_H),
            ("src/lexer_old.c", LEXER),
            ("src/lexer_demo.c", C_DECOY),
            ("tests/test_parser.c", C_DECOY),
            ("run_tests.py", "import subprocess, sys\nprint(sys.argv)"),
        ],
    );
    let miscased = C_WITH_LEXER.replace("lexer.h", "Setup.H");
    is_found(
        "./program",
        &[
            ("main.c", &miscased),
            ("setup.c", LEXER),
            ("h/setup.h", LEXER_H),
        ],
    );
    let including = C_WITH_LEXER.replace("lexer.h", "lexer.c");
    is_found(
        "./program",
        &[
            ("main.c", &including),
            ("lexer.c", &format!("{LEXER}/* int main() */")),
        ],
    );
}

#[test]
fn loose_cpp_saved_as_utf_16() {
    if installed(&["g++"]) {
        let scratch = submission("", &[]);
        let source = format!("\u{FEFF}namespace empty {{}}\r\n{C}");
        scratch.write(
            "work/Source.cpp",
            source
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
        );
        passes(&scratch, "./program");
    }
}

#[test]
fn make() {
    if !installed(&["make"]) {
        return;
    }
    let makefile = "all: bin/zz lexer_test\r\nbin/zz: main.o lexer.o\r\n\tmkdir -p bin\r\n\tcc -o $@ $^\r\n\
                    lexer_test: decoy.c\r\n\tcc -o $@ $^\r\n";
    is_found(
        "./bin/zz",
        &[
            ("report.pdf", ""),
            ("code/Makefile", makefile),
            ("code/main.c", C_WITH_LEXER),
            ("code/lexer.c", LEXER),
            ("code/lexer.h", LEXER_H),
            ("code/decoy.c", C_DECOY),
            ("code/lexer.o", "from another machine"),
            ("code/bin/zz", WINDOWS_BINARY),
        ],
    );
    is_found(
        "./program",
        &[("Makefile", "clean:\n\trm -f *.o\n"), ("parser.c", C)],
    );
    let runs_it = "all:\n\tcc -o p parser.c -lm\n\t./p parser.c || echo b > x; ./p x\n";
    let report = passes(
        &submission("", &[("Makefile", runs_it), ("parser.c", C)]),
        "./p",
    );
    assert!(notes(&report).contains("failed after it had built"));
}

#[test]
fn cmake() {
    if installed(&["cmake", "make"]) {
        let list = "cmake_minimum_required(VERSION 3.99)\nproject(p C)\nadd_executable(lab3 main.c)\ntarget_link_libraries(lab3 m)";
        is_found(
            "./cmake-build/lab3",
            &[
                ("CMakeLists.txt", list),
                ("main.c", C),
                (
                    "cmake-build-debug/CMakeCache.txt",
                    "CMAKE_HOME_DIRECTORY:INTERNAL=C:/elsewhere",
                ),
                ("cmake-build-debug/Makefile", "all:\n\tfalse"),
            ],
        );
    }
}

#[test]
fn rust() {
    let manifest = "[package]\nname = \"lab\"\nversion = \"0.1.0\"\nedition = \"2021\"\n";
    is_found(
        "./target/debug/lab",
        &[
            ("Cargo.toml", manifest),
            ("src/main.rs", RUST),
            ("build.rs", "fn main() {}"),
        ],
    );
    is_found("./program", &[("my parser.rs", RUST)]);

    let needy = format!("{manifest}[dependencies]\nnot-a-crate-on-this-machine = \"1\"");
    let report = check(
        &submission("", &[("Cargo.toml", &needy), ("src/main.rs", RUST)]),
        "",
    );
    assert_eq!(report["status"], "not-graded", "{report:#}");
}

#[test]
fn java() {
    if !installed(&["javac", "java"]) {
        return;
    }
    is_found(
        "java -cp classes edu.lab.Main",
        &[
            ("pom.xml", ""),
            (
                "src/main/java/edu/lab/Main.java",
                &format!("\u{FEFF}package edu.lab;\npublic class Main {{ {JAVA_BODY} }}"),
            ),
            (
                "src/main/java/edu/lab/Token.java",
                "package edu.lab; class Token { static String BAD = \"b\"; }",
            ),
            (
                "src/test/java/edu/lab/MainTest.java",
                "import org.junit.Test; class MainTest {}",
            ),
        ],
    );
    let scratch = submission("command = 'java Lab'", &[("Lab.class", "stale")]);
    let source = format!(
        "// Синтаксический анализатор\nclass Token {{ static String BAD = \"b\"; }}\nclass Lab {{ {JAVA_BODY} }}"
    );
    scratch.write("work/Lab.java", encoding_rs::WINDOWS_1251.encode(&source).0);
    assert!(notes(&passes(&scratch, "java Lab")).contains("windows-1251"));
}

#[test]
fn go_without_a_module() {
    if installed(&["go"]) {
        let main = "package main\nimport (\"os\"; \"lab/lexer\")\nfunc main() {\n\
            text, _ := os.ReadFile(os.Args[1])\nfor _, c := range text { if c == lexer.Bad { os.Exit(1) } } }";
        is_found(
            "./program",
            &[
                ("main.go", main),
                ("main_test.go", "package main\nimport \"absent\""),
                ("lexer/lexer.go", "package lexer\nconst Bad = 'b'"),
            ],
        );
    }
}

#[test]
fn pascal_among_pascal_inputs() {
    let input = "program Sample; var x: integer; begin read(x); x := x + 1 end.";
    if installed(&["fpc"]) {
        let program = "program Lab; uses Tokens; var f: text; s: string;\n\
            begin assign(f, ParamStr(1)); reset(f); readln(f, s); if Pos(Bad, s) > 0 then halt(1) end.";
        let unit = "unit Tokens; interface function Bad: char; implementation\n\
            function Bad: char; begin Result := 'b' end; end.";
        is_found(
            "./program",
            &[
                ("src/lab.pas", program),
                ("src/tokens.pas", unit),
                ("main.pas", input),
            ],
        );
    }
    if installed(&["python3"]) {
        is_found(
            "python3 lab.py",
            &[("lab.py", PYTHON), ("main.pas", &input.repeat(50))],
        );
    }
}

#[test]
fn python() {
    if !installed(&["python3"]) {
        return;
    }
    let lexer = "import sys\nBAD = 'b'\nif __name__ == '__main__':\n    print(sys.argv)\n";
    let using = |import: &str| format!("{import}\n{}", PYTHON.replace("'b'", "BAD"));
    is_found(
        "python3 lab3.py",
        &[
            ("lab3.py", &using("from my_lexer import BAD")),
            ("my_lexer.py", lexer),
            (
                "test_parser.py",
                "import unittest, lab3\nif __name__ == '__main__': unittest.main()",
            ),
            ("Makefile", "all:\n\tfalse"),
            ("venv/pyvenv.cfg", ""),
            ("venv/main.py", PYTHON),
        ],
    );
    is_found(
        "python3 -m lab.cli",
        &[
            ("lab/__init__.py", ""),
            ("lab/cli.py", &using("from .lexer import BAD")),
            ("lab/lexer.py", lexer),
        ],
    );
    let report = passes(
        &submission("", &[("one.py", PYTHON), ("two.py", PYTHON)]),
        "python3 one.py",
    );
    assert!(notes(&report).contains("`one.py` was taken to be the program, rather than `two.py`"));
}

#[test]
fn node() {
    if installed(&["node"]) {
        let main = "const bad = require('./tokens');\n\
            process.exit(+require('fs').readFileSync(process.argv[2], 'utf8').includes(bad));";
        is_found(
            "node lab.js",
            &[
                ("lab.js", main),
                ("tokens.js", "module.exports = 'b';"),
                ("node_modules/x/main.js", main),
            ],
        );
    }
}

#[test]
fn scripts_and_binaries_without_their_run_bits() {
    is_found(
        "sh parse",
        &[(
            "parse",
            "#!/usr/local/elsewhere/sh\r\n! grep -q b \"$1\"\r\n",
        )],
    );
    is_found(
        "./run.sh",
        &[("run.sh", "#!/bin/sh\r\n./parser \"$@\"\r\n"), ("lab.c", C)],
    );

    let scratch = submission("", &[]);
    scratch.write("lab.c", C);
    let mut compile = std::process::Command::new("cc");
    assert!(
        compile
            .args(["lab.c", "-lm"])
            .current_dir(scratch.path(""))
            .status()
            .unwrap()
            .success()
    );
    scratch.write("work/parser", fs::read(scratch.path("a.out")).unwrap());
    passes(&scratch, "./parser");
}

#[test]
fn a_given_command_or_build_is_completed_by_detection() {
    passes(
        &submission("command = 'bin/lab'", &[("lab.c", C)]),
        "bin/lab",
    );
    passes(
        &submission("build = 'cc -o any lab.c -lm'", &[("lab.c", C)]),
        "./any",
    );
    passes(
        &submission(
            "command = 'sh p.sh'",
            &[
                ("p.sh", &format!("! grep -q b \"$1\" #{}", "-".repeat(99))),
                ("x.c", "int main() {"),
            ],
        ),
        "sh p.sh",
    );
}

#[test]
fn what_cannot_run_says_why() {
    let cases: [(&str, Files, &str, &str); 6] = [
        (
            "",
            &[("lab.c", "int main() { return missing; }")],
            "build-failed",
            "lab.c:1:21",
        ),
        (
            "",
            &[("lab.c", "int scan;")],
            "build-failed",
            "undefined reference to `main",
        ),
        ("", &[("report.docx", "")], "not-runnable", "report.docx"),
        (
            "",
            &[("lab.exe", WINDOWS_BINARY)],
            "not-runnable",
            "another system",
        ),
        (
            "command = './absent'",
            &[("notes.txt", "")],
            "not-runnable",
            "./absent",
        ),
        (
            "build = 'g++-99 lab.c'",
            &[("lab.c", C)],
            "not-graded",
            "g++-99",
        ),
    ];
    for (run, files, status, words) in cases {
        let report = check(&submission(run, files), "");
        assert_eq!(report["status"], status, "{report:#}");
        assert!(notes(&report).contains(words), "{}", notes(&report));
    }
}

#[test]
fn a_missing_toolchain_is_not_the_students_failure() {
    for (file, source, package) in [
        ("lab.c", C, "gcc"),
        ("lab.py", PYTHON, "python3"),
        ("run.sh", "#!/bin/sh\nnode x $1", "nodejs"),
    ] {
        let scratch = submission("", &[(file, source)]);
        let report = json_of(
            scratch
                .run("check work --format json")
                .env("PATH", "/nowhere"),
        );
        assert_eq!(
            (&report["status"], &report["score"]),
            (&"not-graded".into(), &Value::Null)
        );
        assert!(notes(&report).contains(package), "{}", notes(&report));
    }
}

#[test]
fn the_roots_driver_outranks_an_earlier_version_and_its_own_modules() {
    is_found(
        "python3 parser/main.py",
        &[
            ("parser/main.py", PYTHON),
            ("scanner/main.py", &PYTHON.replace("'b'", "'none'")),
        ],
    );
    let module = "import sys\ndef run():\n    sys.exit('b' in open(sys.argv[1]).read())\nif __name__ == '__main__':\n    print(sys.argv)\n";
    let driver = "from Parser import run\nrun()\n";
    let earlier = format!(
        "import sys\nif __name__ == '__main__':\n    print(sys.argv)\n#{}",
        "-".repeat(500)
    );
    is_found(
        "python3 compiler.py",
        &[("compiler.py", driver), ("Parser.py", module)],
    );
    is_found(
        "python3 compiler.py",
        &[
            ("compiler.py", driver),
            ("Parser.py", module),
            ("HW1/compiler.py", &earlier),
        ],
    );
    is_found(
        "./program",
        &[
            ("main.c", C_WITH_LEXER),
            ("lexer.c", LEXER),
            ("lexer.h", LEXER_H),
            ("HW1/main.c", "int main(int n, char **argv) { return 0; }"),
            ("HW1/Makefile", "p: main.c\n\tcc -o p main.c\n"),
        ],
    );
}

#[test]
fn rarer_ways_to_write_and_build() {
    passes(
        &submission("", &[("parser.c++", &format!("namespace empty {{}}\n{C}"))]),
        "./program",
    );
    let leaking = "p: p.c\n\tcc -fsanitize=leak -o p p.c -lm\n";
    passes(&submission("", &[("Makefile", leaking), ("p.c", C)]), "./p");
}

#[test]
fn a_test_that_does_not_build_costs_nothing_and_never_stands_for_the_parser() {
    if !installed(&["cmake", "make"]) {
        return;
    }
    let list = "cmake_minimum_required(VERSION 3.10)\nproject(p C)\nadd_executable(checks tests/t.c)\n\
                add_executable(lab main.c)\ntarget_link_libraries(lab m)";
    let files = [
        ("CMakeLists.txt", list),
        ("main.c", C),
        ("tests/t.c", "int main() { return absent; }"),
    ];
    assert!(notes(&passes(&submission("", &files), "./cmake-build/lab")).contains("failed after"));

    let makefile = "all: p tool\np: main.c\n\tcc -o p main.c\ntool: tool.c\n\tcc -o tool tool.c\n";
    let broken = C.replace("return 0;", "return absent;");
    let files = [
        ("Makefile", makefile),
        ("main.c", &broken),
        ("tool.c", C_DECOY),
    ];
    assert_eq!(check(&submission("", &files), "")["status"], "build-failed");
}

#[test]
fn a_platforms_files_leave_the_working_folder_where_it_was() {
    let parser = "import sys\nsys.exit(open('bad.txt').read() in open(sys.argv[1]).read())\n";
    let files = [
        ("lab3/lab.py", parser),
        ("lab3/bad.txt", "b"),
        ("README", ""),
        (".git/HEAD", ""),
        (".github/workflows/check.yml", ""),
        (".github/main.py", "import sys\nprint(sys.argv)"),
        (".devcontainer/setup.json", ""),
        ("parsegrade-report/junit.xml", ""),
    ];
    is_found("python3 lab.py", &files);
}
