//! Decides from two rules alone that no goal fits both, so that the evaluator need not come back
//! to the second once the first has worked. When in doubt, rules overlap.

use bigstep_semantics::{Builtin, Constructor, JudgmentPattern, Pattern, Rule, Sort, Syntax, Term, Terms, View};

/// A pattern whose variables are numbered across several rules.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Shape {
    Variable(usize),
    Atom(Term),
    Node(Constructor, Vec<Shape>),
    Call(Builtin, Vec<Shape>),
}

#[derive(Clone)]
struct Unifier<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    bound: Vec<Option<Shape>>,
    sorts: Vec<Vec<Sort>>,
    /// Resolved shapes can double in size with each variable, so the work is bounded.
    steps_left: std::cell::Cell<usize>,
}

/// A judgment's form, given parts and results.
type Sides = (Constructor, Vec<Shape>, Vec<Shape>);

pub(super) fn may_overlap(syntax: &Syntax, terms: &Terms, all: &[Rule], one: &Rule, other: &Rule) -> bool {
    let mut unifier = Unifier { syntax, terms, bound: Vec::new(), sorts: Vec::new(), steps_left: 20_000.into() };
    let starts = [unifier.add_variables(one), unifier.add_variables(other)];
    let goals = [unifier.sides(&one.conclusion, starts[0]), unifier.sides(&other.conclusion, starts[1])];
    let mut premises: Vec<Sides> = Vec::new();
    let mut equations: Vec<(Shape, Shape, bool)> = Vec::new();
    for (rule, start) in [one, other].into_iter().zip(starts) {
        premises.extend(rule.premises.iter().map(|premise| unifier.sides(premise, start)));
        equations.extend(
            rule.equations
                .iter()
                .map(|eq| (unifier.shape(&eq.pattern, start), unifier.shape(&eq.value, start), eq.is_reversible)),
        );
    }
    let is_consistent = unifier.unify_all(&goals[0].1, &goals[1].1)
        && (0..=premises.len().min(8)).all(|_| unifier.agree(&premises, &equations))
        && premises.iter().all(|premise| all.iter().any(|rule| unifier.could_conclude(rule, premise)));
    is_consistent || unifier.steps_left.get() == 0
}

