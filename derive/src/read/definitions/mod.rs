//! Abbreviations: `name = term`, before or after their use.

use bigstep_semantics::{
    Abbreviations, Alternative, Builtin, Diagnostic, DiagnosticKind, Sort, SortKind, Span, Syntax, Term, Terms, View,
    name_length, plain_name,
};
use rustc_hash::FxHashMap;

use super::vocabulary::Vocabulary;
use super::{Variables, error, quote};
use crate::{CheckError, ErrorKind};
use finding::Candidate;

mod finding;

/// The length of an abbreviation that was refused, or that uses one.
const REFUSED: u64 = u64::MAX;

/// The abbreviations of one text.
#[derive(Default)]
pub(super) struct Definitions {
    pub abbreviations: Abbreviations,
    /// The text that they take up.
    pub spans: Vec<Span>,
    pub errors: Vec<CheckError>,
    /// Those with a `?`.
    pub open: Vec<(Span, Term)>,
    /// Where an abbreviation stands for a variable.
    pub captured: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    New,
    /// It waits for those that it uses.
    Waiting,
    Done,
}

struct Resolver<'a> {
    vocabulary: &'a Vocabulary<'a>,
    terms: &'a mut Terms,
    variables: &'a Variables,
    limit: u64,
    /// By name: its first reading, and its length when written out.
    meanings: FxHashMap<Box<str>, (Term, u64)>,
    found: Definitions,
}

/// The names that `text` mentions.
pub(super) fn names(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = &rest[rest.find(|c: char| c.is_alphabetic() || c == '$')?..];
        let (name, after) = rest.split_at(name_length(rest).max(1));
        rest = after;
        Some(name)
    })
}

/// The abbreviation that stands for a variable in `text`, if that is why `parse` gave `error`.
pub(super) fn capture<'t>(
    abbreviations: &Abbreviations,
    text: &'t str,
    error: &Diagnostic,
    parse: impl FnOnce(&str) -> Option<Diagnostic>,
) -> Option<&'t str> {
    if error.kind == DiagnosticKind::Capture {
        return text.get(error.span.start..error.span.end);
    }
    // In `x := 1` the abbreviation is taken for an expression, and the error is at `:=`.
    let before = text.get(..error.span.start)?.trim_end();
    let name = names(before).last().filter(|name| before.ends_with(name) && abbreviations.contains(name))?;
    let renamed = format!("{before}_{}", &text[before.len()..]);
    parse(&renamed).is_none_or(|other| other.span.start > error.span.start + 1).then_some(name)
}

impl Definitions {
    pub fn in_text(
        vocabulary: &Vocabulary,
        terms: &mut Terms,
        text: &str,
        lines: &[super::sheet::Line],
        variables: &Variables,
    ) -> Definitions {
        let candidates = finding::candidates(vocabulary, terms, text, lines, variables);
        Definitions::resolve(vocabulary, terms, &candidates, text.len(), variables)
    }

