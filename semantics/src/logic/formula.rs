//! A claim as a formula of integer arithmetic, and what can be said of it without a solver.

use num_bigint::{BigInt, Sign};
use rustc_hash::FxHashMap;

use crate::{Builtin, Pattern, Syntax, Term, Terms, View};

const MAX_SUBTERMS: usize = 100_000;
/// A product with more bits than this is taken as unknown.
const MAX_BITS: u64 = 1 << 16;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    Integer(BigInt),
    Truth(bool),
}

#[derive(Clone, Debug)]
pub(super) enum Node {
    Constant(Value),
    Variable(usize),
    /// A built-in on earlier nodes.
    Call(Builtin, Vec<usize>),
}

/// Parts come before wholes, and every call has arguments of the right kinds.
#[derive(Default)]
pub(super) struct Formula {
    pub nodes: Vec<Node>,
    /// By node: whether it is a truth value, and not an integer.
    pub is_truth: Vec<bool>,
    pub variables: Vec<String>,
    pub root: usize,
}

/// What a formula comes to at some values.
pub(super) struct Evaluation {
    pub truth: Option<bool>,
    has_divided_by_zero: bool,
}

impl Evaluation {
    pub fn rests_on_division_by_zero(&self) -> bool {
        self.truth.is_none() && self.has_divided_by_zero
    }
}

impl Formula {
    /// The formula for `claim`, or why there is none.
    pub fn new(syntax: &Syntax, terms: &Terms, claim: Term) -> Result<Formula, String> {
        if terms.is_open(claim) {
            return Err("a part of it is not known".into());
        }
        let subterms = terms.subterms(&[claim]);
        if subterms.len() > MAX_SUBTERMS {
            return Err(format!("it has more than {MAX_SUBTERMS} different parts"));
        }
        let mut lowering = Lowering { syntax, terms, formula: Formula::default(), done: FxHashMap::default() };
        for term in subterms {
            let node = match terms.view(term) {
                // An operator has a meaning only between its operands.
                View::Node(operator, []) if !syntax.logic.meanings.contains_key(&operator) => continue,
                View::Node(constructor, parts) => {
                    syntax.logic.meanings.get(&constructor).and_then(|meaning| lowering.meaning(meaning, parts))
                }
                _ => lowering.atom(term),
            };
            let unknown = || format!("the language gives `{}` no logical meaning", syntax.printer(terms).brief(term));
            lowering.done.insert(term, node.ok_or_else(unknown)?);
        }
        let Lowering { formula, done, .. } = lowering;
        match done.get(&claim) {
            Some(&root) if formula.is_truth[root] => Ok(Formula { root, ..formula }),
            _ => Err("it is neither true nor false".into()),
        }
    }

    /// Its truth, if that follows from its constants and its connectives alone.
    pub fn trivial_truth(&self) -> Option<bool> {
        let free = vec![None; self.nodes.len()];
        if let Some(truth) = self.evaluate(&[], &free).and_then(|evaluation| evaluation.truth) {
            return Some(truth);
        }
        // Suppose that it is false, and look for a contradiction.
        let mut supposed = free;
        let mut waiting = vec![(self.root, false)];
        while let Some((node, truth)) = waiting.pop() {
            match (supposed[node].replace(truth), &self.nodes[node], truth) {
                (Some(earlier), ..) if earlier != truth => return Some(true),
                (None, Node::Call(Builtin::Not, parts), _) => waiting.push((parts[0], !truth)),
                (None, Node::Call(Builtin::And, parts), true) | (None, Node::Call(Builtin::Or, parts), false) => {
                    waiting.extend(parts.iter().map(|&part| (part, truth)));
                }
                _ => {}
            }
        }
        self.evaluate(&[], &supposed).is_none().then_some(true)
    }

    pub fn at(&self, values: &[BigInt]) -> Evaluation {
        let nothing = Evaluation { truth: None, has_divided_by_zero: false };
        let has_all = values.len() == self.variables.len();
        self.evaluate(values, &vec![None; self.nodes.len()]).filter(|_| has_all).unwrap_or(nothing)
    }

    /// Computes what can be computed; `None` if that contradicts what is `supposed` of some node.
    fn evaluate(&self, variables: &[BigInt], supposed: &[Option<bool>]) -> Option<Evaluation> {
        let mut values: Vec<Option<Value>> = Vec::with_capacity(self.nodes.len());
        let mut has_divided_by_zero = false;
        for (node, supposed) in self.nodes.iter().zip(supposed) {
            let value = match node {
                Node::Constant(value) => Some(value.clone()),
                Node::Variable(number) => variables.get(*number).cloned().map(Value::Integer),
                Node::Call(builtin, parts) => {
                    let (first, last) = (parts[0], parts[parts.len() - 1]);
                    has_divided_by_zero |= matches!(builtin, Builtin::Divide | Builtin::Remainder)
                        && values[last] == Some(Value::Integer(BigInt::ZERO));
                    compute(*builtin, values[first].as_ref(), values[last].as_ref(), first == last)
                }
            };
            match (value, supposed.map(Value::Truth)) {
                (Some(value), Some(supposed)) if value != supposed => return None,
                (value, supposed) => values.push(value.or(supposed)),
            }
        }
        let truth = values[self.root].as_ref().map(|value| *value == Value::Truth(true));
        Some(Evaluation { truth, has_divided_by_zero })
    }
}

