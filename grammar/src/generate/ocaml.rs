//! The parser in OCaml.

use super::{Branch, Call, Function, Plan, fill, printable};

pub(super) fn write(plan: &Plan) -> String {
    let kinds = plan.kinds.iter().map(|kind| format!("  | {kind}\n"));
    let described = plan.kinds.iter().zip(&plan.descriptions);
    let descriptions = described.map(|(kind, text)| format!("  | {kind} -> {}\n", string(text)));
    let literals =
        (plan.literals.iter()).map(|(text, t)| format!("  ({}, {});\n", string(text), plan.kinds[t.index()]));
    let patterns = plan.patterns.iter().map(|(pattern, terminal)| {
        let kind = terminal.map_or("None".to_owned(), |t| format!("Some {}", plan.kinds[t.index()]));
        let states = pattern.states.iter().map(|state| {
            let edges: Vec<String> = state.edges.iter().map(|edge| format!("{edge:?}")).collect();
            format!("    ({}, [{}]);\n", state.accepting, edges.join("; "))
        });
        let (source, states) = (comment(&printable(&pattern.source)), states.collect::<String>());
        format!("  {source}\n  ({kind}, [|\n{states}  |]);\n")
    });
    let functions: Vec<String> = plan.functions.iter().map(function).collect();
    let parts = [
        kinds.collect(),
        descriptions.collect(),
        literals.collect(),
        patterns.collect(),
        functions.join("\nand "),
        plan.functions[0].name.clone(),
    ];
    fill(include_str!("parser.ml.in"), &parts)
}

fn function(function: &Function) -> String {
    let branch = |branch: &Branch| {
        // OCaml does not promise an order for a list's elements, so each call has its own `let`.
        let calls = branch.calls.iter().zip(1..).map(|(call, number)| match call {
            Call::Expect(kind) => format!("    let c{number} = expect input {kind} in\n"),
            Call::Parse(name) => format!("    let c{number} = {name} input in\n"),
        });
        let children: Vec<String> = (1..=branch.calls.len()).map(|number| format!("c{number}")).collect();
        format!(
            "  | {} ->\n    {}\n{}    Node ({}, [{}])\n",
            branch.kinds.join(" | "),
            comment(&branch.comment),
            calls.collect::<String>(),
            string(function.label),
            children.join("; ")
        )
    };
    let branches: String = function.branches.iter().map(branch).collect();
    let otherwise = function.expected.iter().map(|text| format!("  | _ -> fail input {}\n", string(text)));
    let otherwise: String = otherwise.collect();
    format!("{} input =\n  match lookahead input with\n{branches}{otherwise}", function.name)
}

fn string(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03}"),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}

/// OCaml reads strings and nested comments inside a comment.
fn comment(text: &str) -> String {
    let text = text.replace("(*", "( *").replace("*)", "* )");
    format!("(* {} *)", text.replace('"', "″").replace('|', "¦"))
}
