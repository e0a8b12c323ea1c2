//! The declarations for small steps and for program logics: `steps`, `logic` and `annotation`.

use rustc_hash::FxHashMap;

use super::Source;
use super::declarations::{Declaration, Keyword, split_at_word};
use super::directives::associative_operator;
use crate::transitions::{StepForm, Steps};
use crate::{
    Annotation, Constructor, Diagnostic, Item, Pattern, Rule, Sort, Syntax, Term, Terms, Token, View, excerpt,
};

/// What a language says beyond its syntax, rules and mistakes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Styles {
    pub steps: Option<Steps>,
    pub annotations: Vec<Annotation>,
    pub guesses: Vec<Rule>,
}

/// Carries out `remove judgments`: of the files that this one extends, only the syntax is kept.
pub(super) fn remove_judgments(layers: &mut [Vec<Declaration>]) {
    let is_it = |one: &Declaration| one.keyword == Keyword::Remove && matches!(one.rest, "judgments" | "judgements");
    let Some(last) = layers.iter().rposition(|layer| layer.iter().any(is_it)) else { return };
    layers[last].retain(|one| !is_it(one));
    for layer in &mut layers[..last] {
        use Keyword::{Guess, Mistake, Remove, Rule, Steps};
        layer.retain(|one| !matches!(one.keyword, Rule | Mistake | Guess | Remove | Steps));
        let judgments = layer.iter_mut().filter(|one| one.keyword == Keyword::Judgment);
        judgments.for_each(|one| one.keyword = Keyword::RemovedJudgment);
    }
}

struct Reader<'a> {
    source: Source<'a>,
    syntax: &'a Syntax,
    terms: &'a mut Terms,
}

fn lines<'a>(layers: &'a [Vec<Declaration>], keyword: Keyword) -> impl DoubleEndedIterator<Item = &'a str> {
    layers.iter().flatten().filter(move |one| one.keyword == keyword).map(|one| one.rest)
}

/// The meaning that the `logic` lines give to each construct.
pub(super) fn meanings(
    source: Source,
    syntax: &Syntax,
    terms: &mut Terms,
    layers: &[Vec<Declaration>],
) -> Result<FxHashMap<Constructor, Pattern>, Diagnostic> {
    let mut reader = Reader { source, syntax, terms };
    lines(layers, Keyword::Logic).map(|line| reader.meaning(line)).collect()
}

pub(super) fn read(
    source: Source,
    syntax: &Syntax,
    terms: &mut Terms,
    layers: &[Vec<Declaration>],
) -> Result<Styles, Diagnostic> {
    let guesses = super::rules::guesses(source, syntax, terms, layers)?;
    let mut reader = Reader { source, syntax, terms };
    let steps = lines(layers, Keyword::Steps).next_back().map(|line| reader.steps(line)).transpose()?;
    let annotations = lines(layers, Keyword::Annotation).map(|line| reader.annotation(line));
    Ok(Styles { steps, annotations: annotations.collect::<Result<_, _>>()?, guesses })
}

