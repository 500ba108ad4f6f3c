//! Text inside XML and HTML.

/// XML has no way to hold most control characters, so they are spelled as in Rust.
pub(crate) fn escape(text: &str, in_attribute: bool) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\n' if !in_attribute => escaped.push('\n'),
            '\n' | '\r' | '\t' => escaped += &format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.extend(character.escape_unicode()),
            _ => escaped.push(character),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    #[test]
    fn any_text_stays_text() {
        assert_eq!(super::escape("<a b=\"&\">\n\u{1b}]]>é", true), {
            r"&lt;a b=&quot;&amp;&quot;&gt;&#10;\u{1b}]]&gt;é"
        });
    }
}
