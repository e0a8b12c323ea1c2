//! The readings that the general parser finds, and the one term that they must agree on.

use bigstep_grammar::ProductionId;
use smallvec::{SmallVec, smallvec};

use super::Parser;
use super::general::Parts;
use crate::{Diagnostic, DiagnosticKind, Span, Term, Terms, excerpt};

/// A stretch of text read as one symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Phrase(u32);

struct Entry {
    span: Span,
    readings: SmallVec<[(ProductionId, Parts); 1]>,
    term: Option<Term>,
    is_opened: bool,
}

#[derive(Default)]
pub(super) struct Forest {
    entries: Vec<Entry>,
}

impl Forest {
    pub fn leaf(&mut self, term: Term) -> Phrase {
        self.entries.push(Entry { span: Span::default(), readings: smallvec![], term: Some(term), is_opened: true });
        Phrase(self.entries.len() as u32 - 1)
    }

    pub fn phrase(&mut self, span: Span, production: ProductionId, parts: Parts) -> Phrase {
        self.entries.push(Entry { span, readings: smallvec![(production, parts)], term: None, is_opened: false });
        Phrase(self.entries.len() as u32 - 1)
    }

    pub fn add_reading(&mut self, phrase: Phrase, production: ProductionId, parts: Parts) {
        self.entries[phrase.0 as usize].readings.push((production, parts));
    }

    /// The term of `root`. Readings that give the same term, as `(x)` may, are no ambiguity.
    pub fn read(&mut self, parser: &Parser, terms: &mut Terms, root: Phrase, text: &str) -> Result<Term, Diagnostic> {
        // A phrase's first reading has older parts only. So in order of age each gets a term,
        // even in a grammar with cycles, and the other readings can then be compared with it.
        let mut used = Vec::new();
        let mut stack = vec![root];
        while let Some(Phrase(next)) = stack.pop() {
            let entry = &mut self.entries[next as usize];
            if !std::mem::replace(&mut entry.is_opened, true) {
                used.push(next as usize);
                stack.extend(entry.readings.iter().flat_map(|(_, parts)| parts));
            }
        }
        used.sort_unstable();
        for &phrase in &used {
            self.entries[phrase].term = Some(self.build(parser, terms, phrase, 0, text)?);
        }
        used.retain(|&phrase| self.entries[phrase].readings.len() > 1);
        used.sort_by_key(|&phrase| self.entries[phrase].span.end - self.entries[phrase].span.start);
        for phrase in used {
            let first = self.term(Phrase(phrase as u32));
            for reading in 1..self.entries[phrase].readings.len() {
                let other = self.build(parser, terms, phrase, reading, text)?;
                if other != first {
                    return Err(ambiguity(parser, terms, self.span(parser, phrase, text), text, [first, other]));
                }
            }
        }
        Ok(self.term(root))
    }

    fn term(&self, phrase: Phrase) -> Term {
        self.entries[phrase.0 as usize].term.expect("parts are built before wholes")
    }

    fn span(&self, parser: &Parser, phrase: usize, text: &str) -> Span {
        let span = self.entries[phrase].span;
        Span::new(parser.syntax.skip_blanks(text, span.start).min(span.end), span.end)
    }

    fn build(
        &self,
        parser: &Parser,
        terms: &mut Terms,
        phrase: usize,
        reading: usize,
        text: &str,
    ) -> Result<Term, Diagnostic> {
        let (production, parts) = &self.entries[phrase].readings[reading];
        let build = &parser.syntax.tables.reductions[production.index()].2;
        parser.build(terms, build, |position| self.term(parts[position])).map_err(|key| {
            let message = format!("`{}` is given twice", parser.syntax.printer(terms).brief(key));
            Diagnostic::new(DiagnosticKind::Invalid, self.span(parser, phrase, text), message)
                .with_hint("keep one value for it")
        })
    }
}

fn ambiguity(parser: &Parser, terms: &Terms, span: Span, text: &str, readings: [Term; 2]) -> Diagnostic {
    let syntax = parser.syntax;
    let mut shown = readings.map(|term| format!("`{}`", syntax.printer(terms).with_all_parentheses().brief(term)));
    if shown[0] == shown[1] {
        for (text, term) in shown.iter_mut().zip(readings) {
            if let crate::View::Node(constructor, _) = terms.view(term) {
                *text += &format!(" by `{}`", syntax.form(constructor));
            }
        }
    }
    shown.sort();
    let message = format!(
        "`{}` can be read in two ways: as {} or as {}",
        excerpt(&text[span.start..span.end]),
        shown[0],
        shown[1]
    );
    Diagnostic::new(DiagnosticKind::Ambiguous, span, message).with_hint("add parentheses to say which you mean")
}
