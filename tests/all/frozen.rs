//! Files as a release stored them, which every later release must open. They are never edited.

use crate::support::bigstep;

fn check(language: &str, file: &str) -> (u64, String) {
    let printed = bigstep(&["check", "--json", "-l", language, &format!("tests/frozen/{file}")]).exits(0);
    let report: serde_json::Value = serde_json::from_str(&printed).unwrap();
    (report["judgments"].as_u64().unwrap(), report["conclusion"].as_str().unwrap().to_owned())
}

#[test]
fn derivations_and_language_files_of_version_1_open() {
    for language in ["simp", "tests/frozen/language-1.lang"] {
        for file in ["derivation-1.drv", "derivation-1.json", "derivation-1.ron"] {
            assert_eq!(check(language, file), (6, "(let x = 5 in x := x + 3, {x -> 17}) ⇓ {x -> 17}".into()));
        }
        assert_eq!(check(language, "abbreviations-1.json"), (2, "(y := x, {x -> 1}) ⇓ {x -> 1, y -> 1}".into()));
    }
}

#[test]
fn traces_of_version_1_open() {
    for file in ["trace-1.json", "trace-1.ron"] {
        assert!(check("simp-steps", file).1.ends_with("{x -> 3}"));
    }
}
