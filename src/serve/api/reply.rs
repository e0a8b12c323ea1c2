//! What every route answers with: a verdict, problems at places in the user's texts, and its own fields.

use bigstep_derive::StepId;
use bigstep_semantics::{Diagnostic, DiagnosticKind, Span};
use serde::Serialize;

/// More problems than this are of no use to anyone, and slow to place.
const MAX_PROBLEMS: usize = 100;

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    Right,
    Wrong,
    Open,
    Warning,
    Remark,
}

#[derive(Serialize)]
struct Verdict {
    tone: Tone,
    title: String,
    detail: String,
}

/// Notation stands between backticks.
#[derive(Serialize)]
pub struct Note {
    pub tone: Tone,
    pub message: String,
    pub hint: Option<String>,
}

#[derive(Serialize)]
struct Problem {
    #[serde(flatten)]
    note: Note,
    field: &'static str,
    line: usize,
    /// In UTF-16 units, as a browser counts.
    start: usize,
    end: usize,
    step: Option<usize>,
}

#[derive(Serialize)]
pub struct Reply {
    verdict: Verdict,
    problems: Vec<Problem>,
    #[serde(flatten)]
    fields: serde_json::Map<String, serde_json::Value>,
}

impl Reply {
    pub fn new(tone: Tone, title: impl Into<String>, detail: impl Into<String>) -> Reply {
        let verdict = Verdict { tone, title: title.into(), detail: detail.into() };
        Reply { verdict, problems: Vec::new(), fields: serde_json::Map::new() }
    }

    pub fn with(mut self, field: &str, value: impl Serialize) -> Reply {
        self.fields.insert(field.into(), serde_json::to_value(value).expect("plain data always serializes"));
        self
    }

    /// Adds a problem in `text`, which the page has in `field`.
    pub fn at(mut self, field: &'static str, text: &str, error: &Diagnostic) -> Reply {
        let tone = if error.kind == DiagnosticKind::Warning { Tone::Warning } else { Tone::Wrong };
        let note = Note { tone, message: error.message.clone(), hint: error.hint.clone() };
        self.add(note, (field, text), error.span, None);
        self
    }

    pub fn add(&mut self, note: Note, (field, text): (&'static str, &str), span: Span, step: Option<StepId>) {
        if self.problems.len() < MAX_PROBLEMS {
            let units = |end| text.char_indices().take_while(|&(at, _)| at < end).map(|(_, c)| c.len_utf16()).sum();
            let (line, start, end) = (span.line(text), units(span.start), units(span.end));
            self.problems.push(Problem { note, field, line, start, end, step: step.map(StepId::index) });
        }
    }
}