    /// The definitions of a stored derivation: each a name, its meaning and its place.
    pub fn listed<'t>(
        vocabulary: &Vocabulary,
        terms: &mut Terms,
        listed: impl Iterator<Item = (&'t str, &'t str, Span)>,
        variables: &Variables,
    ) -> Definitions {
        let candidates: Vec<Candidate> =
            listed.map(|(name, meaning, span)| Candidate::listed(name, meaning, span)).collect();
        let length = candidates.iter().map(|candidate| candidate.meaning.len()).sum();
        Definitions::resolve(vocabulary, terms, &candidates, length, variables)
    }

    /// Defines each candidate after those that it uses.
    fn resolve(
        vocabulary: &Vocabulary,
        terms: &mut Terms,
        candidates: &[Candidate],
        text_length: usize,
        variables: &Variables,
    ) -> Definitions {
        let (meanings, found) = Default::default();
        // Sums of two lengths must stay below `REFUSED`.
        let limit = terms.limits().expansion.min(REFUSED / 4) + text_length as u64;
        let mut resolver = Resolver { vocabulary, terms, variables, limit, meanings, found };
        // Of several with one name, the others wait for the one that is surely a definition.
        let mut by_name = FxHashMap::default();
        for is_sure in [true, false] {
            for (at, candidate) in candidates.iter().enumerate().filter(|(_, one)| one.is_sure == is_sure) {
                by_name.entry(plain_name(candidate.name)).or_insert(at);
            }
        }
        by_name.retain(|name, _| !variables.contains_key(&**name));
        let mut states = vec![State::New; candidates.len()];
        let mut stack: Vec<usize> = (0..candidates.len()).rev().collect();
        while let Some(&at) = stack.last() {
            let candidate = &candidates[at];
            let uses = |text| names(text).filter_map(|name| by_name.get(&plain_name(name)).copied());
            if states[at] == State::New {
                states[at] = State::Waiting;
                let first = by_name.get(&plain_name(candidate.name)).copied();
                stack.extend(uses(candidate.meaning).chain(first).filter(|&other| states[other] == State::New));
            } else if stack.pop().is_some() && states[at] == State::Waiting {
                let is_waiting =
                    |other: &usize| states[*other] == State::Waiting && (candidates[*other].is_sure || *other == at);
                let circle = uses(candidate.first_meaning()).find(is_waiting);
                resolver.define(candidate, circle.map(|other| candidates[other].name));
                states[at] = State::Done;
            }
        }
        resolver.found
    }
}

