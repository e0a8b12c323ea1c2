//! Grammar tasks. `bigstep_grammar` judges an answer's properties; this turns them into marks.

use bigstep_grammar::GrammarError;
use bigstep_grammar::judge::{Exercise, Ruling, Task};
use bigstep_semantics::{Diagnostic, DiagnosticKind, Span};

use super::setting::given_text;
use super::{Assessment, Flaw, Loss, Question, Setting, Statement};
use crate::load::ReadFile;

const EXTENSIONS: [&str; 6] = [".bnf", ".ebnf", ".cfg", ".grammar", ".mly", ".txt"];

struct GrammarQuestion {
    exercise: Exercise,
    statement: Statement,
}

/// `grammar` is the grammar's text, or the name of a file beside the assignment.
pub(super) fn prepare(grammar: &str, task: &Task, files: ReadFile) -> Result<Box<dyn Question>, Flaw> {
    let is_name = !grammar.contains(['\n', '>', '=', '→']) && EXTENSIONS.iter().any(|end| grammar.ends_with(end));
    let given = given_text(grammar, is_name, files)?;
    let exercise = Exercise::new(&given, task).map_err(|error| flaw(error, &given))?;
    let statement = Statement { prompt: exercise.prompt(), given, starter: exercise.starter() };
    Ok(Box::new(GrammarQuestion { exercise, statement }))
}

fn flaw(error: GrammarError, grammar: &str) -> Flaw {
    let hint = error.hint.unwrap_or_else(|| "`bigstep grammar report` shows how the grammar is read".to_owned());
    match error.span {
        Some(span) => {
            let diagnostic = Diagnostic::new(DiagnosticKind::Invalid, Span::new(span.start, span.end), error.message);
            Flaw::in_text(grammar, diagnostic.with_hint(hint))
        }
        None => Flaw::new(error.message, hint),
    }
}

fn losses(ruling: &Ruling) -> Vec<Loss> {
    let whole: usize = ruling.checks.iter().map(|check| check.weight).sum();
    let failed = ruling.checks.iter().filter(|check| !check.passed);
    let mut losses: Vec<Loss> = failed
        .map(|check| {
            let reason = format!("{}: {}.", check.property, check.feedback);
            Loss::new(check.weight as f64 / whole as f64, &check.property, reason)
        })
        .collect();
    let rest = 1.0 - losses.iter().map(|loss| loss.share).sum::<f64>();
    losses.extend(ruling.withheld.iter().filter(|_| rest > 1e-9).map(|why| Loss::new(rest, "no progress", why)));
    // A slip in notation shows as a strange witness, which the way the answer was read explains.
    if let Some(first) = losses.first_mut() {
        ruling.notes.iter().for_each(|note| first.reason += &format!(" {note}"));
    }
    losses
}

impl Question for GrammarQuestion {
    fn statement(&self) -> Statement {
        self.statement.clone()
    }

    fn key(&self) -> Option<String> {
        self.exercise.model_answer().map(|answer| format!("{}\n", answer.trim_end()))
    }

    fn judge(&self, _: &Setting, answer: &str, _: Option<&str>) -> Assessment {
        let ruling = self.exercise.judge(answer);
        if ruling.is_unreadable() {
            let why = &ruling.checks[0].feedback;
            return Assessment::zero("unreadable answer", format!("The answer cannot be read: {why}.")).flagged(why);
        }
        Assessment { losses: losses(&ruling), ..Assessment::default() }
    }
}
