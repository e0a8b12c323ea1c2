//! SIMP's denotational semantics: a command means a function from memories to outcomes.
//!
//! The definition is compositional: the meaning of a command is made from the meanings of its parts
//! and nothing else. A loop means the least fixed point of its functional F, which is the limit of
//! the approximations ⊥, F(⊥), F²(⊥), ... Expressions mean what [`reference`](crate::reference) says.
//!
//! ```
//! use bigstep_harness::denotation::{Table, Value};
//! use bigstep_harness::reference::{Command, parse_memory};
//!
//! let program = Command::parse("while x > 0 do x := x - 1 od").unwrap();
//! let table = Table::new(&program, &[parse_memory("{x -> 1}").unwrap()], 0, None, 1000);
//! let cells: Vec<String> = table.rows[0].approximations.iter().map(Value::to_string).collect();
//! assert_eq!(cells, ["⊥", "⊥", "{x -> 0}"]);
//! ```

mod written;

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use crate::reference::{Command, Condition, Halt, Memory, print_memory};

/// A table has no approximation past this one.
pub const MAX_APPROXIMATION: usize = 100;
/// Unless told otherwise, a table ends at this approximation at the latest.
const USUAL_LAST: usize = 6;

/// What a command's meaning gives for one memory.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// It ends in this memory.
    Memory(Memory),
    /// It reads an unset variable or divides by zero.
    Error,
    /// ⊥: it gives nothing.
    Bottom,
    /// Not a value of the domain: the fuel ran out, or a number passed 65,536 bits, before it was found.
    Unknown,
}

impl Value {
    /// Applies `next` to a memory. Every other value stays as it is, so sequencing is strict.
    fn then(self, next: impl FnOnce(Memory) -> Value) -> Value {
        if let Value::Memory(memory) = self { next(memory) } else { self }
    }

    fn or_halt<T>(result: Result<T, Halt>, next: impl FnOnce(T) -> Value) -> Value {
        result.map_or_else(|halt| if halt == Halt::Stuck { Value::Error } else { Value::Unknown }, next)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Memory(memory) => out.write_str(&print_memory(memory)),
            Value::Error => out.write_str("error"),
            Value::Bottom => out.write_str("⊥"),
            Value::Unknown => out.write_str("?"),
        }
    }
}

type Meaning<'a> = Rc<dyn Fn(Memory) -> Value + 'a>;

/// What `command` means at `memory`, looking through at most `rounds` rounds of loops.
pub fn meaning(command: &Command, memory: &Memory, rounds: u64) -> Value {
    Semantics { rounds: &Cell::new(rounds), approximated: None }.of(command)(memory.clone())
}

#[derive(Clone, Copy)]
struct Semantics<'a> {
    rounds: &'a Cell<u64>,
    /// A loop that is to mean Fⁿ(⊥), with n, and not its fixed point.
    approximated: Option<(&'a Command, usize)>,
}

impl<'a> Semantics<'a> {
    /// Recursion follows the command, whose size its parser limits.
    fn of(self, command: &'a Command) -> Meaning<'a> {
        match command {
            Command::Skip => Rc::new(Value::Memory),
            Command::Assign(name, expression) => Rc::new(move |mut memory| {
                Value::or_halt(expression.value(&memory), |value| {
                    memory.insert(name.clone(), value);
                    Value::Memory(memory)
                })
            }),
            Command::Sequence(first, second) => compose(self.of(first), self.of(second)),
            Command::If(guard, yes, no) => conditional(guard, self.of(yes), self.of(no)),
            Command::While(guard, body) => {
                let body = self.metered(self.of(body));
                match self.approximated {
                    Some((chosen, n)) if std::ptr::eq(chosen, command) => {
                        let functional = |rest| conditional(guard, compose(body.clone(), rest), Rc::new(Value::Memory));
                        (0..n).fold(Rc::new(|_| Value::Bottom), |below, _| functional(below))
                    }
                    _ => least_fixed_point(guard, body),
                }
            }
            Command::Let(name, expression, body) => {
                let body = self.of(body);
                Rc::new(move |mut memory| {
                    Value::or_halt(expression.value(&memory), |value| {
                        let outer = memory.insert(name.clone(), value);
                        body(memory).then(|mut after| {
                            after.remove(name);
                            after.extend(outer.map(|value| (name.clone(), value)));
                            Value::Memory(after)
                        })
                    })
                })
            }
        }
    }

    fn metered(self, body: Meaning<'a>) -> Meaning<'a> {
        Rc::new(move |memory| match self.rounds.get().checked_sub(1) {
            Some(left) => {
                self.rounds.set(left);
                body(memory)
            }
            None => Value::Unknown,
        })
    }
}

fn compose<'a>(first: Meaning<'a>, second: Meaning<'a>) -> Meaning<'a> {
    Rc::new(move |memory| first(memory).then(&*second))
}

fn conditional<'a>(guard: &'a Condition, yes: Meaning<'a>, no: Meaning<'a>) -> Meaning<'a> {
    Rc::new(move |memory| Value::or_halt(guard.value(&memory), |holds| if holds { yes(memory) } else { no(memory) }))
}

