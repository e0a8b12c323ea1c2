//! Any text is a language or an error that can be shown, and a language can be linted, and run on what follows a line `====`.
#![no_main]

use bigstep_derive::{DeriveError, Evaluator, lint};
use bigstep_semantics::Language;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (file, program) = text.split_once("\n====\n").unwrap_or((text, "1"));
    let language = match Language::parse(file) {
        Ok(language) => language,
        Err(error) => return drop(error.render("file", file, false)),
    };
    lint(&language).iter().for_each(|warning| drop(warning.render("file", file, false)));
    let mut terms = language.terms();
    language.rules().iter().for_each(|rule| drop(language.printer(&terms).text(rule.schema.conclusion)));
    if let Ok(goal) = language.goal(&mut terms, program, None) {
        let outcome = Evaluator::new(&language).with_fuel(200).derive(&mut terms, goal);
        assert!(!matches!(outcome, Err(DeriveError::Refused(_))));
    }
});