/// The value of a built-in, if the known arguments settle it. One with a single argument has it twice.
fn compute(builtin: Builtin, left: Option<&Value>, right: Option<&Value>, is_same: bool) -> Option<Value> {
    use Builtin::*;
    use Value::{Integer, Truth};
    Some(match (builtin, left, right) {
        (Equal | LessOrEqual | GreaterOrEqual, ..) if is_same => Truth(true),
        (NotEqual | Less | Greater, ..) if is_same => Truth(false),
        (And, Some(Truth(false)), _) | (And, _, Some(Truth(false))) => Truth(false),
        (Or, Some(Truth(true)), _) | (Or, _, Some(Truth(true))) => Truth(true),
        (And | Or, Some(_), Some(both)) => both.clone(),
        (Not, Some(Truth(truth)), _) => Truth(!truth),
        (Equal, Some(a), Some(b)) => Truth(a == b),
        (NotEqual, Some(a), Some(b)) => Truth(a != b),
        (_, Some(Integer(a)), Some(Integer(b))) => match builtin {
            Add => Integer(a + b),
            Subtract => Integer(a - b),
            Multiply if a.bits() + b.bits() <= MAX_BITS => Integer(a * b),
            Divide if b.sign() != Sign::NoSign => Integer(a / b),
            Remainder if b.sign() != Sign::NoSign => Integer(a % b),
            Negate => Integer(-a),
            Abs => Integer(a.magnitude().clone().into()),
            Min => Integer(a.min(b).clone()),
            Max => Integer(a.max(b).clone()),
            Less => Truth(a < b),
            LessOrEqual => Truth(a <= b),
            Greater => Truth(a > b),
            GreaterOrEqual => Truth(a >= b),
            _ => return None,
        },
        _ => return None,
    })
}

struct Lowering<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    formula: Formula,
    done: FxHashMap<Term, usize>,
}

impl Lowering<'_> {
    fn add(&mut self, node: Node, is_truth: bool) -> usize {
        self.formula.nodes.push(node);
        self.formula.is_truth.push(is_truth);
        self.formula.nodes.len() - 1
    }

    fn atom(&mut self, term: Term) -> Option<usize> {
        Some(match self.terms.view(term) {
            View::Boolean(truth) => self.add(Node::Constant(Value::Truth(truth)), true),
            View::Name(name) => {
                self.formula.variables.push(name.into());
                self.add(Node::Variable(self.formula.variables.len() - 1), false)
            }
            _ => self.add(Node::Constant(Value::Integer(self.terms.integer_value(term)?)), false),
        })
    }

    /// Recursion follows the `logic` line, whose size is limited.
    fn meaning(&mut self, meaning: &Pattern, parts: &[Term]) -> Option<usize> {
        let (builtin, arguments): (_, Vec<&Pattern>) = match meaning {
            Pattern::Variable(slot) => return self.done.get(&parts[*slot]).copied(),
            Pattern::Constant(constant) => return self.atom(*constant),
            Pattern::Call(Builtin::Apply, arguments) => {
                let Pattern::Variable(slot) = arguments[1] else { return None };
                let View::Node(operator, _) = self.terms.view(parts[slot]) else { return None };
                (self.syntax.constructor(operator).meaning?, vec![&arguments[0], &arguments[2]])
            }
            Pattern::Call(builtin, arguments) => (*builtin, arguments.iter().collect()),
            Pattern::Node(..) => return None,
        };
        let arguments = arguments.into_iter().map(|one| self.meaning(one, parts)).collect::<Option<Vec<_>>>()?;
        let (takes_truths, gives_truth) = kinds(builtin, self.formula.is_truth[arguments[0]])?;
        let fits = arguments.iter().all(|&argument| self.formula.is_truth[argument] == takes_truths);
        fits.then(|| self.add(Node::Call(builtin, arguments), gives_truth))
    }
}

/// Whether a built-in takes truth values, and whether it gives one; `None` if it is not arithmetic or logic.
fn kinds(builtin: Builtin, first_is_truth: bool) -> Option<(bool, bool)> {
    use Builtin::*;
    match builtin {
        Add | Subtract | Multiply | Divide | Remainder | Negate | Abs | Min | Max => Some((false, false)),
        Less | LessOrEqual | Greater | GreaterOrEqual => Some((false, true)),
        Equal | NotEqual => Some((first_is_truth, true)),
        And | Or | Not => Some((true, true)),
        _ => None,
    }
}
