//! Random programs that make lists, pass them around and open them in any order.

use fastrand::Rng;

use crate::handout::pick;

pub(super) fn draft(random: &mut Rng) -> String {
    let mut generator = Generator { random, scope: Vec::new(), said: 0 };
    let lets: String =
        (0..generator.random.usize(2..=5)).map(|index| generator.binding(index)).collect();
    lets + &generator.opening(Type::Int, 2)
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    /// Of integers.
    List,
    /// From an integer to a list.
    Maker,
    /// From a list to an integer.
    Reader,
}

struct Generator<'r> {
    random: &'r mut Rng,
    /// A name always has the same type, so it does not matter which binding of it is innermost.
    scope: Vec<(String, Type)>,
    /// The last number that a helper was given to print.
    said: usize,
}

impl Generator<'_> {
    fn binding(&mut self, index: usize) -> String {
        let types = [Type::List, Type::List, Type::Maker, Type::Reader, Type::Int, Type::Int];
        let ty = if index == 0 { Type::List } else { pick(self.random, &types) };
        let value = match ty {
            Type::List => self.cell(2),
            Type::Int => self.opening(ty, 1),
            Type::Maker => {
                format!("fn h => {{ {} }}", self.under(&[("h", Type::Int)], |it| it.cell(1)))
            }
            Type::Reader => {
                let body = self.under(&[("t", Type::List)], |it| it.opening(Type::Int, 1));
                format!("fn t => {{ {body} }}")
            }
        };
        self.scope.push((format!("v{index}"), ty));
        format!("let v{index} = {value}; ")
    }

    fn under(&mut self, names: &[(&str, Type)], body: impl FnOnce(&mut Self) -> String) -> String {
        let outer = self.scope.len();
        self.scope.extend(names.iter().map(|(name, ty)| (name.to_string(), *ty)));
        let body = body(self);
        self.scope.truncate(outer);
        body
    }

    fn variable(&mut self, ty: Type) -> Option<String> {
        let names: Vec<_> = self.scope.iter().filter(|(_, its)| *its == ty).collect();
        self.random.choice(names).map(|(name, _)| name.clone())
    }

    /// An integer or a list.
    fn expr(&mut self, ty: Type, depth: usize) -> String {
        let is_list = ty == Type::List;
        let inner = depth.saturating_sub(1);
        let chosen = match self.random.usize(..if depth == 0 { 3 } else { 8 }) {
            0 | 1 => self.variable(ty),
            2 => None,
            3 => Some(self.opening(ty, inner)),
            4 => self.variable(if is_list { Type::Maker } else { Type::Reader }).map(|function| {
                format!(
                    "{function}({})",
                    self.expr(if is_list { Type::Int } else { Type::List }, inner)
                )
            }),
            _ if is_list => Some(self.cell(inner)),
            5 => Some(format!("({} + {})", self.expr(ty, inner), self.expr(ty, inner))),
            _ => None,
        };
        chosen.unwrap_or_else(|| {
            self.said += 1;
            format!("{}({})", if is_list { "stop" } else { "say" }, self.said)
        })
    }

    fn cell(&mut self, depth: usize) -> String {
        let operator = pick(self.random, &[":?", ":?", ":?", "::"]);
        format!(
            "({} {operator} {})",
            self.expr(Type::Int, depth.min(1)),
            self.expr(Type::List, depth)
        )
    }

    fn opening(&mut self, ty: Type, depth: usize) -> String {
        let subject = self.variable(Type::List).unwrap_or_else(|| self.cell(0));
        let [head, tail] = pick(self.random, &[["h", "t"], ["i", "u"]]);
        let empty = self.expr(ty, 0);
        let arm = self.under(&[(head, Type::Int), (tail, Type::List)], |it| it.expr(ty, depth));
        format!("(match {subject} {{ | nil -> {empty} | {head} :: {tail} -> {arm} }})")
    }
}
