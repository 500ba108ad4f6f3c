//! Guesses which name was meant.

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

#[cfg(test)]
mod tests {
    use super::nearest;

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
    fn other_names_get_no_guess() {
        check("y", None);
        check("f", None);
        check("map", None);
        check("filter", None);
    }
}
