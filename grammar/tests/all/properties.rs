//! The searches and the parser against brute force, on seeded random grammars.

use bigstep_grammar::*;

use crate::oracle::{MANY, all_strings, sentences};
use crate::random::Random;
use crate::{compare, read, up_to};

fn grammars(count: u64) -> impl Iterator<Item = (String, GrammarFile)> {
    (0..count).map(|seed| Random(seed).grammar()).map(|text| (text.clone(), read(&text)))
}

fn leaves(tree: &Tree) -> String {
    let tokens = tree.nodes.iter().filter(|node| node.token && node.label != "ε");
    tokens.map(|node| node.label.as_str()).collect()
}

#[test]
fn parse_counts_and_lists_the_trees() {
    for (text, file) in grammars(150) {
        let language = sentences(&file, 4);
        for input in all_strings(&file, 4) {
            let parse = Parse::new(&file, &input, &ParseOptions::default()).unwrap();
            let count = parse.count.to_u64().unwrap_or(MANY).min(MANY);
            assert_eq!(count, language.get(&input).copied().unwrap_or(0), "{input} in\n{text}");
            assert_eq!(parse.trees.len() as u64, count.min(5), "{input} in\n{text}");
            assert!(parse.trees.iter().all(|reading| leaves(&reading.tree) == input));
        }
    }
}

