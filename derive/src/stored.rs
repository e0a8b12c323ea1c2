//! Derivations in RON and JSON.
//!
//! Both hold the same flat list of steps, with judgments as text. Reading gives an unchecked
//! derivation, like any other that a person wrote.

use bigstep_semantics::{Diagnostic, DiagnosticKind, Language, Names, Span, Terms, excerpt};
use serde::{Deserialize, Serialize};

use crate::write::Naming;
use crate::{Derivation, side_conditions};

/// The version of the format that is written.
pub const FORMAT_VERSION: u32 = 1;

/// A derivation as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename = "Derivation", deny_unknown_fields)]
#[non_exhaustive]
pub struct Stored {
    /// The format's version.
    pub version: u32,
    /// The name of the language.
    pub language: String,
    /// Names for long terms. Each may use those before it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub abbreviations: Vec<StoredAbbreviation>,
    /// Premises before conclusions; the last is the root.
    pub steps: Vec<StoredStep>,
}

/// A name for a term.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename = "Abbreviation", deny_unknown_fields)]
#[non_exhaustive]
pub struct StoredAbbreviation {
    /// The name.
    pub name: String,
    /// The term.
    pub term: String,
}

/// One step as it is stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename = "Step", deny_unknown_fields)]
#[non_exhaustive]
pub struct StoredStep {
    /// The judgment, or `?`.
    pub judgment: String,
    /// The rule's label; empty if there is none.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub rule: String,
    /// The places of its premises in the list of steps, from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub premises: Vec<usize>,
    /// Its side conditions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<String>,
}

/// What is read first, so that a later format is refused for its version and not for its fields.
#[derive(Deserialize)]
#[serde(rename = "Derivation")]
struct Version {
    version: u32,
}

impl Stored {
    /// `derivation`, ready to be written.
    pub fn new(language: &Language, terms: &mut Terms, derivation: &Derivation) -> Stored {
        let naming = Naming::new(language, terms, derivation);
        let abbreviations = naming
            .definitions(language, terms)
            .into_iter()
            .map(|(name, term)| StoredAbbreviation { name: name.into(), term })
            .collect();
        Stored {
            version: FORMAT_VERSION,
            language: language.name().into(),
            abbreviations,
            steps: stored_steps(language, terms, derivation, &naming.names),
        }
    }

    /// As JSON, one step a line.
    pub fn to_json(&self) -> String {
        fn lines<T: Serialize>(items: &[T]) -> String {
            items.iter().map(|item| format!("\n    {}", json(item))).collect::<Vec<_>>().join(",")
        }
        fn json<T: Serialize>(item: &T) -> String {
            serde_json::to_string(item).expect("strings and numbers always serialize")
        }
        let abbreviations = if self.abbreviations.is_empty() {
            String::new()
        } else {
            format!("  \"abbreviations\": [{}\n  ],\n", lines(&self.abbreviations))
        };
        let (version, language, steps) = (self.version, json(&self.language), lines(&self.steps));
        format!(
            "{{\n  \"version\": {version},\n  \"language\": {language},\n{abbreviations}  \"steps\": [{steps}\n  ]\n}}\n"
        )
    }

    /// As RON, one step a line.
    pub fn to_ron(&self) -> String {
        let style =
            ron::ser::PrettyConfig::new().struct_names(true).depth_limit(2).new_line("\n").escape_strings(false);
        ron::ser::to_string_pretty(self, style).expect("strings and numbers always serialize") + "\n"
    }

    /// Whether `text` starts as RON or JSON does, and not as a derivation that a person wrote.
    pub(crate) fn is_stored(text: &str) -> bool {
        let text = without_leading_comments(text);
        let after = |opener: &str| text.strip_prefix(opener).map(str::trim_start);
        let is_json = after("{").is_some_and(|rest| rest.starts_with('"'));
        let fields =
            after("Derivation").and_then(|rest| rest.strip_prefix('(')).or(after("(")).map(without_leading_comments);
        let is_field = |rest: &str| {
            ["version", "language", "abbreviations", "steps"].iter().any(|field| {
                rest.strip_prefix(field)
                    .is_some_and(|rest| rest.starts_with(':') && !rest.starts_with(":=") && !rest.starts_with("::"))
            })
        };
        is_json || fields.is_some_and(is_field)
    }

    /// Reads RON or JSON. Judgments are left as text.
    pub fn parse(text: &str) -> Result<Stored, Diagnostic> {
        let stored = deserialize::<Stored>(text);
        match stored
            .as_ref()
            .map(|stored| stored.version)
            .or_else(|_| deserialize::<Version>(text).map(|only| only.version))
        {
            Ok(version) if version != FORMAT_VERSION => {
                let at = text.find("version").unwrap_or(0);
                let message =
                    format!("this file has format version {version}, and this bigstep reads version {FORMAT_VERSION}");
                Err(Diagnostic::new(DiagnosticKind::Invalid, Span::new(at, at), message)
                    .with_hint("a newer bigstep may read it"))
            }
            _ => stored,
        }
    }
}

pub(crate) fn stored_steps(
    language: &Language,
    terms: &mut Terms,
    derivation: &Derivation,
    names: &Names,
) -> Vec<StoredStep> {
    let stored_step = |id| {
        let conditions = side_conditions(language, terms, derivation, id);
        let (step, printer) = (derivation.step(id), language.printer(terms).with_names(names));
        StoredStep {
            judgment: step.judgment.map_or_else(|| "?".into(), |judgment| printer.text(judgment)),
            rule: step.rule.map(|rule| language.rule(rule).name.clone()).unwrap_or_default(),
            premises: step.premises.iter().map(|premise| premise.index()).collect(),
            conditions: conditions.into_iter().map(|condition| printer.text(condition)).collect(),
        }
    };
    derivation.steps().map(stored_step).collect()
}

pub(crate) fn without_leading_comments(mut text: &str) -> &str {
    text = text.trim_start();
    while text.starts_with("//") {
        text = text.split_once('\n').map_or("", |(_, rest)| rest).trim_start();
    }
    text
}

pub(crate) fn deserialize<T: serde::de::DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
    let (format, line, column, reason) = if text.trim_start().starts_with('{') {
        match serde_json::from_str(text) {
            Ok(value) => return Ok(value),
            Err(error) => (
                "JSON",
                error.line(),
                error.column(),
                error.to_string().split(" at line ").next().unwrap_or_default().to_owned(),
            ),
        }
    } else {
        match ron::from_str(text) {
            Ok(value) => return Ok(value),
            Err(error) => ("RON", error.span.start.line, error.span.start.col, error.code.to_string()),
        }
    };
    let line_text = text.split_inclusive('\n').nth(line.saturating_sub(1)).unwrap_or(&text[text.len()..]);
    let at = Span::of(line_text, text).start
        + line_text.char_indices().nth(column.saturating_sub(1)).map_or(0, |(at, _)| at);
    Err(Diagnostic::new(
        DiagnosticKind::Syntax,
        Span::new(at, at),
        format!("this is not a derivation in {format}: {}", excerpt(&reason)),
    ))
}
