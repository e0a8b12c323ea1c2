//! The task of finding the wrong steps of a given tree.

use std::collections::BTreeSet;
use std::sync::Arc;

use bigstep_derive::{CheckOptions, ErrorKind, check_text};
use bigstep_semantics::excerpt;

use super::{Assessment, Flaw, Loss, Question, Setting, Statement, Tree, accusation, counted, spoken_lines};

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

    /// The line that `said` quotes. Of several alike, a wrong one.
    fn quoted(&self, lines: &[String], said: &str) -> Option<usize> {
        let quote = squeezed(said);
        let mut quoted = (1..).zip(lines).filter(|(_, line)| **line == quote).map(|(number, _)| number);
        let is_wrong = |line: &usize| self.wrong.iter().any(|step| step.lines.contains(line));
        quoted.clone().find(is_wrong).or(quoted.next())
    }

    /// The lines that an answer calls wrong, by number or by quoting them, and why a person should read it.
    fn named(&self, answer: &str) -> (BTreeSet<usize>, Option<&'static str>) {
        let lines: Vec<String> = self.tree.lines().map(squeezed).collect();
        let (mut named, mut last) = (BTreeSet::new(), 0);
        let (mut clears, mut is_unclear, mut is_implied, mut accusations) = (false, false, false, 0);
        for (number, said) in spoken_lines(answer).take(10_000) {
            let reading = match self.quoted(&lines, said) {
                Some(line) => accusation::Reading { accused: vec![line], ..Default::default() },
                None => accusation::read(said),
            };
            // An empty line after the numbers starts an explanation, which may mention other lines.
            if !named.is_empty() && number > last + 1 && said.split_whitespace().count() > 3 {
                is_unclear |= !reading.is_implied && reading.accused.iter().any(|line| !named.contains(line));
                break;
            }
            clears |= reading.clears;
            is_unclear |= reading.is_unclear;
            is_implied |= reading.is_implied;
            accusations += usize::from(reading.accused.iter().any(|line| !named.contains(line)));
            named.extend(reading.accused);
            last = number;
        }
        let doubt = match () {
            () if named.is_empty() => clears.then_some("calls no line wrong"),
            () => (is_unclear || (is_implied && accusations > 1)).then_some("does not say plainly which line is wrong"),
        };
        (named, doubt)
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
        let (named, doubt) = self.named(answer);
        let said = spoken_lines(answer).next().map(|(_, line)| excerpt(line)).unwrap_or_default();
        if named.is_empty() {
            let why = format!("`{said}` {}", doubt.unwrap_or("gives no line number"));
            return Assessment::zero("unreadable answer", format!("{why}.")).flagged(why);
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
        Assessment { losses, attention: doubt.map(|doubt| format!("`{said}` {doubt}")), ..Assessment::default() }
    }
}
