//! Finds texts that a language's grammar reads in two ways, and terms that it cannot write.

use bigstep_grammar::{Action, Symbol, Terminal};
use rustc_hash::FxHashSet;

use crate::{
    Alternative, Constructor, Diagnostic, DiagnosticKind, Language, Sort, SortKind, Span, Syntax, Term, Terms,
};

/// The search parses at most this many texts, and reports at most this many.
const MAX_TRIALS: usize = 20_000;
const MAX_FINDINGS: usize = 5;

impl Language {
    /// Warnings with an example each, found by nesting every construct in every other.
    ///
    /// Ambiguity is undecidable, so a grammar with no warning may still have a longer example.
    pub fn grammar_warnings(&self) -> Vec<Diagnostic> {
        let syntax = self.syntax();
        let mut terms = self.terms();
        let samples = samples(syntax, &mut terms);
        let warning =
            |span, message: String, hint: &str| Diagnostic::new(DiagnosticKind::Warning, span, message).with_hint(hint);
        let empty = syntax.sorts().filter(|sort| samples[sort.index()].is_none()).map(|sort| syntax.sort(sort));
        let mut warnings: Vec<_> = empty
            .map(|sort| {
                warning(
                    sort.span,
                    format!("`{}` has no terms", sort.names[0]),
                    "give it an alternative that does not hold the sort itself",
                )
            })
            .collect();
        if !has_choices(syntax) {
            return warnings;
        }
        let mut reported: FxHashSet<Span> = FxHashSet::default();
        for (sort, outer, term) in nestings(syntax, &mut terms, &samples) {
            let span = syntax.constructor(outer).span;
            let text = syntax.printer(&terms).without_parentheses().text(term);
            let read = match sort {
                Some(sort) => self.parser().term(&mut terms, sort, &text),
                None => self.parser().judgment(&mut terms, &text),
            };
            if let Err(error) = read
                && error.kind == DiagnosticKind::Ambiguous
                && reported.len() < MAX_FINDINGS
                && reported.insert(span)
            {
                let hint = "give the operators a precedence with `left`, `right` or `nonassoc`; a production with no operator names its level, as in `e e @application`";
                warnings.push(warning(span, format!("the grammar is ambiguous: {}", error.message), hint));
            }
        }
        warnings
    }
}

/// Whether the parser ever has a choice in a text without holes or metavariables.
fn has_choices(syntax: &Syntax) -> bool {
    let tables = &syntax.tables;
    let is_written =
        |terminal: &Terminal| *terminal != tables.symbols.hole && !tables.symbols.stand_ins.contains(terminal);
    let is_real = |action: &&Action| match action {
        Action::Reduce(production) => tables
            .grammar
            .production(*production)
            .rhs
            .iter()
            .all(|symbol| !matches!(symbol, Symbol::Terminal(terminal) if !is_written(terminal))),
        _ => true,
    };
    let has_choice = |actions: &[Action]| actions.len() > 1 && actions.iter().filter(is_real).count() > 1;
    tables
        .grammar
        .terminals()
        .filter(is_written)
        .any(|terminal| tables.table.states().any(|state| has_choice(tables.table.actions(state, terminal))))
}

/// By sort: one of its smallest terms, if it has any.
fn samples(syntax: &Syntax, terms: &mut Terms) -> Vec<Option<Term>> {
    let mut samples: Vec<Option<Term>> = vec![None; syntax.sorts().count()];
    for _ in syntax.sorts() {
        for sort in syntax.sorts() {
            let sample = samples[sort.index()].or_else(|| match &syntax.sort(sort).kind {
                SortKind::Identifier { .. } => {
                    ["x", "y", "x0"].into_iter().find(|name| !syntax.is_keyword(name)).map(|name| terms.name(name))
                }
                SortKind::Integer | SortKind::Natural => Some(terms.integer(1)),
                SortKind::Boolean => Some(Term::TRUE),
                SortKind::Map { .. } => Some(terms.map(sort, &[])),
                SortKind::Constructed(alternatives) => alternatives.iter().find_map(|alternative| match alternative {
                    Alternative::Includes(inner) | Alternative::Group(inner, _) => samples[inner.index()],
                    Alternative::Construct(built) => {
                        sample_parts(syntax, *built, &samples).map(|parts| terms.node(*built, &parts))
                    }
                    Alternative::Restriction(built, sorts) => sorts
                        .iter()
                        .map(|sort| samples[sort.index()])
                        .collect::<Option<Vec<_>>>()
                        .map(|parts| terms.node(*built, &parts)),
                }),
            });
            samples[sort.index()] = sample;
        }
    }
    samples
}

fn sample_parts(syntax: &Syntax, constructor: Constructor, samples: &[Option<Term>]) -> Option<Vec<Term>> {
    syntax.constructor(constructor).slots.iter().map(|slot| samples[slot.sort.index()]).collect()
}

/// Each construct and judgment, alone and with each construct in each of its parts.
fn nestings(syntax: &Syntax, terms: &mut Terms, samples: &[Option<Term>]) -> Vec<(Option<Sort>, Constructor, Term)> {
    let mut plain: Vec<(Constructor, Vec<Term>, Term)> = Vec::new();
    for constructor in syntax.constructors() {
        let Some(mut parts) = sample_parts(syntax, constructor, samples) else { continue };
        let printed = &syntax.tables.printed[constructor.index()];
        for operator in printed.productions.iter().map(|&(operator, _)| operator) {
            if let Some((slot, operator)) = printed.operator_slot.zip(operator) {
                parts[slot] = terms.node(operator, &[]);
            }
            plain.push((constructor, parts.clone(), terms.node(constructor, &parts)));
        }
    }
    plain.dedup();
    let mut found = Vec::new();
    for (outer, parts, term) in &plain {
        let sort = syntax.sort_of(terms, *term);
        found.push((sort, *outer, *term));
        for (slot, place) in syntax.constructor(*outer).slots.iter().enumerate() {
            for (_, _, inner) in plain.iter().filter(|(_, inner_parts, _)| !inner_parts.is_empty()) {
                if found.len() < MAX_TRIALS && syntax.contains(place.sort, terms, *inner) {
                    let mut parts = parts.clone();
                    parts[slot] = *inner;
                    found.push((sort, *outer, terms.node(*outer, &parts)));
                }
            }
        }
    }
    found
}
