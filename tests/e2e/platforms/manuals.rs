//! Help, the manual page, completions and schemas all describe the program as it is.

use super::{course, python};
use crate::support::Scratch;

fn printed(scratch: &Scratch, arguments: &str) -> String {
    String::from_utf8(
        scratch
            .run(arguments)
            .assert()
            .success()
            .get_output()
            .stdout
            .clone(),
    )
    .unwrap()
}

#[test]
fn every_command_has_examples_a_section_in_the_manual_and_completions() {
    let scratch = Scratch::new();
    let help = printed(&scratch, "--help");
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next());
    let commands: Vec<&str> = names.filter(|&name| name != "help").collect();
    assert!(
        commands.contains(&"check") && help.contains("Examples:"),
        "{help}"
    );

    let manual = printed(&scratch, "man");
    let scripts =
        ["bash", "zsh", "fish"].map(|shell| printed(&scratch, &format!("completions {shell}")));
    for command in commands {
        let help = printed(&scratch, &format!("{command} --help"));
        let examples = help
            .split_once("\nExample")
            .map_or("", |(_, examples)| examples);
        assert!(
            examples.contains(&format!("parsegrade {command}")),
            "{help}"
        );
        assert!(
            manual.contains(&format!("PARSEGRADE {}", command.to_uppercase())),
            "{command}"
        );
        assert!(
            scripts.iter().all(|script| script.contains(command)),
            "{command}"
        );
    }
}

#[test]
fn the_schemas_accept_real_files_and_refuse_wrong_ones() {
    let scratch = course();
    for name in ["lab", "result"] {
        scratch.write(
            &format!("{name}.schema"),
            printed(&scratch, &format!("schema {name}")),
        );
    }
    scratch
        .run("check class/faulty --format json=result.json")
        .assert()
        .code(1);
    let program = "import json, tomllib, jsonschema
lab, result = (jsonschema.Draft202012Validator(json.load(open(f'{name}.schema'))) for name in ['lab', 'result'])
real = json.load(open('result.json'))
lab.validate(tomllib.load(open('lab.toml', 'rb')) | {'weights': {'valid': 2}})
result.validate(real)
print(lab.is_valid({'langauge': 'bal'}), lab.is_valid({'weights': {'vallid': 1}}), result.is_valid(real | {'status': 'x'}))";
    if let Some(verdicts) = python(&scratch, "jsonschema, tomllib", program) {
        assert_eq!(verdicts, "False False False\n");
    }
}
