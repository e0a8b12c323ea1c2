//! Reading a language file.
//!
//! The file is cut into declarations, those of any file that it extends are put first, the
//! syntax is built from them, and then that syntax parses the rules.

mod declarations;
mod directives;
mod hints;
mod lists;
mod notation;
mod respelling;
mod rules;
mod sorts;
mod styles;
mod subsets;

use crate::syntax::tables::{MAX_STATES, Tables};
use crate::{Diagnostic, DiagnosticKind, Language, Span, Syntax, Terms, built_in_source, excerpt};
use declarations::{Declaration, Keyword};
pub use hints::GeneratorHint;
pub(crate) use styles::Styles;

const MAX_FILE_BYTES: usize = 1 << 20;
const MAX_EXTENDS: usize = 16;

/// A language file with the files that it extends appended, so that one kind of span serves all.
#[derive(Clone, Copy)]
struct Source<'a> {
    text: &'a str,
}

impl Source<'_> {
    fn span(self, part: &str) -> Span {
        Span::of(part, self.text)
    }

    fn error(self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(DiagnosticKind::Invalid, self.span(part), message)
    }
}

pub(crate) fn read(own_text: &str, find: &dyn Fn(&str) -> Option<String>) -> Result<Language, Diagnostic> {
    let mut text = own_text.to_owned();
    let mut files = vec![Span::new(0, text.len())];
    let mut extends = Span::default();
    let read_all = || loop {
        if text.len() > MAX_FILE_BYTES {
            return Err(Diagnostic::new(
                DiagnosticKind::Limit,
                Span::default(),
                "a language file may have at most 1 MiB",
            ));
        }
        let source = Source { text: &text };
        let cut = |file: &Span| declarations::cut(source, &text[file.start..file.end]);
        let last = cut(&files[files.len() - 1])?;
        let Some(base) = last.iter().find(|one| one.keyword == Keyword::Extends).map(|one| one.rest.trim_matches('"'))
        else {
            let mut layers = vec![last];
            files.iter().rev().skip(1).try_for_each(|file| cut(file).map(|layer| layers.push(layer)))?;
            styles::remove_judgments(&mut layers);
            return build(source, &layers);
        };
        if files.len() == 1 {
            extends = source.span(base);
        }
        if files.len() > MAX_EXTENDS {
            return Err(source.error(base, "these files extend one another in a circle"));
        }
        let base_text = built_in_source(base).map(str::to_owned).or_else(|| find(base)).ok_or_else(|| {
            source
                .error(base, format!("there is no language `{}` to extend", excerpt(base)))
                .with_hint("name a built-in language (`bigstep languages` lists them) or a file beside this one")
        })?;
        text.push('\n');
        files.push(Span::new(text.len(), text.len() + base_text.len()));
        text += &base_text;
    };
    let result = { read_all }();
    let in_own_text = |span: Span| if span.start > own_text.len() { extends } else { span };
    let mut language = result.map_err(|mut error| {
        if error.span.start > own_text.len() {
            let line = text[..error.span.start].rfind('\n').map_or(0, |at| at + 1);
            error.message = format!(
                "{} (in the extended language, at `{}`)",
                error.message,
                excerpt(text[line..].lines().next().unwrap_or("").trim())
            );
        }
        Diagnostic { span: in_own_text(error.span), ..error }
    })?;
    let declared = &mut language.syntax.declared;
    let rules = language.rules.iter_mut().chain(language.mistakes.iter_mut().map(|mistake| &mut mistake.rule));
    let sorts = declared.sorts.iter_mut().map(|sort| &mut sort.span);
    for span in rules
        .chain(&mut language.styles.guesses)
        .map(|rule| &mut rule.span)
        .chain(sorts)
        .chain(declared.constructors.iter_mut().map(|built| &mut built.span))
    {
        *span = in_own_text(*span);
    }
    Ok(language)
}

/// `layers` has each file's declarations, the innermost base first.
fn build(source: Source, layers: &[Vec<Declaration>]) -> Result<Language, Diagnostic> {
    let own = &layers[layers.len() - 1];
    let line = |keyword| own.iter().find(|one| one.keyword == keyword).map(|one| one.rest);
    let name = line(Keyword::Language).ok_or_else(|| {
        source
            .error(&source.text[..0], "the file does not name its language")
            .with_hint("start it with a line such as `language mylang`")
    })?;
    if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || "-_.+".contains(c)) {
        return Err(source.error(name, "a language's name is one word of letters, digits and dashes"));
    }
    let (declared, associative) = sorts::declare(source, layers)?;
    if declared.judgments.is_empty() {
        return Err(source
            .error(name, "this language has no judgment")
            .with_hint("declare one, such as `judgment E ⇓ N  given E`"));
    }
    let tables = Tables::new(&declared).map_err(|_| {
        Diagnostic::new(
            DiagnosticKind::Limit,
            source.span(name),
            format!("the grammar's parser would have more than {MAX_STATES} states"),
        )
    })?;
    let mut syntax = Syntax { declared, tables, logic: Default::default() };
    let mut terms = Terms::new(associative);
    syntax.logic.meanings = styles::meanings(source, &syntax, &mut terms, layers)?;
    let styles = styles::read(source, &syntax, &mut terms, layers)?;
    let (rules, mistakes) = rules::read(source, &syntax, &mut terms, layers)?;
    let hints = hints::read(source, &syntax, &mut terms, layers)?;
    let labels = rules::labels(&rules);
    let about = line(Keyword::About).unwrap_or_default().trim_matches('"').to_owned();
    Ok(Language { name: name.into(), about, syntax, rules, mistakes, hints, terms, labels, styles })
}
