//! RON and JSON. They are read as any other text is, and trusted no more.

use std::sync::Arc;

use bigstep_semantics::{Span, Terms};

use super::definitions::Definitions;
use super::item::{Body, Draft, Item};
use super::reader::Reader;
use super::vocabulary::Vocabulary;
use super::{Variables, Work, error, link, quote};
use crate::{CheckError, ErrorKind, Stored, StoredStep};

/// Where the value of each field called `field` stands, as far as it is on one line.
pub(super) fn places<'t>(text: &'t str, field: &'t str) -> impl Iterator<Item = Span> + 't {
    let found = memchr::memmem::find_iter(text.as_bytes(), field).filter_map(move |at| {
        let after = text[at + field.len()..].trim_start_matches('"').trim_start().strip_prefix(':')?.trim_start();
        let value = after.strip_prefix('"').or(after.strip_prefix("r#\""))?;
        Some(Span::of(&value[..memchr::memchr2(b'"', b'\n', value.as_bytes()).unwrap_or(value.len())], text))
    });
    found.chain(std::iter::repeat(Span::default()))
}

pub(super) fn read(vocabulary: &Vocabulary, terms: &mut Terms, text: &str, variables: &Variables) -> Work {
    let stored = match Stored::parse(text) {
        Ok(stored) => stored,
        Err(diagnostic) => return Work { errors: vec![CheckError::unread(diagnostic)], ..Work::default() },
    };
    let listed = stored.abbreviations.iter().zip(places(text, "name"));
    let listed = listed.map(|(one, span)| (one.name.as_str(), one.term.as_str(), span));
    let mut definitions = Definitions::listed(vocabulary, terms, listed, variables);
    let mut reader = Reader::new(vocabulary, terms, text, &[], &definitions.abbreviations);
    let draft = draft(&mut reader, stored.steps, places(text, "judgment"));
    let mut work = link::link(&reader, draft);
    let language = vocabulary.language.name();
    if stored.language != language && work.nodes.iter().any(|node| node.body == Body::Unread) {
        let message = format!("this derivation is in the language {}, not in `{language}`", quote(&stored.language));
        let span = places(text, "language").next().unwrap_or_default();
        return Work {
            errors: vec![error(ErrorKind::Syntax, span, message, "choose the language with -l")],
            ..Work::default()
        };
    }
    work.errors.append(&mut definitions.errors);
    work.open_definitions = definitions.open;
    work
}

pub(super) fn draft(reader: &mut Reader, steps: Vec<StoredStep>, spans: impl Iterator<Item = Span>) -> Draft {
    let mut draft = Draft { items: Vec::with_capacity(steps.len()), ..Draft::default() };
    for (at, (step, span)) in steps.into_iter().zip(spans).enumerate() {
        let mut item = match reader.parser.judgment(reader.terms, &step.judgment) {
            Ok(judgment) => Item::new(span, Body::Judgment(judgment)),
            Err(_) if step.judgment.trim() == "?" => Item::new(span, Body::Hole),
            Err(diagnostic) => Item { error: Some(Box::new(CheckError::unread(diagnostic))), ..Item::default() },
        };
        item.note.label = label(reader, &step.rule);
        for condition in &step.conditions {
            match reader.parser.condition(reader.terms, condition) {
                Ok(term) => item.note.conditions.push((span, term)),
                Err(diagnostic) => _ = item.error.get_or_insert(Box::new(CheckError::unread(diagnostic))),
            }
        }
        item.children.extend(step.premises.iter().copied().filter(|&premise| premise < at));
        if let Some(later) = step.premises.iter().find(|&&premise| premise >= at) {
            let message = format!("step {at} has step {later} as a premise, which does not come before it");
            item.error =
                Some(Box::new(error(ErrorKind::Citation, span, message, "steps count from 0, and the root is last")));
            item.note.is_lacking = true;
        }
        draft.root = Some(draft.push(item.moved_to(span), None));
    }
    draft
}

/// The label of a step whose field `rule` is this.
pub(super) fn label(reader: &Reader, rule: &str) -> Option<Arc<str>> {
    reader.vocabulary.rule_name(rule).or_else(|| (!rule.is_empty()).then(|| rule.into()))
}
