//! Formulas to SMT-LIB, and a solver's answers back. No text of the user's is ever written.

use std::fmt::Write;

use num_bigint::{BigInt, Sign};

use super::formula::{Formula, Node, Value};
use crate::{Builtin, excerpt};

/// SMT-LIB's `div` and `mod` keep the remainder positive; ours truncate toward zero. By zero they
/// are some function of the dividend, of which nothing is known.
const DIVISION: &str = "\
(declare-fun quotient0 (Int) Int)
(declare-fun remainder0 (Int) Int)
(define-fun quotient ((a Int) (b Int)) Int (ite (= b 0) (quotient0 a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
(define-fun remainder ((a Int) (b Int)) Int (ite (= b 0) (remainder0 a) (ite (>= a 0) (mod a b) (- (mod (- a) b)))))
";
const EXTREMES: &str = "\
(define-fun least ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun greatest ((a Int) (b Int)) Int (ite (< a b) b a))
";

#[derive(Clone, Debug)]
pub(super) enum Answer {
    Unsatisfiable,
    /// A value for each variable.
    Model(Vec<BigInt>),
    Unknown(String),
}

/// A script that asks for values at which `formula` is false.
pub(super) fn script(formula: &Formula, divisors_are_nonzero: bool) -> String {
    let name = |node: usize| match &formula.nodes[node] {
        Node::Constant(Value::Truth(truth)) => truth.to_string(),
        Node::Constant(Value::Integer(value)) if value.sign() == Sign::Minus => format!("(- {})", value.magnitude()),
        Node::Constant(Value::Integer(value)) => value.to_string(),
        Node::Variable(number) => format!("v{number}"),
        Node::Call(..) => format!("t{node}"),
    };
    let calls = || {
        formula.nodes.iter().enumerate().filter_map(|(number, node)| match node {
            Node::Call(builtin, parts) => Some((number, *builtin, parts)),
            _ => None,
        })
    };
    let divisions = || calls().filter(|(_, builtin, _)| matches!(builtin, Builtin::Divide | Builtin::Remainder));
    let mut script = String::from("(set-option :produce-models true)\n");
    script.extend(divisions().next().map(|_| DIVISION));
    script.extend(calls().find(|(_, builtin, _)| matches!(builtin, Builtin::Min | Builtin::Max)).map(|_| EXTREMES));
    let variables: Vec<String> = (0..formula.variables.len()).map(|number| format!("v{number}")).collect();
    script.extend(variables.iter().map(|variable| format!("(declare-const {variable} Int)\n")));
    // Each part is written once, however often the claim repeats it.
    script += "(assert\n";
    for (number, builtin, parts) in calls() {
        let arguments: Vec<String> = parts.iter().map(|&part| name(part)).collect();
        _ = writeln!(script, "(let ((t{number} ({} {})))", function(builtin), arguments.join(" "));
    }
    _ = write!(script, "(and (not {}) true", name(formula.root));
    for (_, _, parts) in divisions().filter(|_| divisors_are_nonzero) {
        _ = write!(script, " (distinct {} 0)", name(parts[1]));
    }
    script += &")".repeat(calls().count() + 2);
    script += "\n(check-sat)\n";
    script.extend((!variables.is_empty()).then(|| format!("(get-value ({}))\n", variables.join(" "))));
    script
}

fn function(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Divide => "quotient",
        Builtin::Remainder => "remainder",
        Builtin::Min => "least",
        Builtin::Max => "greatest",
        Builtin::NotEqual => "distinct",
        other => other.name(),
    }
}

/// Only the first word counts as the verdict: after an error, a solver answers another question.
pub(super) fn read(output: &str) -> Answer {
    let (verdict, rest) = output.trim_start().split_once('\n').unwrap_or((output, ""));
    match verdict.trim() {
        "unsat" => Answer::Unsatisfiable,
        "sat" => {
            values(rest).map_or_else(|| Answer::Unknown("the solver's values cannot be read".into()), Answer::Model)
        }
        "unknown" => Answer::Unknown("the solver gave up on it".into()),
        "" => Answer::Unknown("the solver printed nothing".into()),
        other => Answer::Unknown(format!("the solver said `{}`", excerpt(other))),
    }
}

/// Reads `((v0 5) (v1 (- 3)))`.
fn values(text: &str) -> Option<Vec<BigInt>> {
    let words = text.split(|c: char| c.is_whitespace() || c == '(' || c == ')');
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    let mut values = Vec::new();
    while words.next_if(|word| **word == format!("v{}", values.len())).is_some() {
        let is_negative = words.next_if_eq(&"-").is_some();
        let value: BigInt = words.next()?.parse().ok()?;
        values.push(if is_negative { -value } else { value });
    }
    words.next().is_none().then_some(values)
}
