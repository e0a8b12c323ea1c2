//! What is probably wrong in a language that loads.

use bigstep_semantics::{
    Builtin, Constructor, Diagnostic, DiagnosticKind, Language, Pattern, Rule, Sort, Span, Syntax, View,
};

use crate::Evaluator;

/// At most this many pairs of overlapping rules are named.
const MAX_OVERLAPS: usize = 10;

/// Warnings about a language, in the order of its file, each with a place and a hint.
pub fn lint(language: &Language) -> Vec<Diagnostic> {
    let evaluator = Evaluator::new(language);
    let mut warnings = language.grammar_warnings();
    warnings.extend(evaluator.unrunnable_rules());
    warnings.extend(overlaps(language, &evaluator));
    warnings.extend(judgments_without_rules(language));
    warnings.extend(constructs_without_rules(language));
    warnings.extend(operators_without_meaning(language));
    warnings.extend(language.rules().iter().filter_map(|rule| foreign_substitution(language, rule)));
    warnings.iter_mut().for_each(|warning| warning.kind = DiagnosticKind::Warning);
    warnings.sort_by(|a, b| (a.span, &a.message).cmp(&(b.span, &b.message)));
    warnings.dedup();
    warnings
}

fn warning(span: Span, message: String, hint: impl Into<String>) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Warning, span, message).with_hint(hint)
}

fn overlaps(language: &Language, evaluator: &Evaluator) -> Vec<Diagnostic> {
    let terms = language.terms_of_rules();
    let pairs =
        evaluator.overlapping_rules().iter().map(|&(first, later)| (language.rule(first), language.rule(later)));
    let describe = |(first, later): (&Rule, &Rule)| {
        let goal = language.printer(terms).brief(later.schema.conclusion);
        let message = format!(
            "rules {} and {} may overlap: nothing in them keeps both from fitting one goal `{goal}`",
            first.name, later.name
        );
        let hint = format!(
            "tell them apart by a premise's result or a side condition; if the choice is meant, write `rule {}  may overlap`",
            later.name
        );
        warning(later.span, message, hint)
    };
    pairs.filter(|(first, later)| !first.may_overlap && !later.may_overlap).take(MAX_OVERLAPS).map(describe).collect()
}

fn rules_for(language: &Language, form: Constructor) -> impl Iterator<Item = &Rule> {
    language.rules().iter().filter(move |rule| rule.conclusion.form == form)
}

fn judgments_without_rules(language: &Language) -> impl Iterator<Item = Diagnostic> {
    let syntax = language.syntax();
    let unproved = syntax.judgments().iter().filter(|&&form| rules_for(language, form).next().is_none());
    unproved.map(|&form| {
        warning(
            syntax.constructor(form).span,
            format!("no rule concludes `{}`", syntax.form(form)),
            "write a rule for it",
        )
    })
}

/// A judgment whose rules go by the shape of one part should have a rule for each shape.
fn constructs_without_rules(language: &Language) -> Vec<Diagnostic> {
    let syntax = language.syntax();
    let mut warnings = Vec::new();
    for &form in syntax.judgments() {
        let info = syntax.constructor(form);
        for (slot, place) in info.slots.iter().enumerate().filter(|(_, place)| place.given || !info.has_modes()) {
            let takes_any = |rule: &Rule| matches!(rule.conclusion.parts[slot], Pattern::Variable(variable) if rule.variables[variable].sort == Some(place.sort));
            if rules_for(language, form).next().is_none() || rules_for(language, form).any(takes_any) {
                continue;
            }
            for construct in syntax.constructors().filter(|&construct| syntax.admits(place.sort, construct.head())) {
                if !language.rules().iter().any(|rule| deals_with(language, rule, construct, place.sort)) {
                    let message = format!("no rule is about `{}`", syntax.form(construct));
                    warnings.push(warning(
                        syntax.constructor(construct).span,
                        message,
                        "write a rule for it: without one, whatever uses it is stuck",
                    ));
                }
            }
        }
    }
    warnings
}

/// Whether the rule names `construct`, or has a metavariable for a part of `whole` that holds it, as values are.
fn deals_with(language: &Language, rule: &Rule, construct: Constructor, whole: Sort) -> bool {
    let (syntax, terms) = (language.syntax(), language.terms_of_rules());
    let roots: Vec<_> = rule.schema.premises.iter().copied().chain([rule.schema.conclusion]).collect();
    terms.subterms(&roots).into_iter().any(|term| match terms.view(term) {
        View::Node(named, _) => named == construct,
        View::Metavariable(_, sort) => syntax.admits(sort, construct.head()) && !has_all_of(syntax, sort, whole),
        _ => false,
    })
}

fn has_all_of(syntax: &Syntax, sort: Sort, other: Sort) -> bool {
    (0..syntax.head_count()).all(|head| syntax.admits(sort, head) || !syntax.admits(other, head))
}

fn operators_without_meaning(language: &Language) -> Vec<Diagnostic> {
    let (syntax, terms) = (language.syntax(), language.terms_of_rules());
    let conditions: Vec<_> =
        language.rules().iter().flat_map(|rule| &rule.schema.conditions).map(|condition| condition.term).collect();
    let applied = terms.subterms(&conditions).into_iter().filter_map(|term| match terms.view(term) {
        View::Call(Builtin::Apply, arguments) => syntax.sort_of(terms, arguments[1]),
        _ => None,
    });
    let operators =
        applied.flat_map(|sort| syntax.constructors().filter(move |operator| syntax.admits(sort, operator.head())));
    let describe = |operator| {
        let text = syntax.form(operator);
        let hint =
            format!("say which built-in it is, as in `means {text} +`, or make it a production with a rule of its own");
        warning(
            syntax.constructor(operator).span,
            format!("a side condition applies `{text}`, which has no meaning"),
            hint,
        )
    };
    operators.filter(|&operator| syntax.constructor(operator).meaning.is_none()).map(describe).collect()
}

/// `e[v/x]` makes an `e` only if every `v` is one. Otherwise it makes a look-alike that no rule fits.
fn foreign_substitution(language: &Language, rule: &Rule) -> Option<Diagnostic> {
    let (syntax, terms) = (language.syntax(), language.terms_of_rules());
    let conditions = rule.schema.conditions.iter().map(|condition| condition.term);
    let roots: Vec<_> =
        rule.schema.premises.iter().copied().chain([rule.schema.conclusion]).chain(conditions).collect();
    terms.subterms(&roots).into_iter().find_map(|term| {
        let View::Call(Builtin::Substitute, &[_, replacement, name]) = terms.view(term) else { return None };
        let (inner, names) = (syntax.sort_of(terms, replacement)?, syntax.sort_of(terms, name)?);
        let mut uses = syntax
            .sorts()
            .filter(|&sort| !syntax.sort(sort).alternatives().is_empty() && has_all_of(syntax, sort, names));
        let outer = uses
            .next()
            .filter(|&first| !has_all_of(syntax, first, inner) && !uses.any(|sort| has_all_of(syntax, sort, inner)))?;
        let [inner, outer] = [inner, outer].map(|sort| &syntax.sort(sort).names[0]);
        let message =
            format!("rule {} puts a `{inner}` for a variable in `{outer}`, but not every `{inner}` is one", rule.name);
        Some(warning(rule.span, message, format!("list `{inner}` among the alternatives of `{outer}`")))
    })
}
