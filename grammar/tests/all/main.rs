//! Tests of the grammar workbench, through its public interface.

mod generated;
mod judging;
mod known_answers;
mod ocamlyacc;
mod oracle;
mod parsing;
mod properties;
mod random;
mod reading;
mod transforming;

use bigstep_grammar::*;

fn read(text: &str) -> GrammarFile {
    GrammarFile::read(text, &ReadOptions::default()).unwrap_or_else(|e| panic!("{e:?} in\n{text}"))
}

fn report(text: &str) -> Report {
    Report::new(&read(text), &ReportOptions::default()).unwrap()
}

fn parse(grammar: &str, input: &str) -> Parse {
    Parse::new(&read(grammar), input, &ParseOptions::default()).unwrap()
}

fn up_to(max_length: usize) -> Bounds {
    let mut bounds = Bounds::default();
    bounds.max_length = max_length;
    bounds
}

fn compare(first: &GrammarFile, second: &GrammarFile, max_length: usize) -> Comparison {
    Comparison::search([first, second], ["A", "B"], &up_to(max_length))
}

fn transform(text: &str, wanted: &[Transformation]) -> Transformed {
    Transformed::new(&read(text), wanted).unwrap()
}
