//! The task of finding the wrong steps of a given tree.

use std::collections::BTreeSet;
use std::sync::Arc;

use bigstep_derive::{CheckOptions, ErrorKind, check_text};
use bigstep_semantics::excerpt;

use super::{Assessment, Flaw, Loss, Question, Setting, Statement, Tree, counted, spoken_lines};

use crate::scoring::sentence;

struct WrongStep {
    /// The step's own line, then that of a side condition at fault.
    lines: Vec<usize>,
    why: String,
}

pub(super) struct FindError {
    tree: String,
    wrong: Vec<WrongStep>,
}

/// The judgment of a line, without its label and spaces.
fn squeezed(line: &str) -> String {
    line.split(" by ").next().unwrap_or_default().split_whitespace().collect()
}

/// The numbers that `text` starts with, as in `3, 7 and 12: because`.
fn leading_numbers(text: &str) -> Vec<usize> {
    let words = text.split([' ', '\t', ',', '&', '#']).filter(|word| !matches!(*word, "" | "and" | "or" | "line"));
    let mut numbers = Vec::new();
    for word in words {
        let digits = word.trim_end_matches(['.', ':', ')', ';']);
        let Ok(number) = digits.parse() else { break };
        numbers.push(number);
        if digits.len() < word.len() && !word.ends_with(';') {
            break;
        }
    }
    numbers
}

impl FindError {
    pub fn new(setting: &Arc<Setting>, tree: Tree) -> Result<FindError, Flaw> {
        let mut terms = setting.language.terms();
        let report = check_text(&setting.language, &mut terms, &tree.text, &CheckOptions::default());
        let mut wrong: Vec<WrongStep> = Vec::new();
        for error in &report.errors {
            let is_unread = matches!(error.kind, ErrorKind::Syntax | ErrorKind::Ambiguous | ErrorKind::Limit);
            let step = report.step(error.step.filter(|_| !is_unread).ok_or_else(|| tree.flaw(error))?);
            let conditions = step.conditions.iter().filter(|_| error.kind == ErrorKind::WrongArithmetic);
            let (line, others) = (step.line, conditions.map(|condition| condition.line).chain([error.line]));
            match wrong.iter_mut().find(|known| known.lines[0] == line) {
                Some(known) => known.lines.extend(others),
                None => {
                    wrong.push(WrongStep { lines: [line].into_iter().chain(others).collect(), why: sentence(error) })
                }
            }
        }
        if wrong.is_empty() {
            return Err(Flaw::new(
                "the tree has no wrong step",
                "change a result, and carry the change down to the root",
            ));
        }
        Ok(FindError { tree: tree.text, wrong })
    }

    /// The lines that an answer names: by number, or by quoting them. What follows a number is explanation.
    fn named(&self, answer: &str) -> BTreeSet<usize> {
        let lines: Vec<String> = self.tree.lines().map(squeezed).collect();
        let name = |(_, said): (usize, &str)| {
            let quote = squeezed(said);
            let quoted: Vec<usize> =
                (1..).zip(&lines).filter(|(_, line)| **line == quote).map(|(number, _)| number).collect();
            if let Some(&first) = quoted.first() {
                let is_wrong = |line: &usize| self.wrong.iter().any(|step| step.lines.contains(line));
                return vec![quoted.into_iter().find(is_wrong).unwrap_or(first)];
            }
            let said = said.to_lowercase();
            let after =
                |word: &&str| Some(leading_numbers(said.split_once(word)?.1.trim_start_matches(['s', ':', ' '])));
            let mut readings =
                [leading_numbers(&said)].into_iter().chain(["line", "step", "answer"].iter().filter_map(after));
            readings.find(|numbers| !numbers.is_empty()).unwrap_or_default()
        };
        // An empty line after the numbers starts an explanation, which may mention other lines.
        let mut named = BTreeSet::new();
        let mut last = 0;
        for line in spoken_lines(answer).take(10_000) {
            if !named.is_empty() && line.0 > last + 1 && line.1.split_whitespace().count() > 3 {
                break;
            }
            named.extend(name(line));
            last = line.0;
        }
        named
    }
}

impl Question for FindError {
    fn statement(&self) -> Statement {
        let prompt = match self.wrong.len() {
            1 => "One step of this derivation does not follow from its premises. Give its line number.".into(),
            count => {
                format!("{count} steps of this derivation do not follow from their premises. Give their line numbers.")
            }
        };
        let width = self.tree.lines().count().to_string().len();
        let given = (1..)
            .zip(self.tree.lines())
            .map(|(number, line): (usize, _)| format!("{number:>width$}  {line}\n"))
            .collect();
        Statement { prompt, given, starter: String::new() }
    }

    fn tree(&self) -> Option<&str> {
        Some(&self.tree)
    }

    fn asks_for_lines(&self) -> bool {
        true
    }

    fn key(&self) -> Option<String> {
        Some(self.wrong.iter().map(|step| format!("{}\n# {}\n", step.lines[0], step.why)).collect())
    }

    fn judge(&self, _: &Setting, answer: &str, _: Option<&str>) -> Assessment {
        let named = self.named(answer);
        if named.is_empty() {
            let said = spoken_lines(answer).next().map(|(_, line)| excerpt(line)).unwrap_or_default();
            let zero = Assessment::zero("unreadable answer", format!("`{said}` gives no line number."));
            return zero.flagged(format!("`{said}` gives no line number"));
        }
        let share = 1.0 / self.wrong.len() as f64;
        let missed = self.wrong.iter().filter(|step| !step.lines.iter().any(|line| named.contains(line))).count();
        let accused: Vec<&usize> =
            named.iter().filter(|line| self.wrong.iter().all(|step| !step.lines.contains(line))).collect();
        let listed: Vec<String> = accused.iter().take(10).map(|line| line.to_string()).collect();
        let mut losses = Vec::new();
        if missed > 0 {
            let reason = format!("You missed {}.", counted(missed, "wrong step"));
            losses.push(Loss::new(missed as f64 * share, "wrong step not found", reason));
        }
        // A guess beyond the number asked for costs a find, so naming every line earns nothing.
        if !accused.is_empty() {
            let lines = if accused.len() == 1 { "line" } else { "lines" };
            let reason = format!(
                "No step is wrong on {lines} {}: a step is right if it follows from its own premises.",
                listed.join(", ")
            );
            match accused.len().saturating_sub(missed).min(self.wrong.len() - missed) {
                0 => losses[0].reason += &format!(" {reason}"),
                surplus => losses.push(Loss::new(surplus as f64 * share, "right step called wrong", reason)),
            }
        }
        Assessment { losses, ..Assessment::default() }
    }
}
