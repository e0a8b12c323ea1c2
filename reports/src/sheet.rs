//! A language's grammar, precedence and rules, as the blocks of a rule sheet.

use std::collections::BTreeMap;

use bigstep_grammar::{Associativity, Precedence, Production, Symbol};
use bigstep_semantics::{Alternative, Piece, Rule, Sort, SortKind, Syntax, Term};

use crate::layout::fit::fit;
use crate::layout::metrics::Metrics;
use crate::layout::{Block, Definition, Draft, Node, Role, Tree};
use crate::print::{Printer, span};
use crate::text::{Span, Style, Text, append, words};
use crate::{Labels, Options};

pub(crate) fn blocks(printer: &Printer, options: &Options, metrics: &Metrics) -> Vec<Block> {
    let (language, syntax) = (printer.language, printer.language.syntax());
    let productions = syntax.sorts().map(|sort| production(printer, sort)).collect();
    let mut blocks = vec![Block::Heading(words("Syntax", Style::Heading)), Block::Grammar(productions)];
    let levels = levels(syntax);
    if !levels.is_empty() {
        blocks.extend([Block::Heading(words("Precedence, loosest first", Style::Heading)), Block::Grammar(levels)]);
    }
    let mut section = |heading: Text, belongs: &dyn Fn(&Rule) -> bool| {
        let draw = |rule: &Rule| {
            let label = match options.labels {
                Labels::Off => None,
                _ => Some(vec![Span::new(&rule.name, Style::Label)]),
            };
            self::rule(printer, rule, label, metrics)
        };
        let rules: Vec<_> = language.rules().iter().filter(|rule| belongs(rule)).filter_map(draw).collect();
        if !rules.is_empty() {
            blocks.extend([Block::Heading(heading), Block::Rules(rules)]);
        }
    };
    for &form in syntax.judgments() {
        let mut heading = words("Rules for", Style::Heading);
        append(&mut heading, syntax.alternative_pieces(&Alternative::Construct(form)).iter().map(span).collect());
        section(heading, &|rule| rule.conclusion.form == form && !rule.is_check_only);
    }
    section(words("Also accepted when checking", Style::Heading), &|rule| rule.is_check_only);
    blocks
}

pub(crate) fn rule(printer: &Printer, rule: &Rule, label: Option<Text>, metrics: &Metrics) -> Option<Tree> {
    let mut draft = Draft::default();
    let premises = rule.schema.premises.iter().map(|&term| (Role::Judgment, term));
    let conditions = rule.schema.conditions.iter().map(|condition| (Role::Condition, condition.term));
    let above =
        premises.chain(conditions).map(|(role, term)| draft.push(Node::new(role, printer.line(term)), Vec::new()));
    let above = above.collect();
    let conclusion = Node::new(Role::Judgment, printer.line(rule.schema.conclusion));
    draft.push(Node { bar: true, label, ..conclusion }, above);
    let mut metrics = metrics.clone();
    (metrics.parts, metrics.stack) = (false, true);
    fit(&draft, &metrics).pop()
}

fn production(printer: &Printer, sort: Sort) -> Definition {
    let syntax = printer.language.syntax();
    let info = syntax.sort(sort);
    let metavariable = |name: &str| Span::new(name, Style::Metavariable);
    let stem = |sort| metavariable(&syntax.sort(sort).names[0]);
    let mut name = Text::new();
    for stem in &info.names {
        name.extend((!name.is_empty()).then(|| Span::symbol(",")));
        append(&mut name, vec![metavariable(stem)]);
    }
    let described = |what| ("∈", words(what, Style::Prose));
    let (sign, body) = match &info.kind {
        SortKind::Identifier { .. } => described("identifiers"),
        SortKind::Integer => described("integers"),
        SortKind::Natural => described("natural numbers"),
        SortKind::Boolean => ("::=", choice([Term::TRUE, Term::FALSE].map(|term| printer.line(term)))),
        SortKind::Map { key, value, arrow } => {
            let arrow = span(&syntax.token_piece(*arrow)).spaced();
            let entry = [Span::symbol("{"), stem(*key), arrow, stem(*value).spaced()];
            let rest = [Span::symbol(","), Span::symbol("…").spaced(), Span::symbol("}")];
            ("::=", entry.into_iter().chain(rest).collect())
        }
        _ => {
            let written = |alternative| syntax.alternative_pieces(alternative).iter().map(span).collect();
            ("::=", choice(info.alternatives().iter().map(written)))
        }
    };
    Definition { name, sign, body }
}

