//! Random goals for any language, from its file alone.

mod attempt;
mod blind;
mod guided;
pub(crate) mod shapes;

use bigstep_derive::Evaluator;
use bigstep_semantics::{Constructor, Language, Rule, Slot, Sort, Syntax, Term, TermLimits, Terms, View};

use crate::dice::Dice;
use crate::places::{Place, places, put};
use guided::Want;
use shapes::Shapes;

/// The judgments that a loop may take while it is being generated.
const FUEL: u64 = 400;
const MAX_SIZE: usize = 1000;
/// Arithmetic beyond this is thrown back: it is slow, and shows nothing new.
const MAX_DIGITS: usize = 300;
const MAX_WORK_BYTES: u64 = 4 << 20;
const USUAL_NAMES: [&str; 8] = ["x", "y", "z", "n", "a", "b", "k", "w"];
/// Names that a careless lexer gets wrong.
const ODD_NAMES: [&str; 8] = ["x1", "n_2", "X", "total", "index", "order", "done", "letter"];

/// `limits`, lowered to what a generated program may use.
pub(crate) fn tightened(mut limits: TermLimits) -> TermLimits {
    (limits.digits, limits.bytes) = (limits.digits.min(MAX_DIGITS), limits.bytes.min(MAX_WORK_BYTES));
    limits
}

/// What kind of goal to generate. Start from [`GoalOptions::default`] and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GoalOptions {
    /// About how many constructs, names and numbers the program has, up to 1,000.
    pub size: usize,
    /// Keeps to what a person can work out: one-digit numerals, plain names, and results that are
    /// mostly below 1,000.
    pub small_numbers: bool,
    /// Lets some programs have a part that ignores the rules, so that they may be stuck or never end.
    pub slips: bool,
    /// The form of the goal; by default [`Generator::main_judgment`].
    pub judgment: Option<Constructor>,
}

impl Default for GoalOptions {
    fn default() -> GoalOptions {
        GoalOptions { size: 15, small_numbers: false, slips: false, judgment: None }
    }
}

/// Makes random goals. Make one and use it for many, from any number of threads.
#[derive(Clone, Debug)]
pub struct Generator<'a> {
    pub(crate) language: &'a Language,
    pub(crate) evaluator: Evaluator<'a>,
    pub(crate) shapes: Shapes,
    main_judgment: Option<Constructor>,
}

/// The state of one generation.
struct Draft<'a> {
    generator: &'a Generator<'a>,
    syntax: &'a Syntax,
    options: &'a GoalOptions,
    terms: &'a mut Terms,
    dice: Dice,
    /// The few names of this program, those that enclosing constructs mention, and its numbers so far.
    names: Vec<Term>,
    scope: Vec<Term>,
    numbers: Vec<Term>,
    /// By sort.
    last_choice: Vec<Option<usize>>,
    depth: usize,
    /// How many more parts the term that is being made from the grammar may have.
    room: usize,
    /// What is left to spend on trying rules.
    effort: usize,
}

impl<'a> Generator<'a> {
    /// A generator for `language`, tuned by the `generate` lines of its file if it has any.
    pub fn new(language: &'a Language) -> Generator<'a> {
        let evaluator = Evaluator::new(language).with_fuel(FUEL);
        let mut generator = Generator { language, evaluator, shapes: Shapes::new(language), main_judgment: None };
        generator.main_judgment = generator.judgments().max_by_key(|&form| generator.reach(form));
        generator
    }

    /// The form of judgment that runs whole programs: the one that leads to the most rules.
    /// `None` if no judgment says which of its parts are given.
    pub fn main_judgment(&self) -> Option<Constructor> {
        self.main_judgment
    }

    /// The forms of judgment that can be run.
    pub(crate) fn judgments(&self) -> impl Iterator<Item = Constructor> + '_ {
        let syntax = self.language.syntax();
        let can_run =
            |&form: &Constructor| syntax.constructor(form).has_modes() && self.rules_of(form).next().is_some();
        syntax.judgments().iter().copied().filter(can_run)
    }

    /// The goal for this seed, with `?` for its results. Without slips, nearly every goal has a derivation.
    ///
    /// `None` if the language has no judgment that can be run, or no finite program for it.
    pub fn goal(&self, terms: &mut Terms, seed: u64, options: &GoalOptions) -> Option<Term> {
        let form = options.judgment.or(self.main_judgment)?;
        let old_limits = terms.limits();
        terms.set_limits(tightened(old_limits));
        terms.renew_arithmetic_allowance();
        let goal = self.draft(terms, seed, options).goal(form);
        terms.set_limits(old_limits);
        goal.map(|goal| self.writable(terms, goal))
    }

    /// A grammar with `c; c` and no `(c)` can write only one grouping, so the goal takes that one.
    pub(crate) fn writable(&self, terms: &mut Terms, goal: Term) -> Term {
        use bigstep_semantics::Alternative;
        let syntax = self.language.syntax();
        let is_bracketed = |sort: Sort| {
            let mut all = syntax.sorts().flat_map(|owner| syntax.sort(owner).alternatives());
            all.any(|alternative| matches!(alternative, Alternative::Group(inner, _) if *inner == sort))
        };
        let has_infix = |sort: Sort| {
            let mut constructs = syntax.sort(sort).alternatives().iter().filter_map(Alternative::construct);
            constructs.any(|one| syntax.constructor(one).slots.iter().filter(|slot| slot.sort == sort).count() > 1)
        };
        if !syntax.sorts().any(|sort| has_infix(sort) && !is_bracketed(sort)) {
            return goal;
        }
        let text = syntax.printer(terms).text(goal);
        syntax.parser().with_holes().judgment(terms, &text).unwrap_or(goal)
    }

