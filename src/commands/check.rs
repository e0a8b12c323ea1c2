//! `bigstep check`

use std::path::{Path, PathBuf};

use bigstep_derive::{CheckOptions, Report, Verdict, check_text};
use bigstep_semantics::{Language, Terms, printable};
use serde::Serialize;

use crate::failure::{Answer, Failure};
use crate::input::LanguageChoice;
use crate::limits::Limits;
use crate::output::print;
use crate::terminal::{tell, wants_colour};

/// Check written derivations, and explain their errors
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep check homework.drv --goal '(x := x + 1, {x -> 1}) => ?'")]
pub struct Check {
    /// Derivations as people type them, or in RON or JSON; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    language: LanguageChoice,
    /// Refuse a derivation of anything else; `?` in it stands for any result
    #[arg(long, value_name = "JUDGMENT", allow_hyphen_values = true)]
    goal: Option<String>,
    /// Give the next step of an unfinished derivation
    #[arg(long)]
    hint: bool,
    /// Refuse a step that does not name its rule
    #[arg(long)]
    require_labels: bool,
    /// Refuse a step that leaves out its side condition
    #[arg(long)]
    require_conditions: bool,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct JsonReport<'a> {
    file: &'a str,
    verdict: &'static str,
    judgments: u64,
    errors: Vec<JsonError<'a>>,
    conclusion: Option<String>,
    open: Vec<JsonGoal<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hint: Option<Hint>,
}

#[derive(Serialize)]
struct JsonError<'a> {
    line: usize,
    message: &'a str,
    kind: &'static str,
    hint: Option<&'a str>,
    rule: Option<&'a str>,
    mistake: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonGoal<'a> {
    line: usize,
    goal: String,
    reason: Option<&'a str>,
}

#[derive(Serialize)]
struct Hint {
    line: usize,
    message: String,
}

impl Check {
    pub fn run(self) -> Result<Answer, Failure> {
        let language = self.language.load(self.limits)?.language;
        let mut terms = language.terms();
        let mut options = CheckOptions::default();
        (options.labels_required, options.conditions_required) = (self.require_labels, self.require_conditions);
        if let Some(goal) = &self.goal {
            let parsed = language.parser().with_holes().judgment(&mut terms, goal);
            options.goal = Some(parsed.map_err(|error| Failure::at(&error, "--goal", goal))?);
        }
        let mut answer = Answer::Yes;
        for path in &self.files {
            answer = answer.max(self.check_file(path, &language, &mut terms.clone(), &options)?);
        }
        Ok(answer)
    }

    fn check_file(
        &self,
        path: &Path,
        language: &Language,
        terms: &mut Terms,
        options: &CheckOptions,
    ) -> Result<Answer, Failure> {
        let name = path.display().to_string();
        let (report, text) = match self.limits.files.read_text(path) {
            Ok(text) => (check_text(language, terms, &text, options), text),
            Err(reason) => (Report::unreadable(format!("cannot read {name}: {reason}")), String::new()),
        };
        let next = self.hint.then(|| report.next_step(language, terms)).flatten();
        let hint = next.map(|(step, next)| Hint { line: report.step(step).line, message: next.message });
        if self.json {
            print(as_json(&report, language, terms, &name, hint) + "\n")?;
        } else {
            let name = if name == "-" { "standard input" } else { &name };
            let mut out = report.render(language, terms, name, &text, wants_colour(&std::io::stdout()));
            out.extend(hint.map(|hint| format!("  next, at line {}: {}\n", hint.line, printable(&hint.message))));
            print(out)?;
            if report.verdict == Verdict::Unreadable && !text.trim().is_empty() && self.language.language.is_none() {
                tell(&format!("  = hint: this was read as {}; -l NAME|FILE picks another language", language.name()));
            }
        }
        Ok(match report.verdict {
            Verdict::Valid => Answer::Yes,
            Verdict::Invalid | Verdict::Incomplete if !report.is_past_limit() => Answer::No,
            _ => Answer::Unknown,
        })
    }
}

fn as_json(report: &Report, language: &Language, terms: &Terms, file: &str, hint: Option<Hint>) -> String {
    let printer = language.printer(terms);
    let errors = report.errors.iter().map(|error| JsonError {
        line: error.line,
        message: &error.message,
        kind: error.kind.name(),
        hint: error.hint.as_deref(),
        rule: error.rule.as_ref().map(|filled| language.rule(filled.rule).name.as_str()),
        mistake: error.mistake.as_deref(),
    });
    let open = report.open.iter().map(|open| JsonGoal {
        line: open.line,
        goal: printer.brief(open.goal),
        reason: open.reason.as_deref(),
    });
    let json = JsonReport {
        file,
        verdict: report.verdict.name(),
        judgments: report.judgments,
        errors: errors.collect(),
        conclusion: report.conclusion(language, terms),
        open: open.collect(),
        hint,
    };
    serde_json::to_string(&json).expect("strings and numbers always serialize")
}
