//! An assignment as the page offers it: its statements, and neither keys nor marks.

use bigstep_grading::{Grader, Statement, Task};
use serde::Serialize;

#[derive(Serialize)]
pub struct Assignment {
    title: String,
    problems: Vec<Problem>,
}

/// How a problem is answered on the page.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    /// A derivation of the given goal, built or typed.
    Goal,
    /// The given derivation, completed.
    Tree,
    /// A text that only `grade` judges.
    Answer,
}

#[derive(Serialize)]
struct Problem {
    id: String,
    points: f64,
    text: String,
    kind: Kind,
    language: String,
    labels_required: bool,
    conditions_required: bool,
    #[serde(flatten)]
    statement: Statement,
}

impl Assignment {
    /// `languages` has the name by which the server offers each problem's language.
    pub fn new(grader: &Grader, student: Option<&str>, languages: Vec<String>) -> Assignment {
        let assignment = grader.assignment();
        let problems = assignment.problems.iter().zip(languages).enumerate().map(|(place, (problem, language))| {
            let variant = problem.variants.iter().find(|(id, _)| Some(id.as_str()) == student);
            Problem {
                id: problem.id.clone(),
                points: problem.points,
                text: problem.text.clone(),
                kind: match variant.map_or(&problem.task, |(_, task)| task) {
                    Task::Derive { .. } => Kind::Goal,
                    Task::FillIn { .. } => Kind::Tree,
                    _ => Kind::Answer,
                },
                language,
                labels_required: problem.labels_required.unwrap_or(assignment.labels_required),
                conditions_required: problem.side_conditions_required.unwrap_or(assignment.side_conditions_required),
                statement: grader.statement(place, student),
            }
        });
        Assignment { title: assignment.title.clone(), problems: problems.collect() }
    }
}
