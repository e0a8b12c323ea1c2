//! Side conditions as people write them. Each must be true, and be one that the step's rule has.

use bigstep_semantics::{Builtin, Judgment, Language, RuleId, Term, Terms, Undefined, View};

use super::difference::quoted;
use super::fit::Fit;
use super::{ErrorKind, Inference, Problem, Ruling, StepStatus, are_compatible};
use crate::Instance;

/// The ruling on `step`, which but for its written side conditions has `status` by `rule`.
pub(super) fn judge(
    language: &Language,
    terms: &mut Terms,
    rule: RuleId,
    step: &Inference,
    status: StepStatus,
) -> Ruling {
    let mut ruling = Ruling { status, rule: Some(rule), problems: Vec::new() };
    if step.conditions.is_empty() || (status == StepStatus::Right && are_as_printed(language, terms, rule, step)) {
        return ruling;
    }
    let Some(fit) = Fit::best(language, terms, rule, step) else { return ruling };
    let shown = fit.instance().side_conditions(terms);
    let facts = facts(terms, &fit);
    for (number, &written) in step.conditions.iter().enumerate() {
        if let Some(problem) = problem(language, terms, &fit, written, &facts, &shown) {
            ruling.problems.push(Problem { condition: Some(number), rule: Some(fit.filled(terms)), ..problem });
            ruling.status = StepStatus::Wrong;
        } else if terms.is_open(written) && ruling.status == StepStatus::Right {
            ruling.status = StepStatus::Open;
        }
    }
    ruling
}

pub(super) fn are_written(language: &Language, terms: &mut Terms, rule: RuleId, step: &Inference) -> bool {
    let shown = Fit::best(language, terms, rule, step).map(|fit| fit.instance().side_conditions(terms));
    shown.into_iter().flatten().all(|one| step.conditions.iter().any(|&written| say_the_same(terms, one, written)))
}

/// The quick test: the conditions are exactly those that `derive` would print.
fn are_as_printed(language: &Language, terms: &mut Terms, rule: RuleId, step: &Inference) -> bool {
    let mut instance = Instance::new(language.syntax(), language.rule(rule));
    for (number, &term) in [&step.conclusion].into_iter().chain(step.premises).enumerate() {
        if let Some(judgment) = Judgment::of(terms, term) {
            instance.bind_judgment(terms, number.checked_sub(1), judgment);
        }
    }
    instance.solve(terms);
    instance.side_conditions(terms) == step.conditions
}

/// All that the rule computes for this step: its conditions, and `m(x) = 5` for a computed part.
fn facts(terms: &mut Terms, fit: &Fit) -> Vec<Term> {
    let instance = fit.instance();
    let mut facts: Vec<Term> = fit.rule.schema.conditions.iter().map(|one| instance.fill(terms, one.term)).collect();
    for (variable, value) in fit.rule.variables.iter().zip(instance.values()) {
        let (computed, value) = (instance.fill(terms, variable.term), value.unwrap_or(Term::HOLE));
        let subjects = match terms.view(computed) {
            // People write `x = 5` for "x has the value 5".
            View::Call(Builtin::Lookup, &[_, key]) => vec![computed, key],
            View::Call(..) => vec![computed],
            _ => continue,
        };
        facts.extend(subjects.into_iter().map(|subject| terms.call(Builtin::Equal, &[subject, value])));
    }
    facts
}

fn problem(
    language: &Language,
    terms: &mut Terms,
    fit: &Fit,
    written: Term,
    facts: &[Term],
    shown: &[Term],
) -> Option<Problem> {
    let syntax = language.syntax();
    let is_stated =
        |terms: &mut Terms, fact| are_compatible(terms, fact, written) || say_the_same(terms, fact, written);
    let stated = facts.iter().copied().find(|&fact| is_stated(terms, fact));
    if stated.is_some_and(|fact| !terms.is_open(fact)) {
        return None;
    }
    let truth = syntax.compute(terms, written);
    let text = language.printer(terms).brief(written);
    let wanted: Vec<String> = shown.iter().map(|&one| format!("`{}`", language.printer(terms).brief(one))).collect();
    let wanted = match &wanted[..] {
        [] => format!("{} has no side condition", fit.rule.name),
        _ => format!("{} has {} here", fit.rule.name, wanted.join(" and ")),
    };
    match truth {
        Ok(Term::TRUE) if is_remark(terms, written) => None,
        Ok(Term::FALSE) => Some(falsehood(language, terms, written).with_hint(wanted)),
        Err(why @ (Undefined::Unset(_) | Undefined::DivisionByZero)) => {
            let message = format!("`{text}` does not hold: {}", why.describe(syntax, terms));
            Some(Problem::new(ErrorKind::WrongCondition, message).with_hint(wanted))
        }
        _ if stated.is_some() => None,
        _ => Some(Problem::new(ErrorKind::WrongCondition, format!("`{text}` does not belong to this step: {wanted}"))),
    }
}

