//! `bigstep grammar`

mod arguments;

use std::path::PathBuf;

use bigstep_grammar::{
    Ambiguity, Comparison, GrammarError, LrMethod, Parse, ParseOptions, ParserLanguage, Report, Transformation,
    Transformed, generate_parser,
};
use bigstep_reports::grammar::{Finding, Format, Part};
use bigstep_semantics::{Synthesizer, printable};

use crate::failure::{Answer, Failure};
use crate::input::Text;
use crate::output::write_to;
use crate::terminal::tell;
use arguments::{Output, Reading, Search, failure};

/// Analyse, parse by, compare and transform context-free grammars
#[derive(clap::Args)]
#[command(after_help = "A grammar is a file in BNF, EBNF or arrow notation, an ocamlyacc file, a language file,\n\
    the name of a built-in language, or `-` for standard input.\n\n\
    Example:\n  echo 'E -> n | E + E' | bigstep grammar ambiguity -")]
pub struct Grammar {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Report(ReportCommand),
    Parse(ParseCommand),
    Ambiguity(AmbiguityCommand),
    Compare(CompareCommand),
    Transform(TransformCommand),
}

impl Grammar {
    pub fn run(self) -> Result<Answer, Failure> {
        match self.action {
            Action::Report(command) => command.run(),
            Action::Parse(command) => command.run(),
            Action::Ambiguity(command) => command.run(),
            Action::Compare(command) => command.run(),
            Action::Transform(command) => command.run(),
        }
    }
}

fn answer(yes: bool) -> Result<Answer, Failure> {
    Ok(if yes { Answer::Yes } else { Answer::No })
}

/// Show FIRST and FOLLOW, left recursion, the LL and LR tables, and each conflict with an example
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep grammar report sums.bnf --show slr1,conflicts")]
struct ReportCommand {
    /// The grammar
    file: PathBuf,
    /// The parts to show, however large [default: sets,ll1,conflicts,lalr1, where small]
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    show: Vec<ReportPart>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum ReportPart {
    Sets,
    Ll1,
    Conflicts,
    Lr0,
    Slr1,
    Lalr1,
    Lr1,
    All,
}

/// The parts that were named. `parts` is in the order of `P`, whose last value means all.
fn chosen<P: clap::ValueEnum + PartialEq>(named: &[P], parts: &[Part]) -> Option<Vec<Part>> {
    let all = P::value_variants().last().is_some_and(|all| named.contains(all));
    let wanted = P::value_variants().iter().zip(parts).filter(|(name, _)| all || named.contains(name));
    (!named.is_empty()).then(|| wanted.map(|(_, &part)| part).collect())
}

impl ReportCommand {
    fn run(self) -> Result<Answer, Failure> {
        let format = self.output.format()?;
        let (file, text) = self.reading.load(&self.file)?;
        let automata = LrMethod::ALL.iter().copied().map(Part::Automaton);
        let parts: Vec<Part> = [Part::Sets, Part::Ll1, Part::Conflicts].into_iter().chain(automata).collect();
        let options = self.output.options(&text.name, chosen(&self.show, &parts));
        let mut wanted = options.for_report(format);
        wanted.bounds = self.search.bounds();
        let report = Report::new(&file, &wanted).map_err(|error| failure(error, &text))?;
        if format == Format::Dot && report.automata.is_empty() {
            return Err(Failure::new("there is no automaton to draw").with_hint(report.left_out.join(" ")));
        }
        self.output.write(Finding::Report(&report), &options)?;
        answer(true)
    }
}

/// Parse an input: its trees, derivations and traces, or where it goes wrong
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep grammar parse sums.bnf -e '(0 + 1) + 0' --show shift-reduce")]
struct ParseCommand {
    /// The grammar
    file: PathBuf,
    /// A file with the input; `-` is standard input
    #[arg(required_unless_present = "expression", conflicts_with = "expression")]
    input: Option<PathBuf>,
    /// The input itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The parts to show [default: trees,abstract]
    #[arg(long, value_name = "PARTS", value_delimiter = ',')]
    show: Vec<ParsePart>,
    /// How many trees to draw
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u16).range(..=1000))]
    trees: u16,
    /// The tree that the traces follow
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1000))]
    trace_tree: u16,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum ParsePart {
    Tokens,
    Trees,
    Abstract,
    Leftmost,
    Rightmost,
    ShiftReduce,
    Dotted,
    Descent,
    All,
}

