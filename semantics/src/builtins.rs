//! What side conditions can compute. Every built-in ends, with a value or a reason for having none.

use std::cmp::Ordering;

use num_bigint::BigInt;

use crate::substitution::{BYTES_A_VISIT, substitute};
use crate::{Decision, Syntax, Term, Terms, View, bindings};

macro_rules! builtins {
    ($($(#[$doc:meta])* $name:ident $written:literal $arity:literal,)*) => {
        /// A function that side conditions may use.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Builtin { $($(#[$doc])* $name,)* }

        impl Builtin {
            pub(crate) const ALL: &[Builtin] = &[$(Builtin::$name,)*];

            /// Its symbol or name in a language file.
            pub fn name(self) -> &'static str {
                match self { $(Builtin::$name => $written,)* }
            }

            /// How many arguments it takes.
            pub fn arity(self) -> usize {
                match self { $(Builtin::$name => $arity,)* }
            }
        }
    };
}

builtins! {
    /// `U + V`
    Add "+" 2,
    /// `U - V`
    Subtract "-" 2,
    /// `U * V`
    Multiply "*" 2,
    /// `U / V`, truncated toward zero.
    Divide "/" 2,
    /// `U % V`, with the sign of `U`.
    Remainder "%" 2,
    /// `-V`
    Negate "-" 1,
    /// `U < V`
    Less "<" 2,
    /// `U <= V`
    LessOrEqual "<=" 2,
    /// `U > V`
    Greater ">" 2,
    /// `U >= V`
    GreaterOrEqual ">=" 2,
    /// `A = B`, on any terms.
    Equal "=" 2,
    /// `A != B`, on any terms.
    NotEqual "!=" 2,
    /// `a and b`
    And "and" 2,
    /// `a or b`
    Or "or" 2,
    /// `not b`
    Not "not" 1,
    /// `U op V`: the operator is the middle argument.
    Apply "op" 3,
    /// `m(I)`
    Lookup "lookup" 2,
    /// `Env(x)`: the newest binding in an ordered environment.
    Newest "newest" 2,
    /// `m[I <- V]`
    Update "update" 3,
    /// `P[E/I]`
    Substitute "substitute" 3,
    /// `restore(m', I, m)`: `m'`, but at `I` as `m` is.
    Restore "restore" 3,
    /// `remove(m, I)`
    Remove "remove" 2,
    /// `has(m, I)`
    Has "has" 2,
    /// `rebind(Env, x, v)`: the ordered environment with the newest binding of `x` changed in its place.
    Rebind "rebind" 3,
    /// `size(m)`: the number of entries.
    Size "size" 1,
    /// `min(U, V)`
    Min "min" 2,
    /// `max(U, V)`
    Max "max" 2,
    /// `abs(V)`
    Abs "abs" 1,
    /// `valid(P)`: whether `P` holds for all values of its variables. An implication needs no `valid`.
    Valid "valid" 1,
    /// `signed(P)`: `P` with the numeral `-2` for each negation `-(2)`.
    Signed "signed" 1,
}

/// Why a built-in has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Undefined {
    /// A map was read at this key, which it lacks.
    Unset(Term),
    /// Division or remainder by zero.
    DivisionByZero,
    /// This argument is not of the kind that the built-in takes.
    WrongKind(Term),
    /// This claim is true or false, but nothing here could tell which.
    Undecided(Term),
    /// The result has more than this many digits.
    TooManyDigits(usize),
    /// Work on large numbers or terms has gone through more than this many bytes.
    TooMuchArithmetic(u64),
}

impl Undefined {
    /// Whether a limit, and not the mathematics, is the reason.
    pub fn is_limit(self) -> bool {
        matches!(self, Undefined::TooManyDigits(_) | Undefined::TooMuchArithmetic(_))
    }

    /// The reason in words.
    pub fn describe(self, syntax: &Syntax, terms: &Terms) -> String {
        let brief = |term| syntax.printer(terms).brief(term);
        match self {
            Undefined::Unset(key) => format!("`{}` is unset here", brief(key)),
            Undefined::DivisionByZero => "division by zero has no result".into(),
            Undefined::WrongKind(term) => format!("`{}` is the wrong kind of value for this operation", brief(term)),
            Undefined::Undecided(claim) => match syntax.decide(terms, claim) {
                Decision::Undecided(reason) => format!("`{}` could not be decided: {reason}", brief(claim)),
                _ => format!("`{}` could not be decided", brief(claim)),
            },
            Undefined::TooManyDigits(limit) => {
                format!("a number has more than {limit} digits, which is the limit (--max-digits raises it)")
            }
            Undefined::TooMuchArithmetic(limit) => {
                format!(
                    "work on large numbers or terms has gone through {} MiB, which is the limit (--max-number-memory raises it)",
                    limit >> 20
                )
            }
        }
    }
}

