//! The derivation: one lemma for each step, proved by its rule with every value given.

use bigstep_derive::{Derivation, Instance, StepId};
use bigstep_semantics::{Builtin, Judgment, Language, Pattern, SortKind, Syntax, Term, Terms, View};
use rustc_hash::FxHashMap;

use super::names::Names;
use super::{CoqError, comment, inner_calls, rule_calls};

pub(super) const MAX_BYTES: usize = 64 << 20;
/// A longer term gets a definition, so that the file grows with the tree and not with its square.
const MAX_INLINE: usize = 100;
/// The theorem is spelled out in full if the language prints it within this.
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

pub(super) fn write(
    language: &Language,
    terms: &mut Terms,
    names: &Names,
    derivation: &Derivation,
    out: &mut String,
) -> Result<(), CoqError> {
    terms.renew_arithmetic_allowance();
    let mut texts: FxHashMap<Term, String> = FxHashMap::default();
    *out += "\n(* The derivation, premises first. *)\n";
    for id in derivation.steps() {
        let step = derivation.step(id);
        let (Some(judgment), Some(rule)) = (step.judgment, step.rule) else { continue };
        let values = witnesses(language, terms, derivation, id)?;
        // Parts before wholes, without entering those that have been written.
        let mut stack: Vec<Term> = values.iter().chain(judgment.parts).copied().collect();
        while let Some(&term) = stack.last() {
            let waiting = stack.len();
            if !texts.contains_key(&term) {
                let entries = terms.entries(term).into_iter().flat_map(|(key, value)| [key, value]);
                stack.extend(terms.parts(term).iter().copied().chain(entries).filter(|part| !texts.contains_key(part)));
                if stack.len() > waiting {
                    continue;
                }
                let mut text = top(terms, names, term, &texts);
                if text.len() > MAX_INLINE {
                    let name = format!("part_{}", texts.len());
                    *out += &format!("Definition {name} := {}.\n", std::mem::replace(&mut text, name.clone()));
                }
                texts.insert(term, text);
            }
            stack.pop();
        }
        let used = language.rule(rule);
        let plain = used.equations.iter().filter(|equation| !matches!(equation.value, Pattern::Call(..))).count();
        let equations =
            used.variables.iter().filter(|variable| variable.sort.is_some()).count() + rule_calls(used).len() + plain;
        let arguments: String = values.iter().map(|value| format!(" {}", texts[value])).collect();
        let premises: String = step.premises.iter().map(|premise| format!(" step_{}", premise.index())).collect();
        *out += &format!(
            "{}\nLemma step_{} : {}.\nProof. exact ({}{arguments}{premises}{}). Qed.\n",
            comment(&language.printer(terms).brief(judgment)),
            id.index(),
            statement(names, judgment, |part| texts[&part].clone()),
            names.rules[rule.index()],
            " eq_refl".repeat(equations),
        );
        if out.len() > MAX_BYTES {
            return Err(CoqError::TooLarge);
        }
    }
    if let (Some(root), Some(judgment)) = (derivation.root(), derivation.conclusion()) {
        let is_short = language.printer(terms).write(judgment, &mut String::new(), MAX_STATEMENT);
        let statement =
            statement(
                names,
                judgment,
                |part| if is_short { literal(terms, names, part) } else { texts[&part].clone() },
            );
        *out += &format!("\nTheorem derivation : {statement}.\nProof. exact step_{}. Qed.\n", root.index());
    }
    Ok(())
}

fn statement(names: &Names, judgment: Judgment, text: impl Fn(Term) -> String) -> String {
    format!(
        "{}{}",
        names.constructors[judgment.form.index()],
        judgment.parts.iter().map(|&part| format!(" {}", text(part))).collect::<String>()
    )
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
