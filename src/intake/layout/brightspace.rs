//! Brightspace: `<user id>-<assignment id> - <name> - <time>`, as a folder or before ` - ` and a
//! file's name.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use regex::Regex;

use super::attempts::{self, Attempts};
use super::{pattern, take_if};
use crate::intake::node::Node;
use crate::intake::{Entry, Part, ids};
use crate::result::{Platform, Student};

static NAME: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r"(?x)^(?<user>[0-9]+)-(?<assignment>[0-9]+)\ -\ (?<name>.+?)\ -\x20
        (?<time>(?<date>[^-]*[0-9]{4}|[0-9]{4}-[0-9]{2}-[0-9]{2}),?\s
            (?<hour>[0-9]{1,2})[:_h.]?(?<minute>[0-9]{2})\s?(?<half>(?i:[ap])\.?\s?(?i:m)\.?)?)
        (?:\ -\ (?<file>.+))?$",
    )
});

/// How each month's name starts in English, French, Spanish, Portuguese, Dutch and German.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fév fev",
    "mar mär maa mrt",
    "apr avr abr",
    "may mai mei",
    "jun juin",
    "jul juil",
    "aug aoû ago",
    "sep set",
    "oct okt out",
    "nov",
    "dec déc dic dez",
];

/// Year, month, day, hour and minute.
type Time = [u32; 5];

pub fn take(nodes: &mut Vec<Node>) -> Vec<Entry> {
    let read = |node: &Node| {
        let found = NAME.captures(&node.name)?;
        let file = found.name("file").map(|file| file.as_str().to_owned());
        let student = ["user", "assignment", "name"].map(|field| found[field].to_owned());
        Some((student, (time(&found), found["time"].to_owned()), file))
    };
    let mut students = BTreeMap::<[String; 3], Attempts<Time>>::new();
    for ((student, time, file), node) in take_if(nodes, read) {
        let part = match file {
            Some(file) => Part::at(node, file),
            None => Part::whole(node),
        };
        students
            .entry(student)
            .or_default()
            .entry(time)
            .or_default()
            .push(part);
    }
    let entry = |([user, _, name], attempts): ([String; 3], _)| {
        let entry = Entry {
            id: ids::of(&name, &user),
            student: Student {
                name: Some(name),
                platform_id: Some(user),
                ..Student::on(Platform::Brightspace)
            },
            ..Entry::default()
        };
        attempts::with_last(entry, attempts)
    };
    students.into_iter().map(entry).collect()
}

fn time(found: &regex::Captures) -> Time {
    let date = found["date"].to_lowercase();
    let words = || date.split(|c: char| !c.is_alphanumeric());
    let is_named = |starts: &&str| {
        starts
            .split(' ')
            .any(|start| words().any(|it| it.starts_with(start)))
    };
    let month = MONTHS
        .iter()
        .position(is_named)
        .map_or(0, |at| at as u32 + 1);
    let (year, month, day) = match words().flat_map(str::parse).collect::<Vec<u32>>()[..] {
        [day, year] => (year, month, day),
        [year @ (1000..), month, day] | [day, month, year] => (year, month, day),
        _ => (0, month, 0),
    };
    let [hour, minute] = ["hour", "minute"].map(|field| found[field].parse().unwrap_or(0));
    let hour = match found.name("half") {
        Some(half) => hour % 12 + 12 * u32::from(half.as_str().starts_with(['p', 'P'])),
        None => hour,
    };
    [year, month, day, hour, minute]
}