impl Builtin {
    /// The infix operator that `symbol` usually means.
    pub fn operator(symbol: &str) -> Option<Builtin> {
        Builtin::OPERATORS.iter().find(|(written, _)| *written == symbol).map(|&(_, builtin)| builtin)
    }

    pub(crate) const OPERATORS: &[(&str, Builtin)] = {
        use Builtin::*;
        &[
            ("+", Add),
            ("-", Subtract),
            ("−", Subtract),
            ("*", Multiply),
            ("×", Multiply),
            ("·", Multiply),
            ("/", Divide),
            ("÷", Divide),
            ("%", Remainder),
            ("mod", Remainder),
            ("<", Less),
            ("<=", LessOrEqual),
            ("≤", LessOrEqual),
            (">", Greater),
            (">=", GreaterOrEqual),
            ("≥", GreaterOrEqual),
            ("=", Equal),
            ("==", Equal),
            ("!=", NotEqual),
            ("<>", NotEqual),
            ("≠", NotEqual),
            ("and", And),
            ("&&", And),
            ("&", And),
            ("∧", And),
            ("or", Or),
            ("||", Or),
            ("∨", Or),
        ]
    };

    /// The built-in that is written `name(...)`.
    pub fn function(name: &str) -> Option<Builtin> {
        Builtin::ALL[Builtin::Restore as usize..].iter().copied().find(|builtin| builtin.name() == name)
    }

    /// How tightly an infix or prefix built-in binds; `None` for the others.
    pub(crate) fn level(self) -> Option<u8> {
        use Builtin::*;
        match self {
            Or => Some(1),
            And => Some(2),
            Not => Some(3),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual => Some(4),
            Add | Subtract | Apply => Some(5),
            Multiply | Divide | Remainder => Some(6),
            Negate => Some(7),
            _ => None,
        }
    }

    /// Computes the built-in on values, of which there must be [`arity`](Builtin::arity) many.
    #[inline(always)]
    pub fn compute(self, syntax: &Syntax, terms: &mut Terms, arguments: &[Term]) -> Result<Term, Undefined> {
        match (self, arguments) {
            (Builtin::Lookup, &[map, key]) if terms.is_map(map) => terms.lookup(map, key).ok_or(Undefined::Unset(key)),
            (Builtin::Update, &[map, key, value]) if terms.is_map(map) => Ok(terms.update(map, key, Some(value))),
            (Builtin::Apply, &[left, operator, right]) => {
                let constructor = terms.head(operator).checked_sub(crate::terms::head::FIRST_CONSTRUCTOR);
                let meaning = constructor.and_then(|number| syntax.declared.constructors[number].meaning);
                meaning.ok_or(Undefined::WrongKind(operator))?.infix(terms, left, right)
            }
            _ => self.compute_rarer(syntax, terms, arguments),
        }
    }

    fn compute_rarer(self, syntax: &Syntax, terms: &mut Terms, arguments: &[Term]) -> Result<Term, Undefined> {
        use Builtin::*;
        let truth = |term| match term {
            Term::TRUE | Term::FALSE => Ok(term == Term::TRUE),
            _ => Err(Undefined::WrongKind(term)),
        };
        let first = arguments[0];
        match (self, &arguments[1..]) {
            (Not, _) => Ok(Term::boolean(!truth(first)?)),
            (Negate, _) => Subtract.infix(terms, Term::from_index(0), first),
            (Abs, _) => {
                let negated = Subtract.infix(terms, Term::from_index(0), first)?;
                Max.infix(terms, first, negated)
            }
            (Newest, &[key]) => bindings::newest(syntax, terms, first, key),
            (Rebind, &[key, value]) => bindings::rebind(syntax, terms, first, key, value),
            (Signed, _) => Ok(syntax.signed(terms, first)),
            (Valid, _) => {
                // Past the limit, even measuring the claim is too much work.
                terms.charge(0)?;
                terms.charge(BYTES_A_VISIT * terms.subterms(&[first]).len() as u64)?;
                match syntax.decide(terms, first) {
                    Decision::Undecided(_) => Err(Undefined::Undecided(first)),
                    decision => Ok(Term::boolean(decision == Decision::Valid)),
                }
            }
            (Substitute, &[replacement, name]) => substitute(syntax, terms, first, replacement, name),
            (Lookup | Update | Restore | Remove | Has | Size, _) if !terms.is_map(first) => {
                Err(Undefined::WrongKind(first))
            }

            (Restore, &[_, old]) if !terms.is_map(old) => Err(Undefined::WrongKind(old)),
            (Restore, &[key, old]) => Ok(terms.update(first, key, terms.lookup(old, key))),
            (Remove, &[key]) => Ok(terms.update(first, key, None)),
            (Has, &[key]) => Ok(Term::boolean(terms.lookup(first, key).is_some())),
            (Size, _) => Ok(terms.integer(terms.entry_count(first) as i64)),
            (_, &[right]) => self.infix(terms, first, right),
            _ => Err(Undefined::WrongKind(first)),
        }
    }

