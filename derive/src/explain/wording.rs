//! The words for each way in which a step departs from its rule.

use bigstep_semantics::{Builtin, Judgment, Language, Mistake, Pattern, Term, Terms, View, excerpt, one_of};

use super::difference::{describe, describe_judgment, quoted};
use super::fit::{Fit, Flaw, as_goal};
use super::{ErrorKind, Inference, Problem};
use crate::Instance;

/// "the second premise", or "the premise" if it is the only one.
pub(super) fn the_premise(number: usize, count: usize) -> String {
    match ["first", "second", "third", "fourth", "fifth"].get(number) {
        _ if count == 1 => "the premise".into(),
        Some(ordinal) => format!("the {ordinal} premise"),
        None => format!("premise {}", number + 1),
    }
}

fn premises(count: usize) -> String {
    match count {
        0 => "no premises".into(),
        1 => "1 premise".into(),
        _ => format!("{count} premises"),
    }
}

pub(super) fn no_rule(language: &Language, terms: &Terms, step: &Inference) -> Problem {
    let message = format!("no rule concludes `{}`", language.printer(terms).brief(step.conclusion));
    Problem::new(ErrorKind::WrongRule, message).with_hint("`bigstep rules` shows the rules")
}

pub(super) fn undecided(language: &Language, terms: &Terms, fit: &Fit) -> Option<Problem> {
    let why = fit.unsettled?;
    let kind = if why.is_limit() { ErrorKind::Limit } else { ErrorKind::Undecided };
    Some(Problem::new(kind, why.describe(language.syntax(), terms)))
}

/// `fit` is the rule that applies, and `label` does not name it.
pub(super) fn wrong_label(language: &Language, terms: &mut Terms, fit: &Fit, step: &Inference, label: &str) -> Problem {
    let (name, named) = (&fit.rule.name, language.rules_labelled(label));
    let mut problem = if named.is_empty() {
        let message = format!("there is no rule `{}`; the rule for this step is {name}", excerpt(label));
        Problem::new(ErrorKind::UnknownRule, message)
    } else {
        let reason = match named.iter().find_map(|&id| Fit::best(language, terms, id, step)) {
            Some(other) => first_flaw(language, terms, &other, step).message,
            None => {
                let mut shapes: Vec<String> = named
                    .iter()
                    .map(|&id| format!("`{}`", language.printer(terms).brief(language.rule(id).schema.conclusion)))
                    .collect();
                shapes.dedup();
                format!("{} concludes {}", excerpt(label), one_of(&shapes))
            }
        };
        Problem::new(ErrorKind::WrongRule, format!("the rule for this step is {name}, not {}", excerpt(label)))
            .with_hint(reason)
    };
    if fit.cost > 0 {
        problem.message += &format!(", and {}", first_flaw(language, terms, fit, step).message);
    }
    problem
}

pub(super) fn first_flaw(language: &Language, terms: &mut Terms, fit: &Fit, step: &Inference) -> Problem {
    let (name, syntax) = (&fit.rule.name, language.syntax());
    let written_at = |place: usize| fit.places[place].unwrap_or(place);
    let called = |place: usize| the_premise(written_at(place), step.premises.len());
    let about = |place: usize, problem: Problem| Problem { premise: Some(written_at(place)), ..problem };
    let counts = || format!("{name} has {}, and this step has {}", premises(fit.places.len()), step.premises.len());
    let Some(&flaw) = fit.flaws.first() else {
        return Problem::new(ErrorKind::WrongRule, format!("this step is not an instance of {name}"));
    };
    match flaw {
        Flaw::Swapped => {
            let order: Vec<String> = fit.places.iter().flatten().map(|premise| (premise + 1).to_string()).collect();
            let message = format!("the premises are out of order: {name} takes them as {}", order.join(", "));
            Problem::new(ErrorKind::SwappedPremises, message)
        }
        Flaw::Missing { place } => {
            let wanted = fit.judgment(terms, Some(place));
            let wanted = as_goal(syntax, terms, wanted);
            let message = format!("{}: `{}` is missing", counts(), language.printer(terms).brief(wanted));
            Problem::new(ErrorKind::MissingPremise, message)
        }
        Flaw::Extra { premise } => {
            let extra = language.printer(terms).brief(step.premises[premise]);
            let message = format!("{}: `{extra}` does not belong here", counts());
            Problem { premise: Some(premise), ..Problem::new(ErrorKind::ExtraPremise, message) }
        }
        Flaw::Subject { place } => {
            let (wanted, written) = (fit.judgment(terms, Some(place)), step.premises[written_at(place)]);
            let wanted = as_goal(syntax, terms, wanted);
            let message = format!("{} should be `{}`", called(place), language.printer(terms).brief(wanted));
            let hint = describe_judgment(language, terms, wanted, written);
            about(place, Problem { hint, ..Problem::new(ErrorKind::WrongPremise, message) })
        }
        Flaw::Context { place, slot, expected, written } => {
            let noun = &syntax.sort(syntax.constructor(fit.rule.premises[place].form).slots[slot].sort).noun;
            let difference = describe(language, terms, "it", expected, written);
            let message = format!("{} starts from the wrong {noun}: {difference}", called(place));
            let hint = origin(language, terms, fit, &fit.rule.premises[place].parts[slot], step)
                .map(|origin| format!("by {name} it starts from {origin}"));
            about(place, Problem { hint, ..Problem::new(ErrorKind::WrongMemory, message) })
        }
        Flaw::Outcome { place } => {
            let wanted = fit.judgment(terms, Some(place));
            let results = |judgment| {
                let results = Judgment::of(terms, judgment).into_iter().flat_map(|judgment| judgment.outputs(syntax));
                results.map(|result| quoted(language, terms, result)).collect::<Vec<_>>().join(", ")
            };
            let schema = fit.rule.schema.premises[place];
            let wanted = results(if terms.is_open(wanted) { schema } else { wanted });
            let written = results(step.premises[written_at(place)]);
            let message = format!("{name} needs {} to give {wanted}, and it gives {written}", called(place));
            about(place, Problem::new(ErrorKind::WrongRule, message))
        }
        Flaw::Undefined(why) => {
            let message = format!("{}, so {name} does not apply", why.describe(syntax, terms));
            Problem::new(ErrorKind::Stuck, message)
        }
        Flaw::Equation { number, expected, written } => false_equation(language, terms, fit, number, expected, written),
        Flaw::Result { slot, expected, written } => {
            let pattern = &fit.rule.conclusion.parts[slot];
            if let Some(sum) = computation(language, terms, fit, pattern) {
                let [sum, expected, written] = [sum, expected, written].map(|term| quoted(language, terms, term));
                let message = format!("the result should be {expected} here, not {written}: {sum} is {expected}");
                return Problem::new(ErrorKind::WrongArithmetic, message);
            }
            let hint = origin(language, terms, fit, pattern, step).map(|origin| format!("{name} gives {origin}"));
            let message = describe(language, terms, "the result", expected, written);
            Problem { hint, ..Problem::new(ErrorKind::WrongResult, message) }
        }
    }
}