impl Unifier<'_> {
    fn add_variables(&mut self, rule: &Rule) -> usize {
        self.sorts.extend(rule.variables.iter().map(|variable| variable.sort.into_iter().collect()));
        self.bound.resize(self.sorts.len(), None);
        self.sorts.len() - rule.variables.len()
    }

    fn sides(&self, judgment: &JudgmentPattern, start: usize) -> Sides {
        let slots = &self.syntax.constructor(judgment.form).slots;
        let side = |given| {
            judgment
                .parts
                .iter()
                .zip(slots)
                .filter(|(_, slot)| slot.given == given)
                .map(|(part, _)| self.shape(part, start))
                .collect()
        };
        (judgment.form, side(true), side(false))
    }

    fn shape(&self, pattern: &Pattern, start: usize) -> Shape {
        let all = |parts: &[Pattern]| parts.iter().map(|part| self.shape(part, start)).collect();
        match pattern {
            Pattern::Variable(variable) => Shape::Variable(start + variable),
            Pattern::Constant(constant) => Shape::Atom(*constant),
            Pattern::Node(constructor, parts) => Shape::Node(*constructor, all(parts)),
            Pattern::Call(builtin, parts) => Shape::Call(*builtin, all(parts)),
        }
    }

    /// The same goal has the same results, and the same computation the same value.
    fn agree(&mut self, premises: &[Sides], equations: &[(Shape, Shape, bool)]) -> bool {
        let premises_agree =
            pairs(premises).all(|(a, b)| a.0 != b.0 || !self.are_same(&a.1, &b.1) || self.unify_all(&a.2, &b.2));
        let each_holds = equations.iter().all(|(pattern, value, is_reversible)| match value {
            Shape::Call(Builtin::NotEqual | Builtin::Less | Builtin::Greater, sides)
                if self.is_same(&sides[0], &sides[1]) =>
            {
                self.unify(pattern, &Shape::Atom(Term::FALSE))
            }
            _ => !is_reversible || self.unify(pattern, value),
        });
        let holds = |pattern: &Shape| *pattern == Shape::Atom(Term::TRUE);
        premises_agree
            && each_holds
            && pairs(equations).all(|(a, b)| match self.is_same(&a.1, &b.1) {
                true => self.unify(&a.0, &b.0),
                false => {
                    !(holds(&a.0) && holds(&b.0) && (self.contradicts(&a.1, &b.1) || self.contradicts(&b.1, &a.1)))
                }
            })
    }

    fn contradicts(&self, one: &Shape, other: &Shape) -> bool {
        use Builtin::{Greater, GreaterOrEqual, Less, LessOrEqual, Not};
        match (one, other) {
            (Shape::Call(Not, operand), _) => self.is_same(&operand[0], other),
            (Shape::Call(a, left), Shape::Call(b, right)) => {
                matches!((a, b), (Less, Greater | GreaterOrEqual) | (Greater, LessOrEqual))
                    && self.are_same(left, right)
            }
            _ => false,
        }
    }

    fn could_conclude(&self, rule: &Rule, premise: &Sides) -> bool {
        if rule.is_check_only || rule.conclusion.form != premise.0 {
            return false;
        }
        let mut trial = self.clone();
        let start = trial.add_variables(rule);
        let fits = trial.unify_all(&trial.sides(&rule.conclusion, start).1, &premise.1);
        self.steps_left.set(trial.steps_left.get());
        fits
    }

    fn spend(&self) -> bool {
        self.steps_left.replace(self.steps_left.get().saturating_sub(1)) > 0
    }

    /// The shape with its top variable followed, and its top constant taken apart.
    fn top(&self, shape: &Shape) -> Shape {
        match shape {
            Shape::Variable(variable) => {
                self.bound[*variable].as_ref().map_or_else(|| shape.clone(), |value| self.top(value))
            }
            Shape::Atom(term) => match self.terms.view(*term) {
                View::Node(constructor, parts) => {
                    Shape::Node(constructor, parts.iter().map(|&part| Shape::Atom(part)).collect())
                }
                _ => shape.clone(),
            },
            _ => shape.clone(),
        }
    }

    fn are_same(&self, left: &[Shape], right: &[Shape]) -> bool {
        left.iter().zip(right).all(|(a, b)| self.is_same(a, b))
    }

    fn is_same(&self, one: &Shape, other: &Shape) -> bool {
        self.spend()
            && match (self.top(one), self.top(other)) {
                (Shape::Node(a, left), Shape::Node(b, right)) => a == b && self.are_same(&left, &right),
                (Shape::Call(a, left), Shape::Call(b, right)) => a == b && self.are_same(&left, &right),
                (a, b) => a == b,
            }
    }

    fn occurs(&self, variable: usize, shape: &Shape) -> bool {
        !self.spend()
            || match self.top(shape) {
                Shape::Node(_, parts) => parts.iter().any(|part| self.occurs(variable, part)),
                other => other == Shape::Variable(variable),
            }
    }

    fn unify_all(&mut self, left: &[Shape], right: &[Shape]) -> bool {
        left.iter().zip(right).all(|(a, b)| self.unify(a, b))
    }

    fn unify(&mut self, one: &Shape, other: &Shape) -> bool {
        self.spend()
            && match (self.top(one), self.top(other)) {
                (a, b) if a == b => true,
                (Shape::Variable(variable), value) | (value, Shape::Variable(variable)) => self.assign(variable, value),
                (Shape::Node(a, left), Shape::Node(b, right)) => a == b && self.unify_all(&left, &right),
                _ => false,
            }
    }

    fn assign(&mut self, variable: usize, value: Shape) -> bool {
        let mut sorts = self.sorts[variable].clone();
        let heads = match value {
            Shape::Variable(other) => {
                sorts.extend(&self.sorts[other]);
                self.sorts[other] = sorts.clone();
                0..self.syntax.head_count()
            }
            Shape::Atom(term) => self.terms.head(term)..self.terms.head(term) + 1,
            Shape::Node(constructor, _) => constructor.head()..constructor.head() + 1,
            Shape::Call(..) => return true,
        };
        let fits = heads.into_iter().any(|head| sorts.iter().all(|&sort| self.syntax.admits(sort, head)))
            && !self.occurs(variable, &value);
        self.bound[variable] = fits.then_some(value);
        fits
    }
}

fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    (0..items.len()).flat_map(move |first| items[first + 1..].iter().map(move |second| (&items[first], second)))
}
