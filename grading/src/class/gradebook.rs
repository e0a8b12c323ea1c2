//! The files that Canvas and Moodle import.

use super::names::plain;
use super::{Graded, Platform, Roster, Student, table};
use crate::Assignment;
use crate::marks::rounded;

/// The name and text of the gradebook file, for a class that came from a platform or has its roster.
pub(super) fn write(
    assignment: &Assignment,
    roster: Option<&Roster>,
    class: &[(&Student, &Graded)],
) -> Option<(&'static str, String)> {
    let roster = roster.filter(|roster| roster.platform.is_some());
    let of_zip = || class.iter().find_map(|(student, _)| Some(student.platform.as_ref()?.0));
    Some(match roster.and_then(|roster| roster.platform).or_else(of_zip)? {
        Platform::Canvas => ("canvas.csv", table::write(canvas(assignment, roster, class), b',')),
        Platform::Moodle => ("moodle.csv", table::write(moodle(assignment, roster, class), b',')),
    })
}

fn strings<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).to_vec()
}

/// Only this assignment's column is written, so that importing it changes no other grade.
fn canvas(assignment: &Assignment, roster: Option<&Roster>, class: &[(&Student, &Graded)]) -> Vec<Vec<String>> {
    let mut header = roster.map_or_else(|| strings(["Student", "ID", "Section"]), |roster| roster.rows[0].clone());
    let width = header.iter().position(|cell| plain(cell) == "section").map_or(header.len(), |section| section + 1);
    let is_ours =
        |cell: &&String| cell.rsplit_once(" (").is_some_and(|(title, _)| plain(title) == plain(&assignment.title));
    let column = header[width..].iter().find(is_ours).unwrap_or(&assignment.title).clone();
    header.truncate(width);
    let row = |mut cells: Vec<String>, last: String| {
        cells.resize(width, String::new());
        cells.push(last);
        cells
    };
    let mut rows = vec![row(header, column), row(strings(["    Points Possible"]), assignment.points().to_string())];
    for (student, graded) in class {
        let cells = match (roster.zip(student.roster_row), &student.platform) {
            (Some((roster, row)), _) => roster.rows[row].clone(),
            (None, Some((Platform::Canvas, id))) => strings([&student.name, id]),
            _ => continue,
        };
        rows.push(row(cells, graded.total.to_string()));
    }
    rows
}

/// The downloaded worksheet with its grades filled in, and all else as it was.
fn moodle(assignment: &Assignment, roster: Option<&Roster>, class: &[(&Student, &Graded)]) -> Vec<Vec<String>> {
    let Some((roster, column)) = roster.and_then(|roster| Some((roster, roster.grade_column()?))) else {
        let row = |(student, graded): &(&Student, &Graded)| {
            let (_, id) = student.platform.as_ref()?;
            Some(strings([&format!("Participant {id}"), &student.name, &graded.total.to_string(), "-"]))
        };
        let header = strings(["Identifier", "Full name", "Grade", "Last modified (grade)"]);
        return [header].into_iter().chain(class.iter().filter_map(row)).collect();
    };
    let mut rows = roster.rows.clone();
    let maximum_column = rows[0].iter().position(|cell| plain(cell) == "maximumgrade").unwrap_or(column + 1);
    for (student, graded) in class {
        let Some(row) = student.roster_row.map(|row| &mut rows[row]) else { continue };
        row.resize(row.len().max(column + 1), String::new());
        let maximum = row.get(maximum_column).cloned().unwrap_or_default();
        // Moodle skips a grade above its own maximum, which is 100 unless it was changed.
        let grade = match table::number(&maximum).filter(|_| assignment.points() > 0.0) {
            Some(maximum) => rounded(graded.total / assignment.points() * maximum).min(maximum),
            None => graded.total,
        };
        row[column] = format!("{grade:.2}").replace('.', if maximum.contains(',') { "," } else { "." });
    }
    rows
}
