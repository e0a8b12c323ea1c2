//! A student's feedback page, and the instructor's page about the class.

use std::collections::BTreeMap;

use bigstep_semantics::printable;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Graded, Note, Student, Work};
use crate::marks::{NO_ANSWER, rounded};
use crate::templates::{STYLE, fill, prose};
use crate::{Assignment, Feedback, Grader};

/// How much of an answer is copied onto its page.
const MAX_LISTED_LINES: usize = 400;
const MAX_LISTED_COLUMNS: usize = 400;
const MAX_COMMON_MISTAKES: usize = 15;
const BINS: usize = 10;

#[derive(Serialize)]
struct Listing {
    /// The number of the first line.
    first: usize,
    /// Each line, and whether points were lost on it.
    lines: Vec<(String, bool)>,
    left_out: usize,
}

fn listing(text: &str, marked: &[usize]) -> Listing {
    let mut lines = (1..).zip(text.trim_end().lines()).skip_while(|(_, line)| line.trim().is_empty()).peekable();
    let first = lines.peek().map_or(1, |&(number, _)| number);
    let shown = |(number, line): (usize, &str)| {
        let cut = line.char_indices().nth(MAX_LISTED_COLUMNS).map(|(at, _)| format!("{}…", &line[..at]));
        (printable(cut.as_deref().unwrap_or(line)), marked.contains(&number))
    };
    Listing { first, lines: lines.by_ref().take(MAX_LISTED_LINES).map(shown).collect(), left_out: lines.count() }
}

pub(super) fn feedback(grader: &Grader, student: &Student, work: &Work, graded: &Graded) -> String {
    let assignment = &grader.assignment;
    let comment =
        |problem| student.overrides.iter().rfind(|row| row.problem == problem).map(|row| printable(&row.comment));
    let problem = |(number, marked): (usize, &super::work::Marked)| {
        let (marks, variant) = (&marked.marks, marked.variant.as_deref());
        let statement = grader.statement(number, variant);
        let deductions = marks.shown_deductions();
        let lines: Vec<usize> = deductions.iter().filter_map(|deduction| deduction.line).collect();
        let text = marked.answer.as_ref().and_then(|answer| answer.text.as_ref().ok());
        let deductions = deductions
            .iter()
            .map(|one| json!({"points": one.points.to_string(), "line": one.line, "reason": prose(&one.reason)}));
        json!({
            "id": assignment.problems[number].id,
            "points": graded.points[number].to_string(),
            "computed": marks.points.to_string(),
            "out_of": marks.out_of.to_string(),
            "is_full": graded.points[number] >= marks.out_of,
            "is_overridden": comment(Some(number)).is_some(),
            "comment": comment(Some(number)),
            "text": prose(&assignment.problems[number].text),
            "prompt": prose(&statement.prompt),
            "given": printable(&statement.given),
            "deductions": deductions.collect::<Vec<Value>>(),
            "figure": marks.figure,
            "file": marked.answer.as_ref().map(|answer| Note::new(&answer.file, "").about),
            "listing": text.map(|text| listing(text, &lines)).filter(|listing| !listing.lines.is_empty()),
            "key": (marks.feedback >= Feedback::Solution).then(|| grader.key(number, variant)),
        })
    };
    let has_figure = work.problems.iter().any(|marked| marked.marks.figure.is_some());
    let notes = work.notes.iter().map(|note| json!({"about": note.about, "text": prose(&note.text)}));
    let variables = json!({
        "title": printable(&assignment.title),
        "style": STYLE,
        "figure_style": if has_figure { bigstep_reports::STYLE } else { "" },
        "student": printable(if student.name.is_empty() { &student.id } else { &student.name }),
        "total": graded.total.to_string(),
        "out_of": assignment.points().to_string(),
        "is_overridden": comment(None).is_some(),
        "comment": comment(None),
        "is_late": student.is_late,
        "problems": work.problems.iter().enumerate().map(problem).collect::<Vec<Value>>(),
        "notes": notes.collect::<Vec<Value>>(),
    });
    fill("feedback.html", &variables)
}

