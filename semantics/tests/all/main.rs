//! Tests of language files, parsing, printing and terms.

mod files;
mod maps;
mod parsing;

use bigstep_semantics::{Diagnostic, Language};

/// `text`, read as a term of the sort with this metavariable and printed again.
fn reprint(language: &Language, sort: &str, text: &str) -> Result<String, Diagnostic> {
    let mut terms = language.terms();
    let sort = language.syntax().sort_named(sort).unwrap();
    let term = language.parser().term(&mut terms, sort, text)?;
    let printed = language.printer(&terms).text(term);
    assert_eq!(language.parser().term(&mut terms, sort, &printed), Ok(term), "{printed}");
    Ok(printed)
}

/// A language with this syntax and one judgment about `e`.
fn grammar(syntax: &str) -> Language {
    Language::parse(&format!("language test\n{syntax}\njudgment e ok\n")).unwrap()
}
mod styles;
