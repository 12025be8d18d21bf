//! A lab of four cases, and a parser for just those, for tests that are not about parsing.

use serde_json::Value;

use crate::support::Scratch;

pub const SUITE: &str = r#"format = 1

[[case]]
id = "valid/assign"
expect = "accept"
source = """
program
  x := 1
end
"""

[[case]]
id = "valid/if"
expect = "accept"
source = """
program
  x := 1
  if x < 2 then y := 3 else y := 4 endif
end
"""

[[case]]
id = "missing-terminal/then"
about = "no `then` after the condition"
expect = "reject"
twin = "valid/if"
source = """
program
  x := 1
  if x < 2 oops := 3 else y := 4 endif
end
"""

[[case]]
id = "precedence/sum"
expect = "accept"
source = "program x := a + b * c end"
"#;

/// A folder with the small lab, to which `settings` are added.
pub fn lab(settings: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("small.toml", SUITE);
    scratch.write(
        "lab.toml",
        format!("language = \"microlang2\"\nsuites = [\"small.toml\"]\n{settings}\n"),
    );
    scratch
}

/// A shell script that runs `on_invalid` for the one invalid case, and otherwise prints a right
/// tree and runs `on_valid`. The invalid case's error is at 3:12, which is offset 28.
pub fn parser(on_valid: &str, on_invalid: &str) -> String {
    // Brackets each operation in turn. A `_` keeps together what has been bracketed.
    let tree = concat!(
        r"sed -En -e '/^program .* end$/!d' -e :again",
        r" -e 's/\(([^ ()]+)\)/\1/; t again'",
        r" -e 's/([^ ()]+) \* ([^ ()]+)/[*_\1_\2]/; t again'",
        r" -e 's/([^ ()]+) \+ ([^ ()]+)/[+_\1_\2]/; t again'",
        r" -e 's/^program (.*) := (.*) end$/(program (:= \1 \2))/; y/[]_/() /; p'",
    );
    format!(
        "#!/bin/sh\nif grep -q oops \"$1\"; then\n{on_invalid}\nelse\n{tree} \"$1\"\n{on_valid}\nfi\n"
    )
}

pub fn right_parser() -> String {
    parser("", "echo '3:12: expected then'; exit 1")
}

/// The outcome of one case in a result.
pub fn outcome<'r>(result: &'r Value, id: &str) -> &'r str {
    let cases = result["cases"].as_array().unwrap();
    cases
        .iter()
        .find(|case| case["id"] == id)
        .unwrap_or_else(|| panic!("no case {id} in {result}"))["outcome"]
        .as_str()
        .unwrap()
}
