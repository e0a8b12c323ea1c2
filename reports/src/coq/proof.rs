//! The derivation: one lemma for each step, proved by its rule with every value given.

use bigstep_derive::{Derivation, Instance, StepId};
use bigstep_semantics::{Builtin, Language, Pattern, Rule, SortKind, Syntax, Term, Terms, View};
use rustc_hash::FxHashMap;

use super::names::Names;
use super::{CoqError, comment, inner_calls, rule_calls};
use crate::output::put;

pub(super) const MAX_BYTES: usize = 64 << 20;
/// A longer term gets a definition, so that the file grows with the tree and not with its square.
const MAX_INLINE: usize = 100;
/// A part of the theorem is spelled out in full if the language prints it within this.
const MAX_STATEMENT: usize = 2000;

/// The top of `term`, with `texts` for its parts.
fn top(terms: &Terms, names: &Names, term: Term, texts: &FxHashMap<Term, String>) -> String {
    match terms.view(term) {
        View::Name(name) => format!("(Identifier \"{}\")", name.replace('"', "\"\"")),
        View::Boolean(truth) => format!("(Truth {truth})"),
        View::Node(built, []) => names.constructors[built.index()].clone(),
        View::Node(built, parts) => {
            format!(
                "({}{})",
                names.constructors[built.index()],
                parts.iter().map(|part| format!(" {}", texts[part])).collect::<String>()
            )
        }
        View::Map(sort) => {
            let mut entries = terms.entries(term);
            entries.sort_by_cached_key(|&(key, _)| terms.integer_value(key));
            let opened: String =
                entries.iter().map(|(key, value)| format!("(Entry {} {} ", texts[key], texts[value])).collect();
            format!("{opened}(Empty {}){}", names.sorts[sort.index()], ")".repeat(entries.len()))
        }
        _ => match terms.integer_value(term).unwrap_or_default().to_string() {
            negative if negative.starts_with('-') => format!("(Integer ({negative}))"),
            natural => format!("(Integer {natural})"),
        },
    }
}

/// A small term, spelled out.
pub(super) fn literal(terms: &Terms, names: &Names, term: Term) -> String {
    let mut texts = FxHashMap::default();
    for part in terms.subterms(&[term]) {
        texts.insert(part, top(terms, names, part, &texts));
    }
    texts.remove(&term).unwrap_or_default()
}

/// The lemmas of one file, which share their long terms.
pub(super) struct Proofs<'a> {
    pub language: &'a Language,
    pub names: &'a Names,
    /// The file so far.
    pub out: String,
    /// Each term that has been written: spelled out, or by the name of its definition.
    texts: FxHashMap<Term, String>,
    lemmas: usize,
}

