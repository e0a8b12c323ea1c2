//! Writes one tree in each form that people type, with the small things varied at random.

use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

/// A step as text.
#[derive(Clone, Debug)]
pub struct Tree {
    pub judgment: String,
    pub label: String,
    pub conditions: Vec<String>,
    pub premises: Vec<Tree>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Indented,
    Tabs,
    Bullets,
    Dotted,
    Depths,
    LeavesFirst,
    Braces,
    BracesOnOneLine,
    BracesBrokenAnywhere,
    Drawn,
    Parts,
    Wrapped,
}

pub const FORMS: [Form; 12] = {
    use Form::*;
    [
        Indented,
        Tabs,
        Bullets,
        Dotted,
        Depths,
        LeavesFirst,
        Braces,
        BracesOnOneLine,
        BracesBrokenAnywhere,
        Drawn,
        Parts,
        Wrapped,
    ]
};

pub fn below(rng: &mut TestRng, bound: usize) -> usize {
    rng.next_u32() as usize % bound
}

pub fn pick<T: Copy>(rng: &mut TestRng, choices: &[T]) -> T {
    choices[below(rng, choices.len())]
}

pub struct Typist<'a> {
    rng: &'a mut TestRng,
    form: Form,
    label_style: usize,
    writes_conditions: bool,
    indent: usize,
    variant: usize,
    respellings: Vec<(&'static str, &'static str)>,
    lines: Vec<String>,
    parts: Vec<Tree>,
}

/// `respellings` are the other ways to write the language's tokens.
pub fn typed(tree: &Tree, form: Form, respellings: &[(&'static str, &'static str)], rng: &mut TestRng) -> String {
    let mut typist = Typist {
        form,
        label_style: below(rng, 5),
        writes_conditions: below(rng, 2) == 0,
        indent: 1 + below(rng, 6),
        variant: below(rng, 3),
        respellings: respellings.iter().copied().filter(|_| below(rng, 3) == 0).collect(),
        lines: Vec::new(),
        parts: Vec::new(),
        rng,
    };
    match form {
        Form::LeavesFirst => _ = typist.leaves_first(tree),
        Form::Drawn => typist.lines = typist.drawn(tree),
        Form::Braces | Form::BracesOnOneLine | Form::BracesBrokenAnywhere => {
            let text = typist.braces(tree, 0);
            typist.lines = text.lines().map(String::from).collect();
        }
        _ => typist.outline(tree, 0, "1"),
    }
    let mut done = 0;
    while let Some(part) = typist.parts.get(done).cloned() {
        done += 1;
        let start = typist.lines.len() + 1;
        typist.lines.push(String::new());
        typist.outline(&part, 0, "");
        typist.lines[start].insert_str(0, &format!("D{done}:{}", [" ", "\n", "  "][typist.variant]));
    }
    typist.dressed()
}

