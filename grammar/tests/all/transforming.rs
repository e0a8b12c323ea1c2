//! Each transformation keeps the language and reaches its aim.

use bigstep_grammar::Transformation::{LeftFactor, RemoveLeftRecursion, Stratify};
use bigstep_grammar::*;

use crate::oracle::sentences;
use crate::random::Random;
use crate::{compare, parse, read, transform};

fn same_language(before: &GrammarFile, after: &GrammarFile) -> bool {
    sentences(before, 4).keys().eq(sentences(after, 4).keys()) && compare(before, after, 8).searched_up_to == Some(8)
}

#[test]
fn left_factoring_leaves_no_common_start() {
    let mut changed = 0;
    for text in (0..300).map(|seed| Random(seed).grammar()) {
        let result = transform(&text, &[LeftFactor]);
        let after = read(&result.grammar);
        assert!(same_language(&read(&text), &after), "{text}\n{after}");
        let grammar = after.grammar();
        let mut starts: Vec<_> = grammar.productions().map(|(_, p)| (p.lhs, p.rhs.first())).collect();
        starts.sort();
        assert!(starts.windows(2).all(|pair| pair[0] != pair[1]), "{text}\n{after}");
        changed += usize::from(!result.steps.is_empty());
    }
    assert!(changed > 80, "{changed}");
}

/// By repeated search, and not as the product finds it.
fn is_left_recursive(grammar: &Grammar) -> bool {
    let sets = Sets::new(grammar);
    grammar.nonterminals().any(|start| {
        let (mut pending, mut seen) = (vec![start], Vec::new());
        while let Some(next) = pending.pop() {
            for &id in grammar.alternatives(next) {
                for inner in grammar.production(id).rhs.iter().map_while(|s| s.nonterminal()) {
                    if !seen.contains(&inner) {
                        seen.push(inner);
                        pending.push(inner);
                    }
                    if !sets.nullable(inner) {
                        break;
                    }
                }
            }
        }
        seen.contains(&start)
    })
}

#[test]
fn removing_left_recursion_leaves_none() {
    let mut changed = 0;
    for text in (0..900).map(|seed| Random(seed).grammar()) {
        let before = read(&text);
        match Transformed::new(&before, &[RemoveLeftRecursion]) {
            Ok(result) => {
                let after = read(&result.grammar);
                assert!(!is_left_recursive(after.grammar()), "{text}\n{after}");
                assert!(same_language(&before, &after), "{text}\n{after}");
                changed += usize::from(!result.steps.is_empty());
            }
            Err(error) => {
                assert_eq!(error.message, "the start symbol `S` derives no string", "{text}");
                assert!(sentences(&before, 6).is_empty());
            }
        }
    }
    assert!(changed > 300, "{changed}");
}

#[test]
fn stratifying_groups_as_yacc_does() {
    for text in (0..120).map(|seed| Random(seed).operators()) {
        let (before, after) = (read(&text), read(&transform(&text, &[Stratify]).grammar));
        let strata = sentences(&after, 5);
        assert!(strata.values().all(|&trees| trees == 1), "{text}\n{after}");
        assert!(Ambiguity::search(&after, &Bounds::default()).unwrap().witness.is_none());
        assert!(text.contains("nonassoc") || compare(&before, &after, 10).witness.is_none(), "{text}\n{after}");
        for input in sentences(&before, 5).keys() {
            let spaced = input.replace('n', " n ");
            let grouping = |file| {
                Parse::new(file, &spaced, &ParseOptions::default()).unwrap().trees.pop().map(|t| t.tree.grouping)
            };
            assert_eq!(grouping(&after), grouping(&before), "{input} in {text}\n{after}");
        }
    }
}

#[test]
fn stratifying_gives_the_textbook_layers() {
    let result = transform("%left + -\n%left *\n%prefix -\nE -> E + E | E - E | E * E | - E | ( E ) | n", &[Stratify]);
    assert_eq!(result.grammar, "E  -> E + E1 | E - E1 | E1\nE1 -> E1 * E2 | E2\nE2 -> - E2 | ( E ) | n\n");
    assert_eq!(result.warnings, [""; 0]);
}

#[test]
fn stratifying_spells_out_operator_classes_and_named_alternatives() {
    for text in ["E -> E op E | n\nop -> + | *", "E -> Sum | Product | n\nSum -> E + E\nProduct -> E * E"] {
        let result = transform(&format!("%left +\n%left *\n{text}"), &[Stratify]);
        assert_eq!(result.grammar, "E  -> E + E1 | E1\nE1 -> E1 * E2 | E2\nE2 -> n\n");
    }
}

#[test]
fn an_else_goes_to_the_nearest_if() {
    let text = "S -> if b then S | if b then S else S | x";
    let result = transform(text, &[Stratify]);
    assert!(compare(&read(text), &result.file, 20).witness.is_none());
    let parse = parse(&result.grammar, "if b then if b then x else x");
    assert_eq!(parse.count.to_u64(), Some(1));
    assert_eq!(parse.trees[0].tree.grouping, "if b then (if b then x else x)");
}

#[test]
fn what_cannot_be_done_is_said() {
    let error = Transformed::new(&read("%left +\nE -> E + E | E * E | n"), &[Stratify]).unwrap_err();
    assert_eq!(error.message, "`E * E` has no precedence");
    let warning = |text, wanted| transform(text, &[wanted]).warnings.join("\n");
    assert!(warning("%left +\nE -> E + E | A | n\nA -> n", Stratify).contains("`n` still has two trees"));
    assert!(warning("%nonassoc <\nE -> E < E | n", Stratify).contains("`E < E < E` leave the language"));
    assert!(warning("E -> E - n | n", RemoveLeftRecursion).contains("`E → E - n` grouped to the left"));
    assert!(warning("S -> A x | B y\nA -> a\nB -> a", LeftFactor).contains("not LL(1): on `a`"));
    let many: String = (0..30).map(|n| format!("N{n} -> a{n} | ε\n")).collect();
    let uses: String = (0..30).map(|n| format!("N{n} ")).collect();
    let error = Transformed::new(&read(&format!("S -> {uses} S x | y\n{many}")), &[RemoveLeftRecursion]).unwrap_err();
    assert!(error.message.contains("more than 10000 productions"));
}

#[test]
fn tokens_carry_over() {
    let result = transform("%token hex /0x[0-9a-f]+/\n%skip /#.*/\nS -> S , hex | <id>", &[RemoveLeftRecursion]);
    assert!(parse(&result.grammar, "x, 0xff # why").accepted, "{}", result.grammar);
}
