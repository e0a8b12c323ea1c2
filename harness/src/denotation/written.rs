//! A table of meanings, drawn or as JSON.

use bigstep_reports::Line;
use bigstep_semantics::{Language, Terms};
use serde::Serialize;

use super::{Row, Table, Value};
use crate::reference::print_memory;

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
struct StoredTable<'a> {
    version: u32,
    program: &'a str,
    rows: Vec<StoredRow>,
}

#[derive(Serialize)]
struct StoredRow {
    memory: String,
    approximations: Vec<String>,
    meaning: String,
}

impl Table {
    /// The headings and rows, for [`Document::table`](bigstep_reports::Document::table). `simp` is the built-in language.
    pub fn lines(&self, simp: &Language, terms: &mut Terms) -> Vec<Vec<Line>> {
        let sort = simp.syntax().sort_named("m").expect("SIMP has memories");
        let mut cell = |value: &Value| {
            let text = value.to_string();
            match (value, simp.parser().term(terms, sort, &text)) {
                (_, Ok(memory)) => Line::new().term(memory),
                (Value::Bottom, _) => Line::new().symbol(&text),
                _ => Line::new().words(&text),
            }
        };
        let count = self.rows.first().map_or(0, |row| row.approximations.len());
        let approximations = (0..count).map(|n| match n {
            0 => Line::new().symbol("⊥"),
            1 => Line::new().formula("F(⊥)", r"F(\bot)"),
            _ => Line::new().formula(&format!("F{}(⊥)", superscript(n)), &format!(r"F^{{{n}}}(\bot)")),
        });
        let headings =
            [Line::new().words("memory")].into_iter().chain(approximations).chain([Line::new().words("meaning")]);
        let row = |row: &Row| {
            let start = Value::Memory(row.memory.clone());
            [&start].into_iter().chain(&row.approximations).chain([&row.meaning]).map(&mut cell).collect()
        };
        [headings.collect()].into_iter().chain(self.rows.iter().map(row)).collect()
    }

    /// The table as JSON, with the text of its program.
    pub fn to_json(&self, program: &str) -> String {
        let row = |row: &Row| StoredRow {
            memory: print_memory(&row.memory),
            approximations: row.approximations.iter().map(Value::to_string).collect(),
            meaning: row.meaning.to_string(),
        };
        let stored = StoredTable { version: FORMAT_VERSION, program, rows: self.rows.iter().map(row).collect() };
        serde_json::to_string_pretty(&stored).expect("strings always serialize") + "\n"
    }
}

fn superscript(number: usize) -> String {
    number.to_string().bytes().filter_map(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'))).collect()
}
