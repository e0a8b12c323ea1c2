//! Reading derivations as people write them.
//!
//! A text loses its comments (`sheet`), its definitions (`definitions`) and its titles (`prose`).
//! One of the [`FORMS`] then cuts the rest into items and says which is a premise of which, and
//! `link` makes a tree of them. Reading decides nothing about validity, so it may guess; but text
//! that holds a judgment becomes a step or an error, and is never dropped.

mod annotation;
mod braces;
mod chain;
mod definitions;
mod drawn;
mod item;
mod lines;
mod link;
mod nesting;
mod prefix;
mod printed;
mod prose;
mod reader;
mod sheet;
mod side_condition;
mod stored;
mod stored_chain;
mod vocabulary;

use std::sync::Arc;

use bigstep_semantics::{Language, Span, Term, Terms, View, excerpt};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use thin_vec::ThinVec;

use crate::{CheckError, Derivation, ErrorKind, Problem, Shape, Stored, StoredTrace, WrittenStep};
pub(crate) use chain::{Chain, Link, Stop};
use definitions::Definitions;
pub(crate) use item::Body;
use item::{Conditions, Draft};
use reader::Reader;
use sheet::Line;
use vocabulary::Vocabulary;

/// Reads the lines of the work, or gives `None` if they are not in its form.
type Form = for<'t> fn(&mut Reader<'t>, &[Line<'t>]) -> Option<Draft>;

/// The forms that a text shows by a sign of its own, in the order in which they are tried.
/// A text in none of them has one judgment a line.
const FORMS: &[Form] = &[drawn::read, braces::read];

/// One step as it is written.
pub(crate) struct Node {
    pub span: Span,
    /// A judgment, a hole, or unread.
    pub body: Body,
    pub label: Option<Arc<str>>,
    /// The labels on other lines that cite this one.
    pub other_labels: ThinVec<(Span, Arc<str>)>,
    /// It is marked `?`.
    pub is_unfinished: bool,
    /// What it cites or refers to is lacking, circular or about something else.
    pub is_unsupported: bool,
    /// Places in [`Work::nodes`], all before this one.
    pub premises: SmallVec<[usize; 3]>,
    pub conditions: Conditions,
    pub errors: ThinVec<CheckError>,
}

impl Node {
    fn new(span: Span, body: Body) -> Node {
        let (label, other_labels, premises, conditions, errors) = Default::default();
        Node {
            span,
            body,
            label,
            other_labels,
            is_unfinished: false,
            is_unsupported: false,
            premises,
            conditions,
            errors,
        }
    }
}

/// What a text holds.
#[derive(Default)]
pub(crate) struct Work {
    /// Premises before conclusions.
    pub nodes: Vec<Node>,
    /// The first this many nodes are the derivation, its root last. Nothing leads to the others.
    pub tree_length: usize,
    /// The errors that belong to no step.
    pub errors: Vec<CheckError>,
    /// The definitions that have a `?`.
    pub open_definitions: Vec<(Span, Term)>,
    /// For a sequence of small steps, whose nodes are the derivations written under its steps.
    pub chain: Option<Chain>,
}

fn error(kind: ErrorKind, span: Span, message: impl Into<String>, hint: impl Into<String>) -> CheckError {
    CheckError::new(span, Problem::new(kind, message).with_hint(hint))
}

/// The names that are variables, and so cannot be abbreviations, each with where it is one.
type Variables = FxHashMap<String, String>;

/// A text that is about to be read, with what both readers need.
pub(crate) struct Source<'a> {
    vocabulary: Vocabulary<'a>,
    text: &'a str,
    goal: Option<Term>,
    variables: Variables,
}

impl<'a> Source<'a> {
    pub fn new(language: &'a Language, terms: &Terms, text: &'a str, goal: Option<Term>) -> Source<'a> {
        let mut variables = Variables::default();
        for term in terms.subterms(goal.as_slice()) {
            if let View::Name(name) = terms.view(term) {
                variables.insert(name.into(), "in the goal".into());
            }
        }
        Source { vocabulary: Vocabulary::new(language), text, goal, variables }
    }

    /// The unchecked derivation with its written steps, if the text is an outline just as it is printed.
    pub fn read_printed(&self, terms: &mut Terms) -> Option<(Derivation, Vec<WrittenStep>)> {
        printed::read(&self.vocabulary, terms, self.text, &self.variables)
    }

    /// What the text holds, in whatever form.
    pub fn read(mut self, terms: &mut Terms, shape: Shape) -> Work {
        let text = self.text;
        if StoredTrace::is_stored(text) && shape != Shape::Tree {
            return stored_chain::read(&self.vocabulary, terms, text, &self.variables);
        } else if Stored::is_stored(text) {
            return stored::read(&self.vocabulary, terms, text, &self.variables);
        }
        // With the abbreviations that capture a variable refused, the rest of the work can be checked.
        let (work, captured) = self.read_written(terms, shape);
        if captured.is_empty() {
            return work;
        }
        for span in captured {
            let name = bigstep_semantics::plain_name(&text[span.start..span.end]).into_owned();
            self.variables.entry(name).or_insert_with(|| format!("on line {}", span.line(text)));
        }
        self.read_written(terms, shape).0
    }

    /// The work, and the places at which an abbreviation stands for a variable.
    fn read_written(&self, terms: &mut Terms, shape: Shape) -> (Work, Vec<Span>) {
        let vocabulary = &self.vocabulary;
        let mut text = sheet::without_comments(vocabulary.language.syntax(), self.text);
        let mut lines = sheet::lines(&text);
        let mut definitions = Definitions::in_text(vocabulary, terms, &text, &lines, &self.variables);
        if !sheet::drop_leading(&mut lines, &text, &definitions.spans) {
            text = sheet::blanked(text, &definitions.spans);
            lines = sheet::lines(&text);
        }
        let mut reader = Reader::new(vocabulary, terms, &text, &lines, &definitions.abbreviations);
        reader.goal = self.goal;
        let sequence = (shape != Shape::Tree).then(|| chain::read(&mut reader, &lines, shape == Shape::Sequence));
        let mut work = sequence.flatten().unwrap_or_else(|| {
            let lines = prose::after_titles(&mut reader, &lines);
            let draft = FORMS.iter().find_map(|form| form(&mut reader, lines));
            let draft = draft.unwrap_or_else(|| lines::read(&mut reader, lines));
            link::link(&reader, draft)
        });
        let mut captured = reader.captured;
        captured.append(&mut definitions.captured);
        work.errors.append(&mut definitions.errors);
        work.open_definitions = definitions.open;
        (work, captured)
    }
}

/// A user's text in backquotes, cut short.
fn quote(text: &str) -> String {
    format!("`{}`", excerpt(text))
}
