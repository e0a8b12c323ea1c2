//! SIMP's reference interpreter: a typed syntax tree, and one function for each syntactic category.
//!
//! It has its own parser and uses neither the language file nor the engine, so it is a second
//! opinion on the grammar as well as on the rules.
//!
//! ```
//! use bigstep_harness::reference::{Command, parse_memory, print_memory};
//!
//! let mut memory = parse_memory("{x -> 17}").unwrap();
//! Command::parse("let x = 5 in y := x + 3").unwrap().run(&mut memory, &mut 1000).unwrap();
//! assert_eq!(print_memory(&memory), "{x -> 17, y -> 8}");
//! ```

mod parse;

use std::collections::BTreeMap;

pub use num_bigint::BigInt;

pub use parse::parse_memory;

/// A product of more bits than this ends the run.
const MAX_BITS: u64 = 1 << 16;

/// The variables that are set, with their values.
pub type Memory = BTreeMap<String, BigInt>;

/// An arithmetic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Relation {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

/// An arithmetic expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Expression {
    Number(BigInt),
    Variable(String),
    Binary(Box<Expression>, Operator, Box<Expression>),
    Negation(Box<Expression>),
}

/// A boolean expression.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Condition {
    Constant(bool),
    And(Box<Condition>, Box<Condition>),
    Or(Box<Condition>, Box<Condition>),
    Not(Box<Condition>),
    Compare(Expression, Relation, Expression),
}

/// A command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Command {
    Skip,
    Assign(String, Expression),
    Sequence(Box<Command>, Box<Command>),
    If(Condition, Box<Command>, Box<Command>),
    While(Condition, Box<Command>),
    Let(String, Expression, Box<Command>),
}

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// An unset variable was read, or a number divided by zero.
    Stuck,
    /// The loops have used up their rounds, or a number has more than 65,536 bits.
    Limit,
}

impl Expression {
    /// Its value in `memory`.
    pub fn value(&self, memory: &Memory) -> Result<BigInt, Halt> {
        match self {
            Expression::Number(number) => Ok(number.clone()),
            Expression::Variable(name) => memory.get(name).cloned().ok_or(Halt::Stuck),
            Expression::Negation(operand) => Ok(-operand.value(memory)?),
            Expression::Binary(left, operator, right) => {
                let (left, right) = (left.value(memory)?, right.value(memory)?);
                match operator {
                    Operator::Add => Ok(left + right),
                    Operator::Subtract => Ok(left - right),
                    Operator::Multiply if left.bits() + right.bits() > MAX_BITS => Err(Halt::Limit),
                    Operator::Multiply => Ok(left * right),
                    Operator::Divide | Operator::Remainder if right == BigInt::ZERO => Err(Halt::Stuck),
                    Operator::Divide => Ok(left / right),
                    Operator::Remainder => Ok(left % right),
                }
            }
        }
    }
}

impl Condition {
    /// Its truth in `memory`.
    pub fn value(&self, memory: &Memory) -> Result<bool, Halt> {
        Ok(match self {
            Condition::Constant(truth) => *truth,
            Condition::And(left, right) => left.value(memory)? && right.value(memory)?,
            Condition::Or(left, right) => left.value(memory)? || right.value(memory)?,
            Condition::Not(operand) => !operand.value(memory)?,
            Condition::Compare(left, relation, right) => {
                let (left, right) = (left.value(memory)?, right.value(memory)?);
                match relation {
                    Relation::Less => left < right,
                    Relation::LessOrEqual => left <= right,
                    Relation::Greater => left > right,
                    Relation::GreaterOrEqual => left >= right,
                    Relation::Equal => left == right,
                    Relation::NotEqual => left != right,
                }
            }
        })
    }
}

impl Command {
    /// Runs it on `memory`. Each round of a loop takes one of `rounds`.
    pub fn run(&self, memory: &mut Memory, rounds: &mut u64) -> Result<(), Halt> {
        match self {
            Command::Skip => {}
            Command::Assign(name, expression) => {
                memory.insert(name.clone(), expression.value(memory)?);
            }
            Command::Sequence(first, second) => {
                first.run(memory, rounds)?;
                second.run(memory, rounds)?;
            }
            Command::If(guard, yes, no) => if guard.value(memory)? { yes } else { no }.run(memory, rounds)?,
            Command::While(guard, body) => {
                while guard.value(memory)? {
                    *rounds = rounds.checked_sub(1).ok_or(Halt::Limit)?;
                    body.run(memory, rounds)?;
                }
            }
            Command::Let(name, expression, body) => {
                let outer = memory.insert(name.clone(), expression.value(memory)?);
                body.run(memory, rounds)?;
                match outer {
                    Some(value) => memory.insert(name.clone(), value),
                    None => memory.remove(name),
                };
            }
        }
        Ok(())
    }
}

/// `memory` as `{x -> 7, y -> 5}`.
pub fn print_memory(memory: &Memory) -> String {
    let entries: Vec<String> = memory.iter().map(|(name, value)| format!("{name} -> {value}")).collect();
    format!("{{{}}}", entries.join(", "))
}