impl Typist<'_> {
    fn spelled(&self, text: &str) -> String {
        self.respellings.iter().fold(text.to_owned(), |text, (usual, other)| text.replace(usual, other))
    }

    fn label(&self, tree: &Tree) -> String {
        match self.label_style {
            0 => format!(" by {}", tree.label),
            1 => format!("  ({})", tree.label),
            2 => format!(" [{}]", tree.label.to_uppercase()),
            3 => format!("   by {}", tree.label.to_lowercase().replace('-', " ")),
            _ => String::new(),
        }
    }

    fn conditions(&self, tree: &Tree) -> Vec<String> {
        tree.conditions.iter().filter(|_| self.writes_conditions).map(|condition| self.spelled(condition)).collect()
    }

    fn prefix(&self, depth: usize, number: &str) -> String {
        let margin = " ".repeat(depth * self.indent);
        match self.form {
            Form::Tabs => "\t".repeat(depth),
            Form::Bullets => format!("{margin}{} ", ["-", "*", "•"][self.variant]),
            Form::Dotted => {
                [format!("{number}. "), format!("{number:<12} "), format!("{margin}{number} ")][self.variant].clone()
            }
            Form::Depths => {
                [format!("{depth}. "), format!("{}. ", depth + 1), format!("{depth} ")][self.variant].clone()
            }
            _ => margin,
        }
    }

    fn outline(&mut self, tree: &Tree, depth: usize, number: &str) {
        let mut judgment = self.spelled(&tree.judgment);
        let prefix = self.prefix(depth, number);
        if self.form == Form::Parts && depth > 0 && below(self.rng, 3) == 0 {
            self.parts.push(tree.clone());
            let name = format!("D{}", self.parts.len());
            let citation = pick(self.rng, &["{J}  see {D}", "{J} (see {D})", "{D}", "see {D}", "{J} by {D}"]);
            return self.lines.push(prefix + &citation.replace("{D}", &name).replace("{J}", &judgment));
        }
        if self.form == Form::Wrapped {
            let margin = format!("\n{}", " ".repeat(below(self.rng, 12)));
            judgment = self.broken(&judgment, &margin, 8);
        }
        self.lines.push(format!("{prefix}{judgment}{}", self.label(tree)));
        for (premise, place) in tree.premises.iter().zip(1..) {
            self.outline(premise, depth + 1, &format!("{number}.{place}"));
        }
        for (condition, place) in self.conditions(tree).into_iter().zip(tree.premises.len() + 1..) {
            let is_unnumbered = self.form == Form::Dotted && self.indent.is_multiple_of(2);
            let prefix =
                if is_unnumbered { "      ".into() } else { self.prefix(depth + 1, &format!("{number}.{place}")) };
            self.lines.push(prefix + &condition);
        }
    }

    /// `text` with `gap` for about one space in `rarity`.
    fn broken(&mut self, text: &str, gap: &str, rarity: usize) -> String {
        let words = text.split(' ').flat_map(|word| [if below(self.rng, rarity) == 0 { gap } else { " " }, word]);
        words.skip(1).collect()
    }

    fn leaves_first(&mut self, tree: &Tree) -> usize {
        let mut numbers: Vec<String> =
            tree.premises.iter().map(|premise| self.leaves_first(premise).to_string()).collect();
        let mut inline = String::new();
        for condition in self.conditions(tree) {
            if self.variant == 0 {
                inline += &format!(", where {condition}");
            } else {
                self.lines.push(format!("{}. {condition}", self.lines.len() + 1));
                numbers.extend((self.variant == 1).then(|| self.lines.len().to_string()));
            }
        }
        let (list, label) = (numbers.join(", "), &tree.label);
        let note = match self.label_style {
            _ if numbers.is_empty() => self.label(tree),
            0 => format!(" by {label} {list}"),
            1 => format!("  ({label} {list})"),
            2 => format!(" [{label}: {list}]"),
            3 => format!(" by {label} from {}", numbers.join(" and ")),
            _ => format!(" from {list}"),
        };
        self.lines.push(format!("{}. {}{note}{inline}", self.lines.len() + 1, self.spelled(&tree.judgment)));
        self.lines.len()
    }

    fn braces(&mut self, tree: &Tree, depth: usize) -> String {
        let mut inside: Vec<String> = tree.premises.iter().map(|premise| self.braces(premise, depth + 1)).collect();
        inside.extend(self.conditions(tree));
        let head = self.spelled(&tree.judgment) + &self.label(tree);
        let last = if self.variant == 0 && !inside.is_empty() { ";" } else { "" };
        match self.form {
            Form::Braces if inside.is_empty() => format!("{head} {{}}"),
            Form::Braces => {
                let (margin, outer) = ("  ".repeat(depth + 1), "  ".repeat(depth));
                format!("{head} {{\n{margin}{}{last}\n{outer}}}", inside.join(&format!(";\n{margin}")))
            }
            Form::BracesOnOneLine => format!("{head}{{{}{last}}}", inside.join(";")),
            _ => format!("{}{{ {}{last} }}", self.broken(&format!("{head} "), "\n", 5), inside.join(";\n")),
        }
    }

    fn drawn(&mut self, tree: &Tree) -> Vec<String> {
        let mut blocks: Vec<Vec<String>> = tree.premises.iter().map(|premise| self.drawn(premise)).collect();
        blocks.extend(self.conditions(tree).into_iter().map(|condition| vec![condition]));
        let width = |lines: &[String]| lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
        let height = blocks.iter().map(Vec::len).max().unwrap_or(0);
        let mut lines = vec![String::new(); height];
        for block in &blocks {
            let left = if lines[height - 1].is_empty() { 0 } else { width(&lines) + 2 + self.indent };
            for (line, text) in lines[height - block.len()..].iter_mut().zip(block) {
                *line = format!("{line:left$}{text}");
            }
        }
        let judgment = self.spelled(&tree.judgment);
        let bar = width(&lines[height.saturating_sub(1)..]).max(judgment.chars().count());
        let label = format!(" {}", self.label(tree).trim_start());
        lines.push(["-", "─", "="][self.variant].repeat(bar) + &label);
        lines.push(format!("{judgment:^bar$}").trim_end().into());
        lines
    }

    /// The lines with comments, blank lines, a fence or a title.
    fn dressed(mut self) -> String {
        let mut text =
            String::from(pick(self.rng, &["", "", "Ada Lovelace\nHomework 9, problem 2\n\n", "# Problem 1\n"]));
        let is_fenced = below(self.rng, 4) == 0;
        text += if is_fenced { "```text\n" } else { "" };
        for line in std::mem::take(&mut self.lines) {
            // `x = 1`, a blank line and `|- ...` are a definition and a judgment.
            if line.trim_start().starts_with(['|', '⊢']) && text.ends_with("\n\n") {
                text.pop();
            }
            let endings = ["\n", "\n", "\n", "  \n", "  // why?\n", "\n\n"];
            text += &line;
            text += pick(self.rng, &endings[..if self.form == Form::Drawn { 5 } else { 6 }]);
        }
        text + if is_fenced { "```\n" } else { "" }
    }
}
