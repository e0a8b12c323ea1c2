//! Points that a person has set, which every later run keeps.

use bigstep_semantics::{Diagnostic, DiagnosticKind, Span, excerpt};
use rustc_hash::FxHashMap;

use super::names::{ProblemNames, student_key};
use super::table;
use crate::Assignment;

const COLUMNS: [&str; 4] = ["student", "problem", "points", "comment"];

/// The rows of `overrides.csv`. Of two for one student and problem, the later holds.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    pub(super) rows: Vec<Override>,
}

#[derive(Clone, Debug)]
pub(super) struct Override {
    pub student: String,
    /// `None` for the total.
    pub problem: Option<usize>,
    pub points: f64,
    pub comment: String,
}

fn error_at(text: &str, line: u64, message: String, hint: &str) -> Diagnostic {
    let lines = text.lines().skip((line as usize).saturating_sub(1));
    let span = lines.into_iter().find(|line| !line.is_empty()).map_or_else(Span::default, |line| Span::of(line, text));
    Diagnostic::new(DiagnosticKind::Invalid, span, message).with_hint(hint)
}

impl Overrides {
    /// Reads `overrides.csv`, whose rows are `student,problem,points,comment`.
    pub fn parse(text: &str, assignment: &Assignment) -> Result<Overrides, Diagnostic> {
        let problems = ProblemNames::new(assignment);
        let mut rows = Vec::new();
        for (line, cells) in table::read(text).0 {
            let cell = |column: usize| cells.get(column).map_or("", |cell| table::unguarded(cell).trim());
            if cell(0).starts_with('#') && cells.len() < 3
                || (0..3).all(|at| cell(at).eq_ignore_ascii_case(COLUMNS[at]))
            {
                continue;
            }
            let problem = problems.exactly(cell(1));
            if problem.is_none() && !cell(1).eq_ignore_ascii_case("total") {
                let message = format!("there is no problem `{}`", excerpt(cell(1)));
                let hint = "a row is student,problem,points,comment, with a problem's id or `total`";
                return Err(error_at(text, line, message, hint));
            }
            let points = points(cell(2)).ok_or_else(|| {
                let message = format!("`{}` is not a number of points", excerpt(cell(2)));
                error_at(text, line, message, "give the points earned, from 0 up")
            })?;
            let comment = (3..cells.len()).map(cell).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(", ");
            rows.push(Override { student: cell(0).into(), problem, points: crate::marks::rounded(points), comment });
        }
        Ok(Overrides { rows })
    }

    /// The text of `overrides.csv` with a row added for each cell of `grades.csv` that is no longer as it was
    /// written. An empty file gains its header. Errors point into `edited`.
    pub fn adopt(file: &str, written: &str, edited: &str) -> Result<String, Diagnostic> {
        let added = changed_cells(written, edited)?;
        if file.trim().is_empty() {
            return Ok(table::write([COLUMNS.map(String::from).to_vec()].into_iter().chain(added), b','));
        }
        let line_end = if file.ends_with('\n') || added.is_empty() { "" } else { "\n" };
        Ok(format!("{file}{line_end}{}", table::write(added, table::read(file).1)))
    }
}

/// A row of `overrides.csv` for each cell that differs between two texts of `grades.csv`.
fn changed_cells(written: &str, edited: &str) -> Result<Vec<Vec<String>>, Diagnostic> {
    let (written, now) = (table::read(written).0, table::read(edited).0);
    let ([(_, old_header), old_rows @ ..], [(_, header), rows @ ..]) = (&written[..], &now[..]) else {
        return Ok(Vec::new());
    };
    // A spreadsheet may have sorted the rows, and dropped the zeros that start an id.
    let key = |cell: &str| student_key(table::unguarded(cell)).trim_start_matches('0').to_owned();
    let exact: FxHashMap<_, _> = old_rows.iter().map(|(_, row)| (&row[0], row)).collect();
    let loose: FxHashMap<_, _> = old_rows.iter().map(|(_, row)| (key(&row[0]), row)).collect();
    let mut changed = Vec::new();
    for (line, row) in rows {
        let Some(old) = exact.get(&row[0]).or_else(|| loose.get(&key(&row[0]))) else { continue };
        let cell_under = |column: &String| row.get(header.iter().position(|name| name == column)?);
        let mut sum_changed = 0.0;
        for (column, was) in old_header.iter().zip(old.iter()).skip(1) {
            let Some(cell) = cell_under(column) else { continue };
            let points = points(cell).ok_or_else(|| {
                let message = format!("`{}` was typed here, and is not a number of points", excerpt(cell));
                error_at(edited, *line, message, "correct it, or delete the file to drop its changes")
            })?;
            let change = points - table::number(was).unwrap_or(0.0);
            let follows = column == "total" && (change - sum_changed).abs() < 0.005;
            sum_changed += change;
            if change.abs() >= 0.005 && !follows {
                changed.push(vec![table::unguarded(&old[0]).into(), column.clone(), points.to_string(), String::new()]);
            }
        }
    }
    Ok(changed)
}

fn points(cell: &str) -> Option<f64> {
    table::number(cell).filter(|&points| points >= 0.0)
}
