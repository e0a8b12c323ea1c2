//! Credit where the rules leave choices that no evaluator makes, such as an invariant or a type.
//!
//! The needed work is then one step for each construct of the goal's program. A step that follows may still be
//! useless, since anything follows from a false premise. So it earns in full only if its judgment is known to be
//! on the way to a proof, nothing if it has lost all touch with the goal, and otherwise half.

use bigstep_derive::{Derivation, Inference, Instance, Judge, StepId, StepStatus};
use bigstep_semantics::{Constructor, Judgment, Language, Pattern, Rule, RuleId, Term, Terms, View};
use rustc_hash::{FxHashMap, FxHashSet};

use super::written::Standing;
use super::{Kind, Ledger, Lost, Subject, Written};
use crate::task::{Setting, counted};

const UNCONFIRMED: f64 = 0.5;

#[derive(Clone, Debug)]
struct Construct {
    subject: Subject,
    parts: Vec<usize>,
    worth: f64,
    total: f64,
    steps: usize,
}

/// The constructs of a goal's program, wholes before parts.
#[derive(Clone, Debug)]
pub(crate) struct Constructs {
    goal: Term,
    constructs: Vec<Construct>,
    /// By form of judgment: the part that its rules take apart.
    slots: FxHashMap<Constructor, usize>,
    /// The judgments of the instructor's solution.
    model: FxHashSet<Term>,
}

/// The slot at which the rules for `form` have the most different shapes.
fn subject_slot(language: &Language, terms: &Terms, form: Constructor) -> Option<usize> {
    let shapes = |slot: usize| {
        let rules = language.rules().iter().filter(|rule| rule.conclusion.form == form);
        let head = |rule: &Rule| match rule.conclusion.parts[slot] {
            Pattern::Node(constructor, _) => Some(constructor.head()),
            Pattern::Constant(constant) => Some(terms.head(constant)),
            _ => None,
        };
        rules.filter_map(head).collect::<FxHashSet<usize>>().len()
    };
    language
        .program_slot(form)
        .or_else(|| (0..language.syntax().constructor(form).slots.len()).rev().max_by_key(|&slot| shapes(slot)))
}

impl Constructs {
    pub fn new(setting: &Setting, terms: &mut Terms, goal: Term, model: Option<&Derivation>) -> Constructs {
        let language = &*setting.language;
        let slot = |&form: &Constructor| Some((form, subject_slot(language, terms, form)?));
        let slots = language.syntax().judgments().iter().filter_map(slot).collect();
        let judgments = model.into_iter().flat_map(|model| model.steps().filter_map(|step| model.judgment(step)));
        let model = judgments.map(|judgment| terms.node(judgment.form, judgment.parts)).collect();
        let mut this = Constructs { goal, constructs: Vec::new(), slots, model };

        let form = Judgment::of(terms, goal).expect("a goal is a judgment").form;
        let mut subjects = vec![this.subject(terms, goal).unwrap_or((form, Term::HOLE))];
        while let Some(&subject) = subjects.get(this.constructs.len()) {
            let mut ways =
                language.rule_ids().filter_map(|rule| Some((rule, this.parts(language, terms, rule, subject)?)));
            let (rule, mut parts) = ways.next().map_or((None, Vec::new()), |(rule, parts)| (Some(rule), parts));
            // Only what every rule for the construct asks for is sure to be needed.
            ways.for_each(|(_, other)| parts.retain(|part| other.contains(part)));
            let worth = rule.map_or(1, |rule| setting.weights[rule.index()]);
            let places = (subjects.len()..subjects.len() + parts.len()).collect();
            subjects.extend(parts);
            this.constructs.push(Construct { subject, parts: places, worth: worth.into(), total: 0.0, steps: 0 });
        }
        let is_worthless = this.constructs.iter().all(|construct| construct.worth == 0.0);
        for at in (0..this.constructs.len()).rev() {
            let parts = || this.constructs[at].parts.iter().map(|&part| &this.constructs[part]);
            let worth = if is_worthless { 1.0 } else { this.constructs[at].worth };
            let (total, steps) = (
                worth + parts().map(|part| part.total).sum::<f64>(),
                1 + parts().map(|part| part.steps).sum::<usize>(),
            );
            this.constructs[at] = Construct { worth, total, steps, ..this.constructs[at].clone() };
        }
        this
    }

    /// Whether the goal falls into more than one piece of work.
    pub fn has_parts(&self) -> bool {
        self.constructs.len() > 1
    }

    fn subject(&self, terms: &Terms, judgment: Term) -> Option<Subject> {
        let Judgment { form, parts } = Judgment::of(terms, judgment)?;
        Some((form, parts[*self.slots.get(&form)?]))
    }

