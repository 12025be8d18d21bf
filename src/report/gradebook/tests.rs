use serde_json::{Value, json};

use super::*;

/// A folder's name, the student's name, the platform's id, and the score out of 100.
type Submission = (
    &'static str,
    Option<&'static str>,
    Option<&'static str>,
    Option<f64>,
);

const CLASS: [Submission; 4] = [
    ("a", Some("Right Parser"), Some("11"), Some(100.0)),
    ("b", Some("Майже Вірно"), Some("12"), Some(99.99)),
    ("c", Some("No Toolchain"), Some("13"), None),
    ("d", Some("Left Course"), Some("14"), Some(50.0)),
];

const MOODLE: &str = "\
Identifier,\"Full name\",\"Email address\",Status,Grade,\"Maximum Grade\",\"Feedback comments\"\r
\"Participant 11\",\"Right Parser\",right@example.org,Submitted,<20>,20.00,\"two\r\nlines, \"\"quoted\"\"\"\r
\"Participant 12\",\"Майже Вірно\",near@example.org,Submitted,<19.99>,20.00,\r
\"Participant 13\",\"No Toolchain\",none@example.org,Submitted,,20.00,\r
\"Participant 15\",\"Left Course\",namesake@example.org,\"No submission\",,20.00,\r
";

fn filled(
    bytes: &[u8],
    column: Option<&str>,
    submissions: &[Submission],
) -> Result<Filled, FileError> {
    let student = |&(id, name, platform_id, score): &Submission| {
        (id, json!({"name": name, "platform_id": platform_id}), score)
    };
    filled_for(bytes, column, submissions.iter().map(student))
}

