//! Reads `{ $1 + $3 }` and `{ E.val = E1.val + T.val; E.size = E1.size + 1 }`.
//!
//! Each reference becomes a metavariable, and the parser of side conditions does the rest.

use std::ops::Range;

use bigstep_grammar::{Equations, GrammarError, GrammarFile, Production};

use super::DEFAULT;
use crate::{Builtin, Language, Span, Term, Terms, View};

pub(super) struct Equation {
    pub name: String,
    pub value: Term,
    /// What each metavariable of `value` stands for.
    pub operands: Vec<(Term, Operand)>,
}

pub(super) enum Operand {
    Constant(Term),
    /// Of the symbol at a place, or else of the left-hand side. `$1` names no attribute.
    Attribute(Option<usize>, Option<String>),
}

struct Reader<'a> {
    written: &'a Equations,
    production: &'a Production,
    lhs: &'a str,
    /// Every attribute that some equation of the grammar defines.
    defined: &'a [&'a str],
}

/// The equations of each production, or nothing if no production has any.
pub(super) fn read_all(
    file: &GrammarFile,
    language: &Language,
    terms: &mut Terms,
) -> Result<Vec<Vec<Equation>>, GrammarError> {
    let grammar = file.grammar();
    let all = || grammar.productions().filter_map(|(id, _)| file.equations(id));
    if all().next().is_none() {
        return Ok(Vec::new());
    }
    let targets = all().flat_map(|written| parts(&written.text)).filter_map(|part| target(part)?.1);
    let defined: Vec<&str> = targets.chain([DEFAULT]).collect();
    let mut equations = Vec::new();
    for (id, production) in grammar.productions() {
        let mut own = Vec::new();
        if let Some(written) = file.equations(id) {
            let reader =
                Reader { written, production, lhs: grammar.nonterminal_name(production.lhs), defined: &defined };
            for part in parts(&written.text) {
                own.push(reader.equation(part, &own, language, terms)?);
            }
        }
        equations.push(own);
    }
    Ok(equations)
}

fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split([';', '\n']).map(str::trim).filter(|part| !part.is_empty())
}

fn in_word(c: char) -> bool {
    c.is_alphanumeric() || "_'′’".contains(c)
}

fn word(text: &str) -> &str {
    &text[..text.find(|c| !in_word(c)).unwrap_or(text.len())]
}

/// `$$`, `$2`, `$2.size`, `E1.val` or `<exp>.val`: the owner, the attribute, and what follows.
fn reference(text: &str) -> Option<(&str, Option<&str>, &str)> {
    let length = match text.as_bytes() {
        [b'$', b'$', ..] => 2,
        [b'$', ..] => 1 + word(&text[1..]).len(),
        [b'<', ..] => text.find('>').filter(|&end| text[1..end].chars().all(|c| in_word(c) || " -".contains(c)))? + 1,
        _ => word(text).len(),
    };
    let (owner, rest) = text.split_at(length);
    match rest.strip_prefix('.').map(word).filter(|name| length > 0 && name.starts_with(char::is_alphabetic)) {
        Some(name) => Some((owner, Some(name), &rest[1 + name.len()..])),
        None => owner.starts_with('$').then_some((owner, None, rest)),
    }
}

/// The left side of an equation, and its right side. `$1 = $3` alone is a comparison.
fn target(part: &str) -> Option<(&str, Option<&str>, &str)> {
    let (owner, name, rest) = reference(part).filter(|found| found.0 == "$$" || found.1.is_some())?;
    let value = [":=", "=", "←"].iter().find_map(|sign| rest.trim_start().strip_prefix(sign))?;
    (!value.starts_with('=')).then_some((owner, name, value))
}

/// The `value` of `<- value]`.
fn stored_value(text: &str) -> Option<&str> {
    let value = text.strip_prefix("<-").or(text.strip_prefix('←'))?;
    let mut depth = 0;
    let end = value.find(|c| {
        depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
        depth < 0 || depth == 0 && c == ','
    })?;
    Some(&value[..end]).filter(|_| !value[end..].starts_with(')'))
}

fn named(terms: &Terms, among: &[Term], name: &str) -> Option<Term> {
    among.iter().copied().find(|&term| matches!(terms.view(term), View::Metavariable(own, _) if own == name))
}

fn same_symbol(one: &str, other: &str) -> bool {
    let plain = |name: &str| name.trim_matches(['<', '>']).replace(['′', '’'], "'");
    plain(one) == plain(other)
}

