//! The next thing to write in an unfinished step, and no more.

use bigstep_semantics::{Language, RuleId, Term, Terms, one_of};

use super::fit::{Fit, as_goal};
use super::wording::the_premise;
use super::{Inference, are_compatible};

/// What to do next at one step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct NextStep {
    /// The rules that may still apply.
    pub rules: Vec<RuleId>,
    /// The place, from 0, and the goal of the premise to derive next, if the rules agree on one.
    pub premise: Option<(usize, Term)>,
    /// The finished conclusion, once every premise is there.
    pub conclusion: Option<Term>,
    /// The same in words.
    pub message: String,
}

/// What to do next at `step`; `None` if it is wrong already, whatever its holes stand for.
pub fn next_step(language: &Language, terms: &mut Terms, step: &Inference) -> Option<NextStep> {
    let step = &Inference { is_unfinished: true, ..*step };
    let labelled = step.label.map(|label| language.rules_labelled(label));
    let mut fits = Fit::all(language, terms, step);
    fits.retain(|fit| fit.cost == 0 && labelled.as_ref().is_none_or(|rules| rules.contains(&fit.id)));
    if fits.iter().any(|fit| !fit.rule.is_check_only) {
        fits.retain(|fit| !fit.rule.is_check_only);
    }
    let first = fits.first()?;
    let wanted: Vec<Option<(usize, Term)>> = fits.iter().map(|fit| next_premise(language, terms, fit, step)).collect();
    let names = one_of(&fits.iter().map(|fit| fit.rule.name.clone()).collect::<Vec<_>>());
    let rules = fits.iter().map(|fit| fit.id).collect();
    let mut next = NextStep { rules, premise: None, conclusion: None, message: format!("use {names}") };
    let agrees = |other: &Option<(usize, Term)>| match (wanted[0], *other) {
        (Some((_, one)), Some((_, other))) => are_compatible(terms, one, other),
        (one, other) => one == other,
    };
    if !wanted.iter().all(agrees) {
        return Some(next);
    }
    if let Some((place, goal)) = wanted[0] {
        let count = fits.iter().map(|fit| fit.places.len()).max().unwrap_or(0);
        next.premise = wanted[0];
        next.message += &format!(": {} is `{}`", the_premise(place, count), language.printer(terms).brief(goal));
        return Some(next);
    }
    let filled = first.filled(terms);
    let printer = language.printer(terms);
    let because: Vec<String> = filled.conditions.iter().map(|&one| format!(" with `{}`", printer.brief(one))).collect();
    next.message += &format!("{}: it concludes `{}`", because.concat(), printer.brief(filled.conclusion));
    next.conclusion = Some(filled.conclusion);
    Some(next)
}

/// The first of the rule's premises that is lacking or has a hole.
fn next_premise(language: &Language, terms: &mut Terms, fit: &Fit, step: &Inference) -> Option<(usize, Term)> {
    let place = fit.places.iter().position(|written| written.is_none_or(|at| terms.is_open(step.premises[at])))?;
    let premise = fit.judgment(terms, Some(place));
    Some((place, as_goal(language.syntax(), terms, premise)))
}
