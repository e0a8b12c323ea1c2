//! A report, as blocks.

use bigstep_grammar::{Conflict, LrMethod, LrView, RecursionKind, Report};

use super::blocks::{Block, Shape};
use super::{Choice, Part};
use crate::text::counted;

/// Past this many, conflicts are one row each and not a paragraph with trees.
const MAX_EXPLAINED: usize = 10;

pub(super) fn blocks<'t>(report: &'t Report, choice: &Choice) -> Vec<Block<'t>> {
    let numbered = report.productions.iter().zip(1..).map(|(production, number)| format!("{number:>3}  {production}"));
    let mut out = vec![Block::Lines(numbered.collect())];
    out.push(Block::Lines(vec![
        format!("Terminals: {}", report.terminals.join(" ")),
        format!("Start: {}", report.start.join(" ")),
    ]));
    out.extend(report.notes.iter().map(|note| Block::Remark("note", note.clone())));
    out.extend(defects(report).into_iter().map(|defect| Block::Remark("warning", defect)));
    out.push(Block::Section { title: "Classes".to_owned(), open: true, body: classes(report) });
    choice.section(&mut out, Part::Sets, "FIRST and FOLLOW", || sets(report));
    choice.section(&mut out, Part::Ll1, "Recursive descent", || descent(report));
    if !report.lalr1_conflicts.is_empty() {
        choice.section(&mut out, Part::Conflicts, "LALR(1) conflicts", || conflicts(&report.lalr1_conflicts));
    }
    for view in &report.automata {
        let title = format!("{} automaton and table", view.method.name());
        choice.section(&mut out, Part::Automaton(view.method), &title, || automaton(report, view));
    }
    out.extend(report.left_out.iter().map(|text| Block::Remark("left out", text.clone())));
    out
}

