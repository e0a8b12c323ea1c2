//! Answers that were typed into a platform's editor.

/// The text of what a platform's editor saved, without the page that Canvas wraps it in.
pub(super) fn text_of_html(html: &str) -> String {
    let mut text = String::new();
    let (mut hidden_until, mut is_preformatted) = (None, false);
    let mut pieces = html.split('<');
    text += &unescaped(pieces.next().unwrap_or_default());
    for piece in pieces {
        let (tag, after) = piece.split_once('>').unwrap_or(("", piece));
        let name = tag.split([' ', '\n']).next().unwrap_or_default().trim_end_matches('/').to_lowercase();
        match name.as_str() {
            _ if hidden_until.is_some() => hidden_until = hidden_until.filter(|end| *end != name),
            "head" | "script" | "style" | "h1" => hidden_until = Some(format!("/{name}")),
            "br" => text.push('\n'),
            "pre" | "/pre" | "p" | "/p" | "div" | "/div" | "li" | "h2" | "h3" | "h4" | "/h2" | "/h3" | "/h4" => {
                is_preformatted = name == "pre" || (is_preformatted && name != "/pre");
                text.extend((!text.is_empty() && !text.ends_with('\n')).then_some('\n'));
            }
            _ => {}
        }
        let is_layout = !is_preformatted && after.contains('\n') && after.trim_ascii().is_empty();
        if hidden_until.is_none() && !is_layout {
            text += &unescaped(if is_preformatted { after } else { after.trim_matches('\n') });
        }
    }
    text
}

fn unescaped(html: &str) -> String {
    html_escape::decode_html_entities(html).replace('\u{a0}', " ")
}
