//! What the tasks share whose answer is a grammar.

use super::{Check, Ruling};
use crate::file::bare;
use crate::findings::tokens;
use crate::forest::Forest;
use crate::tree::Step;
use crate::{Bounds, Comparison, GrammarError, GrammarFile, ReadOptions, Table, Terminal, TreeCount};

/// An answer is homework, and its bounds can be tight enough to keep a class quick.
const MAX_PRODUCTIONS: usize = 300;
const MAX_STATES: usize = 2_000;
pub(super) const MAX_WORK: usize = 20_000_000;
/// A search that stops before this many tokens has shown too little to pass on.
const LEAST_SEARCHED: usize = 7;
/// An answer must derive some of so many of the language's shortest strings to earn anything.
pub(super) const SHORT_STRINGS: usize = 40;

/// A grammar with its table.
#[derive(Debug)]
pub(super) struct Parser {
    pub file: GrammarFile,
    table: Table,
}

impl Parser {
    pub fn new(mut file: GrammarFile) -> Result<Self, GrammarError> {
        file.grammar.set_only_start(file.start());
        file.clear_precedence();
        let table = Table::lalr1(&file.grammar, MAX_STATES)?;
        Ok(Parser { file, table })
    }

    pub fn read(answer: &str, problem: &GrammarFile) -> Result<Self, Ruling> {
        let read = || {
            let mut file = GrammarFile::read(answer, &ReadOptions::default().beside(problem))?;
            if file.grammar.productions().len() > MAX_PRODUCTIONS {
                return Err(GrammarError::new(format!("an answer may have at most {MAX_PRODUCTIONS} productions")));
            }
            if file.grammar.has_precedence() {
                file.notes.push("Precedence declarations do not count: the rules must do the work.".to_owned());
            }
            Parser::new(file)
        };
        read().map_err(|error| Ruling::unreadable(error.describe(answer)))
    }

    /// How many trees a sentence of `other` has here, and the first two.
    pub fn trees(&self, other: &GrammarFile, input: &[Terminal]) -> Option<(TreeCount, Vec<Vec<Step>>)> {
        self.trees_within(other, input, &mut 0)
    }

    /// The same, adding to `work` what it took. Past its bound, nothing more has a tree.
    pub fn trees_within(
        &self,
        other: &GrammarFile,
        input: &[Terminal],
        work: &mut usize,
    ) -> Option<(TreeCount, Vec<Vec<Step>>)> {
        let own = |&t: &Terminal| {
            let name = bare(other.literal(t));
            self.file.terminal(other.literal(t)).or_else(|| self.file.terminal(name))
        };
        let input: Vec<Terminal> = input.iter().map(own).collect::<Option<_>>()?;
        if *work > MAX_WORK {
            return None;
        }
        let outcome = Forest::parse(&self.file.grammar, &self.table, self.file.start(), &input);
        *work += match &outcome {
            Ok(Ok(trees)) => trees.size(),
            Ok(Err(failure)) => failure.size * self.file.grammar.terminals().len(),
            Err(_) => MAX_WORK,
        };
        let trees = outcome.ok()?.ok()?;
        Some((trees.count(), trees.first(2).ok()?))
    }
}

pub(super) fn enough(searched_up_to: Option<usize>, passed: &str) -> Result<String, String> {
    match searched_up_to.filter(|&length| length >= LEAST_SEARCHED) {
        Some(length) => Ok(format!("{passed} up to {}", tokens(length))),
        None => Err(format!("the grammar is too large to check even up to {}", tokens(LEAST_SEARCHED))),
    }
}

pub(super) fn same_language(wanted: &GrammarFile, answer: &GrammarFile) -> Check {
    let comparison = Comparison::search([wanted, answer], ["", ""], &Bounds::default());
    let outcome = match comparison.witness {
        Some(lost) if lost.in_first => {
            Err(format!("`{}` is in the language, but your grammar does not derive it", lost.text))
        }
        Some(extra) => Err(format!("your grammar derives `{}`, which is not in the language", extra.text)),
        None => enough(comparison.searched_up_to, "the same strings"),
    };
    Check::new("same language", 4, outcome)
}

/// Copying the problem, or writing any small grammar, has some of the properties for free.
pub(super) fn ruling(
    checks: Vec<Check>,
    answer: &Parser,
    common: &[Vec<Terminal>],
    problem: &GrammarFile,
    improves: bool,
) -> Ruling {
    let mut ruling = Ruling::new(checks);
    ruling.notes.clone_from(&answer.file.notes);
    let mut work = 0;
    let derived = common.iter().filter(|input| answer.trees_within(problem, input, &mut work).is_some()).count();
    let reason = if ruling.is_right() {
        return ruling;
    } else if 4 * derived < common.len() {
        "No credit: the grammar derives less than a quarter of the language's short strings."
    } else if !improves {
        "No credit: the grammar comes no nearer to what is asked than the problem's own."
    } else {
        return ruling;
    };
    ruling.credit = 0.0;
    ruling.withheld = Some(reason.to_owned());
    ruling
}
