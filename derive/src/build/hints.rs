//! Hints: first where to look, then the answer.

use bigstep_semantics::{Judgment, RuleId, Terms, View, one_of};

use super::{Builder, Goal, Move};
use crate::{Inference, next_step};

impl Builder<'_> {
    /// Hints for a goal, each telling more than the one before. None if nothing can be done there now.
    pub fn hints(&self, terms: &mut Terms, goal: usize) -> Vec<String> {
        let Some(state) = (goal < self.nodes.len()).then(|| self.goal(terms, goal, &self.done(terms))) else {
            return Vec::new();
        };
        match state.rule {
            None if !state.choices.is_empty() => self.rule_hints(terms, goal, &state),
            _ if state.blanks.is_empty() => Vec::new(),
            Some(rule) => self.value_hints(terms, goal, rule),
            None => vec!["no rule settles this part: choose it so that the rest can be derived".into()],
        }
    }

    fn rule_hints(&self, terms: &mut Terms, at: usize, goal: &Goal) -> Vec<String> {
        let (mut fitting, mut usable, mut reasons) = (Vec::new(), Vec::new(), Vec::new());
        for &rule in &goal.choices {
            let name = &self.language.rule(rule).name;
            let fits = self.require_shape(terms, rule, goal.judgment).is_ok();
            fitting.extend(fits.then(|| name.clone()));
            match self.clone().play(terms, &Move::Rule { goal: at, name: name.clone() }) {
                Ok(()) => usable.push(name.clone()),
                Err(why) => reasons.extend(fits.then_some(why.message)),
            }
        }
        if usable.is_empty() {
            return ["no rule applies, so this goal has no derivation".to_owned()].into_iter().chain(reasons).collect();
        }
        let subject = Judgment::of(terms, goal.judgment)
            .and_then(|judgment| Some(judgment.parts[self.language.program_slot(judgment.form)?]));
        let subject = self.language.printer(terms).brief(subject.unwrap_or(goal.judgment));
        let mut hints = vec![format!("look at the outermost form of `{subject}`: which rule has it under the bar?")];
        if fitting.len() > usable.len() {
            hints.push(format!("it is {}: what stands above their bars decides which", one_of(&fitting)));
        }
        hints.push(format!("use {}", one_of(&usable)));
        hints
    }

    fn value_hints(&self, terms: &mut Terms, at: usize, id: RuleId) -> Vec<String> {
        let (rule, judgment, premises) = (self.language.rule(id), self.nodes[at].judgment, self.premises(at));
        let instance = self.instance(terms, id, judgment, &premises);
        let printer = self.language.printer(terms);
        let mut hint = format!("{} concludes `{}`", rule.name, printer.brief(rule.schema.conclusion));
        hint.extend(rule.schema.conditions.iter().map(|one| format!(" where `{}`", printer.brief(one.term))));
        let values = rule.variables.iter().zip(instance.values()).filter_map(|(variable, &value)| {
            let View::Metavariable(name, _) = terms.view(variable.term) else { return None };
            Some(format!("`{name}` is `{}`", printer.brief(value?)))
        });
        let values = values.collect::<Vec<_>>().join(", ");
        if !values.is_empty() {
            hint += &format!(". Here {values}");
        }
        let step = Inference::new(judgment, &premises).with_label(Some(&rule.name));
        let answer = next_step(self.language, terms, &step).and_then(|next| next.conclusion);
        let answer = answer.filter(|&answer| answer != judgment);
        let answer =
            answer.map(|answer| format!("the step concludes `{}`", self.language.printer(terms).brief(answer)));
        [hint].into_iter().chain(answer).collect()
    }
}
