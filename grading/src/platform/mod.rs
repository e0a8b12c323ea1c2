//! Packages that make a course platform grade each submission as it arrives.
//!
//! A package holds a static `bigstep`, a script that runs `bigstep autograde`, and the assignment with its files.

mod gradescope;
mod prairielearn;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::assignment::FORMAT_VERSION;
use crate::class::Work;
use crate::{AssignmentError, Feedback, FileError, Grader, LoadOptions, OutputFile};

/// The name of the assignment in a package.
pub const PACKED_ASSIGNMENT: &str = "assignment.json";
/// Platforms refuse large results, and nobody reads them.
const MAX_OUTPUT_BYTES: usize = 20_000;

/// The files are kept by the names that the assignment calls them, which may hold `..`.
#[derive(Serialize, Deserialize)]
struct Packed {
    version: u32,
    assignment: String,
    files: BTreeMap<String, String>,
    /// The ids of the problems that are graded.
    problems: Vec<String>,
}

impl Grader {
    /// Reads the [`PACKED_ASSIGNMENT`] of a package.
    pub fn unpack(text: &str, options: &LoadOptions) -> Result<Grader, FileError> {
        let packed: Packed = serde_json::from_str(text).map_err(|error| FileError(error.to_string()))?;
        if packed.version != FORMAT_VERSION {
            return Err(FileError(format!("it has format version {}", packed.version)));
        }
        let read = |name: &str| packed.files.get(name).cloned().ok_or_else(|| "it was not packed".to_owned());
        let first = |errors: Vec<AssignmentError>| FileError(errors.iter().take(1).map(ToString::to_string).collect());
        Grader::load_with(&packed.assignment, &read, options).map_err(first)?.only(&packed.problems)
    }

    /// The same assignment with these problems alone.
    pub fn only(mut self, ids: &[String]) -> Result<Grader, FileError> {
        if let Some(unknown) = ids.iter().find(|id| self.assignment.problems.iter().all(|problem| problem.id != **id)) {
            return Err(FileError(format!("the assignment has no problem `{}`", bigstep_semantics::excerpt(unknown))));
        }
        if ids.is_empty() {
            return Err(FileError("no problem is chosen".into()));
        }
        let pairs = std::mem::take(&mut self.assignment.problems).into_iter().zip(self.posed);
        (self.assignment.problems, self.posed) = pairs.filter(|(problem, _)| ids.contains(&problem.id)).unzip();
        Ok(self)
    }

    /// Whether some side condition is a claim that takes z3 to decide.
    pub fn needs_solver(&self) -> bool {
        self.posed.iter().any(|posed| posed.setting.needs_solver())
    }

    /// The assignment and the binary, in `folder`.
    fn package(&self, folder: &str, binary: &[u8]) -> Result<Vec<OutputFile>, FileError> {
        check_static(binary).map_err(|why| FileError(why.into()))?;
        let packed = Packed {
            version: FORMAT_VERSION,
            assignment: self.source.clone(),
            files: self.files.clone(),
            problems: self.assignment.problems.iter().map(|problem| problem.id.clone()).collect(),
        };
        Ok(vec![
            OutputFile::new(format!("{folder}{PACKED_ASSIGNMENT}"), json(&packed)),
            program(format!("{folder}bigstep"), binary),
        ])
    }
}

fn program(path: impl Into<String>, bytes: impl Into<Vec<u8>>) -> OutputFile {
    OutputFile { is_executable: true, ..OutputFile::new(path, bytes) }
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("plain data always serializes") + "\n"
}

fn shortened(mut text: String) -> String {
    if let Some(cut) = (MAX_OUTPUT_BYTES..text.len()).find(|&at| text.is_char_boundary(at)) {
        text.replace_range(cut.., "…\n");
    }
    text
}

/// What a student is told about one problem.
fn problem_output(grader: &Grader, work: &Work, problem: usize) -> String {
    let marked = &work.problems[problem];
    let key =
        (marked.marks.feedback >= Feedback::Solution).then(|| grader.key(problem, marked.variant.as_deref())).flatten();
    shortened(marked.marks.text() + &key.map(|key| format!("\nA solution:\n{key}")).unwrap_or_default())
}

/// What a student is told about the files that were not graded.
fn files_output(work: &Work) -> String {
    shortened(work.notes.iter().map(|note| format!("{}: {}.\n", note.about, note.text)).collect())
}

/// Whether `binary` is a 64-bit Linux program that needs no libraries: one that names no interpreter.
fn check_static(binary: &[u8]) -> Result<(), &'static str> {
    const INTERPRETER: usize = 3;
    let number = |at: usize, bytes: usize| {
        let field = binary.get(at..at.checked_add(bytes)?)?;
        Some(field.iter().rev().fold(0, |number: usize, &byte| number << 8 | usize::from(byte)))
    };
    let kinds = || -> Option<Vec<usize>> {
        let (start, size, count) = (number(0x20, 8)?, number(0x36, 2)?, number(0x38, 2)?);
        (0..count).map(|header| number(start.checked_add(header * size)?, 4)).collect()
    };
    match kinds().filter(|kinds| binary.starts_with(b"\x7fELF\x02\x01") && !kinds.is_empty()) {
        None => Err("it is not a program for 64-bit Linux"),
        Some(kinds) if kinds.contains(&INTERPRETER) => Err("it is not static: it needs this machine's libraries"),
        Some(_) => Ok(()),
    }
}
