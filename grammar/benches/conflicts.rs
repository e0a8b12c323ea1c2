//! LALR(1) conflicts beside ocamlyacc: `cargo bench -p bigstep-grammar [-- FILE.mly...]`.
//!
//! Without files it makes two grammars of about 500 rules. Times are the best of five.

#[allow(dead_code, reason = "the tests use the other generators")]
#[path = "../tests/all/random.rs"]
mod random;

use std::process::Command;
use std::time::{Duration, Instant};

use bigstep_grammar::{GrammarFile, ReadOptions, Report, ReportOptions, Table};

fn best<T>(mut run: impl FnMut() -> T) -> (Duration, T) {
    let mut timed = || {
        let start = Instant::now();
        let result = run();
        (start.elapsed(), result)
    };
    (1..5).fold(timed(), |best, _| std::cmp::min_by_key(best, timed(), |run| run.0))
}

/// Like a programming language: many statements, 40 operators, and a dangling else.
fn language() -> String {
    let names = |stem: &str, count| (0..count).map(|n| format!(" {stem}{n}")).collect::<String>();
    let mut text = format!("%token ID LP RP SEMI COMMA IF THEN ELSE EOF{}{}\n", names("OP", 40), names("KEY", 92));
    text.extend((0..40).map(|n| format!("%left OP{n}\n")));
    text += "%start main\n%type <unit> main\n%%\nmain: stmt EOF {()}\nexpr: ID {()} | LP expr RP {()}";
    text.extend((0..40).map(|n| format!(" | expr OP{n} expr {{()}}")));
    text += "\nstmt: IF expr THEN stmt {()} | IF expr THEN stmt ELSE stmt {()}\n";
    text.extend((0..92).map(|n| {
        format!("stmt: KEY{n} list{n} SEMI {{()}}\nlist{n}: item{n} {{()}} | list{n} COMMA item{n} {{()}}\nitem{n}: expr {{()}} | KEY{} LP stmt RP {{()}}\n", n * 7 % 92)
    }));
    text
}

fn main() {
    let files = std::env::args().skip(1).filter(|argument| !argument.starts_with("--"));
    let load =
        |path: String| (String::from_utf8_lossy(&std::fs::read(&path).expect("a readable file")).into_owned(), path);
    let mut grammars: Vec<(String, String)> = files.map(load).collect();
    if grammars.is_empty() {
        grammars = vec![(language(), "language".to_owned()), (random::Random(1).mly(167, 60), "random".to_owned())];
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    let path = folder.path().join("g.mly");
    println!("rules  states  shift/reduce  reduce/reduce  ocamlyacc  counts  whole report  examples, two trees");
    for (text, name) in grammars {
        std::fs::write(&path, &text).expect("a writable folder");
        let (theirs, said) = best(|| Command::new("ocamlyacc").arg(&path).output().expect("ocamlyacc runs"));
        if !said.status.success() {
            println!("ocamlyacc refuses {name}");
            continue;
        }
        let read = || {
            GrammarFile::read(&text, &ReadOptions::default())
                .unwrap_or_else(|e| panic!("{name}: {}", e.describe(&text)))
        };
        let (ours, counts) = best(|| {
            let file = read();
            Table::lalr1(file.grammar(), 20_000).expect("a table").conflict_counts(file.grammar())
        });
        let (whole, report) = best(|| Report::new(&read(), &ReportOptions::default()).expect("a report"));
        let said = String::from_utf8_lossy(&said.stderr);
        let number = |what| {
            said.rsplit_once(what).and_then(|parts| parts.0.split_whitespace().last()?.parse().ok()).unwrap_or(0)
        };
        assert_eq!(
            (counts.shift_reduce, counts.reduce_reduce),
            (number(" shift/reduce"), number(" reduce/reduce")),
            "{name}"
        );
        let listed = &report.lalr1_conflicts;
        println!(
            "{:5}  {:6}  {:12}  {:13}  {theirs:9.1?}  {ours:6.1?}  {whole:12.1?}  {}, {} of {}  {name}",
            report.productions.len(),
            report.states.lr0,
            counts.shift_reduce,
            counts.reduce_reduce,
            listed.iter().filter(|conflict| conflict.example.is_some()).count(),
            listed.iter().filter(|conflict| conflict.ambiguity.is_some()).count(),
            listed.len(),
        );
    }
}
