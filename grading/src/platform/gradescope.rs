//! A Gradescope autograder.

use std::io::{Cursor, Write};

use serde_json::{Value, json};
use zip::write::SimpleFileOptions;

use super::{files_output, json, problem_output, program};
use crate::class::{Student, Work};
use crate::marks::rounded;
use crate::{FileError, Grader, Uploads};

impl Grader {
    /// The zip to upload as an autograder, or why `binary` cannot run there.
    pub fn gradescope_autograder(&self, binary: &[u8]) -> Result<Vec<u8>, FileError> {
        let mut files = self.package("", binary)?;
        let solver = if self.needs_solver() { "apt-get update\napt-get install -y z3\n" } else { "" };
        files.push(program("setup.sh", [include_str!("../../templates/gradescope/setup.sh"), solver].concat()));
        files.push(program("run_autograder", include_str!("../../templates/gradescope/run_autograder")));
        let write = || -> zip::result::ZipResult<Vec<u8>> {
            let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
            for file in files {
                let mode = if file.is_executable { 0o755 } else { 0o644 };
                zip.start_file(
                    file.path,
                    SimpleFileOptions::default().unix_permissions(mode).compression_level(Some(2)),
                )?;
                zip.write_all(&file.bytes)?;
            }
            Ok(zip.finish()?.into_inner())
        };
        write().map_err(|error| FileError(format!("it cannot be packed: {error}")))
    }

    /// The text of `results.json` for one submission. `metadata` is that of `submission_metadata.json`.
    pub fn gradescope_results(&self, submission: &dyn Uploads, metadata: &str) -> String {
        let metadata: Value = serde_json::from_str(metadata).unwrap_or_default();
        let users = metadata["users"].as_array().into_iter().flatten();
        let ids = users.flat_map(|user| ["email", "sid", "name"].map(|field| &user[field])).filter_map(|id| match id {
            Value::String(id) => Some(id.clone()),
            Value::Number(id) => Some(id.to_string()),
            _ => None,
        });
        let work = Work::grade(self, submission, &Student::owning(submission, ids.collect()), false);
        let test = |(number, problem): (usize, &crate::Problem)| {
            let marks = &work.problems[number].marks;
            json!({
                "name": problem.id,
                "number": (number + 1).to_string(),
                "score": marks.points,
                "max_score": marks.out_of,
                "status": if marks.deductions.is_empty() { "passed" } else { "failed" },
                "output": problem_output(self, &work, number),
                "output_format": "text",
                "visibility": "visible",
                "extra_data": {"attention": marks.attention},
            })
        };
        // Gradescope's default format would read `x < y` as HTML.
        json(&json!({
            "score": rounded(work.problems.iter().map(|marked| marked.marks.points).sum()),
            "output": files_output(&work),
            "output_format": "text",
            "test_output_format": "text",
            "test_name_format": "text",
            "stdout_visibility": "hidden",
            "tests": self.assignment.problems.iter().enumerate().map(test).collect::<Vec<Value>>(),
        }))
    }
}
