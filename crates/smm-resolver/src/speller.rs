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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_up_when_its_budget_is_spent() {
        let mut speller = Speller::default();
        assert_eq!(speller.nearest("lenght", ["length"]), Some("length"));
        assert_eq!(speller.nearest("lenght", std::iter::repeat("x")), None);
        assert_eq!(speller.nearest("lenght", ["length"]), None);
    }
}
