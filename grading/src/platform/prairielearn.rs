//! A PrairieLearn question with an external grader.

use serde_json::{Value, json};

use super::{files_output, json, problem_output, program};
use crate::class::{Student, Work};
use crate::hash::stable_hash;
use crate::marks::{NO_ANSWER, UNREADABLE_FILE};
use crate::templates::{escaped, prose};
use crate::{FileError, Grader, OutputFile, Uploads};

/// PrairieLearn draws a variant at random, and the page holds them all.
const MAX_VARIANTS: usize = 50;

impl Grader {
    /// The students whose variants the question draws from. The first, `None`, is the common task.
    fn drawn_variants(&self) -> Vec<Option<&str>> {
        let students = self.assignment.problems.iter().flat_map(|problem| problem.variants.keys());
        let students: std::collections::BTreeSet<&str> = students.map(String::as_str).collect();
        [None].into_iter().chain(students.into_iter().map(Some)).take(MAX_VARIANTS).collect()
    }

    /// The files of a question's folder, or why `binary` cannot run there. `image` is the Docker image to run in.
    pub fn prairielearn_question(&self, binary: &[u8], image: &str) -> Result<Vec<OutputFile>, FileError> {
        let variants = self.drawn_variants();
        let info = json!({
            "uuid": self.uuid(),
            "title": self.assignment.title,
            "topic": "Semantics",
            "type": "v3",
            "singleVariant": variants.len() == 1,
            "gradingMethod": "External",
            "externalGradingOptions": {"image": image, "entrypoint": "/grade/tests/run.sh", "timeout": 60},
        });
        let mut page = String::new();
        for (number, &student) in variants.iter().enumerate() {
            let problems: String = (0..self.posed.len()).map(|problem| self.editor(problem, student)).collect();
            page += &match variants.len() {
                1 => problems,
                _ => format!("{{{{#params.variant_{number}}}}}\n{problems}{{{{/params.variant_{number}}}}}\n"),
            };
        }
        page += include_str!("../../templates/prairielearn/results.html");
        let mut files = self.package("tests/", binary)?;
        files.extend([
            OutputFile::new("info.json", json(&info)),
            OutputFile::new("question.html", page),
            program("tests/run.sh", include_str!("../../templates/prairielearn/run.sh")),
        ]);
        let server = include_str!("../../templates/prairielearn/server.py");
        files.push(OutputFile::new(
            "server.py",
            server.replace("VARIANTS = 1", &format!("VARIANTS = {}", variants.len())),
        ));
        Ok(files)
    }

    /// The same for each run, so that writing the question again keeps its history.
    fn uuid(&self) -> String {
        let ids: Vec<&str> = self.assignment.problems.iter().map(|problem| problem.id.as_str()).collect();
        let [high, low] =
            [0, 1].map(|half| stable_hash(half, &format!("{}\n{}", self.assignment.title, ids.join("\n"))));
        let hex = format!("{high:016x}{low:016x}");
        format!("{}-{}-4{}-8{}-{}", &hex[..8], &hex[8..12], &hex[13..16], &hex[17..20], &hex[20..])
    }

    fn editor(&self, number: usize, student: Option<&str>) -> String {
        let (problem, statement) = (&self.assignment.problems[number], self.statement(number, student));
        let (id, text, prompt) = (escaped(&problem.id), prose(&problem.text), prose(&statement.prompt));
        let (given, starter) = (escaped(&statement.given), escaped(&statement.starter));
        format!(
            "<pl-question-panel>\n<h3>{id}</h3>\n<p>{text} {prompt}</p>\n<pre>{given}</pre>\n\
             <pl-file-editor file-name=\"{id}.drv\" min-lines=\"8\" allow-blank=\"true\">{starter}</pl-file-editor>\n\
             </pl-question-panel>\n"
        )
    }

    /// The text of `results.json` for one submission. `data` is that of `data.json`.
    pub fn prairielearn_results(&self, submission: &dyn Uploads, data: &str) -> String {
        let data: Value = serde_json::from_str(data).unwrap_or_default();
        let variant = data["params"]["variant"].as_u64().unwrap_or(0) as usize;
        let student = self.drawn_variants().get(variant).copied().flatten();
        let student =
            Student::owning(submission, student.into_iter().map(String::from).collect()).without_other_variants();
        let work = Work::grade(self, submission, &student, false);
        let unread = |marked: &crate::class::Marked| {
            let first = marked.marks.deductions.first()?;
            [NO_ANSWER, UNREADABLE_FILE].contains(&first.topic.as_str()).then(|| first.reason.clone())
        };
        // Handing in nothing costs no attempt.
        if let Some(reasons) = work.problems.iter().map(unread).collect::<Option<Vec<String>>>() {
            return json(&json!({"gradable": false, "format_errors": reasons, "output": files_output(&work)}));
        }
        let test = |(number, problem): (usize, &crate::Problem)| {
            let marks = &work.problems[number].marks;
            let output = problem_output(self, &work, number);
            json!({"name": problem.id, "points": marks.points, "max_points": marks.out_of, "output": output})
        };
        let sum = |of: fn(&crate::Marks) -> f64| work.problems.iter().map(|marked| of(&marked.marks)).sum::<f64>();
        json(&json!({
            "gradable": true,
            "score": (sum(|marks| marks.points) / sum(|marks| marks.out_of).max(0.01)).clamp(0.0, 1.0),
            "output": files_output(&work),
            "tests": self.assignment.problems.iter().enumerate().map(test).collect::<Vec<Value>>(),
        }))
    }
}
