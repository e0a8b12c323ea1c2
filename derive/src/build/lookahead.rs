//! Why a rule is the wrong choice, told without naming the right one.

use bigstep_semantics::{Judgment, Pattern, RuleId, Term, Terms};

use super::moves::as_known;
use super::{Builder, WrongMove};
use crate::explain::are_compatible;
use crate::{Instance, Outcome};

impl Builder<'_> {
    /// Why the root has no derivation, if the evaluator can tell that it has none.
    pub fn obstacle(&self, terms: &mut Terms) -> Option<String> {
        let root = self.nodes[0].judgment;
        // Without modes it only guesses, and a person may guess better.
        Judgment::of(terms, root).filter(|root| self.language.syntax().constructor(root.form).has_modes())?;
        match self.evaluator.search(terms, root).ok()? {
            Outcome::Stuck(partial) | Outcome::Diverges(partial) => Some(partial.reason),
            _ => None,
        }
    }

    /// Fails unless `goal` has the form of the rule's conclusion.
    pub(super) fn require_shape(&self, terms: &mut Terms, id: RuleId, goal: Term) -> Result<(), WrongMove> {
        let (rule, syntax) = (self.language.rule(id), self.language.syntax());
        let concludes = format!("{} concludes `{}`", rule.name, syntax.printer(terms).brief(rule.schema.conclusion));
        let Some(parts) = terms.parts_of(goal, rule.conclusion.form).map(<[Term]>::to_vec) else {
            return Err(WrongMove::new(format!("{concludes}, which is another kind of judgment")));
        };
        let instance = self.instance(terms, id, goal, &[]);
        for (slot, (pattern, part)) in rule.conclusion.parts.iter().zip(parts).enumerate() {
            if self.fits(terms, &instance, pattern, part) {
                continue;
            }
            let printer = syntax.printer(terms);
            let (written, wanted) = (printer.brief(part), printer.brief(terms.parts(rule.schema.conclusion)[slot]));
            let why = match *pattern {
                Pattern::Variable(variable) => match (instance.values()[variable], rule.variables[variable].sort) {
                    (Some(value), _) if value != part => {
                        format!("its `{wanted}` would be both `{}` and `{written}`", printer.brief(value))
                    }
                    (_, Some(sort)) => format!("`{written}` is not {}", syntax.sort(sort).a_noun()),
                    _ => format!("`{written}` does not have the form `{wanted}`"),
                },
                _ => format!("`{written}` does not have the form `{wanted}`"),
            };
            return Err(WrongMove::new(format!("{} does not fit: {why}", rule.name)).with_hint(concludes));
        }
        Ok(())
    }

    /// Whether `term` can stand at `pattern`, whatever its holes turn out to be.
    fn fits(&self, terms: &Terms, instance: &Instance, pattern: &Pattern, term: Term) -> bool {
        match pattern {
            _ if term == Term::HOLE => true,
            Pattern::Variable(variable) => {
                let sort = instance.rule().variables[*variable].sort;
                sort.is_none_or(|sort| self.language.syntax().admits(sort, terms.head(term)))
                    && instance.values()[*variable].is_none_or(|value| are_compatible(terms, value, term))
            }
            Pattern::Constant(constant) => are_compatible(terms, *constant, term),
            Pattern::Node(constructor, patterns) => terms.parts_of(term, *constructor).is_some_and(|parts| {
                patterns.iter().zip(parts).all(|(pattern, &part)| self.fits(terms, instance, pattern, part))
            }),
            Pattern::Call(..) => true,
        }
    }

    /// Evaluates the premises that the rule would have. Where one may have several results, or is
    /// beyond the evaluator, the choice is given the benefit of the doubt.
    pub(super) fn look_ahead(&mut self, terms: &mut Terms, id: RuleId, at: usize) -> Result<(), WrongMove> {
        let (rule, syntax, goal) = (self.language.rule(id), self.language.syntax(), self.nodes[at].judgment);
        let mut derived = Vec::new();
        for (place, pattern) in rule.premises.iter().enumerate() {
            let mut instance = self.instance(terms, id, goal, &derived);
            instance.solve(terms);
            let part = |(part, slot): (&Pattern, &bigstep_semantics::Slot)| match slot.given {
                true => as_known(terms, &instance, part),
                false => Term::HOLE,
            };
            let parts: Vec<Term> =
                pattern.parts.iter().zip(&syntax.constructor(pattern.form).slots).map(part).collect();
            let question = terms.node(pattern.form, &parts);
            let Ok(found) = self.evaluator.search_all(terms, question, 2) else { return Ok(()) };
            let answer = match &found[..] {
                [] => return self.require_no_dead_end(terms, id, goal, question),
                [only] => only.conclusion(),
                _ => None,
            };
            let Some(Judgment { form, parts }) = answer else { return Ok(()) };
            let answer = terms.node(form, parts);
            derived.push(answer);

            // Only the form of the result is compared here; values are judged with the whole step.
            let results = Instance::new(syntax, rule);
            let misfit =
                pattern.parts.iter().zip(parts).position(|(one, &part)| !self.fits(terms, &results, one, part));
            if let Some(slot) = misfit {
                let printer = syntax.printer(terms);
                let (question, wanted) = (printer.brief(question), terms.parts(rule.schema.premises[place])[slot]);
                let (wanted, got) = (printer.brief(wanted), printer.brief(parts[slot]));
                let message = format!("{} needs `{question}` to give `{wanted}`, and it gives `{got}`", rule.name);
                return Err(WrongMove::new(message));
            }
        }
        self.require_right(terms, id, goal, &derived)
    }

    /// Fails if `premise` is stuck and `goal` need not be. A goal that is stuck anyway may be explored.
    fn require_no_dead_end(&self, terms: &mut Terms, id: RuleId, goal: Term, premise: Term) -> Result<(), WrongMove> {
        let Ok(Outcome::Stuck(partial)) = self.evaluator.search(terms, premise) else { return Ok(()) };
        let Ok(Outcome::Derived(_)) = self.evaluator.search(terms, goal) else { return Ok(()) };
        let (name, premise) = (&self.language.rule(id).name, self.language.printer(terms).brief(premise));
        Err(WrongMove::new(format!("{name} needs `{premise}`, which has no derivation")).with_hint(partial.reason))
    }
}
