//! Guesses which name was meant.

use unicode_normalization::UnicodeNormalization;

/// Longer names are not typed by hand, and comparing them takes quadratic time.
const LONGEST_NAME: usize = 64;

/// The candidate that `name` is most likely a slip for, if any is close. The first wins a tie.
///
/// This looks at every candidate, so a caller with many unknown names should ask about only the
/// first few.
///
/// ```
/// assert_eq!(smm_diagnostics::nearest("lenght", ["list", "length"]), Some("length"));
/// assert_eq!(smm_diagnostics::nearest("x", ["y", "z"]), None);
/// ```
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > LONGEST_NAME {
        return None;
    }
    let allowed = (length / 3).clamp(1, 3);
    let folded = name.to_lowercase();
    let distance = |candidate: &str| {
        if differs_in_composition(name, candidate) {
            return Some(0);
        }
        let other_length = candidate.chars().count();
        if candidate == name || length.abs_diff(other_length) > allowed {
            return None;
        }
        let candidate = candidate.to_lowercase();
        // Many short words hold a given letter. Only one that starts with it is a likely guess.
        if length == 1 && !candidate.starts_with(&folded) {
            return None;
        }
        let distance = strsim::osa_distance(&folded, &candidate);
        (distance <= allowed && distance < length.max(other_length)).then_some(distance)
    };
    candidates
        .into_iter()
        .filter_map(|candidate| Some((distance(candidate)?, candidate)))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Advice to write `meant` in place of `name`. If the two look the same, it says how they differ.
///
/// ```
/// assert_eq!(smm_diagnostics::did_you_mean("lenght", "length"), "did you mean length?");
/// ```
pub fn did_you_mean(name: &str, meant: &str) -> String {
    if !differs_in_composition(name, meant) {
        return format!("did you mean {meant}?");
    }
    let [here, there] = [name, meant].map(|text| {
        let codes = text.chars().filter(|c| !c.is_ascii()).map(|c| format!("U+{:04X}", c as u32));
        codes.collect::<Vec<_>>().join(" ")
    });
    format!(
        "did you mean {meant}? It looks the same, but its Unicode composition differs: \
         it has {there}, and this has {here}. Copy the name from its declaration"
    )
}

/// Whether one has, say, `é` as one character and the other as `e` and a combining accent.
fn differs_in_composition(a: &str, b: &str) -> bool {
    !a.is_ascii() && !b.is_ascii() && a != b && a.nfd().eq(b.nfd())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(name: &str, expected: Option<&str>) {
        assert_eq!(
            nearest(name, ["x", "if", "map", "pairs", "Pair", "take-while", "null?"]),
            expected
        );
    }

    #[test]
    fn slips_are_recognised() {
        check("mpa", Some("map"));
        check("pair", Some("Pair"));
        check("takeWhile", Some("take-while"));
        check("null", Some("null?"));
        check("xs", Some("x"));
    }

    #[test]
    fn another_composition_is_found_and_named() {
        let (composed, decomposed) = ("\u{e9}t\u{e9}", "e\u{301}te\u{301}");
        assert_eq!(nearest(decomposed, ["e\u{301}te", composed]), Some(composed));
        assert!(did_you_mean(decomposed, composed).contains("U+00E9 U+00E9, and this has U+0301"));
    }

    #[test]
    fn other_names_get_no_guess() {
        check("y", None);
        check("f", None);
        check("map", None);
        check("filter", None);
    }
}