/// The address of a student's page, from the index.
fn link(student: &Student) -> String {
    let encode = |byte: u8| match byte {
        b'-' | b'_' | b'.' | b'@' => char::from(byte).to_string(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("feedback/{}.html", student.page.bytes().map(encode).collect::<String>())
}

fn statistics(name: &str, out_of: f64, mut points: Vec<f64>) -> Value {
    points.sort_by(f64::total_cmp);
    let count = points.len().max(1);
    let middle = |at: usize| points.get(at).copied().unwrap_or(0.0);
    json!({
        "name": name,
        "out_of": out_of.to_string(),
        "mean": rounded(points.iter().sum::<f64>() / count as f64).to_string(),
        "median": rounded((middle((count - 1) / 2) + middle(count / 2)) / 2.0).to_string(),
        "full": points.iter().filter(|&&points| points >= out_of).count(),
        "none": points.iter().filter(|&&points| points == 0.0).count(),
    })
}

fn distribution(out_of: f64, class: &[(&Student, &Graded)]) -> Vec<Value> {
    let mut counts = [0_usize; BINS];
    for (_, graded) in class {
        counts[((graded.total * BINS as f64 / out_of.max(0.01) + 1e-9) as usize).min(BINS - 1)] += 1;
    }
    let tallest = counts.iter().copied().max().unwrap_or(0).max(1);
    let bin = |(bin, &count): (usize, &usize)| {
        let (from, to) = (bin * 100 / BINS, (bin + 1) * 100 / BINS - usize::from(bin + 1 < BINS));
        json!({"range": format!("{from}–{to}%"), "count": count, "width": count * 100 / tallest})
    };
    counts.iter().enumerate().rev().map(bin).collect()
}

fn common_mistakes(assignment: &Assignment, class: &[(&Student, &Graded)]) -> Vec<Value> {
    // By problem and topic: how many students, how many points, and the first student.
    let mut tally: BTreeMap<&(usize, String), (usize, f64, &Student)> = BTreeMap::new();
    for &(student, graded) in class {
        for (mistake, points) in graded.mistakes.iter().filter(|((_, topic), _)| topic != NO_ANSWER) {
            let (students, lost, _) = tally.entry(mistake).or_insert((0, 0.0, student));
            (*students, *lost) = (*students + 1, *lost + points);
        }
    }
    let mut tally: Vec<_> = tally.into_iter().collect();
    tally.sort_by_key(|(_, (students, ..))| std::cmp::Reverse(*students));
    let row = |((problem, topic), (students, lost, first)): (&(usize, String), (usize, f64, &Student))| {
        json!({
            "problem": assignment.problems[*problem].id,
            "topic": printable(topic),
            "students": students,
            "lost": rounded(lost / students as f64).to_string(),
            "example": printable(&first.id),
            "link": link(first),
        })
    };
    tally.into_iter().take(MAX_COMMON_MISTAKES).map(row).collect()
}

pub(super) fn index(
    assignment: &Assignment,
    class: &[(&Student, &Graded)],
    notes: &[(Option<&Student>, &Note)],
    debris: usize,
) -> String {
    let of_problem = |(number, problem): (usize, &crate::Problem)| {
        statistics(&problem.id, problem.points, class.iter().map(|(_, graded)| graded.points[number]).collect())
    };
    let totals = statistics("total", assignment.points(), class.iter().map(|(_, graded)| graded.total).collect());
    let notes_that_are = |routine: bool| -> Vec<Value> {
        let row = |(student, note): &(Option<&Student>, &Note)| {
            let id = student.map(|student| printable(&student.id));
            json!({"student": id, "link": student.map(link), "about": note.about, "text": prose(&note.text)})
        };
        notes.iter().filter(|(_, note)| note.is_routine == routine).map(row).collect()
    };
    let student = |(student, graded): &(&Student, &Graded)| {
        let points: Vec<String> = graded.points.iter().chain([&graded.total]).map(f64::to_string).collect();
        json!({"id": printable(&student.id), "name": printable(&student.name), "link": link(student), "points": points})
    };
    let variables = json!({
        "title": printable(&assignment.title),
        "style": STYLE,
        "figure_style": "",
        "distribution": distribution(assignment.points(), class),
        "statistics": assignment.problems.iter().enumerate().map(of_problem).chain([totals]).collect::<Vec<Value>>(),
        "mistakes": common_mistakes(assignment, class),
        "attention": notes_that_are(false),
        "routine": notes_that_are(true),
        "debris": debris,
        "students": class.iter().map(student).collect::<Vec<Value>>(),
    });
    fill("index.html", &variables)
}
