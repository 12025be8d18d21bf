//! From a platform's download to its filled gradebook.

use std::fs;

use predicates::str::contains;

use super::course;

#[test]
fn marks_reach_the_gradebook_of_the_platform_that_the_class_came_from() {
    for (names, book) in [
        (
            [
                "Right Parser_11_assignsubmission_file/parse.sh",
                "Хибний Розбір_12_assignsubmission_file/parse.sh",
            ],
            "\u{feff}Identifier,\"Full name\",Status,Grade,\"Maximum Grade\"\n\
             \"Participant 12\",\"Хибний Розбір\",Submitted,<15.56>,20.00\n\
             \"Participant 13\",\"No Work\",-,,20.00\n\
             \"Participant 11\",\"Right Parser\",Submitted,<20>,20.00\n",
        ),
        (
            [
                "parserright_11_901_parse.sh",
                "розбірхибний_LATE_12_902_parse.sh",
            ],
            "Student;ID;Section;Quiz (6);Sums (7)\r\n    Points Possible;;;5,00;20,00\r\n\
             Parser, Right;11;A;4,50;<20>\r\nРозбір, Хибний;12;A;;<15,56>\r\nWork, No;13;A;;\r\n",
        ),
    ] {
        let scratch = course();
        for (name, submission) in names.into_iter().zip(["right", "faulty"]) {
            scratch.write(
                &format!("download/{name}"),
                scratch.read(&format!("class/{submission}/parse.sh")),
            );
        }
        let downloaded: String = book.split(['<', '>']).step_by(2).collect();
        scratch
            .write("book.csv", &downloaded)
            .run("grade download --out out")
            .assert()
            .success();
        fs::remove_dir_all(scratch.path("download")).unwrap();

        let done = scratch
            .run("report out --gradebook book.csv")
            .assert()
            .success();
        done.stdout(contains("2 marks entered"))
            .stdout(contains("no submission (1):"))
            .stdout(contains("(13)"));
        assert_eq!(
            scratch.read("out/book-filled.csv"),
            book.replace(['<', '>'], "")
        );
        assert_eq!(scratch.read("book.csv"), downloaded);
    }
}
