//! Takes LaTeX and Markdown off a grammar. Every byte that stays keeps its offset.

const COMMANDS: [(&str, &str); 31] = [
    ("rightarrow", "→"),
    ("longrightarrow", "→"),
    ("Rightarrow", "→"),
    ("to", "→"),
    ("Coloneqq", "::="),
    ("coloneqq", "::="),
    ("mid", "|"),
    ("vert", "|"),
    ("textbar", "|"),
    ("epsilon", "ε"),
    ("varepsilon", "ε"),
    ("lambda", "λ"),
    ("langle", "<"),
    ("rangle", ">"),
    ("times", "×"),
    ("cdot", "·"),
    ("ast", "*"),
    ("div", "÷"),
    ("land", "∧"),
    ("wedge", "∧"),
    ("lor", "∨"),
    ("vee", "∨"),
    ("neg", "¬"),
    ("lnot", "¬"),
    ("le", "≤"),
    ("leq", "≤"),
    ("ge", "≥"),
    ("geq", "≥"),
    ("neq", "≠"),
    ("ldots", "…"),
    ("dots", "…"),
];

const FONTS: [&str; 12] =
    ["text", "texttt", "textbf", "textit", "textsf", "mathtt", "mathbf", "mathit", "mathsf", "mathrm", "mbox", "emph"];

/// The plain text, and whether it was LaTeX, whose spaces say nothing about the symbols.
pub(super) fn strip(text: &str) -> (String, bool) {
    let mut text = match text.strip_prefix('\u{feff}') {
        Some(rest) => format!("\n\n\n{rest}"),
        None => text.to_owned(),
    };
    text = text.replace("\r\n", " \n").replace('\r', "\n");
    if text.trim_start().starts_with('`') {
        let line = |line: &str| match line.trim_start().starts_with("```") {
            true => " ".repeat(line.len()),
            false => line.replace('`', " ").replace("\\|", " |"),
        };
        text = text.split('\n').map(line).collect::<Vec<_>>().join("\n");
    }
    let signs = &COMMANDS[..11];
    let has_command = |after: &str| signs.iter().any(|sign| sign.0 == command_name(after));
    if text.split('\\').skip(1).any(has_command) {
        return (strip_latex(&text), true);
    }
    (text, false)
}

fn command_name(text: &str) -> &str {
    let end = text.find(|c: char| !c.is_ascii_alphabetic());
    &text[..end.unwrap_or(text.len())]
}

fn strip_latex(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    // For each open brace, whether it holds a font command's argument.
    let mut braces = Vec::new();
    while let Some(first) = text[plain.len()..].chars().next() {
        let rest = &text[plain.len()..];
        let (length, replacement) = match first {
            '\\' => command(rest, &mut braces),
            '$' | '~' | '&' if !rest.starts_with("&&") => (1, ""),
            '&' => (2, "&&"),
            '{' => {
                braces.push(false);
                (1, "{")
            }
            '}' if braces.pop() == Some(true) => (1, ""),
            _ => (first.len_utf8(), &rest[..first.len_utf8()]),
        };
        plain.extend(std::iter::repeat_n(' ', length - replacement.len()));
        plain.push_str(replacement);
    }
    plain
}

/// How many bytes the command at the start of `text` takes, and what it means.
fn command<'a>(text: &'a str, braces: &mut Vec<bool>) -> (usize, &'a str) {
    let name = command_name(&text[1..]);
    let after = &text[1 + name.len()..];
    if let Some((_, meaning)) = COMMANDS.iter().find(|command| command.0 == name) {
        return (1 + name.len(), meaning);
    }
    match (name, after.chars().next()) {
        ("", Some('\\')) => (2, "\n"),
        ("", Some('{' | '}' | '$' | '&' | '#' | '%' | '_' | '|')) => (2, &after[..1]),
        ("", Some(',' | ';' | ':' | '!' | ' ' | '[' | ']' | '(' | ')')) => (2, ""),
        ("quad" | "qquad" | "item" | "left" | "right", _) => (1 + name.len(), ""),
        ("begin" | "end", Some('{')) => {
            let word = after.char_indices().take(200).take_while(|(_, c)| !c.is_whitespace());
            let close = word.filter(|&(_, c)| c == '}').last().map_or(0, |(close, _)| close + 1);

            (1 + name.len() + close, "")
        }
        (_, Some('{')) if FONTS.contains(&name) => {
            braces.push(true);
            (2 + name.len(), "")
        }
        ("", _) => (1, "\\"),
        _ => (1 + name.len(), name),
    }
}
