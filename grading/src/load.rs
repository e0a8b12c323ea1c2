//! Checks a whole assignment before anything is graded, and prepares its questions.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use bigstep_semantics::{
    BUILT_IN, Diagnostic, DiagnosticKind, Language, Span, TermLimits, built_in_source, excerpt, one_of,
};

use crate::class::names::{plain, student_key};
use crate::grader::{Grader, Posed, Variant};
use crate::task::{Flaw, Setting};
use crate::{Assignment, ClassSolver, Problem};

/// Gives the text of a file by its path from the assignment's folder, or says why it cannot.
pub type ReadFile<'a> = &'a dyn Fn(&str) -> Result<String, String>;

const MAX_POINTS: f64 = 1e6;
const MAX_WEIGHT: u32 = 1_000_000;
const MAX_ID_LENGTH: usize = 40;
const MAX_ERRORS: usize = 20;

/// What an assignment's languages are given. Start from [`LoadOptions::default`] and set fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The limits on numbers and terms.
    pub limits: TermLimits,
    /// What decides the claims in side conditions, such as Hoare logic's implications.
    pub solver: Option<ClassSolver>,
}

/// An error in an assignment, or in a file that it names.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{diagnostic}")]
#[non_exhaustive]
pub struct AssignmentError {
    /// What is wrong, and where.
    pub diagnostic: Diagnostic,
    /// The name and text of the file that it points into, if that is not the assignment.
    pub file: Option<(String, String)>,
}

impl Grader {
    /// Reads and checks the text of an assignment, and gives all that is wrong with it.
    pub fn load(text: &str, read: ReadFile) -> Result<Grader, Vec<AssignmentError>> {
        Grader::load_with(text, read, &LoadOptions::default())
    }

    /// Like [`Grader::load`], with other limits or a solver.
    pub fn load_with(text: &str, read: ReadFile, options: &LoadOptions) -> Result<Grader, Vec<AssignmentError>> {
        let assignment =
            Assignment::parse(text).map_err(|diagnostic| vec![AssignmentError { diagnostic, file: None }])?;
        let files = RefCell::new(BTreeMap::new());
        let read = |name: &str| read(name).inspect(|text| _ = files.borrow_mut().insert(name.to_owned(), text.clone()));
        let mut loader =
            Loader { text, read: &read, options, languages: BTreeMap::new(), errors: Vec::new(), start: 0 };
        if assignment.problems.is_empty() {
            loader.fail("problems", "the assignment has no problems", "add one: Problem(id: …, points: …, task: …)");
        }
        let mut posed = Vec::new();
        for (number, problem) in assignment.problems.iter().enumerate() {
            loader.enter(problem);
            loader.check_heading(problem, &assignment.problems[..number]);
            posed.extend(loader.pose(&assignment, problem));
        }
        loader.check_weights_are_used(&assignment);
        let mut errors = loader.errors;
        errors.truncate(MAX_ERRORS);
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(Grader { assignment, posed, source: text.into(), files: files.into_inner(), solver: options.solver.clone() })
    }
}

struct Loader<'a> {
    text: &'a str,
    read: ReadFile<'a>,
    options: &'a LoadOptions,
    /// `None` for one whose error has been reported.
    languages: BTreeMap<String, Option<Arc<Language>>>,
    errors: Vec<AssignmentError>,
    /// Where the id of the problem in hand stands. RON keeps no places, so they are found again by their text.
    start: usize,
}

