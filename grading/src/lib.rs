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

mod assignment;
mod class;
mod exercise;
mod grader;
mod grammar_tasks;
mod load;
mod marks;
mod platform;
mod scoring;
mod task;
mod templates;

pub use assignment::{Assignment, FORMAT_VERSION, Feedback, Problem};
pub use class::{Class, Entry, EntryKind, Graded, OutputFile, Overrides, Roster, Summary, Uploads, Zip};
pub use exercise::{Exercise, ExerciseError, MAX_EXERCISE_SIZE, Recipe, TaskKind, similar_goal};
pub use grader::{Grader, MAX_ANSWER_BYTES};
pub use load::{AssignmentError, ReadFile};
pub use marks::{Deduction, Marks};
pub use platform::PACKED_ASSIGNMENT;
pub use task::{Statement, Task};

/// A number from a seed and a text that is the same on every machine and in every version: FNV-1a, then a mix.
fn stable_hash(seed: u64, text: &str) -> u64 {
    let bytes = seed.to_le_bytes().into_iter().chain(text.bytes());
    let hash =
        bytes.fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    let hash = (hash ^ hash >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    hash ^ hash >> 27
}