impl<'a> Proofs<'a> {
    pub fn new(language: &'a Language, names: &'a Names, definitions: String) -> Proofs<'a> {
        Proofs { language, names, out: definitions, texts: FxHashMap::default(), lemmas: 0 }
    }

    /// The text of `term`. Its long parts are defined first, parts before wholes.
    pub fn term(&mut self, terms: &Terms, term: Term) -> String {
        let mut stack = vec![term];
        while let Some(&term) = stack.last() {
            let waiting = stack.len();
            if !self.texts.contains_key(&term) {
                let entries = terms.entries(term).into_iter().flat_map(|(key, value)| [key, value]);
                let parts = terms.parts(term).iter().copied().chain(entries);
                stack.extend(parts.filter(|part| !self.texts.contains_key(part)));
                if stack.len() > waiting {
                    continue;
                }
                let mut text = top(terms, self.names, term, &self.texts);
                if text.len() > MAX_INLINE {
                    let name = format!("part_{}", self.texts.len());
                    put!(self.out, "Definition {name} := {text}.\n");
                    text = name;
                }
                self.texts.insert(term, text);
            }
            stack.pop();
        }
        self.texts[&term].clone()
    }

    /// Each of `parts` after a space.
    pub fn arguments(&mut self, terms: &Terms, parts: &[Term]) -> String {
        parts.iter().map(|&part| format!(" {}", self.term(terms, part))).collect()
    }

    /// Writes a lemma for each step, and gives the name of the last, which is the conclusion's.
    pub fn derivation(&mut self, terms: &mut Terms, derivation: &Derivation) -> Result<String, CoqError> {
        terms.renew_arithmetic_allowance();
        let first = self.lemmas;
        self.lemmas += derivation.steps().len();
        let lemma = |step: StepId| format!("step_{}", first + step.index());
        for id in derivation.steps() {
            let step = derivation.step(id);
            let (Some(judgment), Some(rule)) = (step.judgment, step.rule) else { continue };
            let values = witnesses(self.language, terms, derivation, id)?;
            let (values, parts) = (self.arguments(terms, &values), self.arguments(terms, judgment.parts));
            let premises: String = step.premises.iter().map(|&premise| format!(" {}", lemma(premise))).collect();
            put!(
                self.out,
                "{}\nLemma {} : {}{parts}.\nProof. exact ({}{values}{premises}{}). Qed.\n",
                comment(&self.language.printer(terms).brief(judgment)),
                lemma(id),
                self.names.constructors[judgment.form.index()],
                self.names.rules[rule.index()],
                " eq_refl".repeat(equation_count(self.language.rule(rule))),
            );
            if self.out.len() > MAX_BYTES {
                return Err(CoqError::TooLarge);
            }
        }
        Ok(derivation.root().map(lemma).unwrap_or_default())
    }

    /// Writes the file's last theorem: that `predicate` holds of `parts`.
    pub fn theorem(&mut self, terms: &Terms, name: &str, predicate: &str, parts: &[Term], proof: &str) {
        let mut statement = predicate.to_owned();
        for &part in parts {
            let is_short = self.language.printer(terms).write(part, &mut String::new(), MAX_STATEMENT);
            put!(statement, " {}", if is_short { literal(terms, self.names, part) } else { self.term(terms, part) });
        }
        put!(self.out, "\nTheorem {name} : {statement}.\nProof. exact {proof}. Qed.\n");
    }
}

/// How many of the hypotheses of the rule's Coq form are equations.
fn equation_count(rule: &Rule) -> usize {
    let sorts = rule.variables.iter().filter(|variable| variable.sort.is_some()).count();
    let plain = rule.equations.iter().filter(|equation| !matches!(equation.value, Pattern::Call(..))).count();
    sorts + rule_calls(rule).len() + plain
}

/// The values of all that the step's rule quantifies over.
fn witnesses(
    language: &Language,
    terms: &mut Terms,
    derivation: &Derivation,
    step: StepId,
) -> Result<Vec<Term>, CoqError> {
    let unknown = || CoqError::Unsupported("a step's values could not be computed within the limits".into());
    let instance = Instance::of_step(language, terms, derivation, step).ok_or_else(unknown)?;
    for (_, arguments, call) in
        rule_calls(instance.rule()).into_iter().filter(|(builtin, ..)| *builtin == Builtin::Substitute)
    {
        let values: Vec<Term> = arguments.iter().chain([call]).filter_map(|one| instance.value(terms, one)).collect();
        let &[body, replacement, name, result] = &values[..] else { return Err(unknown()) };
        if without_renaming(language.syntax(), terms, body, replacement, name) != result {
            let rule = &instance.rule().name;
            return Err(CoqError::Unsupported(format!("a step by {rule} renames a bound variable to avoid capture")));
        }
    }
    let inner: Vec<Option<Term>> =
        inner_calls(instance.rule()).into_iter().map(|call| instance.value(terms, call)).collect();
    instance.values().iter().copied().chain(inner).collect::<Option<_>>().ok_or_else(unknown)
}

/// What Coq's `replace_free` gives.
fn without_renaming(syntax: &Syntax, terms: &mut Terms, body: Term, replacement: Term, name: Term) -> Term {
    let mut done = FxHashMap::from_iter([(name, replacement)]);
    for old in terms.subterms(&[body]).into_iter().filter(|&old| old != name) {
        let View::Node(built, parts) = terms.view(old) else { continue };
        let info = syntax.constructor(built);
        let part = |slot: usize| {
            let is_closed = matches!(syntax.sort(info.slots[slot].sort).kind, SortKind::Identifier { .. })
                || info.binders.iter().any(|&(binder, scope)| scope == slot && parts[binder] == name);
            done.get(&parts[slot]).copied().filter(|_| !is_closed).unwrap_or(parts[slot])
        };
        let parts: Vec<Term> = (0..parts.len()).map(part).collect();
        done.insert(old, terms.node(built, &parts));
    }
    done.get(&body).copied().unwrap_or(body)
}
