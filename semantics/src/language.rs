//! A language: its syntax, rules and mistakes, read from one file.

use crate::{
    Constructor, Diagnostic, DiagnosticKind, Mistake, Parser, Printer, Rule, RuleId, Span, Syntax, Term, Terms, file,
};

/// The built-in languages: each name with its file. The first is the default.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("simp", include_str!("../languages/simp.lang")),
    ("simp-angle", include_str!("../languages/simp-angle.lang")),
    ("copl-evalml1", include_str!("../languages/copl-evalml1.lang")),
    ("copl-evalml3", include_str!("../languages/copl-evalml3.lang")),
    ("copl-evalml4", include_str!("../languages/copl-evalml4.lang")),
    ("copl-typingml4", include_str!("../languages/copl-typingml4.lang")),
    ("copl-while", include_str!("../languages/copl-while.lang")),
    ("simp-steps", include_str!("../languages/simp-steps.lang")),
    ("simp-hoare", include_str!("../languages/simp-hoare.lang")),
];

/// The file of the built-in language `name`.
pub fn built_in_source(name: &str) -> Option<&'static str> {
    BUILT_IN.iter().find(|(known, _)| *known == name).map(|&(_, source)| source)
}

/// Everything that a language file says.
#[derive(Clone, Debug)]
pub struct Language {
    pub(crate) name: String,
    pub(crate) about: String,
    pub(crate) syntax: Syntax,
    pub(crate) rules: Vec<Rule>,
    pub(crate) mistakes: Vec<Mistake>,
    pub(crate) hints: Vec<file::GeneratorHint>,
    pub(crate) terms: Terms,
    /// Each accepted label, without case or separators, with its rule.
    pub(crate) labels: Vec<(String, RuleId)>,
    pub(crate) styles: file::Styles,
}

/// `label` without case, spaces or dashes.
pub(crate) fn plain_label(label: &str) -> String {
    let is_separator = |c: char| crate::is_blank(c) || matches!(c, '-' | '_' | '\u{2010}'..='\u{2015}' | '−');
    crate::plain_name(label).chars().filter(|&c| !is_separator(c)).flat_map(char::to_lowercase).collect()
}

impl Language {
    /// Reads a language file, which may extend a built-in language. Errors point into `source`.
    pub fn parse(source: &str) -> Result<Language, Diagnostic> {
        Language::parse_with(source, &|_| None)
    }

    /// Like [`Language::parse`]; `find` gives the text of any other file that `extends` names.
    pub fn parse_with(source: &str, find: &dyn Fn(&str) -> Option<String>) -> Result<Language, Diagnostic> {
        file::read(source, find)
    }

    /// The built-in language `name`.
    pub fn built_in(name: &str) -> Option<Language> {
        built_in_source(name).map(|source| Language::parse(source).expect("built-in languages are tested"))
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its one-line description, which may be empty.
    pub fn about(&self) -> &str {
        &self.about
    }

    /// Its syntax.
    #[inline]
    pub fn syntax(&self) -> &Syntax {
        &self.syntax
    }

    /// Its rules, in the file's order.
    #[inline]
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// One of its rules.
    #[inline]
    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }

    /// The id of each rule.
    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The wrong rules that it knows.
    pub fn mistakes(&self) -> &[Mistake] {
        &self.mistakes
    }

    /// The shapes that its file asks program generators to favour.
    pub fn generator_hints(&self) -> &[file::GeneratorHint] {
        &self.hints
    }

    /// The same language, whose stores of terms have these limits.
    #[must_use]
    pub fn with_limits(mut self, limits: crate::TermLimits) -> Language {
        self.terms.set_limits(limits);
        self
    }

    /// A new store for this language's terms. It already holds those of the rules.
    pub fn terms(&self) -> Terms {
        self.terms.clone()
    }

    /// The store that holds the terms of its rules, for reading and printing them.
    pub fn terms_of_rules(&self) -> &Terms {
        &self.terms
    }

