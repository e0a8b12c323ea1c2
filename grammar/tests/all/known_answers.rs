//! Course exercises, in the notations that they were set in.

use bigstep_grammar::Transformation::{LeftFactor, RemoveLeftRecursion, Stratify};
use bigstep_grammar::*;

use crate::{compare, parse, read, report, transform};

pub const SUM: &str = "<Sum> ::= 0 | 1 | (<Sum>) | <Sum> + <Sum>";
pub const BAM: &str = "<exp> ::= 0 | 1 | b<exp> | <exp>a | <exp>m<exp>";

/// An ambiguous grammar, the wanted precedence, and a cure.
pub const CURES: [[&str; 3]; 5] = [
    ["<exp> ::= 0 | 1 | <exp> + <exp> | <exp> * <exp>", "left +; left *", "E -> M | E + M, M -> I | M * I, I -> 0 | 1"],
    [SUM, "right +", "S -> N | N + S, N -> 0 | 1 | ( S )"],
    [BAM, "left m; right b; left a", "E -> E m N | N, N -> b N | P, P -> P a | 0 | 1"],
    [BAM, "left a; right m; right b", "E -> Z | L m R | E a, R -> Z | Z m R, L -> Z | E a, Z -> b Z | 0 | 1"],
    [
        "M ::= M * M | ( M ) | M ++ | 6",
        "left ++; right *",
        "M -> S | L, L -> M ++ | A, S -> L * R, R -> A | A * R, A -> ( M ) | 6",
    ],
];

fn verdict(file: &GrammarFile) -> AmbiguityVerdict {
    Ambiguity::search(file, &Bounds::default()).unwrap().verdict
}

#[test]
fn ambiguity_and_its_cure() {
    for [ambiguous, precedence, cure] in CURES {
        let mut file = read(ambiguous);
        assert_eq!(verdict(&file), AmbiguityVerdict::Ambiguous);
        file.set_precedence(precedence).unwrap();
        let stratified = Transformed::new(&file, &[Stratify]).unwrap().grammar;
        for cure in [cure, &stratified].map(read) {
            assert_eq!(verdict(&cure), AmbiguityVerdict::Unambiguous, "{cure}");
            assert_eq!(compare(&file, &cure, 12).searched_up_to, Some(12), "{cure}");
        }
    }
}

#[test]
fn the_usual_layering_loses_strings() {
    let layered = read("E -> E a | M, M -> Z m M | Z, Z -> b Z | 0 | 1");
    assert_eq!(compare(&read(BAM), &layered, 12).message, "the grammars differ: A derives `0 a m 0` and B does not");
    assert!(!parse(&layered.to_string(), "0 a m 1").accepted && parse(CURES[3][2], "0 a m 1").accepted);
    let layered = read("M -> M ++ | R, R -> A * R | A, A -> ( M ) | 6");
    assert_eq!(compare(&read(CURES[4][0]), &layered, 12).witness.unwrap().text, "6 ++ * 6");
}

#[test]
fn trees_are_counted() {
    let grammar = "E -> n | E + E | E - E | E * E";
    assert_eq!(parse(grammar, "3 + 4 * 5 + 6").count.to_u64(), Some(5));
    let groupings: Vec<_> = parse(grammar, "7 - 5 - 2").trees.into_iter().map(|t| t.tree.grouping).collect();
    assert_eq!(groupings, ["7 - (5 - 2)", "(7 - 5) - 2"]);
}

#[test]
fn sum_has_one_shift_reduce_conflict() {
    let report = report(SUM);
    assert_eq!((report.conflicts.shift_reduce, report.conflicts.reduce_reduce), (1, 0));
    let conflict = &report.lalr1_conflicts[0];
    assert_eq!(conflict.example.as_ref().unwrap().dotted, "0 + 0 ● + 0");
    assert_eq!(conflict.tree_actions, ["shift", "reduce <Sum> → <Sum> + <Sum>"]);
    let trees = &conflict.ambiguity.as_ref().unwrap().trees;
    assert_eq!([&trees[0].grouping, &trees[1].grouping], ["0 + (0 + 0)", "(0 + 0) + 0"]);
    assert_eq!(parse(SUM, "0 + 1 + 0").count.to_u64(), Some(2));
}

