//! Random terms from the grammar alone, with no thought of what they do.

use bigstep_semantics::{BigInt, Sort, SortKind, Term, View};

use super::Draft;
use super::shapes::{Choice, ENDLESS, fit};

/// Past this depth only the smallest constructs are chosen, which bounds the recursion.
const MAX_DEPTH: usize = 40;
/// Where fixed-width integers and doubles give out.
const EDGES: [u32; 6] = [31, 32, 53, 62, 63, 64];

impl Draft<'_> {
    /// A term of about this size; `None` if the sort has no finite term.
    pub(super) fn blind(&mut self, sort: Sort, size: usize) -> Option<Term> {
        self.room = 2 * size + 4;
        self.grown(sort, size)
    }

    /// A favoured construct may be chosen though it is too large, so only the room keeps a term from running away.
    fn grown(&mut self, sort: Sort, size: usize) -> Option<Term> {
        self.room = self.room.saturating_sub(1);
        let must_end = self.room == 0 || self.depth > MAX_DEPTH;
        let (syntax, shapes) = (self.syntax, &self.generator.shapes);
        let choices = shapes.choices(sort);
        let weight = |choice: &Choice| {
            let least = shapes.least_of(choice);
            match choice {
                _ if least >= ENDLESS || (must_end && least > shapes.least(sort)) => 0.0,
                Choice::Leaf(leaf) if syntax.sort(*leaf).kind == SortKind::Boolean => 0.4 * fit(1, 0, size),
                Choice::Leaf(_) => fit(1, 0, size),
                Choice::Construct(built, sorts) => {
                    let growing = sorts.iter().filter(|&&sort| shapes.grows(sort)).count();
                    let keeps_possible = if least == shapes.least(sort) { 1e-9 } else { 0.0 };
                    shapes.weight(*built) * fit(least, growing, size) + keeps_possible
                }
            }
        };
        let mut chosen = self.dice.weighted(&choices.iter().map(weight).collect::<Vec<_>>())?;
        if !shapes.grows(sort) && choices.len() > 2 {
            // Repeating an operator makes chains, whose grouping matters.
            chosen = self.last_choice[sort.index()].filter(|_| self.dice.percent(30)).unwrap_or(chosen);
            self.last_choice[sort.index()] = Some(chosen);
        }
        self.depth += 1;
        let term = match &choices[chosen] {
            Choice::Leaf(leaf) => self.leaf(*leaf),
            choice @ Choice::Construct(built, sorts) => {
                let parts = self.parts(sorts, sort, size.saturating_sub(shapes.least_of(choice)));
                parts.map(|parts| self.terms.node(*built, &parts))
            }
        };
        self.depth -= 1;
        term
    }

    /// The parts of a construct of the sort `whole`, with `spare` more size than the least.
    fn parts(&mut self, sorts: &[Sort], whole: Sort, spare: usize) -> Option<Vec<Term>> {
        let shapes = &self.generator.shapes;
        let mut parts = vec![Term::HOLE; sorts.len()];
        let (growing, fixed): (Vec<usize>, Vec<usize>) = (0..sorts.len()).partition(|&at| shapes.grows(sorts[at]));
        let outer_scope = self.scope.len();
        for at in fixed {
            parts[at] = self.grown(sorts[at], 1)?;
            self.scope.extend(matches!(self.terms.view(parts[at]), View::Name(_)).then_some(parts[at]));
        }
        let mut shares = self.dice.shares(spare, growing.len());
        if let [rest] = (0..growing.len()).filter(|&share| sorts[growing[share]] == whole).collect::<Vec<_>>()[..]
            && self.dice.percent(80)
        {
            // A list grows longer, not heavier.
            shares.fill(0);
            shares[rest] = spare;
        }
        for (at, share) in growing.into_iter().zip(shares) {
            parts[at] = self.grown(sorts[at], shapes.least(sorts[at]) + share)?;
        }
        self.scope.truncate(outer_scope);
        Some(parts)
    }

    fn leaf(&mut self, sort: Sort) -> Option<Term> {
        match self.syntax.sort(sort).kind {
            SortKind::Identifier { .. } => Some(self.name()),
            SortKind::Integer => self.number(true),
            SortKind::Natural => self.number(false),
            SortKind::Boolean => Some(Term::boolean(self.dice.percent(50))),
            SortKind::Map { key, value, .. } => {
                let count = if self.depth > 4 || self.dice.percent(8) { 0 } else { 1 + self.dice.below(7) };
                let entries: Vec<_> =
                    (0..count).filter_map(|_| Some((self.grown(key, 1)?, self.grown(value, 2)?))).collect();
                Some(self.terms.map(sort, &entries))
            }
            _ => None,
        }
    }

    /// One of a few names, so that most uses find a binding and most bindings shadow another.
    fn name(&mut self) -> Term {
        if let Some(bound) = self.dice.pick(&self.scope).filter(|_| self.dice.percent(50)) {
            return bound;
        }
        let at = self.dice.below(self.names.len());
        self.names[at]
    }

    fn number(&mut self, may_be_negative: bool) -> Option<Term> {
        if let Some(earlier) = self.dice.pick(&self.numbers).filter(|_| may_be_negative && self.dice.percent(20)) {
            return Some(earlier);
        }
        let magnitude: BigInt = match self.dice.below(100) {
            _ if self.options.small_numbers => self.dice.below(10).into(),
            0..10 => BigInt::ZERO,
            10..55 => (1 + self.dice.below(3)).into(),
            55..87 => (2 + self.dice.below(9)).into(),
            87..92 => self.dice.below(1000).into(),
            92..98 => (BigInt::from(1) << self.dice.pick(&EDGES)?) + self.dice.below(3) - 1,
            _ => BigInt::from(self.dice.bits()) * self.dice.below(1 << 20),
        };
        let is_negative = may_be_negative && self.dice.percent(if self.options.small_numbers { 5 } else { 25 });
        let number = self.terms.big_integer(&if is_negative { -magnitude } else { magnitude }).ok()?;
        self.numbers.push(number);
        Some(number)
    }
}
