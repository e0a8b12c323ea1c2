//! A shrunk failure, with its trees drawn.

use bigstep_derive::{Derivation, Outcome, check, outline};
use bigstep_reports::{Document, Figure, Format, Notice, Options};
use bigstep_semantics::{Language, Terms};
use serde::Serialize;

use crate::Case;

/// The mistake that explains a wrong answer.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Explanation {
    /// Its name in the language file.
    pub name: String,
    /// Its message, with this case's values.
    pub message: String,
}

/// A small case on which something fails.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// The name of the property, or `interpreter`.
    pub property: &'static str,
    /// The case.
    #[serde(flatten)]
    pub case: Case,
    /// What goes wrong.
    pub message: String,
    /// The right answer, where two are compared.
    pub expected: Option<String>,
    /// The answer that was given.
    pub actual: Option<String>,
    /// The mistake that gives that answer, if one does.
    pub mistake: Option<Explanation>,
    /// The trees that show it, as outlines.
    pub derivations: Vec<String>,
    #[serde(skip)]
    pub(super) drawings: Vec<Drawing>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Drawing {
    pub title: &'static str,
    pub text: String,
    pub html: String,
}

enum Tree {
    Outcome(Outcome),
    /// One that should check.
    Right(Derivation),
    /// One that is in dispute.
    Unchecked(Derivation),
}

/// A failure whose terms are still in the case's store.
pub(crate) struct Failure {
    message: String,
    answers: Option<(String, String)>,
    trees: Vec<(&'static str, Tree)>,
    pub mistake: Option<Explanation>,
}

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure { message: message.into(), answers: None, trees: Vec::new(), mistake: None }
    }

    pub fn with_answers(self, expected: String, actual: String) -> Failure {
        Failure { answers: Some((expected, actual)), ..self }
    }

    pub fn with_outcome(self, title: &'static str, outcome: Outcome) -> Failure {
        self.with(title, Tree::Outcome(outcome))
    }

    pub fn with_tree(self, title: &'static str, tree: Derivation) -> Failure {
        self.with(title, Tree::Right(tree))
    }

    pub fn with_unchecked(self, title: &'static str, tree: Derivation) -> Failure {
        self.with(title, Tree::Unchecked(tree))
    }

    fn with(mut self, title: &'static str, tree: Tree) -> Failure {
        self.trees.push((title, tree));
        self
    }
}

impl Counterexample {
    pub(crate) fn new(
        language: &Language,
        mut terms: Terms,
        property: &'static str,
        case: Case,
        failure: Failure,
    ) -> Counterexample {
        let Failure { message, answers, trees, mistake } = failure;
        let (expected, actual) = answers.unzip();
        let (derivations, drawings) =
            trees.into_iter().map(|(title, tree)| draw(language, &mut terms, title, tree)).unzip();
        Counterexample { property, case, message, expected, actual, mistake, derivations, drawings }
    }
}

fn draw(language: &Language, terms: &mut Terms, title: &'static str, tree: Tree) -> (String, Drawing) {
    let tree = match tree {
        Tree::Right(tree) => check(language, terms, tree).map_or_else(
            |refused| Tree::Unchecked(refused.derivation),
            |checked| Tree::Outcome(Outcome::Derived(checked)),
        ),
        other => other,
    };
    let empty = Derivation::new();
    let (figure, derivation): (Figure, &Derivation) = match &tree {
        Tree::Outcome(outcome @ Outcome::Derived(checked)) => (Figure::outcome(outcome), checked),
        Tree::Outcome(other) => (Figure::outcome(other), other.partial().map_or(&empty, |partial| &partial.derivation)),
        Tree::Right(tree) | Tree::Unchecked(tree) => (Figure::unchecked(tree, ""), tree),
    };
    let outline = outline(language, terms, derivation);
    let mut options = Options::default();
    (options.fragment, options.max_judgments) = (true, 200);
    let mut document = Document::new(language, title);
    document.figure(figure);
    let text = document
        .render(terms, Format::Tree, &options)
        .ok()
        .filter(|drawn| !drawn.notices.contains(&Notice::DoesNotFit));
    let html = document.render(terms, Format::Html, &options).map(|drawn| drawn.text).unwrap_or_default();
    let text = text.map_or_else(|| outline.clone(), |drawn| drawn.text);
    (outline, Drawing { title, text, html })
}