/// The limit of Fⁿ(⊥).
///
/// Where the guard holds, Fⁿ⁺¹(⊥) at a memory is Fⁿ(⊥) at the body's result, so the limit is found by
/// following those results. If one recurs (Brent's method), every approximation is ⊥ there.
fn least_fixed_point<'a>(guard: &'a Condition, body: Meaning<'a>) -> Meaning<'a> {
    Rc::new(move |mut memory| {
        let (mut landmark, mut round) = (memory.clone(), 0_u64);
        loop {
            match guard.value(&memory) {
                Ok(true) => {}
                ended => return Value::or_halt(ended, |_| Value::Memory(memory)),
            }
            memory = match body(memory) {
                Value::Memory(next) if next == landmark => return Value::Bottom,
                Value::Memory(next) => next,
                other => return other,
            };
            round += 1;
            if round.is_power_of_two() {
                landmark = memory.clone();
            }
        }
    })
}

/// The loops of `command`, in the order in which they start.
pub fn loops(command: &Command) -> Vec<&Command> {
    let (mut found, mut waiting) = (Vec::new(), vec![command]);
    while let Some(command) = waiting.pop() {
        match command {
            Command::Skip | Command::Assign(..) => {}
            Command::Sequence(first, second) | Command::If(_, first, second) => waiting.extend([&**second, first]),
            Command::Let(_, _, body) => waiting.push(body),
            Command::While(_, body) => {
                found.push(command);
                waiting.push(body);
            }
        }
    }
    found
}

/// A program's meaning at some memories, as one of its loops is approximated better and better.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Table {
    /// One for each memory. All have equally many approximations.
    pub rows: Vec<Row>,
}

/// One memory of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Where the program starts.
    pub memory: Memory,
    /// At n: what the program gives if the loop means Fⁿ(⊥). Empty if there is no such loop.
    pub approximations: Vec<Value>,
    /// What the program gives.
    pub meaning: Value,
}

impl Table {
    /// The table for the loop at this place of [`loops`], with `rounds` rounds of loops for each cell.
    ///
    /// It goes up to the approximation `last`, or by default until no row has more to gain, and at most to the sixth.
    pub fn new(program: &Command, memories: &[Memory], place: usize, last: Option<usize>, rounds: u64) -> Table {
        let row = |memory: &Memory| Row {
            memory: memory.clone(),
            approximations: Vec::new(),
            meaning: meaning(program, memory, rounds),
        };
        let mut rows: Vec<Row> = memories.iter().map(row).collect();
        let Some(&chosen) = loops(program).get(place) else { return Table { rows } };
        for n in 0..=last.unwrap_or(USUAL_LAST).min(MAX_APPROXIMATION) {
            for row in &mut rows {
                // The chain only grows, and above ⊥ it has nowhere to go.
                let settled = row.approximations.last().filter(|&value| *value != Value::Bottom).cloned();
                let semantics = Semantics { rounds: &Cell::new(rounds), approximated: Some((chosen, n)) };
                row.approximations.push(settled.unwrap_or_else(|| semantics.of(program)(row.memory.clone())));
            }
            if last.is_none()
                && n >= 2
                && rows.iter().all(|row| [&row.approximations[n], &Value::Unknown].contains(&&row.meaning))
            {
                break;
            }
        }
        Table { rows }
    }
}