/// A true aside that any step may have: what a map holds, or that two ways to write one agree.
fn is_remark(terms: &Terms, written: Term) -> bool {
    let is_about_maps = |&side: &Term| terms.is_map(side) || matches!(terms.view(side), View::Call(Builtin::Lookup, _));
    matches!(terms.view(written), View::Call(Builtin::Equal, sides) if sides.iter().any(is_about_maps))
}

fn falsehood(language: &Language, terms: &mut Terms, written: Term) -> Problem {
    if let Some(refutation) = language.syntax().refutation(terms, written) {
        return Problem::new(ErrorKind::WrongCondition, refutation);
    }
    if let View::Call(Builtin::Equal, &[left, right]) = terms.view(written) {
        let (sum, claimed) = if matches!(terms.view(left), View::Call(..)) { (left, right) } else { (right, left) };
        if let Some(value) = language.syntax().compute(terms, sum).ok().filter(|&value| value != sum) {
            let [sum, value, claimed] = [sum, value, claimed].map(|term| quoted(language, terms, term));
            return Problem::new(ErrorKind::WrongArithmetic, format!("{sum} is {value}, not {claimed}"));
        }
    }
    Problem::new(ErrorKind::WrongArithmetic, format!("{} does not hold", quoted(language, terms, written)))
}

/// Whether two conditions differ only as `7 > 5 = true`, `7 > 5` and `5 < 7` do.
fn say_the_same(terms: &mut Terms, one: Term, other: Term) -> bool {
    let (one, other) = (Claim::of(terms, one), Claim::of(terms, other));
    let agree = |[a, b]: [Term; 2]| are_compatible(terms, one.sides[0], a) && are_compatible(terms, one.sides[1], b);
    let [left, right] = other.sides;
    one.relation == other.relation
        && one.holds.zip(other.holds).is_none_or(|(one, other)| one == other)
        && (agree([left, right]) || (one.relation == Builtin::Equal && agree([right, left])))
}

/// A condition as `=` or `<` between two sides.
struct Claim {
    relation: Builtin,
    sides: [Term; 2],
    /// `None` if its truth is written `?`.
    holds: Option<bool>,
}

impl Claim {
    fn of(terms: &mut Terms, mut term: Term) -> Claim {
        use Builtin::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Not, NotEqual};
        let mut holds = Some(true);
        let negated = |holds: Option<bool>| holds.map(|holds| !holds);
        let is_comparison = |terms: &Terms, term| {
            matches!(terms.view(term), View::Call(Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, _))
        };
        let (relation, sides) = loop {
            (term, holds) = match terms.view(term) {
                View::Call(Not, &[inner]) | View::Call(Equal, &[inner, Term::FALSE] | &[Term::FALSE, inner]) => {
                    (inner, negated(holds))
                }
                View::Call(Equal, &[inner, Term::TRUE] | &[Term::TRUE, inner]) => (inner, holds),
                View::Call(Equal, &[inner, Term::HOLE] | &[Term::HOLE, inner]) if is_comparison(terms, inner) => {
                    (inner, None)
                }
                View::Call(NotEqual, &[left, right]) => (terms.call(Equal, &[left, right]), negated(holds)),
                View::Call(LessOrEqual, &[left, right]) => (terms.call(Less, &[right, left]), negated(holds)),
                View::Call(GreaterOrEqual, &[left, right]) => (terms.call(Less, &[left, right]), negated(holds)),
                View::Call(Greater, &[left, right]) => break (Less, [right, left]),
                View::Call(relation @ (Equal | Less), &[left, right]) => break (relation, [left, right]),
                _ => break (Equal, [term, Term::TRUE]),
            };
        };
        Claim { relation, sides: sides.map(|side| as_numeral(terms, side)), holds }
    }
}

/// `-(5)` as `-5`, since that is how it is typed.
fn as_numeral(terms: &mut Terms, term: Term) -> Term {
    let View::Call(Builtin::Negate, &[operand]) = terms.view(term) else { return term };
    let value = terms.integer_value(operand).filter(|value| *value >= 0.into());
    value.and_then(|value| terms.big_integer(&-value).ok()).unwrap_or(term)
}
