//! A checked assignment, which poses its problems and marks answers.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use bigstep_semantics::Language;

use crate::class::names::student_key;
use crate::marks::{NO_ANSWER, UNREADABLE_FILE};
use crate::solver::Spent;
use crate::task::{Assessment, Question, Setting, spoken_lines};
use crate::{Assignment, ClassSolver, Marks, Statement};

/// The largest answer that is read, in bytes.
pub(crate) const MAX_ANSWER_BYTES: usize = 1 << 20;

/// An assignment in which every task is known to be sound. One may be shared between threads.
///
/// Problems are named by their place in [`Assignment::problems`]; a place past the end is a panic.
/// Students are named by their id, and one who has no variant gets the problem's own task.
pub struct Grader {
    pub(crate) assignment: Assignment,
    /// By problem.
    pub(crate) posed: Vec<Posed>,
    pub(crate) source: String,
    /// The other files that it was loaded from, by the names that it calls them.
    pub(crate) files: BTreeMap<String, String>,
    pub(crate) solver: Option<ClassSolver>,
}

pub(crate) struct Posed {
    pub setting: Arc<Setting>,
    pub common: Box<dyn Question>,
    /// By [`student_key`].
    pub variants: BTreeMap<String, Variant>,
}

pub(crate) struct Variant {
    pub student: String,
    pub question: Box<dyn Question>,
}

impl Posed {
    pub fn question(&self, student: Option<&str>) -> &dyn Question {
        let variant = student.and_then(|student| self.variants.get(&student_key(student)));
        variant.map_or(&*self.common, |variant| &*variant.question)
    }
}

impl Grader {
    /// What the file says.
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// The language of a problem.
    pub fn language(&self, problem: usize) -> &Language {
        &self.posed[problem].setting.language
    }

    /// A problem as it is put to a student.
    pub fn statement(&self, problem: usize, student: Option<&str>) -> Statement {
        self.posed[problem].question(student).statement()
    }

    /// An answer that earns full marks, if one is known.
    pub fn key(&self, problem: usize, student: Option<&str>) -> Option<String> {
        self.posed[problem].question(student).key()
    }

    /// Marks an answer, and draws it. One of more than 1 MiB is not read.
    pub fn mark(&self, problem: usize, student: Option<&str>, answer: &str) -> Marks {
        self.marks(problem, self.assess(problem, student, answer, true))
    }

    pub(crate) fn marks(&self, problem: usize, assessment: Assessment) -> Marks {
        Marks::new(assessment, self.assignment.problems[problem].points, self.posed[problem].setting.feedback)
    }

    /// Whether `answer` is empty, or still the starter.
    pub(crate) fn is_blank(&self, problem: usize, student: Option<&str>, answer: &str) -> bool {
        let starter = self.statement(problem, student).starter;
        let words = |text| spoken_lines(text).map(|(_, line)| line);
        words(answer).next().is_none() || words(answer).eq(words(&starter))
    }

    pub(crate) fn assess(&self, problem: usize, student: Option<&str>, answer: &str, draw: bool) -> Assessment {
        self.assess_charging(problem, student, answer, draw, &Spent::default())
    }

    /// Answers that are charged to one `spent` share one allowance of the solver's time.
    pub(crate) fn assess_charging(
        &self,
        problem: usize,
        student: Option<&str>,
        answer: &str,
        draw: bool,
        spent: &Spent,
    ) -> Assessment {
        if answer.len() > MAX_ANSWER_BYTES {
            return Assessment::zero(UNREADABLE_FILE, "The answer is larger than 1 MiB.").flagged("larger than 1 MiB");
        }
        if self.is_blank(problem, student, answer) {
            return Assessment::zero(NO_ANSWER, "The answer is empty, or is still the starter text.");
        }
        let (question, prefix) = (self.posed[problem].question(student), format!("problem{problem}"));
        let mut setting = Cow::Borrowed(&*self.posed[problem].setting);
        if let Some(solver) = self.solver.as_ref().filter(|_| setting.needs_solver()) {
            // A language remembers what its solver said, and no other answer may be told that the time is used up.
            setting.to_mut().language =
                Arc::new(Language::clone(&setting.language).with_solver(solver.charging(spent)));
        }
        // A fault in bigstep that one answer sets off must not cost the class its grades.
        catch_unwind(AssertUnwindSafe(|| question.judge(&setting, answer, draw.then_some(&prefix)))).unwrap_or_else(
            |_| {
                Assessment::zero(UNREADABLE_FILE, "The grader failed on this answer. A person must grade it.")
                    .flagged("bigstep failed on this answer: grade it by hand")
            },
        )
    }
}