#[test]
fn ambiguity_finds_a_shortest_witness_and_proves_nothing_false() {
    let mut verdicts = [0; 3];
    for (text, file) in grammars(500) {
        let language = sentences(&file, 5);
        let shortest = language.iter().filter(|s| *s.1 > 1).map(|s| s.0.len()).min();
        let found = Ambiguity::search(&file, &up_to(5)).unwrap();
        assert_eq!(found.witness.as_ref().map(|w| w.tokens.len()), shortest, "{text}{}", found.message);
        if let Some(witness) = &found.witness {
            assert!(language[&witness.tokens.concat()] > 1, "{text}");
            assert!(witness.trees.iter().all(|tree| leaves(tree) == witness.tokens.concat()));
        } else if found.verdict == AmbiguityVerdict::Unambiguous {
            assert!(sentences(&file, 7).values().all(|&count| count == 1), "{text}");
        }
        verdicts[found.verdict as usize] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

#[test]
fn compare_finds_a_shortest_difference() {
    for (seed, (text, file)) in grammars(400).enumerate() {
        // A small change makes a difference that is not always at the first string.
        let other =
            read(&format!("{text}{} -> {}", ["S", "A"][seed % 2], ["a S b", "S S", "a a", "b S"][seed / 2 % 4]));
        if file.grammar().terminals().any(|t| file.grammar().terminal_name(t) == "A") {
            continue;
        }
        let (a, b) = (sentences(&file, 5), sentences(&other, 5));
        let in_one = |string: &&String| a.contains_key(*string) != b.contains_key(*string);
        let shortest = a.keys().chain(b.keys()).filter(in_one).map(String::len).min();
        let found = compare(&other, &file, 5);
        assert_eq!(found.witness.as_ref().map(|w| w.tokens.len()), shortest, "{text}");
        match found.witness {
            Some(witness) => assert!(witness.in_first && in_one(&&witness.tokens.concat())),
            None => assert_eq!(found.searched_up_to, Some(5)),
        }
    }
}

#[test]
fn classes_nest_and_conflicts_have_true_examples() {
    let mut options = ReportOptions::default();
    options.automata = Some(Vec::new());
    let mut examples = 0;
    for (text, file) in grammars(300) {
        let language = sentences(&file, 5);
        let Ok(ambiguity) = Ambiguity::search(&file, &up_to(5)) else {
            continue;
        };
        let cyclic = Parse::new(
            &file,
            &ambiguity.witness.as_ref().map_or(String::new(), |w| w.text.clone()),
            &ParseOptions::default(),
        );
        if cyclic.unwrap().count.is_infinite() {
            continue;
        }
        let report = Report::new(&file, &options).unwrap();
        let classes = report.classes;
        let lr1 = Table::new(file.grammar(), LrMethod::Lr1, 1000).unwrap().conflict_counts(file.grammar());
        assert_eq!(classes.lr1, Some(lr1 == ConflictCounts::default()), "{text}");
        assert_eq!(classes.lalr1, report.conflicts == ConflictCounts::default(), "{text}");
        if report.unproductive.is_empty() {
            assert!(!classes.ll1 || classes.lr1 == Some(true), "{text}");
        }
        assert!(ambiguity.witness.is_none() || classes.lr1 == Some(false), "{text}");
        for conflict in &report.lalr1_conflicts {
            assert!(
                conflict.example.is_some() || !report.unproductive.is_empty() || !report.cyclic.is_empty(),
                "{text}"
            );
            for (example, least) in
                [(conflict.example.as_ref().map(|e| &e.text), 1), (conflict.ambiguity.as_ref().map(|a| &a.text), 2)]
            {
                if let Some(input) = example.map(|text| text.replace([' ', 'ε'], "")).filter(|input| input.len() <= 5)
                {
                    assert!(language[&input] >= least, "{input} in\n{text}");
                    examples += 1;
                }
            }
        }
    }
    assert!(examples > 200, "{examples}");
}

/// The item sets are computed by propagation and the table by DeRemer and Pennello's relations.
#[test]
fn lalr_lookaheads_are_the_merged_lr1_ones() {
    for (text, file) in grammars(120) {
        let report = Report::new(&file, &ReportOptions::default()).unwrap();
        let Some(lalr) = report.automata.get(2).filter(|_| report.unproductive.is_empty()) else {
            continue;
        };
        for state in &lalr.states {
            let complete = state.items.iter().filter(|item| item.item.ends_with('●'));
            let mut from_items: Vec<&String> = complete.flat_map(|item| item.lookaheads.iter().flatten()).collect();
            let cells =
                state.actions.iter().flat_map(|(token, actions)| actions.iter().map(move |action| (token, action)));
            let from_table: Vec<&String> = cells.filter(|cell| !cell.1.starts_with('s')).map(|cell| cell.0).collect();
            from_items.sort();
            assert_eq!(from_items, from_table, "state {} of\n{text}", state.number);
        }
    }
}

#[test]
fn printing_reads_back() {
    let awkward = [
        "'|'", "'->'", "'ε'", "'S'", "\"'\"", "'\\\\'", "'$'", "'#'", "'['", "']'", "'...'", "\"a b\"", "'aS'", "';'",
        "'.'", "'{'", "'}'", "'<S>'", "'id'", "'S1'", "'eps'", "'//'",
    ];
    for seed in 0..400 {
        let mut random = Random(seed);
        let mut text = random.grammar();
        for terminal in [" a", " b", " c"] {
            text = text.replace(terminal, &format!(" {}", random.pick(&awkward).replace(" b", "\0")));
        }
        let file = read(&text.replace('\0', " b"));
        let again = read(&file.to_string());
        let shape = |file: &GrammarFile| {
            let grammar = file.grammar();
            let symbols = |p: &Production| p.rhs.iter().map(|&s| (s, grammar.name(s).to_owned())).collect::<Vec<_>>();
            grammar.productions().map(|(_, p)| (p.lhs, symbols(p))).collect::<Vec<_>>()
        };
        assert_eq!(shape(&again), shape(&file), "{text}\n{file}");
    }
}

#[test]
fn no_text_makes_the_reader_panic() {
    let parts = [
        "S", "A", "a", "<e>", "->", "::=", "=", ":", "|", "\n", " ", " ", " ", "(", ")", "[", "]", "{", "}", "*", "+",
        "'", "\"", "\\", "é", "→", "ε", "%prec", "%left", "%token", "%%", "/", "#", "$1", ".", "...", ",", ";", "\\to",
        "\\", "(*", "*)", "<", ">", "’", "\r", "\u{a0}", "0", "`", "%start", "%{", "%}",
    ];
    let mut read_count = 0;
    for seed in 0..6_000 {
        let mut random = Random(seed);
        let mut text = random.pick(&["S -> ", "<e> ::= ", "S = ", "", "%token A\n%%\nS: ", "S \\to "]).to_owned();
        (0..random.below(14)).for_each(|_| text += random.pick(&parts));
        match GrammarFile::read(&text, &ReadOptions::default()) {
            Ok(file) => read_count += usize::from(!file.to_string().is_empty()),
            Err(error) => assert!(error.span.is_none_or(|span| span.end <= text.len()), "{text:?}"),
        }
    }
    assert!((1_000..5_500).contains(&read_count), "{read_count}");
}
