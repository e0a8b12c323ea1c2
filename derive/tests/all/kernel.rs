//! The kernel alone: each condition that it tests has a step here that only that condition refuses.
//!
//! cargo-mutants runs these and no others, so they use neither the evaluator nor the reader of outlines.

use bigstep_derive::{Checker, Derivation, Fault, StepId, check};
use bigstep_semantics::{Builtin, Judgment, Language, Pattern, Rule, RuleId, Term, Terms, Undefined};

const SOURCE: &str = "language pairs
syntax
  I    : identifier
  N, U : integer
  m    : map I -> N
  E ::= N | I | E + E | E / E | pair(E, E) | zero
  left + /
judgment m |- E => E'
judgment m |- E ~> E'
rule Num
  m |- N => N
rule Var
  m |- I => m(I)
rule Zero
  m |- zero => 0
rule Add
  m |- E => N    m |- E' => U
  ---------------------------  where N + U = N'
  m |- E + E' => N'
rule Divide
  m |- N / U => N'  where N / U = N', N >= 0
rule Twin
  m |- pair(E, E) => E'  where E' = pair(zero, E)
";

struct Bench {
    language: Language,
    terms: Terms,
}

impl Bench {
    fn new() -> Bench {
        let language = Language::parse(SOURCE).unwrap();
        Bench { terms: language.terms(), language }
    }

    fn id(&self, name: &str) -> RuleId {
        self.language.rules_labelled(name)[0]
    }

    fn rule(&self, name: &str) -> Rule {
        self.language.rule(self.id(name)).clone()
    }

    fn read(&mut self, text: &str) -> Term {
        self.language.parser().with_holes().judgment(&mut self.terms, text).unwrap()
    }

    fn step(&mut self, rule: &Rule, conclusion: &str, premises: &[&str]) -> Result<(), Fault> {
        let conclusion = self.read(conclusion);
        let premises: Vec<Term> = premises.iter().map(|premise| self.read(premise)).collect();
        let read = self.terms.clone();
        let premises: Vec<Judgment> = premises.iter().map(|&premise| Judgment::of(&read, premise).unwrap()).collect();
        Checker::new(self.language.syntax()).step(
            &mut self.terms,
            rule,
            Judgment::of(&read, conclusion).unwrap(),
            &premises,
        )
    }

    fn push(&mut self, tree: &mut Derivation, text: &str, rule: &str, premises: &[StepId]) -> StepId {
        let judgment = self.read(text);
        tree.push(Judgment::of(&self.terms, judgment), Some(self.id(rule)), premises)
    }

    fn sum(&mut self, left: &str, total: &str) -> Derivation {
        let mut tree = Derivation::new();
        let premises = [self.push(&mut tree, left, "Num", &[]), self.push(&mut tree, "{} |- 2 => 2", "Num", &[])];
        self.push(&mut tree, total, "Add", &premises);
        tree
    }

    fn refusal(&mut self, tree: Derivation) -> (Option<usize>, Fault) {
        let refused = check(&self.language, &mut self.terms, tree.clone()).unwrap_err();
        assert_eq!(refused.derivation, tree);
        (refused.step.map(StepId::index), refused.fault)
    }
}