    /// The parts of `subject` that `rule` has premises about; `None` if it is not the rule for that construct.
    fn parts(
        &self,
        language: &Language,
        terms: &mut Terms,
        rule: RuleId,
        (form, subject): Subject,
    ) -> Option<Vec<Subject>> {
        let rule = Some(language.rule(rule)).filter(|rule| rule.conclusion.form == form)?;
        let pattern = &rule.conclusion.parts[*self.slots.get(&form)?];
        let about = |premise: &'_ bigstep_semantics::JudgmentPattern| {
            Some((premise.form, premise.parts[*self.slots.get(&premise.form)?].clone()))
        };
        let premises: Vec<(Constructor, Pattern)> = rule.premises.iter().filter_map(about).collect();
        let mut instance = Instance::new(language.syntax(), rule);
        instance.bind(terms, pattern, subject);
        let has_sort = |(variable, value): (&bigstep_semantics::Variable, &Option<Term>)| {
            variable.sort.zip(*value).is_none_or(|(sort, value)| language.syntax().contains(sort, terms, value))
        };
        let has_sorts = rule.variables.iter().zip(instance.values()).all(has_sort);
        if !has_sorts || premises.contains(&(form, pattern.clone())) || instance.value(terms, pattern) != Some(subject)
        {
            return None;
        }
        let part = |(form, premise): (Constructor, Pattern)| match premise {
            Pattern::Variable(variable) => Some((form, instance.values()[variable].filter(|&part| part != subject)?)),
            _ => None,
        };
        Some(premises.into_iter().filter_map(part).collect())
    }

    /// Whether some part of `judgment` mentions none of the program's names, where the goal's does: `{true} C {true}`.
    fn is_vacuous(&self, terms: &Terms, judgment: Term, names: &FxHashSet<Term>) -> bool {
        let mentions = |part: Term| terms.subterms(&[part]).iter().any(|term| names.contains(term));
        let subject = self.slots.get(&self.constructs[0].subject.0).copied();
        let parts = terms.parts_of(judgment, self.constructs[0].subject.0).unwrap_or_default();
        let is_emptied = |(slot, (&part, &wanted)): (usize, (&Term, &Term))| {
            Some(slot) != subject && mentions(wanted) && !mentions(part)
        };
        parts.iter().zip(terms.parts(self.goal)).enumerate().any(is_emptied)
    }

    /// Whether the rules can swap some part of `judgment` for `true` or `false` and back, as with `x < x`, but not the goal's.
    fn is_trivial(&self, judge: &mut Judge, terms: &mut Terms, judgment: Term) -> bool {
        let form = self.constructs[0].subject.0;
        let mut is_constant = |terms: &mut Terms, judgment: Term, slot: usize| {
            [Term::TRUE, Term::FALSE].into_iter().any(|constant| {
                let Some(mut parts) = terms.parts_of(judgment, form).map(<[Term]>::to_vec) else { return false };
                parts[slot] = constant;
                let other = terms.node(form, &parts);
                [(judgment, other), (other, judgment)].iter().all(|&(below, above)| {
                    judge.step(terms, &Inference::new(below, &[above])).status == StepStatus::Right
                })
            })
        };
        let mut slots = (0..terms.parts(self.goal).len()).filter(|slot| self.slots.get(&form) != Some(slot));
        slots.any(|slot| is_constant(terms, judgment, slot) && !is_constant(terms, self.goal, slot))
    }

    /// The losses of a tree whose root is about the goal.
    pub fn score(&self, setting: &Setting, terms: &mut Terms, written: &Written) -> Vec<Lost> {
        let language = &*setting.language;
        let mut judge = Judge::new(language);
        // By step: the rule by which it follows, and whether all that it rests on follows too.
        let (mut rules, mut is_sound): (Vec<Option<RuleId>>, Vec<bool>) = Default::default();
        for step in written.report.derivation().steps() {
            let rule =
                if let Standing::Follows(rule) = written.standing(&mut judge, terms, step) { Some(rule) } else { None };
            let is_read = |premise: &&StepId| written.judgment(**premise) != Term::HOLE;
            is_sound.push(
                rule.is_some()
                    && written.premises(step).iter().filter(is_read).all(|premise| is_sound[premise.index()]),
            );
            rules.push(rule);
        }
        let subterms = terms.subterms(&[self.constructs[0].subject.1]);
        let names = subterms.into_iter().filter(|&term| matches!(terms.view(term), View::Name(_))).collect();

        let mut ledger = Ledger::new(self.constructs.len());
        let mut waiting = vec![(ledger.open(), written.root, 0, written.judgment(written.root) != Term::HOLE)];
        while let Some((visit, first, at, is_forced)) = waiting.pop() {
            let construct = &self.constructs[at];
            let about = |terms: &Terms, step: StepId, subject: Subject| -> Vec<StepId> {
                let premises = written.premises(step).iter().copied();
                premises.filter(|&premise| self.subject(terms, written.judgment(premise)) == Some(subject)).collect()
            };
            // Steps such as consequence keep the subject, and stand or fall with the step that they wrap.
            let mut chain = vec![first];
            while let [inner] = about(terms, chain[chain.len() - 1], construct.subject)[..] {
                chain.push(inner);
            }
            let step = chain[chain.len() - 1];
            let is_known = |step: StepId| self.model.contains(&written.judgment(step));
            let is_confirmed =
                is_known(step) || ((is_forced || is_known(first)) && (chain.len() == 1 || is_sound[first.index()]));

            let mut has_bare_premise = false;
            let mut own_premises: FxHashSet<StepId> = chain.iter().copied().collect();
            for (number, &part) in construct.parts.iter().enumerate() {
                let part_subject = self.constructs[part].subject;
                let alike = |parts: &[usize]| {
                    parts.iter().filter(|&&other| self.constructs[other].subject == part_subject).count()
                };
                let mut rivals = about(terms, step, part_subject);
                own_premises.extend(&rivals);
                if rivals.len() <= alike(&construct.parts) {
                    rivals = rivals.into_iter().skip(alike(&construct.parts[..number])).take(1).collect();
                }
                if rivals.is_empty() || !ledger.has_room_for(rivals.len()) {
                    let Construct { subject, total, steps, .. } = self.constructs[part];
                    let about = language.printer(terms).brief(subject.1);
                    let reason = format!(
                        "The premise about `{about}` is not derived: it takes at least {}.",
                        counted(steps, "step")
                    );
                    ledger.lose(visit, Lost::new(total, step, Kind::Unfinished, "not derived", reason));
                    continue;
                }
                let rule = rules[step.index()].filter(|_| is_confirmed).map(|rule| language.rule(rule));
                for (visit, rival) in ledger.open_place(visit, rivals.len()).into_iter().zip(rivals) {
                    let is_worked = |&inner: &usize| !about(terms, rival, self.constructs[inner].subject).is_empty();
                    let is_worked = self.constructs[part].parts.iter().chain([&part]).any(is_worked);
                    has_bare_premise |= !is_worked && rules[rival.index()].is_none() && !is_known(rival);
                    let is_forced = rule.is_some_and(|rule| {
                        is_sound[step.index()]
                            || forces(language, terms, rule, written.judgment(step), written.judgment(rival))
                    });
                    waiting.push((visit, rival, part, is_forced));
                }
            }

            let worth = construct.worth;
            let premises = chain.iter().flat_map(|&step| written.premises(step)).copied();
            let mut asides =
                premises.filter(|premise| !own_premises.contains(premise) && written.judgment(*premise) != Term::HOLE);
            let remark = |amount, topic, reason| Lost::new(amount, step, Kind::Remark, topic, reason);
            if let Some(&wrong) = chain.iter().find(|step| rules[step.index()].is_none()) {
                ledger.lose(visit, written.fault(wrong, worth));
            } else if let Some(aside) = asides.find(|aside| !is_sound[aside.index()]) {
                ledger.lose(
                    visit,
                    Lost::new(worth, aside, Kind::Wrong, "not derived", "This premise is not derived without error."),
                );
            } else if has_bare_premise
                || (!is_confirmed
                    && (self.is_vacuous(terms, written.judgment(step), &names)
                        || self.is_trivial(&mut judge, terms, written.judgment(step))))
            {
                let reason = "This step follows, but shows nothing that the goal needs: a premise is only claimed, or says nothing of the program's variables.";
                ledger.lose(visit, remark(worth, "a step that does not serve the goal", reason));
            } else {
                let kept = if is_confirmed { worth } else { worth * UNCONFIRMED };
                let reason = "This step follows, but with the errors in the tree it is not shown to lead to the goal, so it earns half.";
                ledger.lose(visit, remark(worth - kept, "not shown to lead to the goal", reason));
                chain
                    .iter()
                    .find_map(|&step| written.blemish(step, kept))
                    .into_iter()
                    .for_each(|lost| ledger.lose(visit, lost));
            }
        }
        ledger.settle(written, self.constructs[0].total, self.constructs[0].steps)
    }
}

/// Whether `rule` leaves no choice about `premise`, once its conclusion is known.
fn forces(language: &Language, terms: &mut Terms, rule: &Rule, conclusion: Term, premise: Term) -> bool {
    let mut instance = Instance::new(language.syntax(), rule);
    Judgment::of(terms, conclusion).into_iter().for_each(|conclusion| instance.bind_judgment(terms, None, conclusion));
    instance.solve(terms);
    rule.premises.iter().any(|pattern| {
        let parts: Option<Vec<Term>> = pattern.parts.iter().map(|part| instance.value(terms, part)).collect();
        parts.is_some_and(|parts| terms.node(pattern.form, &parts) == premise)
    })
}