/// The constructs that compete for an operand, by their levels in the grammar that the parser is made from.
fn levels(syntax: &Syntax) -> Vec<Definition> {
    let grammar = syntax.grammar();
    let has_level = |symbol: &Symbol| symbol.terminal().is_none_or(|token| grammar.precedence(token).is_some());
    // With each level, whether one of its constructs has an operand at both ends, so that chains need a grouping.
    let mut levels: BTreeMap<Precedence, (Vec<Text>, bool)> = BTreeMap::new();
    for (_, production) in grammar.productions() {
        let ends = [production.rhs.first(), production.rhs.last()].map(|end| end == Some(&production.lhs.into()));
        // `Env, x = v` has the level of its `=` by accident: its comma has none, and it ends in another sort.
        let is_postfix = ends[0] && production.rhs.get(1).is_some_and(has_level);
        let Some(level) = production.precedence.filter(|_| ends[1] || is_postfix) else { continue };
        let Some(construct) = as_declared(syntax, production) else { continue };
        let (constructs, chains) = levels.entry(level).or_default();
        constructs.extend((!constructs.contains(&construct)).then_some(construct));
        *chains |= ends == [true; 2];
    }
    let line = |(number, (level, (constructs, chains))): (usize, (Precedence, (Vec<Text>, bool)))| {
        let grouping = match level.associativity {
            _ if !chains => "",
            Associativity::Left => "(grouped to the left)",
            Associativity::Right => "(grouped to the right)",
            Associativity::NonAssoc => "(not in chains)",
        };
        let mut body = choice(constructs);
        append(&mut body, words(grouping, Style::Prose));
        Definition { name: vec![Span::new(&number.to_string(), Style::Number)], sign: ":", body }
    };
    (1..).zip(levels).map(line).collect()
}

/// The alternative that `production` was made from, with its own operator in place of `op`.
fn as_declared(syntax: &Syntax, production: &Production) -> Option<Text> {
    let grammar = syntax.grammar();
    let written = |(piece, &symbol): (&Piece, &Symbol)| {
        let (name, own) = (grammar.name(symbol), span(piece));
        match (symbol, own.style) {
            (Symbol::Terminal(_), Style::Metavariable) => {
                let operator = syntax.tokens().find(|&token| syntax.token(token).text() == name)?;
                Some(Span { space_before: own.space_before, ..span(&syntax.token_piece(operator)) })
            }
            (_, Style::Metavariable) => (syntax.sort_named(&piece.text) == syntax.sort_named(name)).then_some(own),
            _ => (piece.text == name).then_some(own),
        }
    };
    let sort = syntax.sort_named(grammar.nonterminal_name(production.lhs))?;
    let alternatives = syntax.sort(sort).alternatives().iter().map(|one| syntax.alternative_pieces(one));
    let mut alike = alternatives.filter(|pieces| pieces.len() == production.rhs.len());
    alike.find_map(|pieces| pieces.iter().zip(&production.rhs).map(written).collect())
}

fn choice(alternatives: impl IntoIterator<Item = Text>) -> Text {
    let mut text = Text::new();
    for alternative in alternatives {
        let bar = || Span { latex: Some(r"\;\mid\;".to_owned()), ..Span::symbol("|").spaced() };
        text.extend((!text.is_empty()).then(bar));
        append(&mut text, alternative);
    }
    text
}
