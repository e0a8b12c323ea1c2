//! Builds proofs in a program logic, whose judgments have no results to compute.
//!
//! The goal's program picks the rule. Annotations, the goal and the language's guesses give that
//! rule its values. Where its conclusion is then not quite the goal, a rule that keeps the
//! program, such as the rule of consequence, bridges the gap. Nothing here is trusted.

mod guess;

use bigstep_semantics::{Constructor, Judgment, Language, Pattern, Rule, RuleId, Term, Terms, Undefined, View};

use crate::{Checker, Derivation, DeriveError, Fault, Instance, Outcome, Partial, StepId};
use guess::{Guesser, Halt, filled};

/// Whether the language says how goals of this form are proved.
pub(crate) fn can_prove(language: &Language, form: Constructor) -> bool {
    !language.syntax().constructor(form).has_modes()
        && language.guesses().iter().any(|guess| guess.conclusion.form == form)
}

/// A goal, with what has been made of it.
struct Planned {
    goal: Term,
    rule: Option<RuleId>,
    premises: usize,
}

struct Prover<'a> {
    language: &'a Language,
    rules: &'a [Rule],
    guesser: Guesser<'a>,
    /// The slot that holds the program.
    subject: usize,
}

/// A proof of `goal`, unchecked but for its side conditions, which decide the outcome.
pub(crate) fn prove(
    language: &Language,
    rules: &[Rule],
    terms: &mut Terms,
    (form, goal): (Constructor, Term),
    fuel: u64,
) -> Result<Outcome<Derivation>, DeriveError> {
    let particular = |slot: usize| {
        let own = rules.iter().filter(|rule| rule.conclusion.form == form);
        own.filter(|rule| !matches!(rule.conclusion.parts[slot], Pattern::Variable(_))).count()
    };
    let subject = (0..terms.parts(goal).len()).max_by_key(|&slot| particular(slot)).unwrap_or(0);
    let mut prover = Prover { language, rules, guesser: Guesser::new(language, terms, subject, fuel), subject };
    let root = match prover.guesser.complete(terms, goal) {
        Err(Halt::NoGuess(open)) if open == goal && terms.parts(goal).iter().any(|&part| terms.is_open(part)) => {
            let goal = language.printer(terms).brief(goal);
            return Err(DeriveError::Goal(format!("nothing determines the `?` of `{goal}`: write it out")));
        }
        root => root.unwrap_or(goal),
    };

    // Last premises come first here, so that backward the plan has premises in order before their conclusion.
    let (mut plan, mut waiting, mut halted) = (Vec::new(), vec![root], None);
    while let Some(goal) = waiting.pop() {
        match prover.expand(terms, goal) {
            Ok((rule, premises)) => {
                plan.push(Planned { goal, rule: Some(rule), premises: premises.len() });
                waiting.extend(premises);
            }
            Err(Halt::Limit(message)) => return Err(DeriveError::Limit(message)),
            Err(halt) => {
                halted = Some((plan.len(), halt));
                plan.push(Planned { goal, rule: None, premises: 0 });
            }
        }
    }
    let (derivation, ids) = assemble(language, terms, &plan);
    let Some((place, halt)) = halted else { return prover.settle(terms, derivation) };
    let partial = |reason| Partial { derivation, step: ids[place], reason };
    Ok(match halt {
        Halt::NoGuess(goal) | Halt::NoRule(goal) => {
            Outcome::Stuck(partial(prover.lack(terms, goal, matches!(halt, Halt::NoGuess(_)))))
        }
        _ => Outcome::OutOfFuel(partial(format!("there is no proof after {fuel} judgments"))),
    })
}

/// The derivation that `plan` describes, without annotations, and the step for each entry.
fn assemble(language: &Language, terms: &mut Terms, plan: &[Planned]) -> (Derivation, Vec<StepId>) {
    let mut goals: Vec<Term> = plan.iter().map(|planned| planned.goal).collect();
    language.strip_annotations(terms, &mut goals);
    let (mut derivation, mut ids, mut done) = (Derivation::new(), Vec::new(), Vec::new());
    for (planned, goal) in plan.iter().zip(goals).rev() {
        let premises = done.split_off(done.len() - planned.premises);
        let id = derivation.push(Judgment::of(terms, goal), planned.rule, &premises);
        done.push(id);
        ids.push(id);
    }
    ids.reverse();
    (derivation, ids)
}