    /// A term of `sort` from the grammar alone, which need not make sense. `None` if the sort has no finite term.
    pub fn term(&self, terms: &mut Terms, sort: Sort, seed: u64, options: &GoalOptions) -> Option<Term> {
        self.draft(terms, seed, options).blind(sort, options.size.min(MAX_SIZE))
    }

    fn draft<'d>(&'d self, terms: &'d mut Terms, seed: u64, options: &'d GoalOptions) -> Draft<'d> {
        let syntax = self.language.syntax();
        let mut dice = Dice::new(seed);
        let odd = dice.pick(&ODD_NAMES).filter(|_| !options.small_numbers && dice.percent(15));
        let spare = (0..).map(|number| format!("v{number}"));
        let names =
            odd.into_iter().chain(USUAL_NAMES).map(String::from).chain(spare).filter(|name| !syntax.is_keyword(name));
        let names = names.take(2 + dice.below(3)).map(|name| terms.name(&name)).collect();
        let last_choice = syntax.sorts().map(|_| None).collect();
        let (scope, numbers) = Default::default();
        Draft {
            generator: self,
            syntax,
            options,
            terms,
            dice,
            names,
            scope,
            numbers,
            last_choice,
            depth: 0,
            room: 0,
            effort: 0,
        }
    }

    fn rules_of(&self, form: Constructor) -> impl Iterator<Item = &'a Rule> + use<'a> {
        self.language.rules().iter().filter(move |rule| rule.conclusion.form == form && !rule.is_check_only)
    }

    /// How many rules a derivation of `form` may use.
    pub(crate) fn reach(&self, form: Constructor) -> usize {
        let (mut forms, mut next) = (vec![form], 0);
        while let Some(&form) = forms.get(next) {
            next += 1;
            for premise in self.rules_of(form).flat_map(|rule| &rule.premises) {
                forms.extend((!forms.contains(&premise.form)).then_some(premise.form));
            }
        }
        forms.into_iter().map(|form| self.rules_of(form).count()).sum()
    }
}

impl Draft<'_> {
    fn goal(&mut self, form: Constructor) -> Option<Term> {
        let size = self.options.size.min(MAX_SIZE);
        let slots = &self.syntax.constructor(form).slots;
        let slip = if self.options.slips { self.dice.below(100) } else { 100 };
        let found = (0..4).take_while(|_| slip >= 5).find_map(|_| {
            self.effort = 100 + 20 * size;
            let wants = self.context(form)?;
            let parts = self.guided(form, &wants, size)?;
            let program = self.generator.language.program_slot(form).map(|slot| parts[slot]);
            program
                .is_none_or(|program| places(self.syntax, self.terms, program).len() <= 3 * size + 20)
                .then_some(parts)
        });
        let mut parts = match found {
            Some(parts) => parts,
            None => {
                let wants = self.context(form)?;
                let part = |(want, slot): (Want, &Slot)| match want {
                    Want::Is(term) => Some(term),
                    _ if slot.given => self.blind(slot.sort, size),
                    _ => Some(Term::HOLE),
                };
                wants.into_iter().zip(slots).map(part).collect::<Option<_>>()?
            }
        };
        parts.iter_mut().zip(slots).filter(|(_, slot)| !slot.given).for_each(|(part, _)| *part = Term::HOLE);
        let goal = self.terms.node(form, &parts);
        Some(if (5..30).contains(&slip) { self.with_slip(goal).unwrap_or(goal) } else { goal })
    }

    /// A random memory or environment, with the program left open.
    fn context(&mut self, form: Constructor) -> Option<Vec<Want>> {
        let program = self.generator.language.program_slot(form);
        let slots = &self.syntax.constructor(form).slots;
        let program_sort = program.map(|at| slots[at].sort);
        let want = |slot: &Slot| match program_sort {
            Some(sort) if slot.given && slot.sort != sort => {
                let size = 1 + self.dice.below(if self.options.small_numbers { 8 } else { 16 });
                self.blind(slot.sort, size).map(Want::Is)
            }
            _ => Some(Want::Of(slot.sort)),
        };
        slots.iter().map(want).collect()
    }

    /// A name that no memory has, since programs draw theirs from the front of the list.
    fn unused_name(&mut self) -> Option<Term> {
        USUAL_NAMES.iter().rfind(|name| !self.syntax.is_keyword(name)).map(|name| self.terms.name(name))
    }

    /// `goal` with one small part replaced at random, or one variable unset.
    fn with_slip(&mut self, goal: Term) -> Option<Term> {
        let all = places(self.syntax, self.terms, goal);
        let is_small = |&at: &usize| all[at].size <= 4 && all[at].term != Term::HOLE;
        let at = self.dice.pick(&(1..all.len()).filter(is_small).collect::<Vec<_>>())?;
        let Place { term, sort, .. } = all[at];
        let new = match self.terms.view(term) {
            View::Map(_) => {
                let (key, _) = self.dice.pick(&self.terms.entries(term))?;
                self.terms.update(term, key, None)
            }
            View::Integer if self.dice.percent(40) => self.terms.integer(0),
            _ => {
                let unused = self.unused_name()?;
                self.names.push(unused);
                let size = 1 + self.dice.below(4);
                self.blind(sort?, size)?
            }
        };
        put(self.syntax, self.terms, &all, at, new)
    }
}
