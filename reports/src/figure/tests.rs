//! Fitting loses nothing: a figure's names and parts expand to the derivation that it draws.

use std::collections::HashMap;

use bigstep_derive::{Derivation, Evaluator, StepId, side_conditions};
use bigstep_semantics::{Judgment, Language, Terms};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{Figure, compose};
use crate::layout::fit::fits;
use crate::layout::metrics::Metrics;
use crate::layout::page::Page;
use crate::layout::{Fitted, Role, Tree};
use crate::text::{Span, Style, plain};
use crate::{Format, Labels, Names, Notice, Options, Package};

/// `C1` and `σ1` are variables here, so that no name may take their place.
const MEMORY: &str = "{x -> 3, C1 -> 12345678901234567890123456789012345, running_total -> -7, σ1 -> 0}";

fn variable() -> impl Strategy<Value = String> {
    prop::sample::select(vec!["x", "C1", "running_total", "σ1"]).prop_map(String::from)
}

fn expression() -> BoxedStrategy<String> {
    let leaf = prop_oneof![variable(), (-9..100).prop_map(|number: i32| number.to_string())];
    let nested = |inner: BoxedStrategy<String>| {
        (inner.clone(), "[-+]", inner).prop_map(|(left, operator, right)| format!("({left} {operator} {right})"))
    };
    leaf.prop_recursive(3, 8, 2, nested).boxed()
}

fn program() -> impl Strategy<Value = String> {
    let assignment = (variable(), expression()).prop_map(|(name, value)| format!("{name} := {value}"));
    assignment.prop_recursive(4, 14, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(first, second)| format!("({first}); ({second})")),
            (expression(), inner.clone(), inner.clone())
                .prop_map(|(value, yes, no)| format!("if {value} < 5 then {yes} else {no} fi")),
            (variable(), expression(), inner.clone())
                .prop_map(|(name, value, body)| format!("let {name} = {value} in ({body})")),
            (0..3, inner)
                .prop_map(|(rounds, body)| format!("let i = {rounds} in while i > 0 do ({body}); i := i - 1 od")),
        ]
    })
}

fn settings() -> impl Strategy<Value = (Format, Options)> {
    use prop::sample::select;
    let formats = select(vec![Format::Tree, Format::Html, Format::Svg, Format::Latex, Format::Typst]);
    let packages = select(vec![Package::Ebproof, Package::Bussproofs, Package::Mathpartir]);
    let names = select(vec![Names::Auto, Names::On, Names::Off]);
    let devices = (names, prop::bool::weighted(0.8), prop::bool::weighted(0.8));
    let room = (160.0..700f32, 240.0..700f32, any::<bool>());
    (formats, packages, devices, room).prop_map(|(format, package, (names, parts, stack), (width, height, left))| {
        let labels = if left { Labels::Left } else { Labels::Right };
        let (columns, width, height) = (width as usize / 4, Some(width), Some(height));
        (format, Options { package, names, parts, stack, columns, width, height, labels, ..Options::default() })
    })
}

