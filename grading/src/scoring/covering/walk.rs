//! Lays a student's tree against the constructs of the goal.

use bigstep_derive::{Inference, Instance, Judge, StepId, StepStatus};
use bigstep_semantics::{Judgment, Language, Rule, RuleId, Term, Terms, View};
use rustc_hash::FxHashSet;

use super::{Construct, Constructs};
use crate::scoring::written::Standing;
use crate::scoring::{Kind, Ledger, Lost, Subject, Written};
use crate::task::{Setting, counted};

const UNCONFIRMED: f64 = 0.5;

/// A written step that stands in the place of a construct.
struct Job {
    visit: usize,
    first: StepId,
    construct: usize,
    /// Whether the goal leaves no choice about its judgment.
    is_forced: bool,
}

/// The steps about one construct. Some, such as consequence, keep the subject and stand or fall with the step they wrap.
struct Chain {
    steps: Vec<StepId>,
    /// The last of them, which takes the construct apart.
    inner: StepId,
    /// Whether it is known to be on the way to a proof.
    is_confirmed: bool,
    /// The premises that are about the construct's parts.
    placed: FxHashSet<StepId>,
    /// Whether one of those is only claimed.
    has_bare_premise: bool,
}

struct Walk<'a> {
    constructs: &'a Constructs,
    language: &'a Language,
    terms: &'a mut Terms,
    written: &'a Written<'a>,
    judge: Judge<'a>,
    /// By step: the rule by which it follows, and whether all that it rests on follows too.
    rules: Vec<Option<RuleId>>,
    is_sound: Vec<bool>,
    /// The names in the goal's program.
    names: FxHashSet<Term>,
    ledger: Ledger,
    waiting: Vec<Job>,
}

impl Constructs {
    /// The losses of a tree whose root is about the goal.
    pub fn score(&self, setting: &Setting, terms: &mut Terms, written: &Written) -> Vec<Lost> {
        let (language, whole) = (&*setting.language, &self.constructs[0]);
        let subterms = terms.subterms(&[whole.subject.1]);
        let mut walk = Walk {
            constructs: self,
            language,
            names: subterms.into_iter().filter(|&term| matches!(terms.view(term), View::Name(_))).collect(),
            terms,
            written,
            judge: Judge::new(language),
            rules: Vec::new(),
            is_sound: Vec::new(),
            ledger: Ledger::new(self.constructs.len()),
            waiting: Vec::new(),
        };
        written.report.derivation().steps().for_each(|step| walk.judge_step(step));
        let is_forced = written.judgment(written.root) != Term::HOLE;
        walk.waiting.push(Job { visit: walk.ledger.open(), first: written.root, construct: 0, is_forced });
        while let Some(job) = walk.waiting.pop() {
            walk.visit(&job);
        }
        walk.ledger.settle(written, whole.total, whole.steps)
    }
}

