//! The styles of semantics agree: small steps, big steps and denotations.

use std::collections::{BTreeMap, BTreeSet};

use bigstep_derive::{Ending, Evaluator, Outcome, Tracer};
use bigstep_harness::denotation::{Table, Value, loops, meaning};
use bigstep_harness::reference::{Command, parse_memory};
use bigstep_harness::{Generator, GoalOptions};
use bigstep_semantics::Language;

const BIG_FUEL: u64 = 2000;

/// A random program and memory, with what the natural semantics makes of them.
struct Case {
    program: String,
    memory: String,
    /// The final memory, `stuck`, `diverges` or `out of fuel`.
    outcome: String,
    /// How many times While-True is used at the root and down its last premises.
    outer_rounds: usize,
}

fn cases(count: u64) -> Vec<Case> {
    let simp = Language::built_in("simp").unwrap();
    let (generator, evaluator) = (Generator::new(&simp), Evaluator::new(&simp).with_fuel(BIG_FUEL));
    let case = |seed: u64| {
        let mut terms = simp.terms();
        let mut options = GoalOptions::default();
        (options.size, options.slips, options.small_numbers) = (5 + seed as usize % 30, seed.is_multiple_of(3), true);
        let goal = generator.goal(&mut terms, seed, &options).unwrap();
        let outcome = evaluator.derive(&mut terms, goal).ok()?;
        let text = |term| simp.printer(&terms).text(term);
        let mut case = Case {
            program: text(terms.parts(goal)[0]),
            memory: text(terms.parts(goal)[1]),
            outcome: outcome.name().into(),
            outer_rounds: 0,
        };
        if let Outcome::Derived(tree) = outcome {
            case.outcome = text(tree.conclusion().unwrap().parts[2]);
            let spine = std::iter::successors(tree.root(), |&id| tree.step(id).premises.last().copied());
            case.outer_rounds =
                spine.take_while(|&id| simp.rule(tree.step(id).rule.unwrap()).name == "While-True").count();
        }
        Some(case)
    };
    (0..count).filter_map(case).filter(|case| case.outcome != "out of fuel").collect()
}

/// The first case on which `steps` ends otherwise than the big steps do, and the rules that did the work.
fn disagreement(steps: &Language, cases: &[Case]) -> (Option<String>, BTreeSet<String>) {
    let tracer = Tracer::new(steps).unwrap().with_fuel(100 * BIG_FUEL);
    let mut used = BTreeSet::new();
    for case in cases {
        let mut terms = steps.terms();
        let goal = steps.goal(&mut terms, &case.program, Some(&case.memory)).unwrap();
        let (start, _) = steps.transitions().unwrap().ends(&mut terms, goal).unwrap();
        let trace = tracer.run(&mut terms, start).unwrap();
        for &from in trace.configurations().iter().take(trace.rules().len().min(40)) {
            let tree = tracer.step(&mut terms, from).unwrap().derived().unwrap();
            used.extend(tree.steps().map(|id| steps.rule(tree.step(id).rule.unwrap()).name.clone()));
        }
        let outcome = match trace.ending() {
            Ending::Finished => steps.printer(&terms).text(trace.last()),
            other => other.name().into(),
        };
        if outcome != case.outcome {
            return (Some(format!("{} from {}: {outcome}, not {}", case.program, case.memory, case.outcome)), used);
        }
    }
    (None, used)
}

#[test]
fn small_steps_end_where_big_steps_do() {
    let (steps, cases) = (Language::built_in("simp-steps").unwrap(), cases(1500));
    let (found, used) = disagreement(&steps, &cases);
    assert_eq!(found, None);
    assert_eq!(used, steps.rules().iter().map(|rule| rule.name.clone()).collect(), "some rule was never tried");
    let count = |is_it: &dyn Fn(&Case) -> bool| cases.iter().filter(|case| is_it(case)).count();
    assert!(count(&|case| case.program.contains("let ") && case.outcome.starts_with('{')) > 200);
    assert!(count(&|case| case.outcome == "stuck") > 10 && count(&|case| case.outcome == "diverges") > 0);
}

#[test]
fn a_wrong_small_step_for_let_is_found() {
    let cases = cases(400);
    for rule in [
        "rule Let-Done\n (C, m[I <- V]) → m'\n ---\n (let I = V in C, m) → m'",
        "rule Let-Body\n (C, m[I <- V]) → (C', m')\n ---\n (let I = V in C, m) → (let I = V in C', m'') where m'' = restore(m', I, m)",
    ] {
        let wrong = Language::parse(&format!("language wrong\nextends simp-steps\n{rule}")).unwrap();
        assert!(disagreement(&wrong, &cases).0.is_some_and(|found| found.contains("let ")), "{rule}");
    }
}

#[test]
fn denotations_agree_with_derivations() {
    let mut seen = BTreeMap::new();
    // The reference parser takes 1,000 tokens.
    for case in cases(1500).into_iter().filter(|case| case.program.len() <= 1000) {
        let (program, memory) =
            (Command::parse(&case.program).expect(&case.program), parse_memory(&case.memory).unwrap());
        let expected = match case.outcome.as_str() {
            "stuck" => Value::Error,
            "diverges" => Value::Bottom,
            memory => Value::Memory(parse_memory(memory).unwrap()),
        };
        assert_eq!(meaning(&program, &memory, 4 * BIG_FUEL), expected, "{} from {}", case.program, case.memory);
        for place in 0..loops(&program).len() {
            let table = Table::new(&program, std::slice::from_ref(&memory), place, Some(12), 4 * BIG_FUEL);
            let chain = &table.rows[0].approximations;
            let bottoms = chain.iter().take_while(|&value| *value == Value::Bottom).count();
            assert!(chain[bottoms..].iter().all(|value| *value == expected), "{}: {chain:?}", case.program);
            // A loop of k rounds tests its guard k + 1 times.
            if place == 0 && matches!((&program, &expected), (Command::While(..), Value::Memory(_))) {
                assert_eq!(bottoms, (case.outer_rounds + 1).min(13), "{}", case.program);
                *seen.entry("whole loops").or_insert(0) += 1;
            }
            *seen.entry("loops").or_insert(0) += 1;
        }
    }
    assert!(seen["whole loops"] > 20 && seen["loops"] > 200, "{seen:?}");
}

#[test]
fn a_loop_that_never_repeats_is_unknown_and_not_bottom() {
    let memory = parse_memory("{x -> 0}").unwrap();
    let of = |program| meaning(&Command::parse(program).unwrap(), &memory, 1000);
    assert_eq!(of("while true do x := x + 1 od"), Value::Unknown);
    assert_eq!(of("x := 7; while true do x := (x + 1) % 5 od; y := 1 / 0"), Value::Bottom);
    assert_eq!(of("y := 1 / x; while true do skip od"), Value::Error);
}
