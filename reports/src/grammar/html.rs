//! Blocks as HTML, with trees as inline SVG. Each row of a trace has its number in `data-step`.

use bigstep_grammar::{LrView, Tree};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::Options;
use super::blocks::{Block, Shape, Table, stretches};
use super::tree::Layout;
use crate::Error;
use crate::output::{escape_markup, put};
use crate::text::clean;

/// The style sheet that a fragment needs.
pub const STYLE: &str = include_str!("../../assets/grammar.css");

/// Pixels for a character of the 15-pixel fixed-width font, and for a level of a tree.
const CELL: usize = 10;
const LEVEL: usize = 42;

#[derive(Serialize)]
struct Variables<'a> {
    title: String,
    fragment: bool,
    style: &'a str,
    body: String,
}

pub(super) fn write(blocks: &[Block], options: &Options) -> Result<String, Error> {
    let mut body = String::new();
    blocks.iter().for_each(|own| block(own, &mut body));
    let variables = Variables { title: clean(&options.title), fragment: options.fragment, style: STYLE, body };
    super::fill(crate::Format::Html, include_str!("../../templates/grammar.html"), &variables)
}

fn escape(text: &str) -> String {
    let mut out = String::new();
    escape_markup(&clean(text), &mut out);
    out
}

fn prose(text: &str) -> String {
    stretches(text)
        .map(|(text, quoted)| if quoted { format!("<code>{}</code>", escape(text)) } else { escape(text) })
        .collect()
}

fn block(own: &Block, out: &mut String) {
    match own {
        Block::Section { title, open, body } => {
            put!(out, "<details{}><summary>{}</summary>\n", if *open { " open" } else { "" }, escape(title));
            body.iter().for_each(|inner| block(inner, out));
            out.push_str("</details>\n");
        }
        Block::Paragraph(text) => put!(out, "<p>{}</p>\n", prose(text)),
        Block::Remark(word, text) => put!(out, "<p class=\"bg-remark\"><b>{word}:</b> {}</p>\n", prose(text)),
        Block::Lines(lines) => {
            put!(out, "<pre>{}</pre>\n", Vec::from_iter(lines.iter().map(|line| escape(line))).join("\n"))
        }
        Block::Table(own) => table(own, out),
        Block::States(view) => states(view, out),
        Block::Trees(trees) => {
            out.push_str("<div class=\"bg-row\">\n");
            for (caption, own) in trees {
                put!(
                    out,
                    "<figure tabindex=\"0\"><figcaption>{}</figcaption>{}</figure>\n",
                    escape(caption),
                    tree(own)
                );
            }
            out.push_str("</div>\n");
        }
    }
}

fn table(table: &Table, out: &mut String) {
    let class = if table.shape == Shape::Grid { " class=\"bg-grid\"" } else { "" };
    put!(out, "<div class=\"bg-scroll\" tabindex=\"0\"><table{class}>\n<thead><tr>");
    table.rows[0].iter().for_each(|cell| put!(out, "<th scope=\"col\">{}</th>", escape(cell)));
    out.push_str("</tr></thead>\n<tbody>\n");
    for (step, row) in table.rows.iter().enumerate().skip(1) {
        match table.shape {
            Shape::Trace => put!(out, "<tr data-step=\"{step}\">"),
            _ => out.push_str("<tr>"),
        }
        for (column, cell) in row.iter().enumerate() {
            match table.shape {
                Shape::Grid if column == 0 => put!(out, "<th scope=\"row\">{}</th>", escape(cell)),
                Shape::Grid if cell.contains('/') => put!(out, "<td class=\"bg-conflict\">{}</td>", escape(cell)),
                _ => put!(out, "<td>{}</td>", escape(cell)),
            }
        }
        out.push_str("</tr>\n");
    }
    out.push_str("</tbody></table></div>\n");
}

fn states(view: &LrView, out: &mut String) {
    out.push_str("<div class=\"bg-row\">\n");
    for state in &view.states {
        let clashes = view.conflicts.iter().any(|conflict| conflict.state == state.number);
        let (class, word) = if clashes { (" class=\"bg-clash\"", ": conflict") } else { ("", "") };
        put!(out, "<table data-state=\"{0}\"{class}><caption>State {0}{word}</caption>\n", state.number);
        for item in &state.items {
            put!(out, "<tr{}><td>{}</td>", if item.kernel { "" } else { " class=\"bg-closure\"" }, escape(&item.item));
            item.lookaheads.iter().for_each(|tokens| put!(out, "<td>{}</td>", escape(&tokens.join(" "))));
            put!(out, "<td>{}</td></tr>\n", item.next.map_or(String::new(), |next| format!("to&nbsp;{next}")));
        }
        out.push_str("</table>\n");
    }
    out.push_str("</div>\n");
}

fn tree(tree: &Tree) -> String {
    let layout = match Layout::new(tree) {
        Ok(layout) => layout,
        Err(why) => return format!("<p>{}</p>", escape(&why)),
    };
    let place = |index: usize| {
        let node = &layout.nodes[index];
        (CELL + CELL * node.left + CELL * node.label.width() / 2, 16 + LEVEL * node.depth)
    };
    let (width, height) = (CELL * (layout.width + 2), LEVEL * (layout.height - 1) + 24);
    let (mut edges, mut labels) = (String::new(), String::new());
    for (index, node) in tree.nodes.iter().enumerate() {
        let (x, y) = place(index);
        for (to_x, to_y) in node.children.iter().map(|&child| place(child)) {
            put!(edges, "M{x} {}L{to_x} {}", y + 6, to_y - 15);
        }
        let class = if node.token { " class=\"bg-token\"" } else { "" };
        put!(labels, "<text x=\"{x}\" y=\"{y}\"{class}>{}</text>", escape(&layout.nodes[index].label));
    }
    format!(
        "<svg width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"Tree of {}\"><path d=\"{edges}\"/>{labels}</svg>",
        escape(&tree.grouping)
    )
}
