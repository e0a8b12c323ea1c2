//! `bigstep denote`

use std::path::PathBuf;

use bigstep_harness::denotation::{MAX_APPROXIMATION, Table, Value, loops};
use bigstep_harness::reference::{Command, Memory, parse_memory};
use bigstep_semantics::{Language, Terms};

use crate::drawing::Page;
use crate::failure::{Answer, Failure};
use crate::format::{Destination, Format};
use crate::input::Text;
use crate::limits::Files;
use crate::terminal::tell;

const MAX_MEMORIES: usize = 1000;
const MAX_PROGRAM_BYTES: usize = 1 << 20;

/// Show a SIMP program's denotational meaning, and how a loop's approximations reach it
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep denote -e 'while x > 0 do x := x - 2 od' --vary x=0..4")]
pub struct Denote {
    /// A file with a SIMP command; `-` is standard input
    #[arg(required_unless_present = "expression", conflicts_with = "expression")]
    file: Option<PathBuf>,
    /// The command itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    /// A memory to start in; repeat it for more rows [default: {}]
    #[arg(short, long)]
    memory: Vec<String>,
    /// Give a variable each value of a range, ends included, in every memory
    #[arg(long, value_name = "NAME=LOW..HIGH", value_parser = range)]
    vary: Vec<(String, i64, i64)>,
    /// Go up to this approximation [default: until the table is settled, at most 6]
    #[arg(long, value_name = "N", value_parser = clap::builder::RangedU64ValueParser::<usize>::from(0..=MAX_APPROXIMATION as u64))]
    approximations: Option<usize>,
    /// Which loop to approximate, counting from 1 in the text [default: 1]
    #[arg(long = "loop", value_name = "N")]
    chosen_loop: Option<usize>,
    /// Give up on a cell after this many rounds of loops
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    fuel: u64,
    #[command(flatten)]
    destination: Destination,
    #[command(flatten)]
    page: Page,
    #[command(flatten)]
    files: Files,
}

fn range(text: &str) -> Result<(String, i64, i64), &'static str> {
    let parsed = text.split_once('=').and_then(|(name, ends)| {
        let (low, high) = ends.split_once("..")?;
        parse_memory(&format!("{{{name} -> 0}}")).filter(|memory| memory.contains_key(name.trim()))?;
        Some((name.trim().to_owned(), low.trim().parse().ok()?, high.trim().parse().ok()?))
    });
    parsed.filter(|(_, low, high)| low <= high).ok_or("expected a variable and a range, such as x=0..4")
}

impl Denote {
    pub fn run(self) -> Result<Answer, Failure> {
        let simp = Language::built_in("simp").expect("SIMP is built in");
        let mut terms = simp.terms();
        let source = Text::of(self.file.as_deref(), self.expression.as_deref(), self.files)?;
        let printed = reprinted(&simp, &mut terms, "C", &source)?;
        let program = Command::parse(&printed)
            .ok_or_else(|| Failure::new("this program has more than 1,000 tokens, which is the limit of `denote`"))?;
        let count = loops(&program).len();
        if let Some(number) = self.chosen_loop.filter(|number| !(1..=count).contains(number)) {
            return Err(Failure::new(format!("there is no loop {number}: this program has {count}")));
        }
        let place = self.chosen_loop.map_or(0, |number| number - 1);
        let table = Table::new(&program, &self.memories(&simp, &mut terms)?, place, self.approximations, self.fuel);

        let text = match (self.page.canvas(&self.destination, self.files)?, self.destination.format()?) {
            (Some(canvas), _) => {
                let mut document = canvas.document(&simp, "Denotation");
                if count > 0 && !(place == 0 && matches!(program, Command::While(..))) {
                    let number = place + 1;
                    document.paragraph(&format!(
                        "Each column is the whole program, where loop {number} means what the heading says."
                    ));
                }
                document.table(table.lines(&simp, &mut terms));
                canvas.draw(&document, &mut terms)?
            }
            (_, Format::Result) => table.rows.iter().map(|row| format!("{}\n", row.meaning)).collect(),
            (_, Format::Json) => table.to_json(&printed),
            _ => {
                let failure = Failure::new("a table of meanings cannot be written in this format");
                return Err(failure.with_hint("use tree, result, json, html, svg, latex or typst"));
            }
        };
        self.destination.write(&text)?;
        if table.rows.iter().any(|row| row.meaning == Value::Unknown) {
            tell(
                "out of fuel: `?` marks a value that was not found\n  = hint: it may be ⊥; if it is not, raise --fuel",
            );
            return Ok(Answer::No);
        }
        Ok(Answer::Yes)
    }

    fn memories(&self, simp: &Language, terms: &mut Terms) -> Result<Vec<Memory>, Failure> {
        let mut memories = Vec::new();
        for text in &self.memory {
            let printed = reprinted(simp, terms, "m", &Text { name: "-m".into(), text: text.clone() })?;
            memories.push(parse_memory(&printed).ok_or_else(|| Failure::new("`denote` cannot read this memory"))?);
        }
        memories.extend(self.memory.is_empty().then(Memory::new));
        for (name, low, high) in &self.vary {
            let varied = memories.iter().flat_map(|memory| {
                (*low..=*high).map(|value| memory.clone().into_iter().chain([(name.clone(), value.into())]).collect())
            });
            memories = varied.take(MAX_MEMORIES + 1).collect();
        }
        if memories.len() > MAX_MEMORIES {
            return Err(Failure::new(format!("a table may have at most {MAX_MEMORIES} memories")));
        }
        Ok(memories)
    }
}

/// `source` as bigstep prints it, which is what the reference parser reads.
fn reprinted(simp: &Language, terms: &mut Terms, sort: &str, source: &Text) -> Result<String, Failure> {
    let sort = simp.syntax().sort_named(sort).expect("SIMP has this sort");
    let term = simp.parser().term(terms, sort, &source.text).map_err(|error| source.error(&error))?;
    let mut text = String::new();
    let is_whole = simp.printer(terms).write(term, &mut text, MAX_PROGRAM_BYTES);
    is_whole.then_some(text).ok_or_else(|| Failure::new(format!("{} is larger than 1 MiB", source.name)))
}
