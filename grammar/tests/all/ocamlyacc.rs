//! Conflicts are counted as ocamlyacc counts them.

use std::process::Command;

use bigstep_grammar::*;

use crate::random::Random;
use crate::read;

fn counts(text: &str) -> (usize, usize) {
    let file = read(text);
    let counts = Table::lalr1(file.grammar(), 10_000).unwrap().conflict_counts(file.grammar());
    (counts.shift_reduce, counts.reduce_reduce)
}

/// Each with its shift/reduce and reduce/reduce counts.
const CASES: [(&str, (usize, usize)); 7] = [
    ("s: a A {} | b A {} | B A A {}\na: B {}\nb: B {}", (2, 0)),
    ("s: a {} | b {} | B {}\na: B {}\nb: B {}", (0, 2)),
    ("s: s {} | A {}", (0, 1)),
    ("s: A {} | u {}\nu: u B u {}", (1, 0)),
    ("s: s P s {} | A {}", (0, 0)),
    ("s: s P B s {} | A {}", (1, 0)),
    ("s: a P {} | b P {}\na: P {}\nb: P {}", (0, 1)),
];
const HEAD: &str = "%token A B P\n%left P\n%start s\n%type <unit> s\n%%\n";

#[test]
fn the_rules_of_counting() {
    for (rules, wanted) in CASES {
        assert_eq!(counts(&format!("{HEAD}{rules}")), wanted, "{rules}");
    }
}

#[test]
#[ignore = "needs ocamlyacc"]
fn counts_equal_those_of_ocamlyacc() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("g.mly");
    let random = (0..1_500).map(|seed| Random(seed).mly(1 + seed as usize % 9, 2 + seed as usize % 5));
    let fixed = CASES.iter().map(|case| format!("{HEAD}{}\n", case.0));
    let mut with_both = 0;
    for text in fixed.chain([crate::reading::CALCULATOR.to_owned()]).chain(random) {
        std::fs::write(&path, &text).unwrap();
        let output = Command::new("ocamlyacc").arg("-v").arg(&path).output().expect("ocamlyacc runs");
        let said = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{said}\n{text}");
        let number = |said: &str, what: &str| {
            let before = said.rsplit_once(what).and_then(|(before, _)| before.split_whitespace().last());
            before.map_or(0, |number| number.parse::<usize>().unwrap())
        };
        let theirs = (number(&said, " shift/reduce"), number(&said, " reduce/reduce"));
        assert_eq!(counts(&text), theirs, "{text}");
        let listing = std::fs::read_to_string(folder.path().join("g.output")).unwrap();
        let states = Table::lalr1(read(&text).grammar(), 10_000).unwrap().states().len();
        assert_eq!(states + 2, number(&listing, " states"), "{text}");
        with_both += usize::from(theirs.0 > 0 && theirs.1 > 0);
    }
    assert!(with_both > 500, "{with_both}");
}
