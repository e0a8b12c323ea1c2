//! The tera templates, parsed once each.

use std::sync::OnceLock;

use serde::Serialize;
use tera::{Context, Delimiters, Tera};

use super::Job;
use crate::{Error, Format};

/// The terminal has none.
fn default_template(format: Format) -> Option<&'static str> {
    match format {
        Format::Tree => None,
        Format::Html => Some(include_str!("../../templates/document.html")),
        Format::Svg => Some(include_str!("../../templates/document.svg")),
        Format::Latex => Some(include_str!("../../templates/document.tex")),
        Format::Typst => Some(include_str!("../../templates/document.typ")),
    }
}

pub(crate) const NAME: &str = "template";

pub(crate) fn parse(format: Format, source: &str) -> tera::TeraResult<Tera> {
    let mut tera = Tera::new();
    if matches!(format, Format::Html | Format::Svg) {
        tera.autoescape_on([NAME]);
    } else {
        // Braces, `%` and `#` all mean something in LaTeX or Typst.
        tera.set_delimiters(Delimiters {
            block_start: "<%".into(),
            block_end: "%>".into(),
            variable_start: "<<".into(),
            variable_end: ">>".into(),
            comment_start: "<#".into(),
            comment_end: "#>".into(),
        })?;
    }
    tera.add_raw_template(NAME, source)?;
    Ok(tera)
}

pub(super) fn fill(job: &Job, variables: &impl Serialize) -> Result<String, Error> {
    static OWN: [OnceLock<tera::TeraResult<Tera>>; 5] = [const { OnceLock::new() }; 5];
    let failed = |error: &tera::Error| Error::Template(error.to_string());
    let custom;
    let tera = match &job.options.template {
        Some(source) => {
            custom = parse(job.format, source);
            &custom
        }
        None => {
            OWN[job.format as usize].get_or_init(|| parse(job.format, default_template(job.format).unwrap_or_default()))
        }
    };
    let context = Context::from_serialize(variables).map_err(|error| failed(&error))?;
    tera.as_ref().map_err(failed)?.render(NAME, &context).map_err(|error| failed(&error))
}
