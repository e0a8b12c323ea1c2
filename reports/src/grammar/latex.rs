//! Blocks as LaTeX. Symbols are in a fixed-width font, so the terminal's fitting serves here too.

use bigstep_grammar::Tree;
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::Options;
use super::blocks::{Block, Shape, Table, pad, states_table, stretches, wrap};
use super::tree::Layout;
use crate::Error;
use crate::output::latex::text::escape;
use crate::output::put;
use crate::text::clean;

/// Characters of `\small\ttfamily` in a document's line, and in the line of `article` as it comes.
const DOCUMENT_ROOM: usize = 96;
const FRAGMENT_ROOM: usize = 68;
/// Points for a character, and for a level of a tree.
const CELL: f32 = 5.2;
const LEVEL: f32 = 24.0;
/// A tree that would have to shrink below this to fit the page is set as an outline.
const LEAST_SCALE: f32 = 0.65;
const PAGE_HEIGHT: f32 = 500.0;

#[derive(Serialize)]
struct Variables {
    title: String,
    fragment: bool,
    body: String,
}

pub(super) fn write(blocks: &[Block], options: &Options) -> Result<String, Error> {
    let mut writer = Writer { room: if options.fragment { FRAGMENT_ROOM } else { DOCUMENT_ROOM }, out: String::new() };
    blocks.iter().for_each(|block| writer.block(block, "subsection"));
    let variables = Variables { title: escape(&clean(&options.title)), fragment: options.fragment, body: writer.out };
    super::fill(crate::Format::Latex, include_str!("../../templates/grammar.tex"), &variables)
}

/// For `\ttfamily`, where these characters have glyphs of the same width as the rest.
fn fixed(text: &str) -> String {
    let character = |c: char| match c {
        ' ' => r"\ ".to_owned(),
        '\u{fffd}' => "{?}".to_owned(),
        '●' => r"\bgcell{$\bullet$}".to_owned(),
        '\'' => r"\textquotesingle{}".to_owned(),
        // Braces keep ligatures apart, and a `[` or `*` from the `\\` before it.
        '<' | '>' | '-' | ',' | '[' | '*' | '|' | '!' | '?' => format!("{{{c}}}"),
        '{' | '}' | '\\' => format!("{{\\char{}}}", u32::from(c)),
        _ => match escape(c.encode_utf8(&mut [0; 4])) {
            // Mathematics and Cyrillic come from fonts of other widths.
            other if other.starts_with(['$', '{']) => format!("\\bgcell{{{other}}}"),
            own => own,
        },
    };
    clean(text).chars().map(character).collect()
}

fn prose(text: &str) -> String {
    let stretch = |(text, quoted): (&str, bool)| {
        if quoted { format!("\\texttt{{{}}}", fixed(text)) } else { escape(&clean(text)) }
    };
    stretches(text).map(stretch).collect()
}

struct Writer {
    room: usize,
    out: String,
}

impl Writer {
    fn block(&mut self, block: &Block, heading: &str) {
        match block {
            Block::Section { title, body, .. } => {
                put!(self.out, "\\{heading}*{{{}}}\n", escape(title));
                body.iter().for_each(|inner| self.block(inner, "subsubsection"));
            }
            Block::Paragraph(text) => put!(self.out, "{}\\par\n", prose(text)),
            Block::Remark(word, text) => put!(self.out, "\\textit{{{word}:}} {}\\par\n", prose(text)),
            Block::Lines(lines) => self.lines(lines),
            Block::Table(table) => self.table(table),
            Block::States(view) => self.table(&states_table(view)),
            Block::Trees(trees) => {
                trees.iter().for_each(|(caption, tree)| self.tree(caption, tree));
                self.out.push_str("\\par\n");
            }
        }
    }

    fn lines(&mut self, lines: &[String]) {
        self.out.push_str("\\par{\\small\\ttfamily\\smallskip\\parskip=0pt\n");
        let fit = |line: &String| if line.width() <= self.room { vec![line.clone()] } else { wrap(line, self.room, 6) };
        for line in lines.iter().flat_map(fit).collect::<Vec<_>>() {
            put!(self.out, "\\mbox{{{}}}\\par\n", fixed(&line));
        }
        self.out.push_str("}\n");
    }

    fn table(&mut self, table: &Table) {
        for fitted in table.fit(self.room) {
            let columns = "l".repeat(fitted.widths.len());
            put!(self.out, "{{\\small\\ttfamily\\tabcolsep=4.7pt\\begin{{longtable}}[l]{{@{{}}{columns}@{{}}}}\n");
            for (number, line) in fitted.lines.iter().enumerate() {
                let is_conflict = |column, cell: &str| {
                    table.shape == Shape::Grid && number >= fitted.header && column > 0 && cell.contains('/')
                };
                let cells = line.iter().enumerate().map(|(column, cell)| match is_conflict(column, cell) {
                    true => format!("\\underline{{{}}}", fixed(cell)),
                    // With a header of full width, the columns line up on the first run.
                    false if number == 0 => fixed(&pad(cell, fitted.widths[column])) + r"\null",
                    false => fixed(cell),
                });
                let end = if number + 1 == fitted.header { " \\hline\\endhead" } else { "" };
                put!(self.out, "{} \\\\{end}\n", cells.collect::<Vec<_>>().join(" & "));
            }
            self.out.push_str("\\end{longtable}}\n");
        }
    }

    fn tree(&mut self, caption: &str, tree: &Tree) {
        let layout = match Layout::new(tree) {
            Ok(layout) => layout,
            Err(why) => return put!(self.out, "\\par {}\\par\n", escape(&why)),
        };
        let across = 0.9 * self.room as f32 / layout.width as f32;
        let scale = across.min(PAGE_HEIGHT / (LEVEL * layout.height as f32)).min(1.0);
        if scale < LEAST_SCALE {
            return self.lines(&[vec![caption.to_owned()], layout.outline(self.room)].concat());
        }
        self.out.push_str("\\begin{tabular}[t]{@{}l@{}}\n");
        wrap(caption, self.room, 2).iter().for_each(|line| put!(self.out, "\\small\\ttfamily {}\\\\\n", fixed(line)));
        put!(
            self.out,
            "\\begin{{tikzpicture}}[x=1pt,y=-1pt,scale={scale:.2},transform shape,font=\\small\\ttfamily,inner sep=1pt]\n"
        );
        for (index, (placed, node)) in layout.nodes.iter().zip(&tree.nodes).enumerate().rev() {
            let (x, y) = (CELL * (placed.left as f32 + placed.label.width() as f32 / 2.0), LEVEL * placed.depth as f32);
            put!(self.out, "\\node (n{index}) at ({x:.1},{y}) {{\\strut {}}};", fixed(&placed.label));
            node.children.iter().for_each(|child| put!(self.out, " \\draw (n{index}.south) -- (n{child}.north);"));
            self.out.push('\n');
        }
        self.out.push_str("\\end{tikzpicture}\\end{tabular}\\hspace{3em}%\n");
    }
}