impl Walk<'_> {
    fn judge_step(&mut self, step: StepId) {
        let written = self.written;
        let rule = match written.standing(&mut self.judge, self.terms, step) {
            Standing::Follows(rule) => Some(rule),
            _ => None,
        };
        let mut read = written.premises(step).iter().filter(|&&premise| written.judgment(premise) != Term::HOLE);
        self.is_sound.push(rule.is_some() && read.all(|premise| self.is_sound[premise.index()]));
        self.rules.push(rule);
    }

    fn premises_about(&self, step: StepId, subject: Subject) -> Vec<StepId> {
        let is_about =
            |&premise: &StepId| self.constructs.subject(self.terms, self.written.judgment(premise)) == Some(subject);
        self.written.premises(step).iter().copied().filter(is_about).collect()
    }

    /// Whether the instructor's solution has this step's judgment.
    fn is_known(&self, step: StepId) -> bool {
        self.constructs.model.contains(&self.written.judgment(step))
    }

    fn visit(&mut self, job: &Job) {
        let construct = &self.constructs.constructs[job.construct];
        let (mut steps, mut inner) = (vec![job.first], job.first);
        while let [next] = self.premises_about(inner, construct.subject)[..] {
            steps.push(next);
            inner = next;
        }
        let leads_to_inner = inner == job.first || self.is_sound[job.first.index()];
        let is_confirmed = self.is_known(inner) || ((job.is_forced || self.is_known(job.first)) && leads_to_inner);
        let mut chain = Chain { steps, inner, is_confirmed, placed: FxHashSet::default(), has_bare_premise: false };
        for number in 0..construct.parts.len() {
            self.place_part(job.visit, &mut chain, construct, number);
        }
        for lost in self.own_losses(&chain, construct.worth) {
            self.ledger.lose(job.visit, lost);
        }
    }

    /// Finds the premises about one part of a construct, and makes a job of each.
    fn place_part(&mut self, visit: usize, chain: &mut Chain, construct: &Construct, number: usize) {
        let (all, step) = (&self.constructs.constructs, chain.inner);
        let at = construct.parts[number];
        let part = &all[at];
        let alike = |parts: &[usize]| parts.iter().filter(|&&other| all[other].subject == part.subject).count();
        let mut rivals = self.premises_about(step, part.subject);
        chain.placed.extend(&rivals);
        if rivals.len() <= alike(&construct.parts) {
            rivals = rivals.into_iter().skip(alike(&construct.parts[..number])).take(1).collect();
        }
        if rivals.is_empty() || !self.ledger.has_room_for(rivals.len()) {
            let (about, steps) = (self.language.printer(self.terms).brief(part.subject.1), counted(part.steps, "step"));
            let reason = format!("The premise about `{about}` is not derived: it takes at least {steps}.");
            return self.ledger.lose(visit, Lost::new(part.total, step, Kind::Unfinished, "not derived", reason));
        }
        let rule = self.rules[step.index()].filter(|_| chain.is_confirmed).map(|rule| self.language.rule(rule));
        for (visit, rival) in self.ledger.open_place(visit, rivals.len()).into_iter().zip(rivals) {
            let is_worked = |&inner: &usize| !self.premises_about(rival, all[inner].subject).is_empty();
            let is_worked = part.parts.iter().chain([&at]).any(is_worked);
            chain.has_bare_premise |= !is_worked && self.rules[rival.index()].is_none() && !self.is_known(rival);
            let [conclusion, premise] = [step, rival].map(|one| self.written.judgment(one));
            let is_forced = rule.is_some_and(|rule| {
                self.is_sound[step.index()] || forces(self.language, self.terms, rule, conclusion, premise)
            });
            self.waiting.push(Job { visit, first: rival, construct: at, is_forced });
        }
    }

    /// What the steps about one construct lose of its `worth`.
    fn own_losses(&mut self, chain: &Chain, worth: f64) -> Vec<Lost> {
        let written = self.written;
        if let Some(&wrong) = chain.steps.iter().find(|step| self.rules[step.index()].is_none()) {
            return vec![written.fault(wrong, worth)];
        }
        // Each step of the chain but the last has the next among its premises.
        let links: FxHashSet<StepId> = chain.steps.iter().copied().collect();
        let is_aside = |premise: &&StepId| {
            !links.contains(premise) && !chain.placed.contains(premise) && written.judgment(**premise) != Term::HOLE
        };
        let mut asides = chain.steps.iter().flat_map(|&step| written.premises(step)).filter(is_aside);
        if let Some(&aside) = asides.find(|aside| !self.is_sound[aside.index()]) {
            let reason = "This premise is not derived without error.";
            return vec![Lost::new(worth, aside, Kind::Wrong, "not derived", reason)];
        }
        let remark = |amount, topic, reason| Lost::new(amount, chain.inner, Kind::Remark, topic, reason);
        let judgment = written.judgment(chain.inner);
        if chain.has_bare_premise || (!chain.is_confirmed && (self.is_vacuous(judgment) || self.is_trivial(judgment))) {
            let reason = "This step follows, but shows nothing that the goal needs: a premise is only claimed, or says \
                nothing of the program's variables.";
            return vec![remark(worth, "a step that does not serve the goal", reason)];
        }
        let kept = if chain.is_confirmed { worth } else { worth * UNCONFIRMED };
        let reason =
            "This step follows, but with the errors in the tree it is not shown to lead to the goal, so it earns half.";
        let blemish = chain.steps.iter().find_map(|&step| written.blemish(step, kept));
        [remark(worth - kept, "not shown to lead to the goal", reason)].into_iter().chain(blemish).collect()
    }

    /// Whether some part of `judgment` mentions none of the program's names, where the goal's does: `{true} C {true}`.
    fn is_vacuous(&self, judgment: Term) -> bool {
        let Constructs { goal, constructs, slots, .. } = self.constructs;
        let form = constructs[0].subject.0;
        let mentions = |part: Term| self.terms.subterms(&[part]).iter().any(|term| self.names.contains(term));
        let is_emptied = |(slot, (&part, &wanted)): (usize, (&Term, &Term))| {
            slots.get(&form) != Some(&slot) && mentions(wanted) && !mentions(part)
        };
        let parts = self.terms.parts_of(judgment, form).unwrap_or_default();
        parts.iter().zip(self.terms.parts(*goal)).enumerate().any(is_emptied)
    }

    /// Whether some part of `judgment` is as good as `true` or `false`, as `x < x` is, but the goal's is not.
    fn is_trivial(&mut self, judgment: Term) -> bool {
        let Constructs { goal, constructs, slots, .. } = self.constructs;
        let subject = slots.get(&constructs[0].subject.0);
        let mut others = (0..self.terms.parts(*goal).len()).filter(|slot| subject != Some(slot));
        others.any(|slot| self.is_constant(judgment, slot) && !self.is_constant(*goal, slot))
    }

    /// Whether the rules can swap one part of `judgment` for `true` or `false`, and back.
    fn is_constant(&mut self, judgment: Term, slot: usize) -> bool {
        let form = self.constructs.constructs[0].subject.0;
        let Some(mut parts) = self.terms.parts_of(judgment, form).map(<[Term]>::to_vec) else { return false };
        [Term::TRUE, Term::FALSE].into_iter().any(|constant| {
            parts[slot] = constant;
            let other = self.terms.node(form, &parts);
            [(judgment, other), (other, judgment)].iter().all(|&(below, above)| {
                self.judge.step(self.terms, &Inference::new(below, &[above])).status == StepStatus::Right
            })
        })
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
