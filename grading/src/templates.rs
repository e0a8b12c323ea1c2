//! The tera templates. Every value is escaped unless its template says `safe`.

use std::sync::OnceLock;

use serde::Serialize;
use tera::{Context, Tera};

const TEMPLATES: [(&str, &str); 4] = [
    ("page.html", include_str!("../templates/page.html")),
    ("feedback.html", include_str!("../templates/feedback.html")),
    ("index.html", include_str!("../templates/index.html")),
    ("handout.html", include_str!("../templates/handout.html")),
];

pub(crate) const STYLE: &str = include_str!("../templates/page.css");

pub(crate) fn fill(name: &str, variables: &impl Serialize) -> String {
    static TERA: OnceLock<Tera> = OnceLock::new();
    let tera = TERA.get_or_init(|| {
        let mut tera = Tera::new();
        tera.add_raw_templates(TEMPLATES).expect("the templates are tested");
        tera
    });
    let context = Context::from_serialize(variables).expect("the variables are a struct");
    tera.render(name, &context).expect("the templates are tested")
}

/// `text` as HTML. Braces are escaped too, since PrairieLearn runs its pages through Mustache.
pub(crate) fn escaped(text: &str) -> String {
    let mut html = String::with_capacity(text.len());
    for c in bigstep_semantics::printable(text).chars() {
        match c {
            '&' => html += "&amp;",
            '<' => html += "&lt;",
            '>' => html += "&gt;",
            '"' => html += "&quot;",
            '\'' | '{' | '}' | '$' => html += &format!("&#{};", c as u32),
            _ => html.push(c),
        }
    }
    html
}

/// A sentence as HTML, with what stands between backticks set as code.
pub(crate) fn prose(text: &str) -> String {
    let pieces: Vec<&str> = text.split('`').collect();
    let piece = |(number, piece): (usize, &&str)| match number % 2 {
        0 => escaped(piece),
        _ if number + 1 == pieces.len() => format!("`{}", escaped(piece)),
        _ => format!("<code>{}</code>", escaped(piece)),
    };
    pieces.iter().enumerate().map(piece).collect()
}