fn quoted(names: &[String]) -> String {
    names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn defects(report: &Report) -> Vec<String> {
    let all = [
        (&report.unproductive, "derives no string", "derive no string"),
        (&report.unreachable, "takes part in no sentence", "take part in no sentence"),
        (&report.cyclic, "can derive just itself", "can each derive just itself"),
    ];
    let present = all.into_iter().filter(|defect| !defect.0.is_empty());
    present
        .map(|(names, one, several)| format!("{} {}.", quoted(names), if names.len() == 1 { one } else { several }))
        .collect()
}

fn classes<'t>(report: &Report) -> Vec<Block<'t>> {
    let (classes, states) = (&report.classes, &report.states);
    let word = |holds: Option<bool>| holds.map_or("unknown", |holds| if holds { "yes" } else { "no" }).to_owned();
    let holds = [classes.ll1, classes.lr0, classes.slr1, classes.lalr1].map(Some).into_iter().chain([classes.lr1]);
    let sizes = [String::new()].into_iter().chain([states.lr0; 3].map(|count| count.to_string()));
    let rows = [
        ["Is it?".to_owned()].into_iter().chain(holds.map(word)).collect(),
        ["States".to_owned()]
            .into_iter()
            .chain(sizes)
            .chain([states.lr1.map_or("too many".to_owned(), |n| n.to_string())])
            .collect(),
    ];
    let header = ["", "LL(1)"].into_iter().chain(LrMethod::ALL.iter().map(|method| method.name()));
    let mut text = format!(
        "LALR(1) conflicts: {} shift/reduce, {} reduce/reduce.",
        report.conflicts.shift_reduce, report.conflicts.reduce_reduce
    );
    if report.settled_by_precedence > 0 {
        text += &format!(
            " Precedence settles {} more; the classes are the grammar's without it.",
            report.settled_by_precedence
        );
    }
    vec![Block::table(Shape::Plain, header, rows), Block::Paragraph(text)]
}

fn sets<'t>(report: &Report) -> Vec<Block<'t>> {
    let row = |name: &String| {
        let nullable = if report.nullable.contains(name) { "yes" } else { "no" };
        vec![name.clone(), nullable.to_owned(), report.first[name].join(" "), report.follow[name].join(" ")]
    };
    vec![Block::table(Shape::Plain, ["", "Nullable", "FIRST", "FOLLOW"], report.nonterminals.iter().map(row))]
}

fn columns(report: &Report) -> impl Iterator<Item = &str> + Clone {
    report.terminals.iter().map(String::as_str).chain(["$"])
}

fn descent<'t>(report: &Report) -> Vec<Block<'t>> {
    let mut out = Vec::new();
    if report.left_recursion.is_empty() {
        out.push(Block::Paragraph("No nonterminal is left-recursive.".to_owned()));
    } else {
        let rows = report.left_recursion.iter().map(|recursion| {
            let kind = match recursion.kind {
                RecursionKind::Direct => "direct",
                RecursionKind::Indirect => "indirect",
                RecursionKind::Hidden => "hidden by ε",
            };
            vec![recursion.nonterminal.clone(), kind.to_owned(), recursion.productions.join("  then  ")]
        });
        out.push(Block::table(Shape::Plain, ["Left-recursive", "Kind", "Through"], rows));
    }
    if report.not_pairwise_disjoint.is_empty() {
        out.push(Block::Paragraph("Every nonterminal passes the pairwise-disjointness test.".to_owned()));
    } else {
        let rows = report.not_pairwise_disjoint.iter();
        let rows = rows.map(|o| vec![o.nonterminal.clone(), o.productions.join("  and  "), o.shared.join(" ")]);
        out.push(Block::table(Shape::Plain, ["Not pairwise disjoint", "Productions", "In both FIRST sets"], rows));
    }
    if let Some(table) = &report.ll1_table {
        let row = |name: &String| {
            let numbers = |token| table[name].get(token).into_iter().flatten().map(usize::to_string);
            [name.clone()]
                .into_iter()
                .chain(columns(report).map(|token| Vec::from_iter(numbers(token)).join("/")))
                .collect()
        };
        out.push(Block::table(
            Shape::Grid,
            ["LL(1) table"].into_iter().chain(columns(report)),
            report.nonterminals.iter().map(row),
        ));
    }
    if !report.ll1_conflicts.is_empty() {
        let rows = report.ll1_conflicts.iter().map(|conflict| {
            let more = if conflict.productions.len() > 3 { "  or  …" } else { "" };
            let productions = conflict.productions[..conflict.productions.len().min(3)].join("  or  ") + more;
            let example = conflict.example.clone().unwrap_or_else(|| "no input".to_owned());
            vec![conflict.nonterminal.clone(), conflict.terminal.clone(), productions, example]
        });
        out.push(Block::table(Shape::Plain, ["LL(1) conflict", "On", "Between", "Reached by"], rows));
    }
    out
}

fn conflicts(all: &[Conflict]) -> Vec<Block<'_>> {
    let mut out = Vec::new();
    let (explained, others) = all.split_at(all.len().min(MAX_EXPLAINED));
    for conflict in explained {
        let Conflict { state, terminal, kind, .. } = conflict;
        out.push(Block::Paragraph(format!("State {state} has a {kind} conflict on `{terminal}`:")));
        let mut lines: Vec<String> = conflict.items.iter().map(|item| format!("  {item}")).collect();
        lines.push(format!("Stack: {} ●", conflict.stack.join(" ")));
        lines.push(format!("Input: {}", conflict.example.as_ref().map_or("none was found", |example| &example.dotted)));
        out.push(Block::Lines(lines));
        match (&conflict.ambiguity, conflict.ambiguous) {
            (Some(two), _) => {
                out.push(Block::Paragraph(format!("The grammar is ambiguous here: `{}` has two trees.", two.text)));
                out.push(Block::Trees(conflict.tree_actions.iter().cloned().zip(&two.trees).collect()));
            }
            (None, Some(_)) => {
                out.push(Block::Paragraph("This is no ambiguity: only one choice ever leads to a sentence.".to_owned()))
            }
            (None, None) => out.push(Block::Paragraph("No two trees were found within the bound.".to_owned())),
        }
    }
    if !others.is_empty() {
        out.push(Block::Paragraph(format!("{}; JSON has their trees.", counted(others.len() as u64, "more conflict"))));
        out.push(conflict_table(others, true));
    }
    out
}

fn conflict_table<'t>(conflicts: &[Conflict], with_trees: bool) -> Block<'t> {
    let row = |conflict: &Conflict| {
        let example = conflict.example.as_ref().map_or("none found".to_owned(), |example| example.dotted.clone());
        let two = conflict.ambiguity.as_ref().map(|two| two.text.clone());
        let two = two.unwrap_or_else(|| if conflict.ambiguous.is_some() { "none" } else { "none found" }.to_owned());
        let cells = [conflict.state.to_string(), conflict.terminal.clone(), conflict.actions.join("  or  "), example];
        cells.into_iter().chain(with_trees.then_some(two)).collect()
    };
    let header = ["Conflict in", "On", "Between", "Reached by"].into_iter().chain(with_trees.then_some("Two trees"));
    Block::table(Shape::Plain, header, conflicts.iter().map(row))
}

fn automaton<'t>(report: &Report, view: &'t LrView) -> Vec<Block<'t>> {
    let rows = view.states.iter().map(|state| {
        let actions = columns(report).map(|token| state.actions.get(token).map_or(String::new(), |all| all.join("/")));
        let gotos =
            report.nonterminals.iter().map(|name| state.gotos.get(name).map_or(String::new(), usize::to_string));
        [state.number.to_string()].into_iter().chain(actions).chain(gotos).collect()
    });
    let header = ["State"].into_iter().chain(columns(report)).chain(report.nonterminals.iter().map(String::as_str));
    let mut out = vec![Block::States(view), Block::table(Shape::Grid, header, rows)];
    if view.method != LrMethod::Lalr1 && !view.conflicts.is_empty() {
        out.push(conflict_table(&view.conflicts, false));
    }
    out
}