fn false_equation(
    language: &Language,
    terms: &mut Terms,
    fit: &Fit,
    number: usize,
    expected: Term,
    written: Term,
) -> Problem {
    let (name, equation) = (&fit.rule.name, &fit.rule.equations[number]);
    match (equation.condition, &equation.pattern) {
        (None, &Pattern::Variable(variable)) => {
            let subject =
                format!("the `{}` of {name}", language.printer(terms).brief(fit.rule.variables[variable].term));
            Problem::new(ErrorKind::WrongResult, describe(language, terms, &subject, expected, written))
        }
        (condition, _) => {
            let condition = condition.map_or(written, |condition| fit.rule.schema.conditions[condition].term);
            let condition = fit.instance().fill(terms, condition);
            let message = match language.syntax().refutation(terms, condition) {
                Some(refutation) => format!("{name} needs an implication that does not hold: {refutation}"),
                None => format!("{name} needs `{}`, which does not hold", language.printer(terms).brief(condition)),
            };
            Problem::new(ErrorKind::WrongCondition, message)
        }
    }
}

/// `2 + 3`, if a side condition that derivations show computes `pattern`.
fn computation(language: &Language, terms: &mut Terms, fit: &Fit, pattern: &Pattern) -> Option<Term> {
    let equation = fit.rule.equations.iter().find(|equation| equation.pattern == *pattern)?;
    let condition = Some(fit.rule.schema.conditions[equation.condition?]).filter(|condition| condition.is_shown)?;
    let View::Call(Builtin::Equal, sides) = terms.view(condition.term) else { return None };
    let side = sides.iter().copied().find(|&side| matches!(terms.view(side), View::Call(..)))?;
    let side = fit.instance().fill(terms, side);
    language.syntax().sort_of(terms, side).is_none().then_some(side)
}

/// Where the rule takes the value at `pattern` from: "the result of the first premise".
fn origin(language: &Language, terms: &mut Terms, fit: &Fit, pattern: &Pattern, step: &Inference) -> Option<String> {
    let &Pattern::Variable(variable) = pattern else { return None };
    let syntax = language.syntax();
    let slot_of = |judgment: &bigstep_semantics::JudgmentPattern, given: bool| {
        let mut slots = judgment.parts.iter().zip(&syntax.constructor(judgment.form).slots);
        slots.find(|(part, slot)| *part == pattern && slot.given == given).map(|(_, slot)| slot.sort)
    };
    if let Some(sort) = slot_of(&fit.rule.conclusion, true) {
        return Some(format!("the {} that the conclusion starts with", syntax.sort(sort).noun));
    }
    if let Some(place) = fit.rule.premises.iter().position(|premise| slot_of(premise, false).is_some()) {
        return Some(format!("the result of {}", the_premise(fit.places[place]?, step.premises.len())));
    }
    let computed = fit.rule.variables[variable].term;
    let computed = matches!(terms.view(computed), View::Call(..)).then(|| fit.instance().fill(terms, computed))?;
    Some(quoted(language, terms, computed))
}

/// The mistake's message, with the value of `I` for each `{I}`. `judgments` start with the conclusion.
pub(super) fn mistake_message(
    language: &Language,
    terms: &mut Terms,
    mistake: &Mistake,
    form: &bigstep_semantics::Rule,
    judgments: &[Judgment],
) -> String {
    let mut instance = Instance::new(language.syntax(), form);
    for (number, &judgment) in judgments.iter().enumerate() {
        instance.bind_judgment(terms, number.checked_sub(1), judgment);
    }
    instance.solve(terms);
    let value_of = |name: &str| {
        let is_named = |term| matches!(terms.view(term), View::Metavariable(known, _) if known == name);
        instance.values()[form.variables.iter().position(|variable| is_named(variable.term))?]
    };
    let mut pieces = mistake.message.split('{');
    let mut message = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('}').and_then(|(name, rest)| Some((value_of(name)?, rest))) {
            Some((value, rest)) => message.extend([quoted(language, terms, value).as_str(), rest]),
            None => message.extend(["{", piece]),
        }
    }
    message
}
