//! A derivation as a Coq proof, under its language as inductive definitions.
//!
//! All terms are of one type, and a function says which sorts a term has, since a language's sorts
//! may include and overlap one another. Built-ins are partial functions that Coq computes itself.

mod definitions;
mod names;
mod proof;
mod trace;

use bigstep_derive::Checked;
use bigstep_semantics::{Builtin, Language, Pattern, SortKind, Terms};

use names::Names;
use proof::Proofs;
pub use trace::coq_trace;

/// Why a derivation cannot be written for Coq.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CoqError {
    /// The language or the derivation needs something that has no faithful definition here.
    #[error("this cannot be written for Coq: {0}")]
    Unsupported(String),
    /// The file would be too large.
    #[error("the Coq file would be larger than {} MiB", proof::MAX_BYTES >> 20)]
    TooLarge,
}

/// A complete Coq file, which assumes nothing. Its last theorem is the derivation's conclusion.
pub fn coq(language: &Language, terms: &mut Terms, derivation: &Checked) -> Result<String, CoqError> {
    require_support(language, terms)?;
    let names = Names::new(language, terms);
    let mut proofs = Proofs::new(language, &names, definitions::write(language, terms, &names));
    proofs.out += "\n(* The derivation, premises first. *)\n";
    let lemma = proofs.derivation(terms, derivation)?;
    if let Some(root) = derivation.conclusion() {
        proofs.theorem(terms, "derivation", &names.constructors[root.form.index()], root.parts, &lemma);
    }
    Ok(proofs.out)
}

/// The Coq function for a built-in, if it has one.
fn function(builtin: Builtin) -> Option<&'static str> {
    use Builtin::*;
    Some(match builtin {
        Add => "plus_of",
        Subtract => "minus_of",
        Multiply => "times_of",
        Divide => "quotient_of",
        Remainder => "remainder_of",
        Negate => "negation_of",
        Less => "is_less",
        LessOrEqual => "is_at_most",
        Greater => "is_greater",
        GreaterOrEqual => "is_at_least",
        Equal => "is_equal",
        NotEqual => "is_unequal",
        And => "and_of",
        Or => "or_of",
        Not => "not_of",
        Min => "min_of",
        Max => "max_of",
        Abs => "abs_of",
        Apply => "apply_operator",
        Lookup => "map_lookup",
        Update => "map_update",
        Restore => "map_restore",
        Remove => "map_remove",
        Has => "map_has",
        Size => "map_size",
        Newest => "list_newest",
        Rebind => "list_rebind",
        Substitute => "substitute_in",
        _ => return None,
    })
}

/// The calls in `pattern`, innermost first, which is the order of a rule's hypotheses.
fn calls<'a>(pattern: &'a Pattern, found: &mut Vec<(Builtin, &'a [Pattern], &'a Pattern)>) {
    if let Pattern::Node(_, parts) | Pattern::Call(_, parts) = pattern {
        parts.iter().for_each(|part| calls(part, found));
    }
    if let Pattern::Call(builtin, arguments) = pattern {
        found.push((*builtin, arguments, pattern));
    }
}

fn rule_calls(rule: &bigstep_semantics::Rule) -> Vec<(Builtin, &[Pattern], &Pattern)> {
    let mut found = Vec::new();
    rule.equations.iter().for_each(|equation| calls(&equation.value, &mut found));
    found
}

/// The calls whose values a rule does not name, so that its Coq form must.
fn inner_calls(rule: &bigstep_semantics::Rule) -> Vec<&Pattern> {
    let is_whole = |call: &&Pattern| rule.equations.iter().any(|equation| std::ptr::eq(&equation.value, *call));
    rule_calls(rule).into_iter().map(|(.., call)| call).filter(|call| !is_whole(call)).collect()
}

fn require_support(language: &Language, terms: &Terms) -> Result<(), CoqError> {
    let syntax = language.syntax();
    for rule in language.rules() {
        if let Some((builtin, ..)) = rule_calls(rule).into_iter().find(|(builtin, ..)| function(*builtin).is_none()) {
            let (rule, builtin) = (&rule.name, builtin.name());
            return Err(CoqError::Unsupported(format!("rule {rule} uses `{builtin}`, which Coq could not compute")));
        }
    }
    if let Some(operator) = syntax.constructors().find(|&one| terms.is_associative(one)) {
        return Err(CoqError::Unsupported(format!(
            "`{}` is equal to its regroupings, which no inductive type says",
            syntax.form(operator)
        )));
    }
    let has_other_keys = |sort| match syntax.sort(sort).kind {
        SortKind::Map { key, .. } => {
            !matches!(syntax.sort(key).kind, SortKind::Identifier { .. } | SortKind::Integer | SortKind::Natural)
        }
        _ => false,
    };
    match syntax.sorts().find(|&sort| has_other_keys(sort)) {
        Some(sort) => Err(CoqError::Unsupported(format!(
            "the keys of `{}` are neither names nor numbers",
            syntax.sort(sort).names[0]
        ))),
        None => Ok(()),
    }
}

/// `text` as a comment, in which Coq still reads quotation marks and nested comments.
fn comment(text: &str) -> String {
    let text = bigstep_semantics::printable(text).replace(['\n', '\r'], " ").replace('"', "''");
    format!("(* {} *)", text.replace("(*", "( *").replace("*)", "* )"))
}
