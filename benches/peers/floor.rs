//! The least that building and checking the sum loop's tree can cost: no language file, no
//! interning, no big numbers, and only the constructs and the two variables of that program.

use std::hint::black_box;

#[derive(Clone, Copy)]
enum Phrase {
    Number(i64),
    Variable(usize),
    Sum(u32, u32),
    Below(u32, u32),
    Assign(usize, u32),
    Then(u32, u32),
    Loop(u32, u32),
}

/// A command's result is the number of a memory.
#[derive(Clone, Copy)]
struct Step {
    phrase: u32,
    memory: u32,
    result: i64,
    premises: [u32; 3],
}

struct Tree {
    phrases: Vec<Phrase>,
    memories: Vec<[i64; 2]>,
    steps: Vec<Step>,
}

impl Tree {
    fn add(&mut self, phrase: u32, memory: u32, result: i64, premises: [u32; 3]) -> (u32, i64) {
        self.steps.push(Step { phrase, memory, result, premises });
        (self.steps.len() as u32 - 1, result)
    }

    fn stored(&self, memory: u32, variable: usize, value: i64) -> [i64; 2] {
        let mut cells = self.memories[memory as usize];
        cells[variable] = value;
        cells
    }

    fn derive(&mut self, phrase: u32, memory: u32) -> (u32, i64) {
        let (result, premises) = match self.phrases[phrase as usize] {
            Phrase::Number(value) => (value, [0; 3]),
            Phrase::Variable(variable) => (self.memories[memory as usize][variable], [0; 3]),
            operator @ (Phrase::Sum(left, right) | Phrase::Below(left, right)) => {
                let ((left, a), (right, b)) = (self.derive(left, memory), self.derive(right, memory));
                (if matches!(operator, Phrase::Sum(..)) { a + b } else { i64::from(a < b) }, [left, right, 0])
            }
            Phrase::Assign(variable, source) => {
                let (premise, value) = self.derive(source, memory);
                self.memories.push(self.stored(memory, variable, value));
                (self.memories.len() as i64 - 1, [premise, 0, 0])
            }
            Phrase::Then(first, second) => {
                let (first, middle) = self.derive(first, memory);
                let (second, end) = self.derive(second, middle as u32);
                (end, [first, second, 0])
            }
            Phrase::Loop(guard, body) => return self.derive_loop(phrase, guard, body, memory),
        };
        self.add(phrase, memory, result, premises)
    }

    fn derive_loop(&mut self, phrase: u32, guard: u32, body: u32, mut memory: u32) -> (u32, i64) {
        let mut rounds = Vec::new();
        let last = loop {
            let (test, holds) = self.derive(guard, memory);
            if holds == 0 {
                break self.add(phrase, memory, memory.into(), [test, 0, 0]);
            }
            let (work, next) = self.derive(body, memory);
            rounds.push((std::mem::replace(&mut memory, next as u32), test, work));
        };
        rounds
            .into_iter()
            .rfold(last, |(rest, end), (memory, test, work)| self.add(phrase, memory, end, [test, work, rest]))
    }

    fn check(&self, step: &Step) -> Option<bool> {
        let premise = |number: usize, phrase: u32, memory: i64| {
            let premise = &self.steps[step.premises[number] as usize];
            (premise.phrase == phrase && i64::from(premise.memory) == memory).then_some(premise.result)
        };
        let memory = i64::from(step.memory);
        let expected = match self.phrases[step.phrase as usize] {
            Phrase::Number(value) => value,
            Phrase::Variable(variable) => self.memories[memory as usize][variable],
            Phrase::Sum(left, right) => premise(0, left, memory)? + premise(1, right, memory)?,
            Phrase::Below(left, right) => i64::from(premise(0, left, memory)? < premise(1, right, memory)?),
            Phrase::Assign(variable, source) => {
                return Some(
                    self.memories[step.result as usize]
                        == self.stored(step.memory, variable, premise(0, source, memory)?),
                );
            }
            Phrase::Then(first, second) => premise(1, second, premise(0, first, memory)?)?,
            Phrase::Loop(guard, _) if premise(0, guard, memory)? == 0 => memory,
            Phrase::Loop(_, body) => premise(2, step.phrase, premise(1, body, memory)?)?,
        };
        Some(step.result == expected)
    }
}

/// Builds and checks the tree, and gives the sum.
pub fn sum_loop(rounds: i64) -> i64 {
    use Phrase::*;
    let phrases = vec![
        Variable(0),
        Variable(1),
        Number(1),
        Number(rounds),
        Below(0, 3),
        Sum(1, 0),
        Sum(0, 2),
        Assign(1, 5),
        Assign(0, 6),
        Then(7, 8),
        Loop(4, 9),
    ];
    let mut tree = Tree { phrases: black_box(phrases), memories: vec![[0, 0]], steps: Vec::new() };
    let (_, end) = tree.derive(10, 0);
    assert!(tree.steps.iter().all(|step| tree.check(step) == Some(true)));
    tree.memories[end as usize][1]
}
