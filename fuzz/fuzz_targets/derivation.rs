//! Any bytes get a verdict, and whatever is valid concludes what the evaluator derives.
#![no_main]

use std::sync::LazyLock;

use bigstep_derive::{CheckOptions, Evaluator, check_text};
use bigstep_semantics::{Language, decode};

static LANGUAGES: LazyLock<[Language; 3]> =
    LazyLock::new(|| ["simp", "simp-steps", "copl-evalml3"].map(|name| Language::built_in(name).unwrap()));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    for language in LANGUAGES.iter().filter(|language| language.name() == "simp" || text.contains(language.name())) {
        let mut terms = language.terms();
        let report = check_text(language, &mut terms, &text, &CheckOptions::default());
        drop(report.render(language, &terms, "file", &text, false));
        if let Some(root) =
            report.checked().and_then(|checked| checked.conclusion()).filter(|_| report.judgments < 10_000)
        {
            let goal = terms.node(root.form, root.parts);
            assert!(Evaluator::new(language).derive(&mut terms, goal).unwrap().derived().is_some());
        }
    }
});