impl Resolver<'_> {
    /// `circle` is a name that `candidate` uses and that in turn needs it.
    fn define(&mut self, candidate: &Candidate, circle: Option<&str>) {
        let syntax = self.vocabulary.language.syntax();
        let (name, key) = (quote(candidate.name), plain_name(candidate.name));
        let known = self.meanings.get(&*key).copied();
        let read = self.read(candidate);
        let is_stated = read.is_ok() && known.is_none() && circle.is_none();
        if !(candidate.is_sure || is_stated) || (read.is_err() && self.is_implication(candidate)) {
            return;
        }
        let meaning = read.as_ref().map_or(candidate.first_meaning(), |&(meaning, _)| meaning);
        let span = candidate.span_through(meaning);
        self.found.spans.push(span);
        let refusal = |message: String, hint: &str| error(ErrorKind::Abbreviation, span, message, hint);
        if let Some(place) = self.variables.get(&*key) {
            let message = format!("{name} cannot be an abbreviation, because it is a variable {place}");
            return self.found.errors.push(refusal(message, "give the abbreviation a name that no variable has"));
        }
        let length = names(meaning).filter_map(|name| self.meanings.get(&*plain_name(name))).map(|&(_, length)| length);
        let add = |sum: u64, length: u64| {
            if sum.max(length) == REFUSED { REFUSED } else { (sum + length).min(self.limit + 1) }
        };
        let length = length.fold(meaning.len() as u64, add);
        let outcome = match (read, circle, known) {
            (_, Some(other), _) => {
                let through =
                    if other == candidate.name { String::new() } else { format!(", through {}", quote(other)) };
                Err(refusal(format!("{name} is defined in terms of itself{through}"), "give each new term a new name"))
            }
            (Ok((_, readings)), _, Some((first, _))) if readings.contains(&first) || first == Term::HOLE => return,
            (Ok(_), _, Some(_)) => {
                Err(refusal(format!("{name} is defined twice, with two meanings"), "give each new term a new name"))
            }
            (Ok(_), ..) if length == REFUSED => Ok(vec![Term::HOLE]),
            (Ok((_, readings)), ..) if length > self.limit && !self.holds_context(readings[0]) => {
                let message = format!("written out, {name} has more than {} MiB", self.terms.limits().expansion >> 20);
                Err(error(ErrorKind::Limit, span, message, "--max-expansion raises the limit"))
            }
            (Ok((_, readings)), ..) => Ok(readings),
            (Err(diagnostic), ..) => {
                let (known, terms) = (&self.found.abbreviations, &mut *self.terms);
                let parser = self.vocabulary.language.parser().with_holes().with_abbreviations(known);
                if let Some(name) =
                    capture(known, candidate.meaning, &diagnostic, |text| parser.any_term(terms, text).err())
                {
                    self.found.captured.extend(candidate.place_of(name));
                }
                Err(CheckError::unread(candidate.placed(diagnostic)))
            }
        };
        // A name that was refused reads as `?`, so that its uses add no errors.
        let (readings, length) = outcome.map(|readings| (readings, length)).unwrap_or_else(|error| {
            self.found.errors.push(error);
            (vec![Term::HOLE], REFUSED)
        });
        if known.is_none() {
            self.found
                .open
                .extend((meaning.contains('?') && self.terms.is_open(readings[0])).then_some((span, readings[0])));
            self.found.abbreviations.define(syntax, self.terms, candidate.name, &readings);
            self.meanings.insert(key.into(), (readings[0], length));
        }
    }

    /// The longest of the candidate's meanings that parses, with its readings.
    fn read<'t>(&mut self, candidate: &Candidate<'t>) -> Result<(&'t str, Vec<Term>), Diagnostic> {
        let parser = self.vocabulary.language.parser().with_holes().with_abbreviations(&self.found.abbreviations);
        let mut first_error = None;
        for meaning in candidate.meanings() {
            let error = match parser.any_term(self.terms, meaning) {
                Ok(readings) => return Ok((meaning, readings)),
                Err(error) => error,
            };
            // `m2 = m1[x <- 3] = {x -> 3}` says it twice.
            if let Some((one, other)) = meaning.split_at_checked(error.span.start)
                && let Some(other) = other.strip_prefix('=')
                && let (Ok(one), Ok(other)) = (parser.any_term(self.terms, one), parser.any_term(self.terms, other))
            {
                if one == other || self.terms.is_open(one[0]) {
                    return Ok((meaning, one));
                }
                let [one, other] =
                    [one[0], other[0]].map(|term| self.vocabulary.language.printer(self.terms).brief(term));
                let message = format!("the two sides differ: `{one}` is not `{other}`");
                return Err(Diagnostic::new(DiagnosticKind::Invalid, error.span, message));
            }
            first_error.get_or_insert(error);
        }
        Err(first_error.expect("a candidate has a meaning"))
    }

    /// `x = 1 --> x > 0` is a side condition.
    fn is_implication(&mut self, candidate: &Candidate) -> bool {
        use Builtin::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
        let parser = self.vocabulary.language.parser().with_abbreviations(&self.found.abbreviations);
        let condition = parser.condition(self.terms, candidate.line);
        condition.is_ok_and(|term| {
            !matches!(
                self.terms.view(term),
                View::Call(Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, _)
            )
        })
    }

    /// Closures and environments share their parts by nature, and rightly grow past any limit.
    fn holds_context(&self, term: Term) -> bool {
        let syntax = self.vocabulary.language.syntax();
        let mut sorts: Vec<Sort> = syntax.sort_of(self.terms, term).into_iter().collect();
        let mut at = 0;
        while let Some(&sort) = sorts.get(at) {
            for inner in inner_sorts(syntax, sort) {
                sorts.extend((!sorts.contains(&inner)).then_some(inner));
            }
            at += 1;
        }
        let is_empty = |one: &Alternative| matches!(one, Alternative::Construct(built) if syntax.constructor(*built).notations[0].items.is_empty());
        let is_context = |&sort: &Sort| {
            matches!(syntax.sort(sort).kind, SortKind::Map { .. })
                || syntax.sort(sort).alternatives().iter().any(is_empty)
        };
        sorts.iter().any(is_context)
    }
}

fn inner_sorts(syntax: &Syntax, sort: Sort) -> Vec<Sort> {
    let of_alternative = |alternative: &Alternative| match alternative {
        Alternative::Includes(inner) | Alternative::Group(inner, _) => vec![*inner],
        Alternative::Construct(built) => syntax.constructor(*built).slots.iter().map(|slot| slot.sort).collect(),
        _ => Vec::new(),
    };
    syntax.sort(sort).alternatives().iter().flat_map(of_alternative).collect()
}
