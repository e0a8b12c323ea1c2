//! Reading derivations as people write them.

use bigstep_semantics::{Abbreviations, Language, Span, Term, Terms, name_length};
use smallvec::SmallVec;

use crate::{CheckError, Stored};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Body {
    Judgment(Term),
    Hole,
    Unread,
}

impl Body {
    pub fn term(self) -> Term {
        if let Body::Judgment(term) = self { term } else { Term::HOLE }
    }
}

pub(crate) struct Node {
    pub span: Span,
    pub body: Body,
    pub label: Option<String>,
    pub other_labels: Vec<String>,
    pub is_unfinished: bool,
    pub is_unsupported: bool,
    pub premises: SmallVec<[usize; 3]>,
    pub conditions: Vec<(Span, Term)>,
    pub errors: Vec<CheckError>,
}

pub(crate) struct Work {
    pub nodes: Vec<Node>,
    pub tree_length: usize,
    pub errors: Vec<CheckError>,
}

pub(crate) fn read(language: &Language, terms: &mut Terms, text: &str, _goal: Option<Term>) -> Work {
    let (mut nodes, mut errors, mut names) = (Vec::new(), Vec::new(), Abbreviations::default());
    let node = |terms: &mut Terms, names: &Abbreviations, body: &str, label: &str, span: Span| {
        let parsed = language.parser().with_holes().with_abbreviations(names).judgment(terms, body);
        let (body, errors) = match parsed {
            _ if body == "?" => (Body::Hole, Vec::new()),
            Ok(term) => (Body::Judgment(term), Vec::new()),
            Err(error) => (Body::Unread, vec![CheckError::unread(error.shifted(span.start))]),
        };
        let label = (!label.is_empty()).then(|| label.to_owned());
        let (other_labels, premises, conditions) = Default::default();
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
    };
    let define = |terms: &mut Terms, names: &mut Abbreviations, name: &str, meaning: &str| {
        let readings = language.parser().with_abbreviations(names).any_term(terms, meaning);
        readings.map(|readings| names.define(language.syntax(), terms, name, &readings)).is_ok()
    };
    if Stored::is_stored(text) {
        match Stored::parse(text) {
            Err(error) => errors.push(CheckError::unread(error)),
            Ok(stored) => {
                stored.abbreviations.iter().for_each(|one| _ = define(terms, &mut names, &one.name, &one.term));
                for step in &stored.steps {
                    let mut new = node(terms, &names, &step.judgment, &step.rule, Span::default());
                    new.premises = step.premises.iter().copied().filter(|&at| at < nodes.len()).collect();
                    nodes.push(new);
                }
            }
        }
        return Work { tree_length: nodes.len(), nodes, errors };
    }
    let mut stack: Vec<(usize, Node)> = Vec::new();
    let mut close = |stack: &mut Vec<(usize, Node)>, indent: usize| {
        while let Some((_, done)) = stack.pop_if(|(depth, _)| *depth >= indent) {
            stack.last_mut().into_iter().for_each(|(_, parent)| parent.premises.push(nodes.len()));
            nodes.push(done);
        }
    };
    for line in text.lines().filter(|line| !line.trim().is_empty() && !line.trim().starts_with('#')) {
        let (name, rest) = line.split_at(name_length(line));
        if rest.strip_prefix(" = ").is_some_and(|meaning| define(terms, &mut names, name, meaning)) {
            continue;
        }
        let indent = line.len() - line.trim_start().len();
        let (body, label) = line.trim().rsplit_once(" by ").unwrap_or((line.trim(), ""));
        let span = Span::of(body.trim_end(), text);
        let new = node(terms, &names, body, label, span);
        close(&mut stack, indent);
        let condition = || language.parser().with_holes().with_abbreviations(&names).condition(terms, body).ok();
        match (stack.last_mut(), (new.body == Body::Unread).then(condition).flatten()) {
            (Some((_, parent)), Some(condition)) => parent.conditions.push((span, condition)),
            _ => stack.push((indent, new)),
        }
    }
    close(&mut stack, 0);
    Work { tree_length: nodes.len(), nodes, errors }
}