impl Reader<'_> {
    fn span(&self, part: &str) -> Range<usize> {
        let Span { start, end } = Span::of(part, &self.written.text);
        self.written.offset + start..self.written.offset + end
    }

    fn error(&self, part: &str, message: String) -> GrammarError {
        GrammarError::new(message).at(self.span(part))
    }

    fn equation(
        &self,
        part: &str,
        earlier: &[Equation],
        language: &Language,
        terms: &mut Terms,
    ) -> Result<Equation, GrammarError> {
        let (owner, name, rest) = target(part).unwrap_or(("$$", None, part));
        if owner != "$$" && !same_symbol(owner, self.lhs) {
            let error = self.error(owner, format!("only attributes of `{}` can be set here", self.lhs));
            return Err(
                error.with_hint("attributes are synthesized: an equation defines the left-hand side's from its parts'")
            );
        }
        let name = name.unwrap_or(DEFAULT).to_owned();
        if earlier.iter().any(|equation| equation.name == name) {
            return Err(self.error(part, format!("`{name}` is defined twice")));
        }
        let mut operands = Vec::new();
        let value = self.expression(rest, earlier, &mut operands, language, terms)?;
        let variables = terms.subterms(&[value]);
        let bind = |(name, operand): (String, Operand)| Some((named(terms, &variables, &name)?, operand));
        Ok(Equation { name, value, operands: operands.into_iter().filter_map(bind).collect() })
    }

    fn expression(
        &self,
        part: &str,
        earlier: &[Equation],
        operands: &mut Vec<(String, Operand)>,
        language: &Language,
        terms: &mut Terms,
    ) -> Result<Term, GrammarError> {
        // The text with metavariables, and where each of its pieces came from.
        let (mut text, mut origins, mut rest) = (String::new(), Vec::new(), part);
        let mut stored = Vec::new();
        while let Some(first) = rest.chars().next() {
            // A rule's update stores a plain term, so a computed value is read by itself.
            if let Some(value) = stored_value(rest) {
                let variable = format!("V0{}", stored.len());
                origins.push((text.len(), value));
                text += &format!("<- {variable}");
                stored.push((variable, self.expression(value, earlier, operands, language, terms)?));
                rest = &rest[Span::of(value, rest).end..];
                continue;
            }
            let own = word(rest);
            let is_built_in = matches!(own, "true" | "false" | "not")
                || Builtin::operator(own).is_some()
                || rest[own.len()..].starts_with('(');
            let (operand, after) = match reference(rest) {
                Some((owner, name, after)) => (Some(self.attribute(owner, name, earlier)?), after),
                None if first.is_alphabetic() && !is_built_in => {
                    (Some(Operand::Constant(terms.name(own))), &rest[own.len()..])
                }
                None => (None, &rest[own.len().max(first.len_utf8())..]),
            };
            let piece = &rest[..rest.len() - after.len()];
            origins.push((text.len(), piece));
            match operand {
                Some(operand) => {
                    let variable =
                        format!("{}{}", if after.starts_with(['(', '[']) { 'M' } else { 'V' }, operands.len() + 1);
                    text += &variable;
                    operands.push((variable, operand));
                }
                None => text += piece,
            }
            rest = after;
        }
        let value = language.parser().for_rules().condition(terms, &text).map_err(|error| {
            let piece = origins.iter().rfind(|origin| origin.0 <= error.span.start).map_or(part, |origin| origin.1);
            let found = text.get(error.span.start..error.span.end).unwrap_or_default();
            let message = error.message.replace("side condition", "equation");
            self.error(piece, message.replace(&format!("`{found}`"), &format!("`{piece}`")))
        })?;
        let places = terms.subterms(&[value]);
        let filled: Vec<(Term, Term)> =
            stored.iter().filter_map(|(name, inner)| Some((named(terms, &places, name)?, *inner))).collect();
        Ok(terms.replace(value, |term| filled.iter().find(|pair| pair.0 == term).map(|pair| pair.1)))
    }

    fn attribute(&self, owner: &str, name: Option<&str>, earlier: &[Equation]) -> Result<Operand, GrammarError> {
        let labels = &self.written.labels;
        let places: Vec<usize> = match owner.strip_prefix('$') {
            Some(number) => {
                number.parse().into_iter().filter(|n| (1..=labels.len()).contains(n)).map(|n: usize| n - 1).collect()
            }
            None => (0..labels.len()).filter(|&place| same_symbol(&labels[place], owner)).collect(),
        };
        let place = match places[..] {
            [place] => Some(place),
            [] if owner == "$$" || same_symbol(owner, self.lhs) => {
                let name = name.unwrap_or(DEFAULT);
                if earlier.iter().all(|equation| equation.name != name) {
                    return Err(self.error(owner, format!("`{name}` of `{}` is used before it is defined", self.lhs)));
                }
                None
            }
            [] => return Err(self.error(owner, format!("`{owner}` is no symbol of this alternative"))),
            _ => {
                let error = self.error(owner, format!("this alternative has `{owner}` more than once"));
                return Err(error.with_hint("number them, as in `E1 + E2`, or write `$1` and `$3`"));
            }
        };
        let is_token = place.is_some_and(|place| self.production.rhs[place].terminal().is_some());
        match name {
            Some(name) if !is_token && !self.defined.contains(&name) => {
                Err(self.error(name, format!("no equation defines `{name}`")))
            }
            _ => Ok(Operand::Attribute(place, name.map(str::to_owned))),
        }
    }
}
