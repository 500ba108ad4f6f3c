//! What Tab offers.

use smm_driver::{Language, Strategy};

use super::entry::{Verb, commands_starting};

/// The command that a line starts with, once its name is finished.
pub(super) fn verb(line: &str) -> Option<Verb> {
    let (word, _) = line.trim_start().strip_prefix(':')?.split_once(' ')?;
    commands_starting(word).next().map(|command| command.verb)
}

/// Where the word at the end of `line` starts, and what it could become.
pub(super) fn complete(line: &str, language: Language, names: &[String]) -> (usize, Vec<String>) {
    let typed = line.trim_start().strip_prefix(':');
    if let Some(word) = typed.filter(|word| word.chars().all(char::is_alphabetic)) {
        let commands = commands_starting(word).map(|command| format!("{} ", command.name));
        return (line.len() - word.len(), commands.collect());
    }
    let start = line.trim_end_matches(|c| is_in_name(c, language)).len();
    let word = &line[start..];
    let candidates = if verb(line) == Some(Verb::Strategy) {
        Strategy::ALL
            .iter()
            .map(Strategy::to_string)
            .filter(|name| name.starts_with(word))
            .collect()
    } else if word.is_empty() {
        // With nothing to complete, as in pasted text, a tab indents.
        vec!["  ".to_owned()]
    } else {
        names.iter().filter(|name| name.starts_with(word)).cloned().collect()
    };
    (start, candidates)
}

fn is_in_name(character: char, language: Language) -> bool {
    match language {
        Language::L1 => character.is_ascii_alphanumeric(),
        _ => !character.is_whitespace() && !"()[]\"';,".contains(character),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(line: &str, language: Language, expected: &[&str]) {
        let names = ["map", "take", "take-while"].map(String::from);
        let (start, words) = complete(line, language, &names);
        let lines: Vec<_> = words.iter().map(|word| format!("{}{word}", &line[..start])).collect();
        assert_eq!(lines, expected);
    }

    #[test]
    fn names_follow_the_rules_of_the_language() {
        check("(é (ta", Language::Scheme, &["(é (take", "(é (take-while"]);
        check("1-m", Language::Scheme, &[]);
        check("1-m", Language::L1, &["1-map"]);
    }

    #[test]
    fn commands_and_their_arguments_are_completed() {
        check(":t", Language::Scheme, &[":trace ", ":time "]);
        check(":strategy n", Language::Scheme, &[":strategy need", ":strategy name"]);
        check(":peek m", Language::Scheme, &[":peek map"]);
    }

    #[test]
    fn a_tab_after_nothing_indents() {
        check("", Language::Scheme, &["  "]);
    }
}
