//! Making a move, and passing on what it settles.

use bigstep_semantics::{Judgment, Pattern, RuleId, Term, Terms, excerpt};

use super::{Builder, Goal, MAX_GOALS, Move, Node, WrongMove};
use crate::{Inference, Instance, StepStatus, fills};

impl Builder<'_> {
    /// Makes a move, or explains why it is wrong. A rule that fits the goal is refused too if its
    /// premises can be seen not to hold.
    pub fn play(&mut self, terms: &mut Terms, chosen: &Move) -> Result<(), WrongMove> {
        self.make(terms, chosen, true)
    }

    /// Makes a move that was played before. It is judged again, without the cost of looking ahead.
    pub fn replay(&mut self, terms: &mut Terms, chosen: &Move) -> Result<(), WrongMove> {
        self.make(terms, chosen, false)
    }

    fn make(&mut self, terms: &mut Terms, chosen: &Move, looks_ahead: bool) -> Result<(), WrongMove> {
        let (&Move::Rule { goal: at, .. } | &Move::Fill { goal: at, .. }) = chosen;
        if at >= self.nodes.len() {
            return Err(WrongMove::new(format!("the tree has no goal {at}")));
        }
        let goal = self.goal(terms, at, &self.done(terms));
        match chosen {
            Move::Rule { name, .. } if !goal.choices.is_empty() => self.choose(terms, at, name, looks_ahead),
            Move::Rule { .. } if goal.rule.is_some() => Err(WrongMove::new("this goal has its rule already")),
            Move::Fill { values, .. } if !goal.blanks.is_empty() => self.fill(terms, at, &goal, values),
            Move::Rule { .. } if !goal.blanks.is_empty() => {
                Err(WrongMove::new("first fill in what this goal is about"))
            }
            _ if goal.is_done => Err(WrongMove::new("this goal is finished")),
            _ => Err(WrongMove::new("this goal has to wait").with_hint("finish the goals that it depends on")),
        }?;
        self.latest = at;
        Ok(())
    }

    /// Changes the tree, unless `change` fails.
    fn attempt(&mut self, change: impl FnOnce(&mut Self) -> Result<(), WrongMove>) -> Result<(), WrongMove> {
        let before = self.nodes.clone();
        change(self).inspect_err(|_| self.nodes = before)
    }

    /// Uses the first rule of this name that applies. If none does, the first that fits is explained.
    fn choose(&mut self, terms: &mut Terms, at: usize, name: &str, looks_ahead: bool) -> Result<(), WrongMove> {
        let language = self.language;
        let (mut misfit, mut wrong) = (None, None);
        for rule in language.rule_ids().filter(|&rule| language.rule(rule).name == name) {
            if let Err(why) = self.require_shape(terms, rule, self.nodes[at].judgment) {
                misfit.get_or_insert(why);
                continue;
            }
            // Which of several rules with one name is meant can only be told by looking ahead.
            let has_namesake = language.rules().iter().filter(|rule| rule.name == name).count() > 1;
            let foreseen = if looks_ahead || has_namesake { self.look_ahead(terms, rule, at) } else { Ok(()) };
            match foreseen.and_then(|()| self.attempt(|builder| builder.expand(terms, at, rule))) {
                Ok(()) => return Ok(()),
                Err(why) => _ = wrong.get_or_insert(why),
            }
        }
        Err(wrong.or(misfit).unwrap_or_else(|| WrongMove::new(format!("there is no rule `{}`", excerpt(name)))))
    }

    fn expand(&mut self, terms: &mut Terms, at: usize, rule: RuleId) -> Result<(), WrongMove> {
        let premises = self.nodes.len()..self.nodes.len() + self.language.rule(rule).premises.len();
        if premises.end > MAX_GOALS {
            return Err(WrongMove::new(format!("a tree that is built by hand has at most {MAX_GOALS} judgments")));
        }
        self.nodes.resize(premises.end, Node { judgment: Term::HOLE, rule: None, parent: Some(at), premises: 0..0 });
        (self.nodes[at].rule, self.nodes[at].premises) = (Some(rule), premises);
        self.settle(terms, vec![at])
    }

    fn fill(&mut self, terms: &mut Terms, at: usize, goal: &Goal, values: &[String]) -> Result<(), WrongMove> {
        let judgment = Judgment::of(terms, goal.judgment).filter(|_| values.len() == goal.blanks.len());
        let judgment = judgment.ok_or_else(|| WrongMove::new("give one value for each blank"))?;
        let (form, mut parts) = (judgment.form, judgment.parts.to_vec());
        for (blank, text) in goal.blanks.iter().zip(values) {
            let read = self.language.parser().with_holes().term(terms, blank.sort, text);
            // No text leaves a blank for later, unless it is how an empty list is written.
            if read.is_err() && text.trim().is_empty() {
                continue;
            }
            let read = read.map_err(|error| {
                let noun = self.language.syntax().sort(blank.sort).a_noun();
                WrongMove { message: format!("`{}` is not {noun}: {error}", excerpt(text.trim())), hint: error.hint }
            })?;
            if !fills(terms, read, blank.known) {
                let known = self.language.printer(terms).brief(blank.known);
                return Err(WrongMove::new(format!("the rule below has settled that this has the form `{known}`")));
            }
            parts[blank.slot] = read;
        }
        let filled = terms.node(form, &parts);
        if filled == goal.judgment {
            let noun = self.language.syntax().sort(goal.blanks[0].sort).a_noun();
            return Err(WrongMove::new(format!("write {noun} in place of the `?`")));
        }
        self.attempt(|builder| {
            builder.nodes[at].judgment = filled;
            builder.settle(terms, builder.nodes[at].parent.into_iter().chain([at]).collect())
        })
    }

    /// Judges the `changed` steps, last first, and copies what they now know into their premises.
    fn settle(&mut self, terms: &mut Terms, mut changed: Vec<usize>) -> Result<(), WrongMove> {
        while let Some(at) = changed.pop() {
            let Node { judgment, rule: Some(rule), ref premises, .. } = self.nodes[at] else { continue };
            let places = premises.clone();
            let mut instance = self.instance(terms, rule, judgment, &self.premises(at));
            instance.solve(terms);
            for (place, premise) in places.enumerate() {
                let copied = self.premise(terms, &instance, place);
                let known = self.nodes[premise].judgment;
                self.nodes[premise].judgment = more_known(terms, known, copied);
                changed.extend((self.nodes[premise].judgment != known).then_some(premise));
            }
            self.require_right(terms, rule, judgment, &self.premises(at))?;
        }
        Ok(())
    }

    /// Fails if the step is wrong, whatever its holes stand for.
    pub(super) fn require_right(
        &mut self,
        terms: &mut Terms,
        rule: RuleId,
        conclusion: Term,
        premises: &[Term],
    ) -> Result<(), WrongMove> {
        let step = Inference::new(conclusion, premises).with_label(Some(&self.language.rule(rule).name));
        let ruling = self.judge.step(terms, &step);
        match ruling.problems.into_iter().next().filter(|_| ruling.status == StepStatus::Wrong) {
            Some(problem) => Err(WrongMove { message: problem.message, hint: problem.hint }),
            None => Ok(()),
        }
    }

    /// The rule's premise at `place` as a goal. Its results are left to find, unless the rule spells them out.
    pub(super) fn premise(&self, terms: &mut Terms, instance: &Instance, place: usize) -> Term {
        let pattern = &instance.rule().premises[place];
        let form = self.language.syntax().constructor(pattern.form);
        let part = |(part, slot): (&Pattern, &bigstep_semantics::Slot)| {
            let is_copied = slot.given || !form.has_modes() || matches!(part, Pattern::Constant(_));
            if is_copied { as_known(terms, instance, part) } else { Term::HOLE }
        };
        let parts: Vec<Term> = pattern.parts.iter().zip(&form.slots).map(part).collect();
        terms.node(pattern.form, &parts)
    }
}

/// What stands at `pattern`, with holes for the values that `instance` lacks.
pub(super) fn as_known(terms: &mut Terms, instance: &Instance, pattern: &Pattern) -> Term {
    match pattern {
        Pattern::Node(constructor, parts) => {
            let parts: Vec<Term> = parts.iter().map(|part| as_known(terms, instance, part)).collect();
            terms.node(*constructor, &parts)
        }
        _ => instance.value(terms, pattern).unwrap_or(Term::HOLE),
    }
}

/// The judgment `known`, with each part of `copied` that only adds to it.
fn more_known(terms: &mut Terms, known: Term, copied: Term) -> Term {
    let (Some(old), Some(new)) = (Judgment::of(terms, known), Judgment::of(terms, copied)) else { return copied };
    let better = |(&old, &new): (&Term, &Term)| if fills(terms, new, old) { new } else { old };
    let (form, parts) = (old.form, old.parts.iter().zip(new.parts).map(better).collect::<Vec<_>>());
    terms.node(form, &parts)
}
