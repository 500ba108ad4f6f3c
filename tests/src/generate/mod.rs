//! Seeded generators of programs. They are directed by types, so that most programs run for a
//! while, and they slip in output, errors and values of the wrong type.

mod knots;
mod l1;
mod orange;
mod scheme;
mod shrink;
mod tangle;

use fastrand::Rng;

pub use knots::knots;
pub use l1::l1;
pub use orange::{Notation, orange};
pub use scheme::{Vocabulary, scheme};
pub use shrink::shrink;
pub use tangle::tangle;

/// Random choices.
struct Dice(Rng);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    fn one_in(&mut self, chances: usize) -> bool {
        self.below(chances) == 0
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        self.0.shuffle(&mut items);
        items
    }

    /// Mostly small, and sometimes next to a power of two where a representation changes.
    fn integer(&mut self, most_bits: u32) -> i128 {
        if !self.one_in(8) {
            return self.0.i128(-2..10);
        }
        let bits = self.pick(&[7, 8, 15, 16, 30, 31, 32, 61, 62, 63, 64]);
        let magnitude = (1 << bits) + self.0.i128(-2..=1);
        let limit = 1 << most_bits;
        if self.one_in(2) { magnitude.min(limit - 1) } else { (-magnitude).max(-limit) }
    }
}

/// Fills a recipe's holes from left to right. A hole is `$` and one character.
fn expand(recipe: &str, mut fill: impl FnMut(char) -> String) -> String {
    let mut pieces = recipe.split('$');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let mut rest = piece.chars();
        text.extend(rest.next().map(&mut fill));
        text += rest.as_str();
    }
    text
}

/// For each hole: the recipes without holes, and the others.
type Recipes = [(char, &'static [&'static str], &'static [&'static str])];

/// Fills a hole with recipes that nest to at most this depth.
fn fill(recipes: &Recipes, dice: &mut Dice, hole: char, depth: usize) -> String {
    let (_, leaves, others) = recipes.iter().find(|it| it.0 == hole).expect("a known hole");
    let recipe = dice.pick(if depth == 0 { leaves } else { others });
    expand(recipe, |hole| {
        let depth = depth.saturating_sub(dice.pick(&[1, 1, 1, 2, 9]));
        fill(recipes, dice, hole, depth)
    })
}

/// The variables in scope, with what a generator knows about each.
struct Scope<T>(Vec<(String, T)>);

impl<T: Clone> Scope<T> {
    fn new() -> Self {
        Self(Vec::new())
    }

    fn bind(&mut self, name: &str, known: T) {
        self.0.push((name.into(), known));
    }

    fn get(&self, wanted: &str) -> Option<&T> {
        self.0.iter().rfind(|(name, _)| name == wanted).map(|(_, known)| known)
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// One of the variables that are wanted and not shadowed, favouring the newer.
    fn choose(&self, dice: &mut Dice, wanted: impl Fn(&T) -> bool) -> Option<(String, T)> {
        let visible = self.0.iter().enumerate().filter(|(index, (name, known))| {
            wanted(known) && self.0[index + 1..].iter().all(|(later, _)| later != name)
        });
        let visible: Vec<_> = visible.map(|(_, entry)| entry).collect();
        let count = visible.len();
        (count > 0).then(|| visible[dice.below(count).max(dice.below(count))].clone())
    }
}
