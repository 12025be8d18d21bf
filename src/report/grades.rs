//! The class's marks as a table: `grades.csv`, and the same in brief for a terminal.

use std::path::Path;

use anstyle::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::class::{Class, Row};
use super::page::{BOLD, DIM, Page};
use super::terminal::colour;
use crate::escape;
use crate::result::points;
use crate::text::count;

/// A larger class is summed up in the terminal, not listed.
const MOST_ROWS: usize = 60;

pub fn csv(class: &Class) -> Result<Vec<u8>, csv::Error> {
    // Without the byte-order mark, Excel reads the file in the system's code page.
    let mut table = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    let categories = class.categories();
    let fixed = [
        "id",
        "name",
        "platform_id",
        "email",
        "status",
        "score",
        "max_score",
    ];
    table.write_record(
        fixed
            .into_iter()
            .chain(categories.iter().map(|name| name.name()))
            .chain(["late", "review", "remark"]),
    )?;
    for row in &class.rows {
        let text = |text: &Option<String>| escape::cell(text.as_deref().unwrap_or_default());
        let marks = |score: Option<f64>| score.map(points).unwrap_or_default();
        let flag = |is_set: bool| if is_set { "yes" } else { "" }.to_owned();
        let student = &row.student;
        let mut record = vec![
            escape::cell(&row.id),
            text(&student.name),
            text(&student.platform_id),
            text(&student.email),
        ];
        record.extend([
            row.status.name().to_owned(),
            marks(row.score),
            points(row.max_score),
        ]);
        record.extend(
            categories
                .iter()
                .map(|&name| marks(row.category(name).map(|category| category.score))),
        );
        record.extend([
            flag(student.late),
            flag(!row.notes.is_empty()),
            text(&remark(row).map(str::to_owned)),
        ]);
        table.write_record(record)?;
    }
    table
        .into_inner()
        .map_err(|error| error.into_error().into())
}

pub fn terminal(class: &Class, folder: &Path, width: usize) -> String {
    let mut page = Page::new(width);
    page.prose(&class.lab.title, BOLD);
    page.blank();
    if let Some(cause) = class.common_cause() {
        page.labelled("! ", &cause, colour(0.5));
        page.blank();
    }
    let listed: Vec<&Row> = class
        .rows
        .iter()
        .filter(|row| class.rows.len() <= MOST_ROWS || !row.notes.is_empty())
        .collect();
    rows(&mut page, &listed[..listed.len().min(MOST_ROWS)]);
    page.prose(&totals(class), Style::new());
    for (file, why) in class.ignored.iter().take(MOST_ROWS) {
        page.prose(&format!("Passed over `{file}`: {why}"), DIM);
    }
    if !class.missing_shards.is_empty() {
        page.prose(
            &format!(
                "Incomplete: the students of shard {} are not here.",
                class.missing_shards.join(", ")
            ),
            BOLD,
        );
    }
    class
        .protection
        .iter()
        .for_each(|protection| page.prose(&format!("Confinement: {protection}"), DIM));
    page.blank();
    for (label, file) in [
        ("Class page:  ", "index.html"),
        ("Marks:       ", "grades.csv"),
        ("Feedback:    ", "submissions"),
    ] {
        page.command(label, &folder.join(file).to_string_lossy());
    }
    page.finish()
}

fn rows(page: &mut Page, rows: &[&Row]) {
    let Some(widest) = rows.iter().map(|row| row.name().width()).max() else {
        return;
    };
    let names = widest.max("submission".len()).min(page.width() / 3);
    let remarks = page.width().saturating_sub(names + 16);
    let heading = format!(
        "{}  {:>12}  {}",
        fit("submission", names),
        "score",
        fit("main finding", remarks)
    );
    page.code(heading.trim_end(), DIM);
    for row in rows {
        let score = row.score.map_or("not graded".to_owned(), |score| {
            format!("{} / {}", points(score), points(row.max_score))
        });
        let style = colour(row.score.map_or(0.5, |score| score / row.max_score));
        let remark = format!("  {}", fit(remark(row).unwrap_or_default(), remarks));
        page.spans(&[
            (Style::new(), &fit(row.name(), names)),
            (style, &format!("  {score:>12}")),
            (Style::new(), remark.trim_end()),
        ]);
    }
    page.blank();
    // A missing toolchain hits many students alike, and its mend is too long for the table.
    let mut reasons: Vec<&str> = rows
        .iter()
        .filter(|row| row.score.is_none())
        .filter_map(|row| remark(row))
        .collect();
    reasons.sort_unstable();
    for same in reasons.chunk_by(|a, b| a == b) {
        page.labelled(
            "! ",
            &format!("{} not graded: {}", same.len(), same[0]),
            colour(0.5),
        );
    }
}

fn remark(row: &Row) -> Option<&str> {
    row.remark
        .as_deref()
        .or(row.notes.first().map(|note| note.text.as_str()))
}

fn totals(class: &Class) -> String {
    let median = class
        .median()
        .map(|median| format!(", median {}", points(median)));
    let totals = count(class.rows.len(), "submission") + &median.unwrap_or_default();
    match class
        .rows
        .iter()
        .filter(|row| !row.notes.is_empty())
        .count()
    {
        0 => totals + ".",
        1 => totals + "; 1 needs a person to look at it.",
        many => format!("{totals}; {many} need a person to look at them."),
    }
}

/// The text padded or cut to exactly `width` columns.
fn fit(text: &str, width: usize) -> String {
    let text = escape::visible(text).replace('\n', " ");
    let room = if text.width() > width {
        width.saturating_sub(1)
    } else {
        width
    };
    let mut used = 0;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= room
    };
    let mut cut: String = text.chars().take_while(fits).collect();
    if room < width {
        cut.push('…');
    }
    let padding = " ".repeat(width.saturating_sub(cut.width()));
    cut + &padding
}
