//! Finds the goal at which a run got stuck, and says why.
//!
//! The machine keeps no reasons, since most failures are followed by a rule that works. Here the
//! rules are tried again on the failed goals alone, with the premises that the machine left.

use bigstep_semantics::{Item, Judgment, Language, RuleId, Term, Terms, Undefined, View};

use super::Partial;
use super::index::Plans;
use super::machine::answers;
use super::plan::{Next, Origin, Plan};
use crate::{Derivation, Instance, StepId};

/// Why a plan failed, the more telling reasons last.
enum Miss {
    /// No rule's conclusion fits the last premise.
    PremiseWithoutRule,
    Result,
    Condition(Option<usize>),
    Undefined(Undefined),
    Premise,
}

struct Attempt<'p> {
    plan: &'p Plan,
    premises: Vec<StepId>,
    registers: Vec<Term>,
    /// How many instructions went through.
    done: usize,
    miss: Miss,
}

impl Attempt<'_> {
    fn merit(&self) -> (usize, usize) {
        let telling = match self.miss {
            Miss::PremiseWithoutRule | Miss::Result | Miss::Condition(_) => 0,
            Miss::Undefined(_) | Miss::Premise => 1,
        };
        (telling, self.premises.len())
    }
}

pub(super) fn explain(plans: &Plans, mut derivation: Derivation, terms: &mut Terms) -> Partial {
    let mut path: Vec<(StepId, Option<RuleId>, Vec<StepId>)> = Vec::new();
    let mut goal = derivation.root().expect("a stuck run has a root");
    let reason = loop {
        let mut attempts = attempts(plans, &derivation, terms, goal);
        let best_merit = attempts.iter().map(Attempt::merit).max();
        attempts.retain(|attempt| Some(attempt.merit()) == best_merit);
        let is_only = attempts.len() == 1;
        let Some(mut best) = attempts.into_iter().next() else {
            path.push((goal, None, Vec::new()));
            break "no rule has a conclusion of this shape".to_owned();
        };
        let rule = is_only.then_some(best.plan.rule);
        match best.premises.pop_if(|_| matches!(best.miss, Miss::Premise | Miss::PremiseWithoutRule)) {
            Some(stuck_premise) => path.push((std::mem::replace(&mut goal, stuck_premise), rule, best.premises)),
            None => {
                let reason = describe(plans, &derivation, terms, &best, goal);
                path.push((goal, rule, best.premises));
                break reason;
            }
        }
    };
    let mut rebuilt = Vec::new();
    for (goal, rule, mut premises) in path.into_iter().rev() {
        premises.extend(rebuilt.last());
        let (form, parts) =
            derivation.judgment(goal).map(|goal| (goal.form, goal.parts.to_vec())).expect("every goal is a judgment");
        rebuilt.push(derivation.push(Some(Judgment { form, parts: &parts }), rule, &premises));
    }
    let (derivation, moved) = derivation.subtree(rebuilt[rebuilt.len() - 1]);
    Partial { derivation, step: moved[rebuilt[0].index()].expect("the stuck goal is in the tree"), reason }
}

/// How each plan whose conclusion fits `goal` fails.
fn attempts<'p>(plans: &'p Plans, derivation: &Derivation, terms: &mut Terms, goal: StepId) -> Vec<Attempt<'p>> {
    let step = derivation.step(goal);
    let Some(goal) = step.judgment else { return Vec::new() };
    let mut found = Vec::new();
    for plan in plans.fitting(terms, goal) {
        let (mut registers, mut premises) = (plan.registers_for(goal.parts), Vec::new());
        let failure = plan.instructions.iter().enumerate().find_map(|(done, instruction)| {
            let miss = match (instruction.run(plans.syntax, terms, &mut registers), plan.origins[done]) {
                (Next::GoOn | Next::Finish(_) | Next::GiveUp, _) => return None,
                (Next::Undefined(why), _) => Miss::Undefined(why),
                (Next::Fail, Origin::Equation(condition)) => Miss::Condition(condition),
                (Next::Fail, _) => Miss::Result,
                (Next::Derive(form, at), _) => {
                    let wanted = Judgment { form, parts: &registers[at.clone()] };
                    let answer =
                        |&id: &StepId| Some((id, derivation.judgment(id).filter(|&done| answers(done, wanted))?));
                    let Some((id, premise)) = step.premises.iter().find_map(answer) else { return Some(None) };
                    premises.push(id);
                    registers[at].copy_from_slice(premise.parts);
                    match derivation.step(id).rule {
                        Some(_) => return None,
                        None if plans.fitting(terms, premise).is_empty() => Miss::PremiseWithoutRule,
                        None => Miss::Premise,
                    }
                }
            };
            Some(Some((done, miss)))
        });
        found.extend(failure.flatten().map(|(done, miss)| Attempt { plan, premises, registers, done, miss }));
    }
    found
}

