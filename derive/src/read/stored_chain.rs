//! A sequence of small steps in RON or JSON. It is trusted no more than any other text.

use bigstep_semantics::{Span, Term, Terms};

use super::chain::{Chain, Link, Stop, attach};
use super::definitions::Definitions;
use super::reader::Reader;
use super::stored::{draft, label, places};
use super::vocabulary::Vocabulary;
use super::{Variables, Work, error, quote};
use crate::{CheckError, ErrorKind, StoredTrace};

pub(super) fn read(vocabulary: &Vocabulary, terms: &mut Terms, text: &str, variables: &Variables) -> Work {
    let mut work = Work::default();
    let (stored, transitions) = match (StoredTrace::parse(text), vocabulary.language.transitions()) {
        (Ok(stored), Some(transitions)) => (stored, transitions),
        (Err(diagnostic), _) => return Work { errors: vec![CheckError::unread(diagnostic)], ..work },
        (Ok(stored), None) => {
            let message = format!("this is a sequence of small steps in the language {}", quote(&stored.language));
            let span = places(text, "language").next().unwrap_or_default();
            return Work {
                errors: vec![error(ErrorKind::Syntax, span, message, "choose the language with -l")],
                ..work
            };
        }
    };
    let listed = stored.abbreviations.iter().zip(places(text, "name"));
    let listed = listed.map(|(one, span)| (one.name.as_str(), one.term.as_str(), span));
    let mut definitions = Definitions::listed(vocabulary, terms, listed, variables);
    let mut reader = Reader::new(vocabulary, terms, text, &[], &definitions.abbreviations);
    let stop = |reader: &mut Reader, work: &mut Work, written: &str, span: Span| {
        let read = reader.parser.term_of(reader.terms, transitions.sorts(), written);
        let term = read.map_err(|diagnostic| work.errors.push(CheckError { span, ..CheckError::unread(diagnostic) }));
        Stop { span, term: term.unwrap_or(Term::HOLE), is_unread: term.is_err() }
    };
    let start = stop(&mut reader, &mut work, &stored.start, places(text, "start").next().unwrap_or_default());
    let mut chain = Chain { start: Some(start), links: Vec::new() };
    let mut judgments = places(text, "judgment");
    for (step, span) in stored.transitions.into_iter().zip(places(text, "to")) {
        let label = label(&reader, &step.rule);
        chain.links.push(Link { label, ..Link::new(stop(&mut reader, &mut work, &step.to, span)) });
        if !step.derivation.is_empty() {
            let draft = draft(&mut reader, step.derivation, &mut judgments);
            attach(&mut reader, &mut work, &mut chain, draft);
        }
    }
    work.errors.append(&mut definitions.errors);
    Work { chain: Some(chain), open_definitions: definitions.open, ..work }
}
