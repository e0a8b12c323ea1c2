//! Any bytes get a verdict, and whatever is valid concludes what the evaluator derives.
//! A text is read in SIMP, unless it names another built-in language.
#![no_main]

use std::sync::LazyLock;

use bigstep_derive::{CheckOptions, Evaluator, check_text};
use bigstep_semantics::{BUILT_IN, Language, decode};

static LANGUAGES: LazyLock<Vec<Language>> =
    LazyLock::new(|| BUILT_IN.iter().filter_map(|(name, _)| Language::built_in(name)).collect());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let language = LANGUAGES.iter().rfind(|language| text.contains(language.name())).unwrap_or(&LANGUAGES[0]);
    let mut terms = language.terms();
    let report = check_text(language, &mut terms, &text, &CheckOptions::default());
    drop(report.render(language, &terms, "file", &text, false));
    drop(report.next_step(language, &mut terms));
    let root = report.checked().and_then(|checked| checked.conclusion()).filter(|_| report.judgments < 10_000);
    if let Some(root) = root.filter(|root| language.syntax().constructor(root.form).has_modes()) {
        let goal = terms.node(root.form, root.parts);
        assert!(Evaluator::new(language).derive(&mut terms, goal).unwrap().derived().is_some());
    }
});