/// Reads a figure as its reader would: from its lines, legends and part names alone.
struct Reader<'a> {
    language: &'a Language,
    terms: &'a mut Terms,
    derivation: &'a Derivation,
    figure: &'a Fitted,
    legend: HashMap<&'a str, &'a [Span]>,
    /// The parts in the order in which they are reached.
    reached: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn expand(&self, text: &[Span]) -> String {
        let expanded = |span: &Span| {
            let text = match span.style {
                Style::Name => match self.expand(self.legend[span.text.as_str()]) {
                    body if body.starts_with('{') || body.parse::<i128>().is_ok() => body,
                    body => format!("({body})"),
                },
                Style::Identifier if self.legend.contains_key(span.text.as_str()) => {
                    panic!("{} is captured", span.text)
                }
                _ => span.text.clone(),
            };
            format!("{}{text}", if span.space_before { " " } else { "" })
        };
        text.iter().map(expanded).collect()
    }

    fn expect(&mut self, tree: &'a Tree, id: StepId) {
        if let Role::Reference(part) = tree.node.role {
            assert_eq!(plain(&tree.lines().concat()), format!("D{part}"));
            self.reached.push(part);
            return self.expect(&self.figure.parts[part].tree, id);
        }
        let step = self.derivation.step(id);
        let text = self.expand(&tree.lines().concat());
        let read = self.language.parser().judgment(self.terms, &text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(Judgment::of(self.terms, read), step.judgment, "{text}");
        let above: Vec<_> = tree.premises().collect();
        if !tree.node.bar {
            assert!(matches!(above[..], [name] if matches!(name.node.role, Role::Reference(_))));
            return self.expect(above[0], id);
        }
        assert_eq!(plain(tree.node.label.as_ref().unwrap()), self.language.rule(step.rule.unwrap()).name);
        let (premises, conditions) = above.split_at(step.premises.len());
        premises.iter().zip(step.premises).for_each(|(tree, &premise)| self.expect(tree, premise));
        let expected = side_conditions(self.language, self.terms, self.derivation, id);
        let expected: Vec<_> = expected.into_iter().map(|term| self.language.printer(self.terms).text(term)).collect();
        let drawn: Vec<_> = conditions.iter().map(|tree| self.expand(&tree.lines().concat())).collect();
        assert_eq!(drawn, expected);
    }
}

#[test]
fn names_and_parts_expand_to_the_derivation() {
    let language = Language::built_in("simp").unwrap();
    let config = Config { cases: 250, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() };
    // How many figures had parts, names, stacked rows and wrapped lines.
    let seen = std::cell::Cell::new([0; 4]);
    let outcome = TestRunner::new(config).run(&(program(), settings()), |(program, (format, options))| {
        let mut terms = language.terms();
        let goal = language.goal(&mut terms, &program, Some(MEMORY)).unwrap();
        let checked = Evaluator::new(&language).derive(&mut terms, goal).unwrap().derived().unwrap();
        let page = Page::new(format, &options).unwrap();
        let mut notices = Vec::new();
        let figure =
            compose(&Figure::checked(&checked), &language, &mut terms, (format, &options, &page), &mut notices);

        let mut legend = HashMap::new();
        let (mut stacks, mut wraps) = (false, false);
        let metrics = Metrics::new(format, &options, &page, figure.font_size);
        for part in &figure.parts {
            for definition in &part.legend {
                assert!(legend.insert(definition.name[0].text.as_str(), &definition.body[..]).is_none());
            }
            part.tree.visit(&mut |tree| {
                let mut names = tree.node.text.iter().filter(|span| span.style == Style::Name);
                assert!(names.all(|name| legend.contains_key(name.text.as_str())), "a name is defined late");
                stacks |= tree.rows.len() > 1;
                wraps |= tree.lines().len() > 1;
            });
            assert!(fits(&part.tree, &metrics) || notices.contains(&Notice::DoesNotFit));
        }
        if format != Format::Tree && options.parts && options.stack && options.names != Names::Off {
            assert_eq!(notices, []);
        }
        assert!(options.names != Names::Off || legend.is_empty());
        let used = [figure.parts.len() > 1, !legend.is_empty(), stacks, wraps];
        assert!(options.stack || !stacks);
        seen.set(std::array::from_fn(|device| seen.get()[device] + usize::from(used[device])));

        let (terms, derivation, figure) = (&mut terms, &*checked, &figure);
        let mut reader = Reader { language: &language, terms, derivation, figure, legend, reached: Vec::new() };
        reader.expect(&figure.parts[0].tree, checked.root().unwrap());
        assert_eq!(reader.reached, (1..figure.parts.len()).collect::<Vec<_>>(), "parts follow in reading order");
        Ok(())
    });
    outcome.unwrap();
    assert!(seen.get().iter().all(|&count| count >= 25), "{seen:?}");
}
