//! The compilers and interpreters that we know of. Only these are looked for outside the system's
//! folders, so that no submission can widen what it may read by naming a program.

pub struct Known {
    pub names: &'static [&'static str],
    /// What to install in order to get it.
    pub package: &'static str,
    /// A submission with such files may call it, from a script if not otherwise.
    pub extensions: &'static [&'static str],
}

const fn known(
    names: &'static [&'static str],
    package: &'static str,
    extensions: &'static [&'static str],
) -> Known {
    Known {
        names,
        package,
        extensions,
    }
}

pub const KNOWN: &[Known] = &[
    known(
        &["gcc", "cc"],
        "a C compiler (Debian package gcc)",
        &["c", "rs"],
    ),
    known(
        &["g++", "c++"],
        "a C++ compiler (Debian package g++)",
        &["cpp", "cc", "cxx"],
    ),
    known(&["clang", "clang++"], "Clang (Debian package clang)", &[]),
    known(
        &["make"],
        "Make (Debian package make)",
        &["c", "cpp", "cc", "cxx"],
    ),
    known(&["cmake"], "CMake (Debian package cmake)", &[]),
    known(&["flex", "lex"], "Flex (Debian package flex)", &["l"]),
    known(&["bison", "yacc"], "Bison (Debian package bison)", &["y"]),
    known(
        &["cargo", "rustc"],
        "Rust (with rustup, or Debian package cargo)",
        &["rs"],
    ),
    known(
        &["javac", "java", "jar"],
        "a JDK (Debian package default-jdk)",
        &["java", "jar"],
    ),
    known(&["go"], "Go (Debian package golang-go)", &["go"]),
    known(&["fpc"], "Free Pascal (Debian package fp-compiler)", &[]),
    known(
        &["python3", "python", "pypy3"],
        "Python 3 (Debian package python3)",
        &[],
    ),
    known(&["python2", "python2.7"], "Python 2.7", &[]),
    known(&["node"], "Node.js (Debian package nodejs)", &[]),
    known(&["bash"], "Bash", &[]),
    known(&["perl"], "Perl (Debian package perl)", &[]),
    known(&["ruby"], "Ruby (Debian package ruby)", &[]),
    known(&["php"], "PHP (Debian package php-cli)", &[]),
    known(&["lua"], "Lua (Debian package lua5.4)", &[]),
    known(&["racket"], "Racket (Debian package racket)", &[]),
    known(&["swipl"], "SWI-Prolog (Debian package swi-prolog)", &[]),
    known(&["ghc", "runghc"], "GHC (Debian package ghc)", &[]),
    known(
        &["ocaml", "ocamlc", "ocamlopt", "ocamlfind", "dune"],
        "OCaml and Dune",
        &[],
    ),
    known(
        &["kotlinc", "kotlin"],
        "Kotlin (Debian package kotlin)",
        &[],
    ),
    known(&["scalac", "scala"], "Scala (Debian package scala)", &[]),
    known(&["dotnet"], "the .NET SDK", &[]),
    known(&["mcs", "mono"], "Mono (Debian package mono-mcs)", &[]),
    known(&["tsc"], "TypeScript (Debian package node-typescript)", &[]),
    known(&["deno"], "Deno", &[]),
    known(&["zig"], "Zig", &[]),
    known(&["swiftc"], "Swift", &[]),
];

/// What `doctor` lists: a language, its tool, and the argument that prints the tool's version.
pub const DETECTED: [(&str, &str, &str); 10] = [
    ("C", "gcc", "--version"),
    ("C++", "g++", "--version"),
    ("Make", "make", "--version"),
    ("CMake", "cmake", "--version"),
    ("Rust", "cargo", "--version"),
    ("Java", "javac", "-version"),
    ("Go", "go", "version"),
    ("Pascal", "fpc", "-iV"),
    ("Python", "python3", "--version"),
    ("Node", "node", "--version"),
];

/// The entry for a tool, whose name may end in a version as `python3.12` and `g++-13` do.
pub fn lookup(name: &str) -> Option<&'static Known> {
    let plain = family(name);
    let exact = KNOWN.iter().find(|known| known.names.contains(&name));
    exact.or_else(|| {
        KNOWN
            .iter()
            .find(|known| known.names.iter().any(|it| family(it) == plain))
    })
}

/// The known tool that a path leads to. A `python` in a folder such as `2.7.18/bin` is Python 2.
pub fn named_by(path: &str) -> Option<&str> {
    let name = path.rsplit(['/', '\\']).next()?;
    let is_second = name == "python"
        && ["/2.", "python2", "Python2"]
            .iter()
            .any(|it| path.contains(it));
    lookup(name).map(|_| if is_second { "python2" } else { name })
}

/// A tool's name without its version.
pub fn family(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.' || c == '-')
}

/// Tools that will do in place of one that is missing.
pub fn stand_ins(name: &str) -> &'static [&'static str] {
    match name {
        "gcc" | "cc" => &["gcc", "cc", "clang"],
        "g++" | "c++" => &["g++", "c++", "clang++"],
        "python" | "python3" => &["python3", "python"],
        "python2" | "python2.7" => &["python2", "python2.7"],
        "node" => &["nodejs"],
        _ => &[],
    }
}
