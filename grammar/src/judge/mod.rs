//! Judges answers to grammar exercises by their properties, not against a model answer.
//!
//! ```
//! use bigstep_grammar::judge::{Exercise, Task};
//!
//! let exercise = Exercise::new("E -> n | E - E", &Task::AmbiguousString)?;
//! assert!(exercise.judge("n - n - n").is_right());
//! assert_eq!(exercise.judge("n - n").credit, 0.25);
//! # Ok::<(), bigstep_grammar::GrammarError>(())
//! ```

mod disambiguate;
mod first_sets;
mod fit_for_descent;
mod rewriting;
mod samples;
mod trace;

use crate::{Ambiguity, AmbiguityVerdict, Bounds, GrammarError, GrammarFile, Parse, ParseOptions, ReadOptions};
use disambiguate::Disambiguate;
use fit_for_descent::FitForDescent;

/// An answer is homework. The readers and the searches are quick on any text of this size.
const MAX_ANSWER_BYTES: usize = 64 << 10;

/// What a student is asked to do with a grammar.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Write an unambiguous grammar for its language that groups as the precedence says.
    Disambiguate {
        /// Levels, loosest first: `left + -; left * /`. If empty, the grammar's own declarations.
        precedence: String,
    },
    /// Write an LL(1) grammar for its language.
    FitForDescent,
    /// Give FIRST sets.
    FirstSets {
        /// Of which nonterminals. If empty, of all.
        nonterminals: Vec<String>,
    },
    /// Give a string with two trees.
    AmbiguousString,
    /// Give the shifts and reductions that parse an input.
    ShiftReduceTrace {
        /// The input.
        input: String,
    },
}

/// A task that is known to make sense for its grammar, ready to judge many answers.
#[derive(Debug)]
pub struct Exercise(Kind);

#[derive(Debug)]
enum Kind {
    Disambiguate(Box<Disambiguate>),
    FitForDescent(FitForDescent),
    FirstSets(first_sets::FirstSets),
    AmbiguousString(GrammarFile, Option<String>),
    Trace(trace::Trace),
}

/// How good an answer is, and why.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ruling {
    /// From 0 to 1. It is 1 only if every check passed.
    pub credit: f64,
    /// The properties that were checked.
    pub checks: Vec<Check>,
    /// Why the checks that passed earn nothing, if they do not.
    pub withheld: Option<String>,
    /// How the answer was read.
    pub notes: Vec<String>,
}

/// One property of an answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// Such as `same language`.
    pub property: String,
    /// Whether the answer has it.
    pub passed: bool,
    /// A witness if not; otherwise how far it was checked, or nothing.
    pub feedback: String,
    /// Its share of the credit, against the other checks'.
    pub weight: usize,
}

impl Check {
    fn new(property: &str, weight: usize, outcome: Result<String, String>) -> Self {
        Check {
            property: property.to_owned(),
            passed: outcome.is_ok(),
            feedback: outcome.unwrap_or_else(|witness| witness),
            weight,
        }
    }
}

impl Ruling {
    fn new(checks: Vec<Check>) -> Self {
        let earned: usize = checks.iter().filter(|c| c.passed).map(|c| c.weight).sum();
        let possible: usize = checks.iter().map(|check| check.weight).sum();
        Ruling { credit: earned as f64 / possible.max(1) as f64, checks, withheld: None, notes: Vec::new() }
    }

    fn unreadable(why: String) -> Self {
        Ruling::new(vec![Check::new(Ruling::READABLE, 1, Err(why))])
    }

    const READABLE: &str = "readable";

    /// Whether every check passed.
    pub fn is_right(&self) -> bool {
        self.checks.iter().all(|check| check.passed)
    }

    /// Whether the answer could not be read at all.
    pub fn is_unreadable(&self) -> bool {
        self.checks.iter().any(|check| check.property == Ruling::READABLE)
    }
}

impl Exercise {
    /// Reads the grammar, and refuses a task that has no right answer.
    pub fn new(grammar: &str, task: &Task) -> Result<Self, GrammarError> {
        let file = GrammarFile::read(grammar, &ReadOptions::default())?;
        Ok(Exercise(match task {
            Task::Disambiguate { precedence } => Kind::Disambiguate(Box::new(Disambiguate::new(file, precedence)?)),
            Task::FitForDescent => Kind::FitForDescent(FitForDescent::new(file)?),
            Task::FirstSets { nonterminals } => Kind::FirstSets(first_sets::FirstSets::new(file, nonterminals)?),
            Task::ShiftReduceTrace { input } => Kind::Trace(trace::Trace::new(file, input)?),
            Task::AmbiguousString => {
                let found = Ambiguity::search(&file, &Bounds::default())?;
                if found.verdict == AmbiguityVerdict::Unambiguous {
                    return Err(GrammarError::new(format!("the grammar is {}", found.message)));
                }
                Kind::AmbiguousString(file, found.witness.map(|witness| witness.text))
            }
        }))
    }

