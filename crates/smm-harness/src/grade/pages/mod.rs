//! The pages. Each is one file, with no script and no request for anything else.

mod index;
mod student;

pub(super) use index::index;
pub(super) use student::student;

const STYLE: &str = include_str!("style.css");

fn document(title: &str, body: &str) -> String {
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>{}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n",
        escape(title)
    )
}

fn escape(text: &str) -> String {
    crate::markup::escape(text, false)
}

/// A row of large numbers, each above what it counts.
fn figures(figures: &[(String, String)]) -> String {
    let figure = |(number, label): &(String, String)| format!("<li><b>{number}</b> {label}</li>\n");
    format!("<ul class=\"figures\">\n{}</ul>\n", figures.iter().map(figure).collect::<String>())
}

/// Without the digits that adding fractions leaves behind.
fn points(points: f64) -> f64 {
    (points * 1000.0).round() / 1000.0
}
