//! A program that is read prints as itself, and the checker accepts what the evaluator builds for it.
#![no_main]

use std::sync::LazyLock;

use bigstep_derive::{DeriveError, Evaluator};
use bigstep_semantics::{BUILT_IN, Language};

static LANGUAGES: LazyLock<Vec<Language>> =
    LazyLock::new(|| BUILT_IN.iter().filter_map(|(name, _)| Language::built_in(name)).collect());
static EVALUATORS: LazyLock<Vec<Evaluator>> =
    LazyLock::new(|| LANGUAGES.iter().map(|language| Evaluator::new(language).with_fuel(200)).collect());

libfuzzer_sys::fuzz_target!(|text: &str| {
    for (language, evaluator) in LANGUAGES.iter().zip(EVALUATORS.iter()) {
        let mut terms = language.terms();
        let Ok(goal) = language.goal(&mut terms, text, None) else { continue };
        // With a hole for its input, a judgment may fit several forms.
        if !text.contains('?') {
            let printed = language.printer(&terms).text(goal);
            assert_eq!(language.parser().with_holes().judgment(&mut terms, &printed), Ok(goal), "{printed}");
        }
        assert!(!matches!(evaluator.derive(&mut terms, goal), Err(DeriveError::Refused(_))));
    }
});