#[test]
fn the_trace_of_a_sum() {
    let trace = parse(SUM, "( 0 + 1 ) + 0").shift_reduce.unwrap();
    let actions: Vec<&str> = trace.iter().map(|step| step.action.name()).collect();
    assert_eq!(
        actions.join(" "),
        "shift shift reduce shift shift reduce reduce shift reduce shift shift reduce reduce accept"
    );
    assert_eq!(trace[4].form, "( <Sum> + ● 1 ) + 0");
}

#[test]
fn abc_has_one_reduce_reduce_conflict() {
    let report = report("S ::= A | aB\nA ::= abc\nB ::= bc");
    assert_eq!(report.terminals, ["a", "b", "c"]);
    assert_eq!((report.conflicts.shift_reduce, report.conflicts.reduce_reduce), (0, 1));
    assert_eq!(report.lalr1_conflicts[0].ambiguity.as_ref().unwrap().text, "a b c");
}

#[test]
fn first_sets() {
    let blocks = "E → id = n | { L }\nL → E ; L | ε";
    let first = report(blocks).first;
    assert_eq!([first["E"].join(" "), first["L"].join(" ")], ["id {", "id { ε"]);
    assert!(parse(blocks, "{ x = 3 ; { y = 4 ; } ; }").accepted);
    assert_eq!(parse(blocks, "{ x = ; }").rejection.unwrap().message, "expected `n`, found `;`");

    let endless = report("E → id = n | { L } | ε\nL → E ; L");
    assert_eq!([endless.first["E"].join(" "), endless.first["L"].join(" ")], ["id { ε", "id { ;"]);
    assert_eq!(endless.unproductive, ["L"]);

    let first = report("S → aAB | B, A → CBC, B → b, C → cC | ε").first;
    assert_eq!(["S", "A", "C"].map(|name| first[name].join(" ")), ["a b", "b c", "c ε"]);
}

fn recursions(text: &str) -> Vec<(String, RecursionKind)> {
    report(text).left_recursion.into_iter().map(|r| (r.nonterminal, r.kind)).collect()
}

#[test]
fn pairwise_disjointness_and_left_recursion() {
    use RecursionKind::*;
    let text = "<S> ::= <A> a <B> b\n<A> ::= <A> b | b\n<B> ::= a <B> | a";
    let failing: Vec<_> = report(text).not_pairwise_disjoint.into_iter().map(|o| o.nonterminal).collect();
    assert_eq!(failing, ["<A>", "<B>"]);
    assert_eq!(recursions(text), [("<A>".into(), Direct)]);
    assert_eq!(recursions("A ::= Bw | x\nB ::= Av | y"), [("A".into(), Indirect), ("B".into(), Indirect)]);
    assert_eq!(report("A ::= Bw | x\nB ::= Av | y").left_recursion[0].productions, ["A → B w", "B → A v"]);
    assert_eq!(recursions("S → aBa, B → bC, C → ε | Cc"), [("C".into(), Direct)]);
    assert!(!report("S → aBa, B → bC, C → ε | Cc").classes.ll1);
    assert_eq!(recursions("S -> N S a | b\nN -> c | ε"), [("S".into(), Hidden)]);
}

#[test]
fn factoring_and_removing_left_recursion() {
    let factored = transform("S → abcA | abB | a", &[LeftFactor]);
    assert_eq!(factored.grammar, "S   -> a S'\nS'  -> b S'' | ε\nS'' -> c A | B\n");
    assert_eq!(factored.steps.len(), 2);
    assert!(compare(&factored.file, &read("S → aL, L → bL' | ε, L' → cA | B"), 10).witness.is_none());
    let right = transform("S → Sa | Sb | c", &[RemoveLeftRecursion]);
    assert_eq!(right.grammar, "S  -> c S'\nS' -> a S' | b S' | ε\n");
}

