//! What comes along when an expression is pasted from a session of GHCi.

/// The words that start the way a value is shown.
const VALUES: [&str; 7] = ["T", "F", "Num", "Empty", "Pair", "Closure", "Error"];

/// A prompt is never longer, and the search for one must not scan a whole line for each token.
const LONGEST_PROMPT: usize = 200;

/// The length of the prompt that `line` starts with, such as `*A2>`, `*Main Data.Map>` or `ghci>`.
/// A command for GHCi itself, such as `:load A2`, counts as part of it.
pub(super) fn prompt(line: &str) -> Option<usize> {
    let end = line.bytes().take(LONGEST_PROMPT).position(|byte| byte == b'>')?;
    let (names, rest) = (&line[..end], &line[end + 1..]);
    let is_module = |name: &str| {
        let name = name.strip_prefix('*').unwrap_or(name);
        name.starts_with(|c: char| c.is_ascii_uppercase())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "._'".contains(c))
    };
    let is_prompt = matches!(names, "ghci" | "λ") || names.split(' ').all(is_module);
    if !is_prompt || rest.starts_with(|c: char| !c.is_whitespace()) {
        return None;
    }
    let is_command = rest.trim_start_matches(' ').starts_with(':');
    Some(if is_command { line_length(line) } else { end + 1 })
}

/// The length of `line`, if it is what GHCi printed: a value, or its word on loading a module.
pub(super) fn answer(line: &str) -> Option<usize> {
    let starts = |word: &&str| {
        line.strip_prefix(word).is_some_and(|it| it.chars().next().is_none_or(char::is_whitespace))
    };
    let is_loading = line.starts_with("Ok, ")
        || line.starts_with('[') && { line[..line_length(line)].contains("] Compiling ") };
    (is_loading || VALUES.iter().any(starts)).then(|| line_length(line))
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}
