//! What the rules say of an interpreter's reply.

use std::time::Duration;

use bigstep_derive::{Evaluator, Outcome};
use bigstep_semantics::{Constructor, Judgment, Language, Term, Terms, excerpt};

use super::{Reply, STUCK};
use crate::case::{answer, is_printable};
use crate::mutant::Results;
use crate::report::Failure;

/// The rules, as the judge of replies.
pub(super) struct Oracle<'a> {
    pub language: &'a Language,
    pub evaluator: Evaluator<'a>,
    pub form: Constructor,
}

impl Oracle<'_> {
    /// Every right answer; none if it is stuck. `None` if the goal is not one to send.
    pub fn answers(&self, terms: &mut Terms, goal: Term) -> Option<Vec<Vec<Term>>> {
        terms.parts_of(goal, self.form)?;
        match self.evaluator.search(terms, goal).ok()? {
            Outcome::Stuck(_) => Some(Vec::new()),
            Outcome::Derived(tree) if is_printable(self.language, terms, tree.conclusion()?) => {
                match Results::of(&self.evaluator, terms, goal) {
                    Results::Exactly(results) => Some(results),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Whether `text` is one of `answers`; `None` if it is no answer at all.
    pub fn is_among(&self, terms: &mut Terms, text: &str, answers: &[Vec<Term>]) -> Option<bool> {
        let syntax = self.language.syntax();
        let text = text.trim();
        let slots = &syntax.constructor(self.form).slots;
        match (0..slots.len()).filter(|&at| !slots[at].given).collect::<Vec<_>>()[..] {
            _ if text == STUCK => Some(answers.is_empty()),
            [only] => {
                let result = self.language.parser().term(terms, slots[only].sort, text).ok()?;
                Some(answers.iter().any(|parts| parts[only] == result))
            }
            _ => {
                let squeezed = |text: &str| text.split_whitespace().collect::<String>();
                let is_it = |parts: &Vec<Term>| {
                    squeezed(&answer(self.language, terms, Judgment { form: self.form, parts })) == squeezed(text)
                };
                Some(answers.iter().any(is_it))
            }
        }
    }

    pub fn accepts(&self, terms: &mut Terms, goal: Term, reply: &Reply) -> bool {
        let (Reply::Answer(text), Some(answers)) = (reply, self.answers(terms, goal)) else { return false };
        self.is_among(terms, text, &answers) == Some(true)
    }

    pub fn failure(&self, terms: &mut Terms, goal: Term, reply: &Reply, timeout: Duration) -> Failure {
        let answers = self.answers(terms, goal).unwrap_or_default();
        let expected = answers
            .first()
            .map_or(STUCK.into(), |parts| answer(self.language, terms, Judgment { form: self.form, parts }));
        let (message, actual) = match reply {
            Reply::Answer(text) if text.trim().is_empty() => {
                ("the interpreter prints nothing".into(), "nothing".into())
            }
            Reply::Answer(text) if self.is_among(terms, text, &answers).is_none() => (
                "the interpreter prints something that is neither a result nor `stuck`".into(),
                excerpt(text.trim()).to_string(),
            ),
            Reply::Answer(text) => {
                ("the interpreter gives a wrong answer".into(), text.trim().chars().take(2000).collect())
            }
            Reply::Crash(how) | Reply::Missing(how) => (format!("the interpreter crashes: {how}"), "a crash".into()),
            Reply::Hang => {
                (format!("the interpreter hangs: no answer after {} s", timeout.as_secs_f64()), "a hang".into())
            }
            Reply::Flood => ("the interpreter floods its output".into(), "a flood of output".into()),
        };
        let failure = Failure::new(message).with_answers(expected, actual);
        match self.evaluator.derive(terms, goal) {
            Ok(outcome) => failure.with_outcome("By the rules", outcome),
            Err(_) => failure,
        }
    }
}