    /// Short for `self.syntax().parser()`.
    pub fn parser(&self) -> Parser<'_> {
        self.syntax.parser()
    }

    /// Short for `self.syntax().printer(terms)`.
    pub fn printer<'a>(&'a self, terms: &'a Terms) -> Printer<'a> {
        self.syntax.printer(terms)
    }

    /// The rules that `label` may mean: none if it is unknown, several for a family name.
    ///
    /// Case, `-`, `_`, spaces, a plural and the word "rule" make no difference.
    pub fn rules_labelled(&self, label: &str) -> Vec<RuleId> {
        let label = plain_label(label);
        let bare = label.strip_prefix("the").unwrap_or(&label);
        let bare = bare.strip_prefix("rule").or_else(|| bare.strip_suffix("rule")).unwrap_or(bare);
        let named = |label: &str| {
            self.labels.iter().filter(|(known, _)| known == label).map(|&(_, rule)| rule).collect::<Vec<_>>()
        };
        let readings = [Some(label.as_str()), Some(bare), bare.strip_suffix('s'), bare.strip_suffix("es")];
        readings.into_iter().flatten().map(named).find(|rules| !rules.is_empty()).unwrap_or_default()
    }

    /// Reads what `derive` is asked: a goal such as `(x + 1, {x -> 2}) ⇓ ?`, or a program.
    ///
    /// A program becomes the goal of the first judgment that takes one. `memory` is that
    /// judgment's other given part, which is empty by default.
    pub fn goal(&self, terms: &mut Terms, text: &str, memory: Option<&str>) -> Result<Term, GoalError> {
        let syntax = &self.syntax;
        if let Some(steps) = self.transitions().filter(|_| memory.is_none())
            && let Ok(configuration) = self.parser().term_of(terms, steps.sorts(), text)
            && let Some(goal) = steps.step(terms, configuration, Term::HOLE)
        {
            return Ok(goal);
        }
        let forms: Vec<(Constructor, usize)> =
            syntax.judgments().iter().filter_map(|&form| Some((form, self.program_slot(form)?))).collect();
        let sort_of = |&(form, slot): &(Constructor, usize)| syntax.constructor(form).slots[slot].sort;
        let sorts: Vec<_> = forms.iter().map(sort_of).collect();
        let as_program = if sorts.is_empty() { None } else { Some(self.parser().term_of(terms, &sorts, text)) };
        let program = match as_program {
            Some(Ok(program)) => program,
            as_program => {
                return match (self.parser().with_holes().judgment(terms, text), as_program) {
                    (Ok(_), _) if memory.is_some() => {
                        let message = "this is a whole goal, so it has its memory already";
                        let error = Diagnostic::new(DiagnosticKind::Invalid, Span::new(0, text.len()), message);
                        Err(GoalError::InText(error.with_hint("give the program alone, or no memory beside the goal")))
                    }
                    (Ok(goal), _) => Ok(goal),
                    (Err(as_goal), Some(Err(as_program))) if !is_further(&as_goal, &as_program) => {
                        Err(GoalError::InText(as_program))
                    }
                    (Err(as_goal), _) => Err(GoalError::InText(as_goal)),
                };
            }
        };
        let fits = forms.iter().find(|form| syntax.contains(sort_of(form), terms, program));
        let &(form, program_slot) = fits.unwrap_or(&forms[0]);
        let mut memory = memory;
        let mut parts = Vec::new();
        for (number, slot) in syntax.constructor(form).slots.iter().enumerate() {
            parts.push(match memory {
                _ if number == program_slot => program,
                _ if !slot.given => Term::HOLE,
                Some(text) => {
                    memory = None;
                    self.parser().term(terms, slot.sort, text).map_err(GoalError::InMemory)?
                }
                None => syntax.empty(slot.sort, terms).ok_or_else(|| {
                    let message = format!("`{}` also needs {}", syntax.form(form), syntax.sort(slot.sort).a_noun());
                    let error = Diagnostic::new(DiagnosticKind::Invalid, Span::new(0, text.len()), message);
                    GoalError::InText(error.with_hint("write the whole goal, with `?` for the result"))
                })?,
            });
        }
        if let Some(unused) = memory.filter(|unused| !matches!(unused.trim(), "" | "{}")) {
            let message = format!("`{}` takes no memory", syntax.form(form));
            return Err(GoalError::InMemory(Diagnostic::new(
                DiagnosticKind::Invalid,
                Span::new(0, unused.len()),
                message,
            )));
        }
        Ok(terms.node(form, &parts))
    }

    /// The part of a judgment that is its program: the first given one that is not a map or a list.
    pub fn program_slot(&self, form: Constructor) -> Option<usize> {
        let syntax = &self.syntax;
        let is_context = |sort| syntax.binding_sorts(sort).is_some() || syntax.empty_list(sort).is_some();
        syntax.constructor(form).slots.iter().position(|slot| slot.given && !is_context(slot.sort))
    }
}

/// Whether `one` got further than `other`. An error that is not about syntax got to the end.
fn is_further(one: &Diagnostic, other: &Diagnostic) -> bool {
    let reach = |error: &Diagnostic| {
        if matches!(error.kind, DiagnosticKind::Syntax | DiagnosticKind::UnexpectedEnd) {
            error.span.start
        } else {
            usize::MAX
        }
    };
    reach(one) > reach(other)
}

/// Why a goal could not be read, and which text the error points into.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GoalError {
    /// The program or goal.
    #[error(transparent)]
    InText(Diagnostic),
    /// The memory.
    #[error(transparent)]
    InMemory(Diagnostic),
}
