//! Results as JUnit XML, which grading and CI systems read.

use std::time::Duration;

use crate::{CaseResult, Tally, Verdict, render};

/// An XML document with a test suite for each case file.
pub fn junit(results: &[CaseResult<'_>]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites name=\"smm\" {}>\n", totals(results));
    for suite in results.chunk_by(|a, b| a.case.file == b.case.file) {
        let name = escape(&suite[0].case.file, true);
        xml += &format!("  <testsuite name=\"{name}\" {}>\n", totals(suite));
        xml.extend(suite.iter().map(test_case));
        xml += "  </testsuite>\n";
    }
    xml + "</testsuites>\n"
}

fn totals(results: &[CaseResult<'_>]) -> String {
    let Tally { failed, skipped, .. } = Tally::of(results);
    let (tests, time) = (results.len(), seconds(results.iter().map(|result| result.time).sum()));
    format!(r#"tests="{tests}" failures="{failed}" errors="0" skipped="{skipped}" time="{time}""#)
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

fn test_case(CaseResult { case, verdict, time }: &CaseResult<'_>) -> String {
    let (name, file) = (escape(&case.name, true), escape(&case.file, true));
    let start = format!(
        r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{}" time="{}""#,
        case.line,
        seconds(*time)
    );
    let inside = match verdict {
        Verdict::Passed => return start + "/>\n",
        Verdict::Skipped(reason) => format!(r#"<skipped message="{}"/>"#, escape(reason, true)),
        Verdict::Failed(answer, differences) => format!(
            r#"<failure message="{}">{}</failure>"#,
            escape(render::headline(answer, differences), true),
            escape(&render::failure(case, answer, differences, false), false)
        ),
    };
    format!("{start}>\n      {inside}\n    </testcase>\n")
}

/// XML has no way to hold most control characters, so they are spelled as in Rust.
fn escape(text: &str, in_attribute: bool) -> String {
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