impl Reader<'_> {
    fn halves<'t>(&self, line: &'t str, word: &str, example: &str) -> Result<(&'t str, &'t str), Diagnostic> {
        split_at_word(line, word).filter(|(left, right)| !left.is_empty() && !right.is_empty()).ok_or_else(|| {
            self.source.error(line, "this line is not complete").with_hint(format!("write it like `{example}`"))
        })
    }

    /// A construct with a different metavariable for each of its parts.
    fn construct(&mut self, text: &str) -> Result<(Constructor, Vec<Term>), Diagnostic> {
        let readings = self.syntax.parser().for_rules().any_term(self.terms, text);
        let term = readings.map_err(|error| error.shifted(self.source.span(text).start))?[0];
        let is_new_metavariable = |parts: &[Term], slot: usize| {
            matches!(self.terms.view(parts[slot]), View::Metavariable(..)) && !parts[..slot].contains(&parts[slot])
        };
        match self.terms.view(term) {
            View::Node(constructor, parts) if (0..parts.len()).all(|slot| is_new_metavariable(parts, slot)) => {
                Ok((constructor, parts.to_vec()))
            }
            _ => Err(self
                .source
                .error(text, "this must be one construct, with a different metavariable for each part")
                .with_hint("copy its production, and tell its parts apart with primes")),
        }
    }

    fn slot_of(&self, parts: &[Term], metavariable: Term, text: &str) -> Result<usize, Diagnostic> {
        parts.iter().position(|&part| part == metavariable).ok_or_else(|| {
            let name = self.syntax.printer(self.terms).brief(metavariable);
            self.source.error(text, format!("the left side has no part `{name}`"))
        })
    }

    fn meaning(&mut self, line: &str) -> Result<(Constructor, Pattern), Diagnostic> {
        let (left, right) = self.halves(line, "as", "logic B --> B' as not B or B'")?;
        let (constructor, parts) = self.construct(left)?;
        let meaning = self.syntax.parser().for_rules().condition(self.terms, right);
        let meaning = meaning.map_err(|error| error.shifted(self.source.span(right).start))?;
        Ok((constructor, self.pattern(meaning, &parts, right)?))
    }

    /// Recursion follows the operators of a side condition, whose number is limited.
    fn pattern(&self, term: Term, parts: &[Term], text: &str) -> Result<Pattern, Diagnostic> {
        Ok(match self.terms.view(term) {
            View::Metavariable(..) => Pattern::Variable(self.slot_of(parts, term, text)?),
            View::Integer | View::Boolean(_) => Pattern::Constant(term),
            View::Call(builtin, arguments) => {
                let arguments = arguments.iter().map(|&argument| self.pattern(argument, parts, text));
                Pattern::Call(builtin, arguments.collect::<Result<_, _>>()?)
            }
            _ => return Err(self.source.error(text, "a meaning is made of the parts, numbers and built-in operators")),
        })
    }

    fn annotation(&mut self, line: &str) -> Result<Annotation, Diagnostic> {
        let (left, right) = self.halves(line, "of", "annotation while B invariant P do C od of while B do C od")?;
        let ((annotated, parts), (plain, plain_parts)) = (self.construct(left)?, self.construct(right)?);
        let kept = plain_parts.iter().map(|&part| self.slot_of(&parts, part, right)).collect::<Result<Vec<_>, _>>()?;
        let sort = |constructor, slot: usize| self.syntax.constructor(constructor).slots[slot].sort;
        let fits = |outer| !self.syntax.admits(outer, annotated.head()) || self.syntax.admits(outer, plain.head());
        let keeps_sorts = kept.iter().enumerate().all(|(slot, &from)| sort(plain, slot) == sort(annotated, from));
        if annotated == plain || !keeps_sorts || !self.syntax.sorts().all(fits) {
            return Err(self
                .source
                .error(line, "these must be two constructs of one sort, with parts of the same sorts"));
        }
        let advice = parts.into_iter().enumerate().filter(|(slot, _)| !kept.contains(slot)).collect();
        Ok(Annotation { annotated, plain, kept, advice })
    }

    fn steps(&mut self, line: &str) -> Result<Steps, Diagnostic> {
        let (syntax, source) = (self.syntax, self.source);
        let (line, operators) = split_at_word(line, "regroup").unwrap_or((line, ""));
        let regrouped =
            operators.split_whitespace().map(|text| Ok(associative_operator(source, &syntax.declared, text)?.0));
        let regrouped = regrouped.collect::<Result<_, Diagnostic>>()?;
        let (written, finals) = self.halves(line, "until", "steps → until (N, m) | m")?;
        let has = |form: Constructor, arrow: Token| {
            syntax.constructor(form).notations[0].items.iter().any(|&(item, _)| item == Item::Token(arrow))
        };
        let arrow = syntax.declared.token_spelled(written.trim_matches('"'));
        let arrow = arrow
            .filter(|&arrow| syntax.judgments().iter().any(|&form| has(form, arrow)))
            .ok_or_else(|| source.error(written, format!("no judgment has the token `{}`", excerpt(written))))?;
        let forms = syntax.judgments().iter().filter(|&&form| has(form, arrow));
        let forms = forms.map(|&form| self.step_form(form, written)).collect::<Result<Vec<_>, _>>()?;
        let mut sorts: Vec<Sort> =
            forms.iter().map(|one| syntax.constructor(one.form).slots[one.result].sort).collect();
        sorts.sort();
        sorts.dedup();
        let finals = finals.split(" | ").map(|text| {
            let shape = syntax.parser().for_rules().term_of(self.terms, &sorts, text);
            shape.map_err(|error| error.shifted(source.span(text).start))
        });
        let finals = finals.collect::<Result<_, _>>()?;
        Ok(Steps { arrow, forms, sorts, finals, regrouped })
    }

    fn step_form(&self, form: Constructor, at: &str) -> Result<StepForm, Diagnostic> {
        let syntax = self.syntax;
        let slots = &syntax.constructor(form).slots;
        let given: Vec<Sort> = slots.iter().filter(|slot| slot.given).map(|slot| slot.sort).collect();
        let result = slots.iter().position(|slot| !slot.given).filter(|_| given.len() + 1 == slots.len());
        let found = result.and_then(|result| {
            let sort = slots[result].sort;
            let is_tuple = |one: &Constructor| {
                syntax.admits(sort, one.head())
                    && syntax.constructor(*one).slots.iter().map(|slot| slot.sort).eq(given.iter().copied())
            };
            let tuple = match given[..] {
                [] => return None,
                [only] if syntax.sorts_overlap(only, sort) => None,
                _ => Some(syntax.constructors().find(is_tuple)?),
            };
            Some(StepForm { form, result, tuple })
        });
        found.ok_or_else(|| {
            let message = format!("`{}` must have one result, a configuration like its given side", syntax.form(form));
            self.source
                .error(at, message)
                .with_hint("declare `K ::= (C, m) | m` and `judgment (C, m) → K  given C, m`; the rules need no change")
        })
    }
}
