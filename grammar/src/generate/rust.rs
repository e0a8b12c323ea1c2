//! The parser in Rust.

use super::{Branch, Call, Function, Plan, fill, printable};

pub(super) fn write(plan: &Plan) -> String {
    let kinds = plan.kinds.iter().map(|kind| format!("    {kind},\n"));
    let described = plan.kinds.iter().zip(&plan.descriptions);
    let descriptions = described.map(|(kind, text)| format!("        Kind::{kind} => {text:?},\n"));
    let literals =
        (plan.literals.iter()).map(|(text, t)| format!("    ({text:?}, Kind::{}),\n", plan.kinds[t.index()]));
    let patterns = plan.patterns.iter().map(|(pattern, terminal)| {
        let kind = terminal.map_or("None".to_owned(), |t| format!("Some(Kind::{})", plan.kinds[t.index()]));
        let states =
            (pattern.states.iter()).map(|state| format!("        ({}, &{:?}),\n", state.accepting, state.edges));
        let (source, states) = (printable(&pattern.source), states.collect::<String>());
        format!("    // {source}\n    ({kind}, &[\n{states}    ]),\n")
    });
    let parts = [
        kinds.collect(),
        descriptions.collect(),
        literals.collect(),
        patterns.collect(),
        plan.functions.iter().map(function).collect(),
        plan.functions[0].name.clone(),
    ];
    fill(include_str!("parser.rs.in"), &parts)
}

fn function(function: &Function) -> String {
    let Function { name, label, .. } = function;
    let branch = |branch: &Branch| {
        let kinds: Vec<String> = branch.kinds.iter().map(|kind| format!("Kind::{kind}")).collect();
        let calls = branch.calls.iter().map(|call| match call {
            Call::Expect(kind) => format!("self.expect(Kind::{kind})?"),
            Call::Parse(name) => format!("self.{name}()?"),
        });
        let (comment, kinds, calls) = (&branch.comment, kinds.join(" | "), calls.collect::<Vec<_>>().join(", "));
        format!("            // {comment}\n            {kinds} => Ok(Tree::Node({label:?}, vec![{calls}])),\n")
    };
    let branches: String = function.branches.iter().map(branch).collect();
    let otherwise = (function.expected.iter()).map(|text| format!("            _ => Err(self.error({text:?})),\n"));
    let otherwise: String = otherwise.collect();
    format!(
        "\n    fn {name}(&mut self) -> Result<Tree, SyntaxError> {{\n        match self.lookahead() {{\n{branches}{otherwise}        }}\n    }}\n"
    )
}