fn describe(plans: &Plans, derivation: &Derivation, terms: &mut Terms, attempt: &Attempt, goal: StepId) -> String {
    let syntax = plans.syntax;
    let rule = &plans.rules[attempt.plan.rule.index()];
    let value = |home: &Option<(usize, usize)>| {
        home.filter(|&(_, ready)| ready <= attempt.done).map(|(at, _)| attempt.registers[at])
    };
    let instance = Instance::with_values(syntax, rule, attempt.plan.homes.iter().map(value).collect());
    match attempt.miss {
        Miss::Undefined(why @ Undefined::Unset(key)) => {
            let cause = ended_scope(plans, derivation, terms, key, goal)
                .map(|construct| format!(": the {construct} that bound it has ended"));
            why.describe(syntax, terms) + &cause.unwrap_or_default()
        }
        Miss::Undefined(why) => why.describe(syntax, terms),
        Miss::Condition(Some(number)) => {
            let condition = instance.fill(terms, rule.schema.conditions[number].term);
            format!("rule {} needs `{}`, which is false", rule.name, syntax.printer(terms).brief(condition))
        }
        Miss::Result => {
            let number = attempt.premises.len() - 1;
            let needed = instance.fill(terms, rule.schema.premises[number]);
            let got = derivation
                .judgment(attempt.premises[number])
                .map(|premise| syntax.printer(terms).brief(premise))
                .unwrap_or_default();
            format!("no rule can use `{got}`: rule {} needs `{}`", rule.name, syntax.printer(terms).brief(needed))
        }
        _ => format!("rule {} does not give a term of the right shape here", rule.name),
    }
}

/// The keyword of the last construct before `goal` inside which a map had `key`, and after which none has.
fn ended_scope<'p>(
    plans: &'p Plans,
    derivation: &Derivation,
    terms: &Terms,
    key: Term,
    goal: StepId,
) -> Option<&'p str> {
    let syntax = plans.syntax;
    let has_key = |part: Term| terms.lookup(part, key).is_some();
    derivation.steps().take(goal.index()).rev().map(|id| derivation.step(id)).find_map(|step| {
        let judgment = step.judgment.filter(|judgment| judgment.outputs(syntax).any(|part| terms.is_map(part)))?;
        let inside = step.premises.iter().filter_map(|&premise| derivation.judgment(premise));
        let has_dropped = !judgment.parts.iter().copied().any(has_key)
            && inside.flat_map(|premise| premise.inputs(syntax)).any(has_key);
        judgment.inputs(syntax).filter(|_| has_dropped).find_map(|input| match terms.view(input) {
            View::Node(construct, _) => match syntax.constructor(construct).notations[0].items.first()? {
                (Item::Token(keyword), _) => {
                    Some(syntax.token(*keyword).text()).filter(|text| text.starts_with(char::is_alphabetic))
                }
                _ => None,
            },
            _ => None,
        })
    })
}

/// Passes `derivation` on, unless `goal` asks for another result than the one derived.
pub(super) fn wrong_result(
    language: &Language,
    terms: &Terms,
    goal: Judgment,
    derivation: Derivation,
) -> Result<Derivation, Partial> {
    let (Some(step), Some(root)) = (derivation.root(), derivation.conclusion()) else { return Ok(derivation) };
    let Some((&got, &wanted)) =
        root.parts.iter().zip(goal.parts).find(|&(&got, &wanted)| !crate::fills(terms, got, wanted))
    else {
        return Ok(derivation);
    };
    let printer = language.printer(terms);
    let reason = format!("the result is `{}`, not `{}`", printer.brief(got), printer.brief(wanted));
    Err(Partial { derivation, step, reason })
}
