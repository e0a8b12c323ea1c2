//! Assignments, partial credit, generated exercises, and the files of course platforms.
//!
//! ```
//! use bigstep_grading::Grader;
//!
//! let assignment = r#"Assignment(title: "Quiz", language: "simp", problems: [
//!     Problem(id: "p1", points: 4, task: Evaluate(goal: "x := 1; y := x + 1")),
//! ])"#;
//! let grader = Grader::load(assignment, &|_| Err("there are no other files".into())).unwrap();
//! assert_eq!(grader.mark(0, None, "{x -> 1, y -> 2}").points, 4.0);
//! assert_eq!(grader.mark(0, None, "{x -> 1, y -> 1}").points, 2.0);
//! ```
//!
//! A [`Grader`] also writes handouts and the packages of course platforms. A [`Class`] grades a folder or a zip of
//! [`Uploads`], and an [`Exercise`] generates a problem with a variant for each student.

mod assignment;
mod class;
mod error;
mod exercise;
mod grader;
mod hash;
mod load;
mod marks;
mod output_file;
mod platform;
mod scoring;
mod solver;
mod task;
mod templates;

pub use assignment::{Assignment, Feedback, Problem};
pub use class::{Class, Entry, EntryKind, Graded, Overrides, Roster, Summary, Uploads, Zip};
pub use error::FileError;
pub use exercise::{Exercise, ExerciseError, Recipe, TaskKind, similar_goal};
pub use grader::Grader;
pub use load::{AssignmentError, LoadOptions, ReadFile};
pub use marks::{Deduction, Marks};
pub use output_file::OutputFile;
pub use platform::PACKED_ASSIGNMENT;
pub use solver::ClassSolver;
pub use task::{Statement, Task};
