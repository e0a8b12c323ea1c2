//! Credit where the rules leave choices that no evaluator makes, such as an invariant or a type.
//!
//! The needed work is then one step for each construct of the goal's program. A step that follows may still be
//! useless, since anything follows from a false premise. So it earns in full only if its judgment is known to be
//! on the way to a proof, nothing if it has lost all touch with the goal, and otherwise half.

mod walk;

use bigstep_derive::{Derivation, Instance};
use bigstep_semantics::{Constructor, Judgment, Language, Pattern, Rule, RuleId, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::task::Setting;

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
}