fn filled_for(
    bytes: &[u8],
    column: Option<&str>,
    students: impl Iterator<Item = (&'static str, Value, Option<f64>)>,
) -> Result<Filled, FileError> {
    let mut class = Class::default();
    for (id, student, score) in students {
        let report = json!({
            "format": 1, "id": id, "student": student,
            "lab": {"title": "Parser lab"}, "status": if score.is_some() { "graded" } else { "not-graded" },
            "score": score, "max_score": 100, "categories": [], "cases": [],
        });
        class.add(&serde_json::from_value(report).unwrap());
    }
    fill(Path::new("book.csv"), bytes, column, &class)
}

/// A gradebook before and after, from one text in which the marks to come stand in `<>`.
fn before_and_after(text: &str) -> (String, String) {
    (
        text.split(['<', '>']).step_by(2).collect(),
        text.replace(['<', '>'], ""),
    )
}

fn check(text: &str, column: Option<&str>, submissions: &[Submission]) -> String {
    let (before, after) = before_and_after(text);
    let filled = filled(before.as_bytes(), column, submissions).unwrap();
    assert_eq!(String::from_utf8(filled.bytes).unwrap(), after);
    filled.account
}

#[test]
fn both_sides_are_accounted_for_and_a_namesake_gets_no_mark() {
    let account = "\
Moodle worksheet: 2 marks entered under `Grade`, out of 20.00.
Submitted, but not in the gradebook (1):
  Left Course (14)
In the gradebook, but no submission (1):
  Left Course (15)
Not graded, so no mark was entered (1):
  No Toolchain (13)
";
    assert_eq!(check(MOODLE, None, &CLASS), account);
}

#[test]
fn every_encoding_comes_back_as_it_went_in() {
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| {
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| encoding_rs::WINDOWS_1251.encode(text).0.into_owned(),
    ];
    let (before, after) = before_and_after(MOODLE);
    for encode in encodings {
        assert_eq!(
            filled(&encode(&before), None, &CLASS).unwrap().bytes,
            encode(&after)
        );
    }
}

#[test]
fn layouts_are_recognised_in_any_language() {
    for text in [
        "ID;Name;Status;Bewertung;Bestwertung\nTeilnehmer/in12;Майже Вірно;Da;<9,99>;10,00\n",
        "Identifier;Full name;Grade;Maximum Grade;Modified\nParticipant 11;Right Parser;<10>;10,00;Sunday, 20 May, 1:00\nParticipant 9;x;;10,00;Monday, 21 May, 1:00\n",
        "Student,ID,Section,Lab (7)\n\"Parser, Right\",11.0,A,<100>\n",
        "Student,ID,Section,Lab (7)\nМаи\u{306}же,12,A,<99.99>\n",
        "sep=,\nКод,Стан,Оцінка,Максимум\nУчасник 12,Здано,<\"9,99\">,\"10,00\"\n",
        "Student\tID\tSection\tLab (7)\n\t\t\tManual Posting\n  Points Possible\t\t\t5.00\nВірно, Майже\t12\tA\t<4.99>\n",
        "LastName,FirstName,ID,Section,Lab (7),Total (2026)\nPoints Possible,,,,5,(read only)\nParser,Right,11,A,<5>,0\n",
        "Student,ID,Section,Lab (7)\nRight Parser,11,A,<5>\n  Points Possible,,,5\n",
        "Student,ID,Section,Quiz (6),Parser lab (7)\n\"Parser, Right\",11,A,3,<100>\n",
    ] {
        assert!(!check(text, None, &CLASS).contains("Check that"), "{text}");
    }
}

#[test]
fn one_of_several_assignments_is_chosen_by_header_title_or_id() {
    let text = "Student,ID,Section,Lab 2 (6),Lab 3 (7)\nPoints Possible,,,10,30\n\"Parser, Right\",11,A,4,<30>\n";
    for column in ["Lab 3 (7)", "lab 3", "7"] {
        check(text, Some(column), &CLASS);
    }
}

#[test]
fn an_excused_student_stays_excused_and_a_replaced_grade_is_listed() {
    let text = "Student,ID,Section,Lab (7)\nRight Parser,11,A,EX\nLeft Course,14,A,12\n";
    let filled = filled(text.as_bytes(), None, &CLASS).unwrap();
    assert_eq!(filled.bytes, text.replace("A,12", "A,50").as_bytes());
    assert!(filled.account.contains("Right Parser (11): EX"));
    assert!(filled.account.contains("Left Course (14): 12 is now 50"));
}

#[test]
fn a_team_is_found_by_its_name_and_never_by_its_id() {
    let team = [("t", Some("Team One"), Some("3"), Some(50.0))];
    let text = "Identifier,Full name,Status,Group,Grade,Maximum Grade
Participant 1,First Member,-,Team One,<5>,10\nParticipant 2,Second Member,-,Team One,<5>,10\nParticipant 3,Same Id,-,Team Two,,10\n";
    check(text, None, &team);
    check(&text.replace("Group", "Ryhmä"), None, &team);
    check(&text.replace("Group", "Grup"), None, &team);
}

#[test]
fn without_an_id_only_a_sure_match_counts() {
    let submissions = [
        ("by-login", None, None, Some(10.0)),
        ("only_name", None, None, Some(20.0)),
        ("shared name", None, None, Some(30.0)),
        ("handed twice", None, None, Some(40.0)),
        ("twice", None, None, Some(50.0)),
    ];
    let text = "Student,ID,SIS Login ID,Section,Lab (7)
\"Login, Has\",1,By-Login,A,<10>\n\"Name, Only\",2,b,A,<20>\n\"Name, Shared\",3,c,A,\n\"Name, Shared\",4,d,A,\n\"Twice, Handed\",5,twice,A,\n";
    let account = check(text, None, &submissions);
    assert!(
        account.contains("shared name: several rows fit"),
        "{account}"
    );
    assert!(
        account.contains("only_name: matched Name, Only (2) by name"),
        "{account}"
    );
    assert!(!account.contains("no submission"), "{account}");
}

#[test]
fn what_is_unclear_is_refused_with_its_place_and_mend() {
    for (text, said) in [
        ("name,mark\nx,1\n", "neither a Moodle"),
        ("", "neither a Moodle"),
        (
            "Student,ID,Section,A (1)\nPoints Possible,,,\nx,11,A,\n",
            "not a clear maximum",
        ),
        ("PK\x03\x04", "workbook"),
        (
            "Student,ID,Section,A (1),B (2)\nx,11,A,,\n",
            "give --column one of: `A (1)`, `B (2)`",
        ),
        (
            "Student,ID,Section,A (1)\nPoints Possible,,,0\nx,11,A,\n",
            "book.csv:2:19: `0` is not",
        ),
        (
            "Student,ID,Section,A (1)\n\"x,11,A,\ny,12,A,\n",
            "book.csv:2:1: this quotation never closes",
        ),
        (
            "Identifier,Full name,Grade,Scale\nParticipant 11,x,,\"Fail\nPass\"\n",
            "not on a scale",
        ),
    ] {
        let error = filled(text.as_bytes(), None, &CLASS)
            .err()
            .unwrap()
            .to_string();
        assert!(error.contains(said), "{error}");
    }
}

/// As `check`, for one student who has 50.
fn check_one(text: &str, student: Value) -> String {
    let (before, after) = before_and_after(text);
    let filled = filled_for(
        before.as_bytes(),
        None,
        [("id", student, Some(50.0))].into_iter(),
    )
    .unwrap();
    assert_eq!(
        String::from_utf8(filled.bytes).unwrap(),
        after,
        "{}",
        filled.account
    );
    filled.account
}

#[test]
fn an_id_is_held_only_against_ids_of_its_kind() {
    let from = |platform, name, id| json!({"platform": platform, "name": name, "platform_id": id});
    let book = |rows| format!("Student,ID,SIS User ID,Section,Lab (7)\n{rows}");
    let by_number = book("\"Other, Li\",12,700,A,\n\"Own, Li\",13,12,A,<50>\n");
    check_one(&by_number, from("gradescope", "Li Own", "12"));
    check_one(&by_number, from("blackboard", "Li Own", "12"));
    for (platform, name, said) in [
        ("gradescope", "Li", "not in the gradebook"),
        ("moodle", "Li Wu", "not in the gradebook"),
        ("brightspace", "Li Wu", "not in the gradebook"),
        ("canvas", "li", "whose name is another"),
    ] {
        let account = check_one(
            &book("\"Splice, Lister\",12,700,A,\n"),
            from(platform, name, "12"),
        );
        assert!(account.contains(said), "{account}");
    }
    check_one(
        &book("\"Wu, Li Na\",12,700,A,<50>\n"),
        from("canvas", "wulina", "12"),
    );
    let group = check_one(
        &book("\"Wu, Li\",12,700,A,<50>\n"),
        from("canvas", "team_1", "12"),
    );
    assert!(group.contains("who else is in the group"), "{group}");
}

#[test]
fn each_member_of_a_pair_gets_the_mark() {
    let members = json!([
        {"platform": "gradescope", "name": "First Member", "platform_id": "700"},
        {"platform": "gradescope", "name": "Second Member", "email": "b@example.org"},
        {"platform": "gradescope", "name": "Left Course", "platform_id": "9"},
    ]);
    let text = "Identifier,Full name,ID number,Email address,Grade,Maximum Grade
Participant 1,First Member,700,a@example.org,<5>,10\nParticipant 2,Second Member,701,b@example.org,<5>,10
Participant 9,No Member,702,c@example.org,,10\n";
    assert!(check_one(text, json!({"members": members})).contains("Left Course (9)"));
}

#[test]
fn moodles_decimals_are_read_and_its_drafts_and_locks_are_listed() {
    let student = json!({"platform": "moodle", "platform_id": "1"});
    for text in [
        "Identifier,Status,Grade,Maximum Grade,Grade can be changed\nParticipant 1,Draft (not submitted),<50>,100.000,No\n",
        "ID;Status;Bewertung;Bestwertung;Bewertung kann geändert werden\nTeilnehmer/in1;Entwurf (nicht abgegeben);<50>;100,000;Nein\n",
    ] {
        let account = check_one(text, student.clone());
        assert!(
            account.contains("is locked") && account.contains("still a draft"),
            "{account}"
        );
    }
    let text = "Identifier,Status,Grade,Maximum Grade,Grade can be changed\nParticipant 1,Submitted,<50>,100.00,Yes\n";
    assert_eq!(check_one(text, student).lines().count(), 1);
}
