//! What a grammar can build, and how small.

use bigstep_semantics::{Alternative, Constructor, Language, Sort, SortKind, Syntax, Term, Terms, View};

/// The size of what has no finite term.
pub(crate) const ENDLESS: usize = 1 << 20;

/// One way to start a term, with included sorts opened out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Choice {
    /// A term of this built-in sort.
    Leaf(Sort),
    /// A construct whose parts have these sorts.
    Construct(Constructor, Vec<Sort>),
}

#[derive(Clone, Debug)]
pub(crate) struct Shapes {
    /// By sort.
    choices: Vec<Vec<Choice>>,
    least: Vec<usize>,
    /// By constructor.
    weights: Vec<f64>,
    /// The hints that are more than one construct, with their weights.
    pub templates: Vec<(Term, f64)>,
}

impl Shapes {
    pub fn new(language: &Language) -> Shapes {
        let (syntax, terms) = (language.syntax(), language.terms());
        let mut shapes = Shapes {
            choices: syntax.sorts().map(|sort| choices(syntax, sort)).collect(),
            least: syntax.sorts().map(|_| ENDLESS).collect(),
            weights: syntax.constructors().map(|_| 1.0).collect(),
            templates: Vec::new(),
        };
        loop {
            let least =
                |choices: &Vec<Choice>| choices.iter().map(|choice| shapes.least_of(choice)).min().unwrap_or(ENDLESS);
            let next: Vec<usize> = shapes.choices.iter().map(least).collect();
            if next == shapes.least {
                break;
            }
            shapes.least = next;
        }
        for hint in language.generator_hints() {
            match plain_construct(syntax, &terms, hint.shape) {
                Some(constructor) => shapes.weights[constructor.index()] = hint.weight.into(),
                None => shapes.templates.push((hint.shape, hint.weight.into())),
            }
        }
        shapes
    }

    pub fn choices(&self, sort: Sort) -> &[Choice] {
        &self.choices[sort.index()]
    }

    /// The size of the smallest term of `sort`.
    pub fn least(&self, sort: Sort) -> usize {
        self.least[sort.index()]
    }

    pub fn least_of(&self, choice: &Choice) -> usize {
        let Choice::Construct(_, sorts) = choice else { return 1 };
        (1 + sorts.iter().map(|&sort| self.least(sort)).sum::<usize>()).min(ENDLESS)
    }

    /// Whether the terms of `sort` have parts, so that size can be spent on them.
    pub fn grows(&self, sort: Sort) -> bool {
        self.choices(sort).iter().any(|choice| matches!(choice, Choice::Construct(_, sorts) if !sorts.is_empty()))
    }

    pub fn weight(&self, constructor: Constructor) -> f64 {
        self.weights[constructor.index()]
    }
}

/// How much to favour a shape with this least size and this many parts that grow, to reach `size`.
pub(super) fn fit(least: usize, growing: usize, size: usize) -> f64 {
    match growing {
        _ if least >= ENDLESS => 0.0,
        _ if least > size => 0.25f64.powi((least - size).min(20) as i32),
        0 => 1.0 / (1.0 + ((size - least) as f64 / 2.0).powi(2)),
        1 => 0.5,
        _ => 1.0,
    }
}

fn choices(syntax: &Syntax, sort: Sort) -> Vec<Choice> {
    let (mut sorts, mut found, mut next) = (vec![sort], Vec::new(), 0);
    while let Some(&sort) = sorts.get(next) {
        next += 1;
        found.extend((!matches!(syntax.sort(sort).kind, SortKind::Constructed(_))).then_some(Choice::Leaf(sort)));
        for alternative in syntax.sort(sort).alternatives() {
            let choice = match *alternative {
                Alternative::Construct(built) => {
                    Choice::Construct(built, syntax.constructor(built).slots.iter().map(|slot| slot.sort).collect())
                }
                Alternative::Restriction(built, ref sorts) => Choice::Construct(built, sorts.clone()),
                Alternative::Includes(inner) | Alternative::Group(inner, _) if !sorts.contains(&inner) => {
                    sorts.push(inner);
                    continue;
                }
                _ => continue,
            };
            found.extend((!found.contains(&choice)).then_some(choice));
        }
    }
    found
}

/// The constructor of `shape`, if that is all that it says.
fn plain_construct(syntax: &Syntax, terms: &Terms, shape: Term) -> Option<Constructor> {
    let View::Node(constructor, parts) = terms.view(shape) else { return None };
    let is_free = |slot: usize| {
        let wanted = syntax.constructor(constructor).slots[slot].sort;
        matches!(terms.view(parts[slot]), View::Metavariable(_, sort) if sort == wanted)
            && !parts[..slot].contains(&parts[slot])
    };
    (0..parts.len()).all(is_free).then_some(constructor)
}