    #[inline]
    fn infix(self, terms: &mut Terms, left: Term, right: Term) -> Result<Term, Undefined> {
        use Builtin::*;
        match self {
            Equal => return Ok(Term::boolean(left == right)),
            NotEqual => return Ok(Term::boolean(left != right)),
            And | Or => {
                return match [left, right].into_iter().find(|&side| side != Term::TRUE && side != Term::FALSE) {
                    Some(other) => Err(Undefined::WrongKind(other)),
                    None => Ok(if (left == Term::TRUE) == (self == And) { right } else { left }),
                };
            }
            Divide | Remainder if right == Term::from_index(0) => return Err(Undefined::DivisionByZero),
            _ => {}
        }
        if let (Some(a), Some(b)) = (terms.small_integer_value(left), terms.small_integer_value(right)) {
            let exact = match self {
                Add => a.checked_add(b),
                Subtract => a.checked_sub(b),
                Multiply => a.checked_mul(b),
                Divide => a.checked_div(b),
                Remainder => a.checked_rem(b),
                _ => return Ok(self.by_order(a.cmp(&b), left, right)),
            };
            if let Some(value) = exact {
                return Ok(terms.integer(value));
            }
        }
        self.large(terms, left, right)
    }

    #[cold]
    fn large(self, terms: &mut Terms, left: Term, right: Term) -> Result<Term, Undefined> {
        use Builtin::*;
        let a = terms.integer_value(left).ok_or(Undefined::WrongKind(left))?;
        let b = terms.integer_value(right).ok_or(Undefined::WrongKind(right))?;
        let (a_bytes, b_bytes) = (a.bits() / 8, b.bits() / 8);
        let product_work = if matches!(self, Multiply | Divide | Remainder) { a_bytes * b_bytes / 256 } else { 0 };
        terms.charge(a_bytes + b_bytes + product_work)?;
        let value: BigInt = match self {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,

            Divide => a / b,
            Remainder => a % b,
            _ => return Ok(self.by_order(a.cmp(&b), left, right)),
        };
        terms.big_integer(&value)
    }

    fn by_order(self, order: Ordering, left: Term, right: Term) -> Term {
        match self {
            Builtin::Less => Term::boolean(order.is_lt()),
            Builtin::LessOrEqual => Term::boolean(order.is_le()),
            Builtin::Greater => Term::boolean(order.is_gt()),
            Builtin::GreaterOrEqual => Term::boolean(order.is_ge()),
            _ if order.is_lt() == (self == Builtin::Min) => left,
            _ => right,
        }
    }
}

impl Syntax {
    /// Computes every built-in inside `term`. What depends on a hole becomes a hole; what depends
    /// on a metavariable is left as it is.
    pub fn compute(&self, terms: &mut Terms, term: Term) -> Result<Term, Undefined> {
        let mut values = rustc_hash::FxHashMap::default();
        let mut stack = vec![term];
        while let Some(&top) = stack.last() {
            let waiting = stack.len();
            stack.extend(terms.parts(top).iter().filter(|part| !values.contains_key(*part)));
            if stack.len() > waiting {
                continue;
            }
            let parts: Vec<Term> = terms.parts(top).iter().map(|part| values[part]).collect();
            let value = match terms.view(top) {
                View::Call(..) if parts.contains(&Term::HOLE) => Term::HOLE,
                View::Call(builtin, _) if parts.iter().any(|&part| terms.is_open(part)) => terms.call(builtin, &parts),
                View::Call(builtin, _) => builtin.compute(self, terms, &parts)?,
                View::Node(constructor, _) => terms.node(constructor, &parts),
                _ => top,
            };
            values.insert(top, value);
            stack.pop();
        }
        Ok(values[&term])
    }
}