pub const EXPR: &str = "<expr> ::= <term> | <term> + <expr> | <term> - <expr>
<term> ::= <factor> | <factor> * <term> | <factor> / <term>
<factor> ::= <id> | ( <expr> )";

#[test]
fn expressions_for_recursive_descent() {
    let factored = transform(EXPR, &[LeftFactor]).grammar;
    assert!(!report(EXPR).classes.ll1 && report(&factored).classes.ll1);
    assert_eq!(parse(EXPR, "a + b * c - d").trees[0].tree.grouping, "a + ((b * c) - d)");
    for grammar in [EXPR, &factored] {
        assert!(parse(grammar, "( a + b ) * c - d").accepted);
        let open = parse(grammar, "( a + b * c - d").rejection.unwrap();
        assert!(open.found.is_none() && open.expected.contains(&")".to_owned()));
        let over = parse(grammar, "a + b ) * c - d (").rejection.unwrap();
        assert!(over.column == 7 && over.message.contains("left over"));
    }
    let last = |input| parse(&factored, input).descent.unwrap().pop().unwrap().detail;
    assert_eq!([last("( a + b * c - d"), last("a + b ) * c - d (")], ["expected `)`", "input is left over"]);
}

#[test]
fn the_dragon_book_numbers_its_states_this_way() {
    let report = report("E -> E+T | T\nT -> T*F | F\nF -> (E) | id");
    let slr = &report.automata[1].states;
    assert_eq!((report.states.lr0, report.states.lr1), (12, Some(22)));
    assert_eq!(
        slr[0].transitions.iter().map(|t| format!("{}{}", t.0, t.1)).collect::<Vec<_>>(),
        ["E1", "T2", "F3", "(4", "id5"]
    );
    assert_eq!([&slr[9].actions["+"][0], &slr[9].actions["*"][0], &slr[8].actions[")"][0]], ["r1", "s7", "s11"]);
    assert_eq!(report.follow["T"], ["+", "*", ")", "$"]);
}

#[test]
fn the_classes_are_told_apart() {
    let classes = |text| {
        let Classes { lr0, slr1, lalr1, lr1, .. } = report(text).classes;
        [lr0, slr1, lalr1, lr1.unwrap()].iter().filter(|&&holds| holds).count()
    };
    assert_eq!(classes("S -> ( S ) | x"), 4);
    assert_eq!(classes("S' -> E $\nE -> E + x | x"), 4);
    assert_eq!(classes("E -> E + x | x"), 3);
    assert_eq!(classes("S -> L = R | R\nL -> * R | id\nR -> L"), 2);
    let merged = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c";
    assert_eq!(classes(merged), 1);
    assert_eq!(report(merged).lalr1_conflicts[0].ambiguous, Some(false));
    assert_eq!(Ambiguity::search(&read(merged), &Bounds::default()).unwrap().message, "unambiguous: it is LR(1)");
    assert_eq!(classes("S -> a S a | b S b | ε"), 0);
}

#[test]
fn bounds_are_stated() {
    let found = Ambiguity::search(&read("S -> a S a | b S b | ε"), &crate::up_to(12)).unwrap();
    assert_eq!(found.message, "no string with two trees was found: none up to 12 tokens; a longer one may exist");
    let chain: String = (0..1_000).map(|n| format!("N{n} -> N{} | a\n", n + 1)).collect();
    assert_eq!(Ambiguity::search(&read(&chain), &Bounds::default()).unwrap().message, "ambiguous: `a` has two trees");
    // Each subset of the closing tokens is a lookahead set of its own.
    let rules: String = (0..16).map(|n| format!("N{n} -> a N{0} O{n} | b N{0}\nO{n} -> t{n} | ε\n", n + 1)).collect();
    let report = report(&format!("{rules}N16 -> x | x"));
    let json = serde_json::to_value(&report).unwrap();
    assert!(json["classes"]["lr1"].is_null() && json["states"]["lr1"].is_null());
    assert!(report.left_out[0].contains("past the bound of 5000 states"));
    assert_eq!(report.conflicts.reduce_reduce, 17);
}
