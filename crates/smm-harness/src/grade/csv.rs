//! The marks as a file for spreadsheets.

use super::Gradebook;

/// Without it, Excel reads the file in a legacy code page.
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Excel shows a longer number with an exponent.
const MOST_DIGITS: usize = 11;

pub(super) fn marks(book: &Gradebook) -> String {
    let has_cases = book.cases > 0;
    let mut header = vec!["submission", "score", "status"];
    header.extend(has_cases.then_some("cases passed"));
    header.extend(book.rules.iter().map(|rule| rule.name.as_str()));
    let mut csv = format!("{BYTE_ORDER_MARK}{}\r\n", header.join(","));
    for mark in &book.marks {
        let mut row =
            vec![text_field(&mark.submission), mark.score_text(), mark.status.to_string()];
        row.extend(has_cases.then(|| mark.cases_passed.to_string()));
        row.extend(mark.rules.iter().map(ToString::to_string));
        csv += &(row.join(",") + "\r\n");
    }
    csv
}

/// A leading apostrophe keeps a spreadsheet from running a name or changing it.
fn text_field(name: &str) -> String {
    let guard = if is_taken_for_more_than_text(name) { "'" } else { "" };
    // Where the separator is a semicolon or a tab, these must not start another cell either.
    if name.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

/// Whether it would be read as a formula, a date, a truth value, or a number that is shown otherwise.
fn is_taken_for_more_than_text(name: &str) -> bool {
    let is_plain_number =
        name.len() <= MOST_DIGITS && name.parse::<u64>().is_ok_and(|it| it.to_string() == name);
    let is_numeric = name.contains(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_digit() || " .,:/%$()-+eE".contains(c))
        && !name.starts_with(['e', 'E']);
    name.starts_with(char::is_control)
        || name.trim_start().starts_with(['=', '+', '-', '@', '\'', '＝', '＋', '－', '＠'])
        || ["true", "false"].iter().any(|word| name.eq_ignore_ascii_case(word))
        || (is_numeric && !is_plain_number)
}

#[cfg(test)]
mod tests {
    use super::text_field;

    #[test]
    fn an_ordinary_name_is_left_alone() {
        for name in ["ada", "Zoë 李", "s001", "e1234", "20231234", "2023-ada"] {
            assert_eq!(text_field(name), name);
        }
    }

    #[test]
    fn any_name_stays_text() {
        for name in [
            "=1+1",
            " =A1",
            "+1",
            "-x",
            "@SUM(A1)",
            "'a",
            "007",
            "1e5",
            "3-4",
            "TRUE",
            "123456789012",
        ] {
            assert_eq!(text_field(name), format!("'{name}"));
        }
        assert_eq!(text_field("Li, \"Al\"\n"), "\"Li, \"\"Al\"\"\n\"");
        assert_eq!(text_field("=A(\"x\";1)"), "\"'=A(\"\"x\"\";1)\"");
    }
}