impl ParseCommand {
    fn run(self) -> Result<Answer, Failure> {
        use Part::*;
        self.output.format()?;
        arguments::at_most_one_standard_input(&self.file, self.input.as_deref())?;
        let (file, text) = self.reading.load(&self.file)?;
        let input = match &self.input {
            Some(path) => {
                self.reading.files.read(path).map_err(|failure| failure.with_hint("-e gives the input itself"))?
            }
            None => Text { name: text.name.clone(), text: self.expression.unwrap_or_default() },
        };
        let synthesizer = Synthesizer::new(&file).map_err(|error| failure(error, &text))?;
        let mut wanted = ParseOptions::default();
        (wanted.trees, wanted.traced) = (self.trees.into(), usize::from(self.trace_tree) - 1);
        wanted.attributes = Some(&synthesizer);
        let parse = Parse::new(&file, &input.text, &wanted).map_err(|error| failure(error, &input))?;
        let parts = [Tokens, Trees, AbstractTrees, Leftmost, Rightmost, ShiftReduce, Dotted, Descent];
        self.output.write(Finding::Parse(&parse), &self.output.options(&input.name, chosen(&self.show, &parts)))?;
        answer(parse.accepted)
    }
}

/// Find a shortest string with two trees; exit with 1 if there is one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep grammar ambiguity sums.bnf")]
struct AmbiguityCommand {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    reading: Reading,
}

impl AmbiguityCommand {
    fn run(self) -> Result<Answer, Failure> {
        self.output.format()?;
        let (file, text) = self.reading.load(&self.file)?;
        let found = Ambiguity::search(&file, &self.search.bounds()).map_err(|error| failure(error, &text))?;
        self.output.write(Finding::Ambiguity(&found), &self.output.options(&text.name, None))?;
        answer(found.witness.is_none())
    }
}

/// Find a shortest string that only one of two grammars derives; exit with 1 if there is one
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep grammar compare given.bnf mine.bnf")]
struct CompareCommand {
    /// One grammar
    first: PathBuf,
    /// The other
    second: PathBuf,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    reading: Reading,
}

impl CompareCommand {
    fn run(self) -> Result<Answer, Failure> {
        self.output.format()?;
        arguments::at_most_one_standard_input(&self.first, Some(&self.second))?;
        let [(first, one), (second, other)] = self.reading.load_both([&self.first, &self.second])?;
        let found = Comparison::search([&first, &second], [&one.name, &other.name], &self.search.bounds());
        let options = self.output.options("Two grammars compared", None);
        self.output.write(Finding::Comparison(&found), &options)?;
        answer(found.witness.is_none())
    }
}

/// Rewrite a grammar for the same language, or write a recursive-descent parser for it
#[derive(clap::Args)]
#[command(
    group(clap::ArgGroup::new("what").required(true).multiple(true)),
    after_help = "Several rewritings are applied in the order above, and a parser is written last.\n\n\
    Example:\n  bigstep grammar transform sums.bnf --stratify -p 'right +'"
)]
struct TransformCommand {
    /// The grammar
    file: PathBuf,
    /// Build precedence and associativity into the rules
    #[arg(long, group = "what")]
    stratify: bool,
    /// Remove direct, indirect and hidden left recursion
    #[arg(long, group = "what")]
    remove_left_recursion: bool,
    /// Take common prefixes out of alternatives
    #[arg(long, group = "what")]
    left_factor: bool,
    /// Write a recursive-descent parser, not the grammar
    #[arg(long, value_name = "LANGUAGE", group = "what", conflicts_with_all = ["format", "json", "steps", "fragment"])]
    parser: Option<Target>,
    /// Show each step
    #[arg(long)]
    steps: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Target {
    Ocaml,
    Rust,
}

impl TransformCommand {
    fn run(self) -> Result<Answer, Failure> {
        let format = if self.parser.is_some() { Format::Text } else { self.output.format()? };
        let (file, text) = self.reading.load(&self.file)?;
        let failed = |error: GrammarError| failure(error, &text);
        let flags = [
            (self.stratify, Transformation::Stratify),
            (self.remove_left_recursion, Transformation::RemoveLeftRecursion),
            (self.left_factor, Transformation::LeftFactor),
        ];
        let wanted: Vec<Transformation> = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
        let result = Transformed::new(&file, &wanted).map_err(failed)?;
        if format == Format::Text {
            result.notes.iter().for_each(|note| tell(&format!("note: {}", printable(note))));
            result.warnings.iter().for_each(|warning| tell(&format!("warning: {}", printable(warning))));
        }
        if let Some(target) = self.parser {
            let language = match target {
                Target::Ocaml => ParserLanguage::OCaml,
                Target::Rust => ParserLanguage::Rust,
            };
            write_to(
                self.output.output.as_deref(),
                generate_parser(&result.file, language).map_err(failed)?.as_bytes(),
            )?;
        } else {
            let options = self.output.options(&text.name, self.steps.then(|| vec![Part::Steps]));
            self.output.write(Finding::Transformed(&result), &options)?;
        }
        answer(true)
    }
}