impl<'a> Prover<'a> {
    fn usable_rules(&self, form: Constructor) -> impl Iterator<Item = (RuleId, &'a Rule)> + use<'a> {
        let numbered = self.rules.iter().enumerate().map(|(number, rule)| (RuleId::new(number), rule));
        numbered.filter(move |(_, rule)| !rule.is_check_only && rule.conclusion.form == form)
    }

    /// Whether `rule` has one premise, about the program of its conclusion.
    fn is_bridge(&self, rule: &Rule) -> bool {
        matches!(&rule.premises[..], [only] if only.form == rule.conclusion.form
            && only.parts[self.subject] == rule.conclusion.parts[self.subject])
    }

    /// The rule for `goal`, and its premises.
    fn expand(&mut self, terms: &mut Terms, goal: Term) -> Result<(RuleId, Vec<Term>), Halt> {
        self.guesser.spend(terms)?;
        let goal = self.guesser.complete(terms, goal)?;
        let judgment = Judgment::of(terms, goal).filter(|judgment| judgment.parts.len() > self.subject);
        let (form, parts) = judgment.map(|one| (one.form, one.parts.to_vec())).ok_or(Halt::NoRule(goal))?;
        let mut rules = self.usable_rules(form).filter(|(_, rule)| !self.is_bridge(rule));
        let found = rules.find_map(|(id, rule)| Some((id, self.instance(terms, rule, &parts)?)));
        let (id, mut instance) = found.ok_or(Halt::NoRule(goal))?;
        let rule = instance.rule();
        for number in (0..rule.premises.len()).rev() {
            let premise = filled(&instance, terms, &rule.premises[number]);
            let premise = self.guesser.complete(terms, premise)?;
            Judgment::of(terms, premise).into_iter().for_each(|one| instance.bind_judgment(terms, Some(number), one));
            instance.solve(terms);
        }
        let mut concluded = terms_of(&instance, terms, &rule.conclusion.parts);
        concluded[self.subject] = parts[self.subject];
        if concluded == parts {
            return Ok((id, rule.premises.iter().map(|premise| filled(&instance, terms, premise)).collect()));
        }
        let bridge = self.bridge(terms, Judgment { form, parts: &parts }, Judgment { form, parts: &concluded });
        Ok((bridge.ok_or(Halt::NoRule(goal))?, vec![terms.node(form, &concluded)]))
    }

    /// `rule` with the values that the goal's program, its annotation and then its other parts give.
    fn instance(&self, terms: &mut Terms, rule: &'a Rule, parts: &[Term]) -> Option<Instance<'a>> {
        let mut instance = Instance::new(self.language.syntax(), rule);
        let mut program = parts[self.subject];
        let annotations = self.language.annotations();
        if let Some(annotation) = annotations.iter().find(|one| terms.parts_of(program, one.annotated).is_some()) {
            let written = terms.parts(program).to_vec();
            for &(slot, metavariable) in &annotation.advice {
                let variable = rule.variables.iter().position(|variable| variable.term == metavariable);
                variable.into_iter().for_each(|one| instance.bind(terms, &Pattern::Variable(one), written[slot]));
            }
            program = annotation.strip(terms, &written);
        }
        instance.bind(terms, &rule.conclusion.parts[self.subject], program);
        (instance.value(terms, &rule.conclusion.parts[self.subject])? == program).then_some(())?;
        for (pattern, &part) in rule.conclusion.parts.iter().zip(parts).rev() {
            let is_computed = matches!(pattern, Pattern::Variable(one)
                if !matches!(terms.view(rule.variables[*one].term), View::Metavariable(..)));
            if !is_computed {
                instance.bind(terms, pattern, part);
            }
        }
        instance.solve(terms);
        Some(instance)
    }

    /// The first rule that concludes `goal` from `premise`, or else the first that would but for a side condition.
    fn bridge(&self, terms: &mut Terms, goal: Judgment, premise: Judgment) -> Option<RuleId> {
        let mut checker = Checker::new(self.language.syntax());
        let mut nearly = None;
        for (id, rule) in self.usable_rules(goal.form).filter(|(_, rule)| self.is_bridge(rule)) {
            match checker.step(terms, rule, goal, &[premise]) {
                Ok(()) => return Some(id),
                Err(Fault::Equation(_) | Fault::Undefined(..)) => nearly = nearly.or(Some(id)),
                Err(_) => {}
            }
        }
        nearly
    }

    /// Why `goal` could not be worked on.
    fn lack(&self, terms: &mut Terms, goal: Term, needs_guess: bool) -> String {
        let syntax = self.language.syntax();
        let program = terms.parts(goal).get(self.subject).copied().unwrap_or(goal);
        let mut stripped = [program];
        self.language.strip_annotations(terms, &mut stripped);
        let text = syntax.printer(terms).brief(stripped[0]);
        let has_rule = |form| {
            self.usable_rules(form).any(|(_, rule)| {
            matches!(rule.conclusion.parts[self.subject], Pattern::Node(built, _) if built.head() == terms.head(program))
        })
        };
        match self.language.annotations().iter().find(|one| terms.parts_of(program, one.plain).is_some()) {
            Some(annotation) if needs_guess => {
                format!("`{text}` needs an annotation: write it as `{}`", syntax.form(annotation.annotated))
            }
            _ if needs_guess && Judgment::of(terms, goal).is_some_and(|goal| has_rule(goal.form)) => {
                format!("the language has no `guess` for `{text}`")
            }
            _ => format!("no rule proves this of `{text}`"),
        }
    }

    /// Stuck at the first side condition that is false; else incomplete at the first that is undecided.
    fn settle(&self, terms: &mut Terms, derivation: Derivation) -> Result<Outcome<Derivation>, DeriveError> {
        let syntax = self.language.syntax();
        let mut checker = Checker::new(syntax);
        let mut undecided = None;
        for id in derivation.steps() {
            let step = derivation.step(id);
            let (Some(rule), Some(conclusion)) = (step.rule, step.judgment) else { continue };
            let rule = &self.rules[rule.index()];
            let premises: Vec<Judgment> = step.premises.iter().filter_map(|&one| derivation.judgment(one)).collect();
            let reason = match checker.step(terms, rule, conclusion, &premises) {
                Ok(()) => continue,
                Err(Fault::Undefined(_, why)) if why.is_limit() => {
                    return Err(DeriveError::Limit(why.describe(syntax, terms)));
                }
                Err(Fault::Undefined(_, why @ Undefined::Undecided(_))) => {
                    undecided.get_or_insert_with(|| (id, why.describe(syntax, terms)));
                    continue;
                }
                Err(Fault::Undefined(_, why)) => why.describe(syntax, terms),
                Err(_) => {
                    let mut instance = Instance::new(syntax, rule);
                    instance.bind_judgment(terms, None, conclusion);
                    (0..).zip(&premises).for_each(|(number, &one)| instance.bind_judgment(terms, Some(number), one));
                    let conditions = instance.side_conditions(terms);
                    let refutation = conditions.into_iter().find_map(|one| syntax.refutation(terms, one));
                    refutation.unwrap_or_else(|| format!("rule {} does not apply here", rule.name))
                }
            };
            return Ok(Outcome::Stuck(Partial { derivation, step: id, reason }));
        }
        Ok(match undecided {
            Some((step, reason)) => Outcome::Incomplete(Partial { derivation, step, reason }),
            None => Outcome::Derived(derivation),
        })
    }
}

/// The value of each pattern, or a hole.
fn terms_of(instance: &Instance, terms: &mut Terms, patterns: &[Pattern]) -> Vec<Term> {
    patterns.iter().map(|pattern| instance.value(terms, pattern).unwrap_or(Term::HOLE)).collect()
}
