//! A run as text: one configuration a line, or RON or JSON.

use bigstep_semantics::{Diagnostic, DiagnosticKind, Language, Span, Terms};
use serde::{Deserialize, Serialize};

use super::{Trace, Tracer};
use crate::stored::{deserialize, stored_steps, without_leading_comments};
use crate::{DeriveError, FORMAT_VERSION, StoredAbbreviation, StoredStep};

/// Labels line up in a column, unless a configuration is longer than this.
const MAX_LABEL_COLUMN: usize = 72;

/// A run as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename = "Trace", deny_unknown_fields)]
#[non_exhaustive]
pub struct StoredTrace {
    /// The format's version.
    pub version: u32,
    /// The name of the language.
    pub language: String,
    /// The [`Ending::name`](crate::Ending::name). Checking ignores it.
    #[serde(default)]
    pub ending: String,
    /// Names for long terms. Each may use those before it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub abbreviations: Vec<StoredAbbreviation>,
    /// The first configuration.
    pub start: String,
    /// The steps, in order.
    pub transitions: Vec<StoredTransition>,
}

/// One step of a run as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename = "Transition", deny_unknown_fields)]
#[non_exhaustive]
pub struct StoredTransition {
    /// The configuration that it leads to.
    pub to: String,
    /// The rule that does the work.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub rule: String,
    /// Its derivation if that was asked for, as in [`Stored::steps`](crate::Stored::steps).
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub derivation: Vec<StoredStep>,
}

/// What is read first, so that a later format is refused for its version and not for its fields.
#[derive(Deserialize)]
#[serde(rename = "Trace")]
struct Version {
    version: u32,
}

impl StoredTrace {
    pub(crate) fn is_stored(text: &str) -> bool {
        let text = without_leading_comments(text);
        let is_json = text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
        (is_json && text.contains("\"transitions\"")) || (text.starts_with("Trace(") && text.contains("version:"))
    }

    /// Reads RON or JSON. Configurations are left as text.
    pub fn parse(text: &str) -> Result<StoredTrace, Diagnostic> {
        match deserialize::<Version>(text)?.version {
            FORMAT_VERSION => deserialize(text),
            version => {
                let at = text.find("version").unwrap_or(0);
                let message =
                    format!("this file has format version {version}, and this bigstep reads version {FORMAT_VERSION}");
                Err(Diagnostic::new(DiagnosticKind::Invalid, Span::new(at, at), message)
                    .with_hint("a newer bigstep may read it"))
            }
        }
    }

    /// `trace`, ready to be written.
    pub fn new(tracer: &Tracer, terms: &mut Terms, trace: &Trace, derivations: bool) -> Result<Self, DeriveError> {
        let language = tracer.language;
        let (names, abbreviations) = tracer.naming(terms, trace)?;
        let mut transitions = Vec::new();
        for (pair, &rule) in trace.configurations().windows(2).zip(trace.rules()) {
            let derivation = if derivations { tracer.step(terms, pair[0])?.derived() } else { None };
            transitions.push(StoredTransition {
                to: language.printer(terms).with_names(&names).text(pair[1]),
                rule: language.rule(rule).name.clone(),
                derivation: derivation.map(|one| stored_steps(language, terms, &one, &names)).unwrap_or_default(),
            });
        }
        Ok(StoredTrace {
            version: FORMAT_VERSION,
            language: language.name().into(),
            ending: trace.ending().name().into(),
            abbreviations,
            start: language.printer(terms).with_names(&names).text(trace.configurations()[0]),
            transitions,
        })
    }

    /// As JSON.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("strings and numbers always serialize") + "\n"
    }

    /// As RON, one step a line.
    pub fn to_ron(&self) -> String {
        let style =
            ron::ser::PrettyConfig::new().struct_names(true).depth_limit(2).new_line("\n").escape_strings(false);
        ron::ser::to_string_pretty(self, style).expect("strings and numbers always serialize") + "\n"
    }

    /// As people write it: one configuration a line, with any derivation indented beneath.
    pub fn to_outline(&self, language: &Language) -> String {
        let arrow = language.transitions().map_or("→", |steps| language.syntax().token(steps.arrow()).text());
        let mut text: String = self.abbreviations.iter().map(|one| format!("{} = {}\n", one.name, one.term)).collect();
        text += if text.is_empty() { "" } else { "\n" };
        let margin = " ".repeat(arrow.chars().count() + 1);
        text += &format!("{margin}{}\n", self.start);
        let widths = self.transitions.iter().map(|step| step.to.chars().count());
        let column = widths.filter(|&width| width <= MAX_LABEL_COLUMN).max().unwrap_or(0);
        for step in &self.transitions {
            text += &format!("{arrow} {:column$}  by {}\n", step.to, step.rule);
            let mut waiting: Vec<_> = step.derivation.len().checked_sub(1).map(|root| (root, 2)).into_iter().collect();
            while let Some((at, depth)) = waiting.pop() {
                let (line, indent) = (&step.derivation[at], "  ".repeat(depth));
                text += &format!("{margin}{indent}{}  by {}\n", line.judgment, line.rule);
                text.extend(line.conditions.iter().map(|condition| format!("{margin}{indent}  {condition}\n")));
                waiting.extend(line.premises.iter().rev().filter(|&&one| one < at).map(|&one| (one, depth + 1)));
            }
        }
        text
    }
}
