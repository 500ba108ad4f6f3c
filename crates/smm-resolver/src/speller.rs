//! Suggestions for misspelt names, at a bounded cost.

/// How many candidates one [`Speller`] looks at in all.
const BUDGET: usize = 200_000;

/// Finds the name that was probably meant. All searches share one budget of work, so that a file
/// with a great many unknown names is still checked in linear time.
#[derive(Debug, Default)]
pub struct Speller {
    spent: usize,
}

impl Speller {
    /// The candidate closest to `wanted`, if any is close. The first of equally close ones wins.
    pub fn nearest<'a>(
        &mut self,
        wanted: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let affordable = candidates.into_iter().take(BUDGET - self.spent);
        smm_diagnostics::nearest(wanted, affordable.inspect(|_| self.spent += 1))
    }

    /// Like [`Speller::nearest`], among the user's names and those that the language provides.
    /// Most short words are one letter away from some provided name, so those must fit better.
    pub(crate) fn nearest_of<'a>(
        &mut self,
        wanted: &str,
        declared: impl Iterator<Item = &'a str>,
        provided: impl Iterator<Item = &'a str>,
    ) -> Option<&'a str> {
        self.nearest(wanted, declared.chain(provided.filter(|name| is_plausible(wanted, name))))
    }
}

/// Whether `typed`, if it is close to `name`, is more likely a slip than a word of its own.
fn is_plausible(typed: &str, name: &str) -> bool {
    let letters = |text: &str| {
        let letters = text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase);
        letters.collect::<Vec<_>>()
    };
    let (mut typed, mut name) = (letters(typed), letters(name));
    match name.len() {
        0 => false,
        1..=2 => typed == name,
        // Only a swap or a doubled letter.
        3 => {
            for word in [&mut typed, &mut name] {
                word.sort_unstable();
                word.dedup();
            }
            typed == name
        }
        4..=5 => typed.first() == name.first() || typed.starts_with(&[name[1], name[0]]),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_provided_name_is_suggested_only_for_a_plausible_slip() {
        let guess = |wanted| {
            let provided = ["or", "do", "+", "and", "map", "odd?", "list", "take", "filter"];
            Speller::default().nearest_of(wanted, ["fib"].into_iter(), provided.into_iter())
        };
        for word in ["ord", "xor", "add", "end", "gap", "make", "++"] {
            assert_eq!(guess(word), None, "{word}");
        }
        let slips = ["Or", "mpa", "mapp", "odd", "lst", "ilst", "gilter", "fob"];
        let meant = ["or", "map", "map", "odd?", "list", "list", "filter", "fib"];
        assert_eq!(slips.map(guess), meant.map(Some));
    }

    #[test]
    fn gives_up_when_its_budget_is_spent() {
        let mut speller = Speller::default();
        assert_eq!(speller.nearest("lenght", ["length"]), Some("length"));
        assert_eq!(speller.nearest("lenght", std::iter::repeat("x")), None);
        assert_eq!(speller.nearest("lenght", ["length"]), None);
    }
}
