//! The languages that the tests use.

use bigstep_semantics::Language;

pub fn simp() -> Language {
    Language::built_in("simp").unwrap()
}

pub fn miniml() -> Language {
    Language::parse(include_str!("../../../examples/miniml.lang")).unwrap()
}