    /// What the student is to do with the grammar, with symbols between backticks.
    pub fn prompt(&self) -> String {
        match &self.0 {
            Kind::Disambiguate(task) => format!("Write an unambiguous grammar for the same language.{}", task.levels),
            Kind::FitForDescent(_) => {
                "Write a grammar for the same language that recursive descent can parse with one token of lookahead."
                    .to_owned()
            }
            Kind::FirstSets(task) => format!(
                "Give {}, one to a line. Write ε for the empty string.",
                crate::error::join(task.titles().collect(), "and")
            ),
            Kind::AmbiguousString(..) => "Give a string that has two parse trees.".to_owned(),
            Kind::Trace(task) => {
                format!("Give the steps of a shift/reduce parser on `{}`: `shift` or `reduce`, in order.", task.input)
            }
        }
    }

    /// A form for the answer, which gives nothing away; empty for most tasks.
    pub fn starter(&self) -> String {
        match &self.0 {
            Kind::FirstSets(task) => task.titles().map(|title| format!("{title} = {{  }}\n")).collect(),
            _ => String::new(),
        }
    }

    /// Judges one answer. Whatever the text, this gives a ruling.
    pub fn judge(&self, answer: &str) -> Ruling {
        if answer.len() > MAX_ANSWER_BYTES {
            return Ruling::unreadable(format!("an answer may have at most {} KiB", MAX_ANSWER_BYTES >> 10));
        }
        match &self.0 {
            Kind::Disambiguate(task) => task.judge(answer),
            Kind::FitForDescent(task) => task.judge(answer),
            Kind::FirstSets(task) => task.judge(answer),
            Kind::AmbiguousString(file, _) => judge_string(file, answer),
            Kind::Trace(task) => task.judge(answer),
        }
    }

    /// One answer that gets full credit, if the workbench can find one.
    pub fn model_answer(&self) -> Option<String> {
        let answer = match &self.0 {
            Kind::Disambiguate(task) => Some(task.model_answer()),
            Kind::FitForDescent(task) => task.model_answer(),
            Kind::FirstSets(task) => Some(task.model_answer()),
            Kind::AmbiguousString(_, witness) => witness.clone(),
            Kind::Trace(task) => Some(task.model_answer()),
        };
        answer.filter(|answer| self.judge(answer).is_right())
    }
}

/// The lines of an answer that are not comments. `#` starts one unless the grammar has it.
fn without_comments(file: &GrammarFile, answer: &str) -> String {
    let marks: Vec<&str> = ["#", "//", "```"].into_iter().filter(|m| file.terminal(m).is_none()).collect();
    let is_comment = |line: &&str| marks.iter().any(|mark| line.trim_start().starts_with(mark));
    let lines = answer.trim_start_matches('\u{feff}').lines().filter(|line| !is_comment(line));
    lines.collect::<Vec<_>>().join("\n")
}

fn judge_string(file: &GrammarFile, answer: &str) -> Ruling {
    let answer = without_comments(file, answer);
    let mut text = answer.trim();
    if text.is_empty() {
        return Ruling::unreadable("the answer is empty; the empty string is written `ε`".to_owned());
    }
    let options = ParseOptions { trees: 2, ..ParseOptions::default() };
    let mut parse = Parse::new(file, text, &options);
    let unquoted = (text.strip_prefix(['"', '“', '`', '\''])).and_then(|t| t.strip_suffix(['"', '”', '`', '\'']));
    if let Some(inside) = unquoted.filter(|_| !parse.as_ref().is_ok_and(|parse| parse.accepted)) {
        text = inside;
        parse = Parse::new(file, text, &options);
    }
    let parse = match parse {
        Ok(parse) => parse,
        Err(error) => return Ruling::unreadable(error.describe(text)),
    };
    let sentence = match &parse.rejection {
        Some(rejection) => Err(format!("at character {}: {}", rejection.column, rejection.message)),
        None => Ok(String::new()),
    };
    let two = match &parse.trees[..] {
        [] => Err("it has no tree".to_owned()),
        [only] => Err(format!("it has only one tree: `{}`", only.tree.grouping)),
        _ => Ok(format!("it has {} trees", parse.count)),
    };
    Ruling::new(vec![Check::new("a sentence of the grammar", 1, sentence), Check::new("two trees", 3, two)])
}
