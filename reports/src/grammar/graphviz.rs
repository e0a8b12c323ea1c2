//! Automata and trees as Graphviz.

use bigstep_grammar::{Report, Tree};

use super::blocks::Block;
use crate::output::put;
use crate::text::clean;

const FONT: &str = "fontname=\"monospace\"";

/// For a quoted label, in which Graphviz reads backslashes and entities.
fn escape(text: &str) -> String {
    clean(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

/// One graph for each automaton. A state with a conflict is red, and one that accepts has two borders.
pub(super) fn automata(report: &Report) -> String {
    let mut out = String::new();
    for view in &report.automata {
        put!(
            out,
            "digraph \"{}\" {{\n  rankdir=LR;\n  node [shape=box, {FONT}];\n  edge [{FONT}];\n",
            view.method.name()
        );
        for state in &view.states {
            put!(out, "  {0} [label=\"{0}\\n", state.number);
            for item in &state.items {
                let lookaheads = item.lookaheads.iter().map(|tokens| format!("   [{}]", tokens.join(" ")));
                let indent = if item.kernel { "" } else { "  " };
                put!(out, "{indent}{}{}\\l", escape(&item.item), escape(&lookaheads.collect::<String>()));
            }
            let clashes = view.conflicts.iter().any(|conflict| conflict.state == state.number);
            let accepts = state.actions.values().flatten().any(|action| action == "acc");
            put!(
                out,
                "\"{}{}];\n",
                if clashes { ", color=red, penwidth=2" } else { "" },
                if accepts { ", peripheries=2" } else { "" }
            );
            for (symbol, target) in &state.transitions {
                put!(out, "  {} -> {target} [label=\"{}\"];\n", state.number, escape(symbol));
            }
        }
        out.push_str("}\n");
    }
    out
}

/// One graph, with a cluster for each tree.
pub(super) fn trees(blocks: &[Block]) -> String {
    let mut out = format!("graph trees {{\n  ordering=out;\n  graph [{FONT}];\n  node [shape=plaintext, {FONT}];\n");
    for (number, (caption, tree)) in trees_in(blocks).into_iter().enumerate() {
        put!(out, "  subgraph cluster{number} {{\n    label=\"{}\";\n", escape(caption));
        for (index, node) in tree.nodes.iter().enumerate() {
            put!(out, "    t{number}n{index} [label=\"{}\"];\n", escape(&super::tree::label(node)));
            node.children.iter().for_each(|child| put!(out, "    t{number}n{index} -- t{number}n{child};\n"));
        }
        out.push_str("  }\n");
    }
    out + "}\n"
}

fn trees_in<'b>(blocks: &'b [Block]) -> Vec<(&'b str, &'b Tree)> {
    let inside = |block: &'b Block| match block {
        Block::Section { body, .. } => trees_in(body),
        Block::Trees(trees) => trees.iter().map(|(caption, tree)| (caption.as_str(), *tree)).collect(),
        _ => Vec::new(),
    };
    blocks.iter().flat_map(inside).collect()
}
