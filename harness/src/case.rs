//! One test case, as text.

use bigstep_semantics::{Judgment, Language, Term, Terms};
use serde::Serialize;

use crate::GoalOptions;
use crate::generate::tightened;

/// A goal as text, whole and in its parts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Case {
    /// The program, on one line.
    pub program: String,
    /// The goal's other given parts, one a line: its memory or environment. Empty if it has none.
    pub memory: String,
    /// The whole goal.
    pub goal: String,
}

impl Case {
    pub(crate) fn new(language: &Language, terms: &Terms, goal: Term) -> Case {
        let printer = language.printer(terms);
        let mut case = Case { program: printer.text(goal), memory: String::new(), goal: printer.text(goal) };
        if let Some(Judgment { form, parts }) = Judgment::of(terms, goal)
            && let Some(program) = language.program_slot(form)
        {
            let slots = &language.syntax().constructor(form).slots;
            let others = (0..parts.len()).filter(|&at| slots[at].given && at != program);
            case.memory = others.map(|at| printer.text(parts[at])).collect::<Vec<_>>().join("\n");
            case.program = printer.text(parts[program]);
        }
        case
    }
}

/// A store for one case, in which runaway arithmetic ends early.
pub(crate) fn store(language: &Language) -> Terms {
    let mut terms = language.terms();
    terms.set_limits(tightened(terms.limits()));
    terms
}

/// The options for a run's case with this number. Small programs show a fault plainly, and large ones mix constructs.
pub(crate) fn options(number: usize) -> GoalOptions {
    const SIZES: [usize; 11] = [3, 6, 9, 12, 12, 16, 16, 20, 25, 32, 45];
    GoalOptions { size: SIZES[number % SIZES.len()], slips: true, ..GoalOptions::default() }
}

/// `judgment` with `?` for its results.
pub(crate) fn goal_of(language: &Language, terms: &mut Terms, judgment: Judgment) -> Term {
    let slots = &language.syntax().constructor(judgment.form).slots;
    let parts = judgment.parts.iter().zip(slots).map(|(&part, slot)| if slot.given { part } else { Term::HOLE });
    terms.node(judgment.form, &parts.collect::<Vec<_>>())
}

/// The results of a judgment as an interpreter prints them.
pub(crate) fn answer(language: &Language, terms: &Terms, judgment: Judgment) -> String {
    let printer = language.printer(terms);
    let results: Vec<String> = judgment.outputs(language.syntax()).map(|result| printer.text(result)).collect();
    if results.is_empty() { "derived".into() } else { results.join(", ") }
}

/// Whether the judgment is short enough to print. Terms share parts, so a few steps can build one that is not.
pub(crate) fn is_printable(language: &Language, terms: &Terms, judgment: Judgment) -> bool {
    language.printer(terms).write(judgment, &mut String::new(), 20_000)
}
