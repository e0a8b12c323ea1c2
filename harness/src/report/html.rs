//! The report as one web page.

use bigstep_reports::{SCRIPT, STYLE};
use bigstep_semantics::printable;
use serde_json::json;
use tera::{Context, Tera};

use super::text::score;
use super::{Counterexample, Report};

const NAME: &str = "report.html";

impl Report {
    /// One self-contained web page.
    pub fn to_html(&self) -> String {
        let counterexample = |one: &Counterexample| {
            let (headline, quoted) = one.message.split_once('\n').unwrap_or((&one.message, ""));
            let facts: Vec<_> =
                one.facts().iter().map(|(label, text)| json!({"label": label, "text": printable(text)})).collect();
            json!({"headline": printable(headline), "quoted": printable(quoted), "facts": facts, "drawings": one.drawings})
        };
        let groups = self
            .mutants
            .iter()
            .flat_map(|all| [("Mistakes", &all.mistakes, true), ("Changed rules", &all.changes, false)]);
        let groups = groups.filter(|(_, mutants, _)| !mutants.is_empty());
        let groups = groups.map(|(title, mutants, is_open)| json!({"title": title, "score": score(mutants), "mutants": mutants, "is_open": is_open}));
        let variables = json!({
            "report": self,
            "overview": self.overview(),
            "conclusion": self.conclusion(),
            "counterexamples": self.counterexamples.iter().map(counterexample).collect::<Vec<_>>(),
            "groups": groups.collect::<Vec<_>>(),
            "most_uses": self.rules.iter().map(|rule| rule.uses).max().unwrap_or(0).max(1),
            "style": STYLE,
            "script": SCRIPT,
        });
        let mut tera = Tera::new();
        let page = tera
            .add_raw_template(NAME, include_str!("../../templates/report.html"))
            .and_then(|()| tera.render(NAME, &Context::from_serialize(&variables)?));
        page.expect("the template is fixed, and tested")
    }
}
