//! `{}` in a command, which stands for the program's file however it is quoted.

const PLACEHOLDER: &str = "{}";
/// Stands for the two characters themselves.
const ESCAPED: &str = "{{}}";

/// Whose rules of quoting hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shell {
    Sh,
    Cmd,
}

impl Shell {
    pub(super) const NATIVE: Self = if cfg!(windows) { Self::Cmd } else { Self::Sh };
}

pub(super) fn is_in(line: &str) -> bool {
    line.split(ESCAPED).any(|piece| piece.contains(PLACEHOLDER))
}

/// The line with `path` in place of each placeholder, as one word.
pub(super) fn fill(line: &str, path: &str, shell: Shell) -> String {
    let (mut filled, mut rest) = (String::new(), line);
    while let Some(next) = rest.chars().next() {
        if let Some(after) = rest.strip_prefix(ESCAPED) {
            filled += PLACEHOLDER;
            rest = after;
        } else if let Some(after) = rest.strip_prefix(PLACEHOLDER) {
            filled += &quoted(path, &filled, shell);
            rest = after;
        } else {
            filled.push(next);
            rest = &rest[next.len_utf8()..];
        }
    }
    filled
}

/// How to write `path` after the text `before`.
fn quoted(path: &str, before: &str, shell: Shell) -> String {
    if path.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c)) {
        return path.into();
    }
    if shell == Shell::Cmd {
        let is_quoted = before.matches('"').count() % 2 == 1;
        return if is_quoted { path.into() } else { format!("\"{path}\"") };
    }
    let inside_single_quotes = path.replace('\'', r"'\''");
    match innermost_opener(before) {
        Some('\'') => inside_single_quotes,
        Some('"') => format!("\"'{inside_single_quotes}'\""),
        _ => format!("'{inside_single_quotes}'"),
    }
}

/// The quote or bracket that is still open at the end of a line for `sh`. Quoting starts afresh
/// inside `$(` and backticks.
fn innermost_opener(line: &str) -> Option<char> {
    let (mut open, mut characters) = (Vec::new(), line.chars().peekable());
    while let Some(character) = characters.next() {
        match (open.last(), character) {
            (Some('\''), '\'') | (Some('"'), '"') | (Some('`'), '`') | (Some('('), ')') => {
                open.pop();
            }
            (Some('\''), _) => {}
            (_, '\\') => drop(characters.next()),
            (_, '$') => open.extend(characters.next_if_eq(&'(')),
            (Some('"'), '\'' | '(') => {}
            (_, '\'' | '"' | '`' | '(') => open.push(character),
            _ => {}
        }
    }
    open.pop()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_path_stays_one_word_for_sh() {
        let path = r#"/tmp/it's "$here" (x)/a.smm"#;
        let spellings =
            ["{}", "'{}'", "\"{}\"", r#""$(printf %s {})""#, r#""$(printf %s "{}")""#, "\"\"{}"];
        for spelling in spellings {
            let line = fill(&format!(r#": \" "'"; printf '<%s>' {spelling}"#), path, Shell::Sh);
            let printed = std::process::Command::new("sh").args(["-c", &line]).output().unwrap();
            assert_eq!(String::from_utf8_lossy(&printed.stdout), format!("<{path}>"), "{line}");
        }
    }

    #[test]
    fn a_path_stays_one_word_for_cmd() {
        let filled = fill(r#"run {} "{}" "-f={}""#, r"C:\A B\a", Shell::Cmd);
        assert_eq!(filled, r#"run "C:\A B\a" "C:\A B\a" "-f=C:\A B\a""#);
    }

    #[test]
    fn doubled_braces_are_braces() {
        assert_eq!(fill("f {{}} {} {a}", "p", Shell::Sh), "f {} p {a}");
        assert!(is_in("f {{}} {}") && !is_in("f {{}}"));
    }
}
