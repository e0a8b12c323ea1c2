//! A report for the terminal.

use bigstep_semantics::{Diagnostic, DiagnosticKind, Language, Term, Terms, printable};

use super::{CheckError, Report, Verdict};

/// Errors after this many get one line each.
const MAX_SHOWN_IN_FULL: usize = 100;

fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Report {
    /// The root as it was understood, or the two ends of a sequence, cut short if long.
    pub fn conclusion(&self, language: &Language, terms: &Terms) -> Option<String> {
        let printer = language.printer(terms);
        let Some((sequence, steps)) = self.sequence().zip(language.transitions()) else {
            return self.derivation().conclusion().map(|root| printer.brief(root));
        };
        let arrow = language.syntax().token(steps.arrow()).text();
        Some(format!("{} {arrow}* {}", printer.brief(sequence.start), printer.brief(sequence.last())))
    }

    /// Each error under its line of `text`, then the verdict, the root as it was understood and the open goals.
    pub fn render(&self, language: &Language, terms: &Terms, file_name: &str, text: &str, colour: bool) -> String {
        let mut out = String::new();
        let name = printable(file_name);
        for (number, error) in self.errors.iter().enumerate() {
            let title = format!("{}: {}", error.kind.name(), error.message);
            if text.is_empty() {
                out += &format!("error: {}\n", printable(&error.message));
            } else if number < MAX_SHOWN_IN_FULL {
                out += &in_full(language, terms, error, title, (file_name, text), colour);
            } else {
                out += &format!("{name}:{}: {}\n", error.line, printable(&title));
            }
        }
        let mut counts = vec![counted(self.judgments, if self.sequence.is_some() { "step" } else { "judgment" })];
        counts.extend((!self.errors.is_empty()).then(|| counted(self.errors.len() as u64, "error")));
        counts.extend((!self.open.is_empty()).then(|| counted(self.open.len() as u64, "open goal")));
        out += &match self.verdict {
            Verdict::Unreadable => format!("{name}: unreadable\n"),
            verdict => format!("{name}: {}, {}\n", verdict.name(), counts.join(", ")),
        };
        let printer = language.printer(terms);
        out.extend(self.conclusion(language, terms).map(|root| format!("  {}\n", printable(&root))));
        for open in &self.open {
            let goal = if open.goal == Term::HOLE { "a premise".into() } else { printer.brief(open.goal) };
            out += &format!("  open at line {}: {}\n", open.line, printable(open.reason.as_ref().unwrap_or(&goal)));
        }
        out
    }
}

fn in_full(
    language: &Language,
    terms: &Terms,
    error: &CheckError,
    title: String,
    (file_name, text): (&str, &str),
    colour: bool,
) -> String {
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Invalid, error.span, title);
    diagnostic.hint.clone_from(&error.hint);
    let mut out = diagnostic.render(file_name, text, colour) + "\n";
    if let Some(rule) = &error.rule {
        let margin = " ".repeat(error.line.to_string().len() + 1);
        out += &format!("{margin}= the rule, with this step's values:\n");
        out.extend(rule.text(language, terms).lines().map(|line| format!("{margin}    {}\n", printable(line))));
    }
    out + "\n"
}