#[test]
fn each_step_gets_its_own_reason() {
    use Fault::{Conclusion, Equation, Premise, PremiseCount};
    let mut bench = Bench::new();
    let x = bench.terms.name("x");
    let (one, two) = ("{} |- 1 => 1", "{} |- 2 => 2");
    let cases: &[(_, _, &[&str], _)] = &[
        ("Num", one, &[], Ok(())),
        ("Num", "{} |- 1 => 2", &[], Err(Conclusion)),
        ("Num", "{} |- 1 ~> 1", &[], Err(Conclusion)),
        ("Num", "{} |- x => x", &[], Err(Conclusion)),
        ("Num", "? |- 1 => 1", &[], Err(Conclusion)),
        ("Num", "{} |- ? => ?", &[], Err(Conclusion)),
        ("Num", one, &[one], Err(PremiseCount)),
        ("Zero", "{} |- zero => 0", &[], Ok(())),
        ("Zero", "{} |- zero => 1", &[], Err(Conclusion)),
        ("Var", "{x -> 3} |- x => 3", &[], Ok(())),
        ("Var", "{x -> 3} |- x => 4", &[], Err(Equation(0))),
        ("Var", "{y -> 3} |- x => 3", &[], Err(Fault::Undefined(0, Undefined::Unset(x)))),
        ("Add", "{} |- 1 + 2 => 3", &[one, two], Ok(())),
        ("Add", "{} |- 1 + 2 => 4", &[one, two], Err(Equation(0))),
        ("Add", "{} |- 1 / 2 => 3", &[one, two], Err(Conclusion)),
        ("Add", "{} |- 1 + 2 => 3", &[one], Err(PremiseCount)),
        ("Add", "{} |- 1 + 2 => 3", &[one, two, two], Err(PremiseCount)),
        ("Add", "{} |- 1 + 2 => 3", &[two, one], Err(Premise(0))),
        ("Add", "{} |- 1 + 2 => 3", &[one, "{x -> 1} |- 2 => 2"], Err(Premise(1))),
        ("Add", "{} |- 1 + 2 => 3", &[one, "{} |- 2 ~> 2"], Err(Premise(1))),
        ("Add", "{} |- 1 + 2 => 3", &[one, "{} |- 2 => ?"], Err(Premise(1))),
        // A step is judged against its own premises, right or wrong.
        ("Add", "{} |- 1 + 2 => 6", &[one, "{} |- 2 => 5"], Ok(())),
        ("Divide", "{} |- 7 / 2 => 3", &[], Ok(())),
        ("Divide", "{} |- -7 / 2 => -3", &[], Err(Equation(1))),
        ("Divide", "{} |- 7 / 0 => 0", &[], Err(Fault::Undefined(0, Undefined::DivisionByZero))),
        ("Twin", "{} |- pair(1, 1) => pair(zero, 1)", &[], Ok(())),
        ("Twin", "{} |- pair(1, 2) => pair(zero, 1)", &[], Err(Conclusion)),
        ("Twin", "{} |- pair(1, 1) => pair(1, zero)", &[], Err(Equation(0))),
        ("Twin", "{} |- pair(1 + ?, 1 + ?) => pair(zero, 1 + ?)", &[], Err(Conclusion)),
    ];
    for (rule, conclusion, premises, verdict) in cases {
        assert_eq!(
            bench.step(&bench.rule(rule), conclusion, premises),
            *verdict,
            "{rule}: {conclusion} from {premises:?}"
        );
    }
}

#[test]
fn a_variable_without_a_sort_takes_any_term_but_a_hole() {
    let mut bench = Bench::new();
    let mut rule = bench.rule("Num");
    rule.variables.iter_mut().for_each(|variable| variable.sort = None);
    assert_eq!(bench.step(&rule, "{} |- x => x", &[]), Ok(()));
    assert_eq!(bench.step(&rule, "{} |- 1 + ? => 1 + ?", &[]), Err(Fault::Conclusion));
}

#[test]
fn a_malformed_rule_or_judgment_matches_nothing() {
    let mut bench = Bench::new();
    let mut rule = bench.rule("Num");
    let whole = bench.read("{} |- 1 => 1");
    let (form, parts) = Judgment::of(&bench.terms, whole).map(|whole| (whole.form, whole.parts.to_vec())).unwrap();
    let short = Judgment { form, parts: &parts[..2] };
    assert_eq!(Checker::new(bench.language.syntax()).step(&mut bench.terms, &rule, short, &[]), Err(Fault::Conclusion));
    rule.conclusion.parts[2] = Pattern::Call(Builtin::Abs, [rule.conclusion.parts[1].clone()].into());
    assert_eq!(bench.step(&rule, "{} |- 1 => 1", &[]), Err(Fault::Conclusion));
}

#[test]
fn a_right_tree_is_certified_unchanged() {
    let mut bench = Bench::new();
    let tree = bench.sum("{} |- 1 => 1", "{} |- 1 + 2 => 3");
    let checked = check(&bench.language, &mut bench.terms, tree.clone()).unwrap();
    assert_eq!(*checked, tree);
    assert_eq!(checked.into_derivation(), tree);
}

#[test]
fn a_tree_is_refused_at_its_first_wrong_step() {
    let mut bench = Bench::new();
    let wrong_leaf = bench.sum("{} |- 1 => 5", "{} |- 1 + 2 => 7");
    assert_eq!(bench.refusal(wrong_leaf), (Some(0), Fault::Conclusion));
    let wrong_root = bench.sum("{} |- 1 => 1", "{} |- 1 + 2 => 7");
    assert_eq!(bench.refusal(wrong_root), (Some(2), Fault::Equation(0)));
    assert_eq!(bench.refusal(Derivation::new()), (None, Fault::Missing));

    for (rule, fault) in [
        (None, Fault::NoRule),
        (Some(RuleId::new(bench.language.rules().len())), Fault::NoRule),
        (Some(bench.id("Zero")), Fault::Conclusion),
    ] {
        let mut tree = bench.sum("{} |- 1 => 1", "{} |- 1 + 2 => 3");
        tree.set_rule(tree.steps().nth(1).unwrap(), rule);
        assert_eq!(bench.refusal(tree), (Some(1), fault));
    }
    let mut gap = Derivation::new();
    gap.push(None, Some(bench.id("Num")), &[]);
    assert_eq!(bench.refusal(gap), (Some(0), Fault::Missing));
}