impl Loader<'_> {
    fn enter(&mut self, problem: &Problem) {
        let quoted = format!("\"{}\"", problem.id);
        let is_id = |at: &usize| self.text[..*at].trim_end().trim_end_matches(':').trim_end().ends_with("id");
        let mut places = self.text[self.start..].match_indices(&quoted).map(|(at, _)| self.start + at);
        self.start = places.find(|at| *at > self.start && is_id(at)).unwrap_or(self.start);
    }

    fn find(&self, words: &str) -> Option<usize> {
        self.text[self.start..].find(words).map(|at| self.start + at).or_else(|| self.text[..self.start].rfind(words))
    }

    fn fail(&mut self, near: &str, message: impl Into<String>, hint: impl Into<String>) {
        let span = self.find(near).map_or(Span::new(self.start, self.start), |at| Span::new(at, at + near.len()));
        let diagnostic = Diagnostic::new(DiagnosticKind::Invalid, span, message).with_hint(hint);
        self.errors.push(AssignmentError { diagnostic, file: None });
    }

    fn check_heading(&mut self, problem: &Problem, earlier: &[Problem]) {
        let (id, quoted) = (excerpt(&problem.id), format!("\"{}\"", problem.id));
        let is_name = problem.id.starts_with(char::is_alphanumeric)
            && problem.id.len() <= MAX_ID_LENGTH
            && problem.id.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c));
        if !is_name {
            let hint = format!("it names a file: use up to {MAX_ID_LENGTH} letters, digits, `-`, `_` and `.`");
            self.fail(&quoted, format!("`{id}` cannot be a problem's id"), hint);
        } else if ["student", "total"].contains(&plain(&problem.id).as_str()) {
            self.fail(&quoted, format!("`{id}` is already a column of grades.csv"), "choose another id");
        } else if let Some(twin) = earlier.iter().find(|other| plain(&other.id) == plain(&problem.id)) {
            let hint = "ids must differ in more than case and punctuation";
            self.fail(&quoted, format!("there is already a problem `{}`", twin.id), hint);
        }
        if !(0.0..=MAX_POINTS).contains(&problem.points) {
            let message = format!("problem {id} cannot be worth {} points", problem.points);
            self.fail("points", message, "points are from 0 to 1000000");
        }
    }

    fn language(&mut self, name: &str) -> Option<Arc<Language>> {
        if !self.languages.contains_key(name) {
            let language = self.read_language(name).map(|language| language.with_limits(self.options.limits));
            let language = language.map(|language| match &self.options.solver {
                Some(solver) => Arc::new(language.with_solver(solver.unlimited())),
                None => Arc::new(language),
            });
            self.languages.insert(name.into(), language);
        }
        self.languages[name].clone()
    }

    fn read_language(&mut self, name: &str) -> Option<Language> {
        let source = match built_in_source(name).map_or_else(|| (self.read)(name), |source| Ok(source.into())) {
            Ok(source) => source,
            Err(why) => {
                let names: Vec<String> = BUILT_IN.iter().map(|(name, _)| name.to_string()).collect();
                let hint = format!("name {}, or a language file beside the assignment", one_of(&names));
                self.fail(&format!("\"{name}\""), format!("cannot read the language `{}`: {why}", excerpt(name)), hint);
                return None;
            }
        };
        let folder = &name[..name.rfind('/').map_or(0, |slash| slash + 1)];
        let read = self.read;
        let beside =
            |other: &str| read(&format!("{folder}{other}")).or_else(|_| read(&format!("{folder}{other}.lang"))).ok();
        Language::parse_with(&source, &beside)
            .map_err(|diagnostic| {
                self.errors.push(AssignmentError { diagnostic, file: Some((name.into(), source.clone())) })
            })
            .ok()
    }

    /// A family's weight is set first, so that one of its rules can have another.
    fn weights(language: &Language, layers: [&BTreeMap<String, u32>; 2]) -> Vec<u32> {
        let mut weights: Vec<u32> = language.rules().iter().map(|rule| rule.weight).collect();
        for layer in layers {
            let mut named: Vec<_> =
                layer.iter().map(|(label, &weight)| (language.rules_labelled(label), weight)).collect();
            named.sort_by_key(|(rules, _)| std::cmp::Reverse(rules.len()));
            for (rules, weight) in named {
                rules.into_iter().for_each(|rule| weights[rule.index()] = weight);
            }
        }
        weights
    }

    fn check_weights(&mut self, weights: &BTreeMap<String, u32>, languages: &[Arc<Language>]) {
        for (label, &weight) in weights {
            let quoted = format!("\"{label}\"");
            if languages.iter().all(|language| language.rules_labelled(label).is_empty()) {
                self.fail(&quoted, format!("there is no rule `{}`", excerpt(label)), "`bigstep rules` lists them");
            } else if weight > MAX_WEIGHT {
                self.fail(&quoted, format!("the weight {weight} is too large"), "weights are from 0 to 1000000");
            }
        }
    }

    fn check_weights_are_used(&mut self, assignment: &Assignment) {
        self.start = 0;
        let languages: Option<Vec<_>> = self.languages.values().cloned().collect();
        if let Some(languages) = languages.filter(|languages| !languages.is_empty()) {
            self.check_weights(&assignment.weights, &languages);
        }
    }

    fn pose(&mut self, assignment: &Assignment, problem: &Problem) -> Option<Posed> {
        let language = self.language(problem.language.as_ref().unwrap_or(&assignment.language))?;
        self.check_weights(&problem.weights, std::slice::from_ref(&language));
        let setting = Arc::new(Setting {
            weights: Loader::weights(&language, [&assignment.weights, &problem.weights]),
            language,
            labels_required: problem.labels_required.unwrap_or(assignment.labels_required),
            side_conditions_required: problem.side_conditions_required.unwrap_or(assignment.side_conditions_required),
            feedback: problem.feedback.unwrap_or(assignment.feedback),
        });
        let common = problem.task.prepare(&setting, self.read).map_err(|flaw| self.report(problem, None, flaw));
        let mut variants = BTreeMap::new();
        for (student, task) in &problem.variants {
            match task.prepare(&setting, self.read) {
                Err(flaw) => self.report(problem, Some(student), flaw),
                Ok(question) => {
                    if variants.insert(student_key(student), Variant { student: student.clone(), question }).is_some() {
                        let message = format!("problem {} has two variants for `{}`", problem.id, excerpt(student));
                        self.fail(&format!("\"{student}\""), message, "student ids must differ in more than case");
                    }
                }
            }
            if self.errors.len() > MAX_ERRORS {
                break;
            }
        }
        Some(Posed { setting, common: common.ok()?, variants })
    }

    fn report(&mut self, problem: &Problem, student: Option<&str>, flaw: Flaw) {
        let Flaw { mut error, text } = flaw;
        let whose = student.map(|student| format!(", in the variant of {}", excerpt(student))).unwrap_or_default();
        error.message = format!("in problem {}{whose}: {}", excerpt(&problem.id), error.message);
        let (diagnostic, file) = match text.map(|text| (self.find(&text), text)) {
            Some((Some(at), _)) => (error.shifted(at), None),
            // It has escapes, or comes from another file.
            Some((None, text)) => (error, Some((format!("the task of {}", excerpt(&problem.id)), text))),
            None => {
                error.span = Span::new(self.start, self.start + problem.id.len() + 2);
                (error, None)
            }
        };
        self.errors.push(AssignmentError { diagnostic, file });
    }
}
