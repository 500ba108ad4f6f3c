//! Case-of-case: what follows a choice moves into its branches, if some of them end in something
//! that it can make use of.
//!
//! `(if (if a 1 (f b)) x y)` becomes `(if a x (if (f b) x y))`. A branch then knows all that was tested
//! on the way to it, and an object that is built only to be matched is never built.

use smm_core::{ConstructorId, Expr, Form, Literal, Program, SiteId, Statement, Var};

use crate::tree::{self, for_each_leaf_mut};

/// The most nodes that one rewrite may add by copying.
const MAX_COPIED_SIZE: usize = 40;

/// A larger switch stays where it is, since moving it takes a walk to rename its subject.
const MAX_MOVED_SIZE: usize = 600;

pub(crate) struct Commuter<'a> {
    pub(crate) program: &'a mut Program,
    pub(crate) growth: &'a mut usize,
}

/// Which branch of a choice a leaf leads to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// By its position among the branches.
    Takes(usize),
    Unknown,
    /// It raises a fault, and so leads to none.
    Fails,
}

impl Commuter<'_> {
    /// Moves a conditional into its own test. Tells whether it did.
    pub(crate) fn conditional(&mut self, expr: &mut Expr) -> bool {
        let Form::If(parts) = &mut expr.form else { return false };
        let [test, branches @ ..] = &mut **parts;
        let outcome = |leaf: &Expr| {
            let Form::Literal(literal @ (Literal::Int(_) | Literal::Atom(_))) = leaf.form else {
                return unknown_or_fails(leaf);
            };
            Outcome::Takes(usize::from(literal == Literal::Int(0)))
        };
        let Some(outcomes) = self.plan(test, branches.iter(), outcome) else { return false };
        let mut supply = Supply::new(branches.iter_mut().map(tree::take).collect(), &outcomes);
        let mut outcomes = outcomes.into_iter();
        for_each_leaf_mut(test, &mut |leaf| match outcomes.next() {
            Some(Outcome::Takes(branch)) => *leaf = supply.take(branch, self.program),
            Some(Outcome::Unknown) => {
                let [then, otherwise] = [0, 1].map(|branch| supply.take(branch, self.program));
                *leaf = Expr::branch(tree::take(leaf), then, otherwise);
            }
            Some(Outcome::Fails) | None => {}
        });
        *expr = tree::take(test);
        true
    }

    /// Moves a switch on `var`, which is used nowhere else, into the value of `var`. If it does, the
    /// value takes the place of the switch.
    pub(crate) fn switch(&mut self, var: Var, value: &mut Expr, switch: &mut Expr) -> bool {
        if tree::size_within(switch, MAX_MOVED_SIZE).is_none() {
            return false;
        }
        let Form::Switch { arms, default, .. } = &switch.form else { return false };
        let outcome = |leaf: &Expr| match constructor_of(leaf) {
            Some(tag) => Outcome::Takes(
                arms.iter().position(|arm| arm.constructor == tag).unwrap_or(arms.len()),
            ),
            None => unknown_or_fails(leaf),
        };
        let branches = arms.iter().map(|arm| &arm.body).chain([&**default]);
        let Some(outcomes) = self.plan(value, branches, outcome) else { return false };
        let mut outcomes = outcomes.into_iter();
        for_each_leaf_mut(value, &mut |leaf| {
            // The simplifier takes the one branch that is left, and binds its fields.
            let narrowed = match outcomes.next() {
                Some(Outcome::Takes(branch)) => match arms.get(branch) {
                    Some(arm) => Expr::switch(
                        Expr::var(var),
                        vec![arm.clone()],
                        Expr::raise(Vec::new(), SiteId::NONE),
                    ),
                    None => Expr::clone(default),
                },
                Some(Outcome::Unknown) => switch.clone(),
                Some(Outcome::Fails) | None => return,
            };
            self.continue_leaf(leaf, var, &narrowed);
        });
        *switch = tree::take(value);
        true
    }

    /// Moves a small user of `var` into each branch of its value. The value takes the user's place.
    pub(crate) fn call(&mut self, var: Var, value: &mut Expr, user: &mut Expr) -> bool {
        let cost = tree::leaves(value).map(|leaves| leaves.len() * tree::size(user));
        if !cost.is_some_and(|cost| self.spend(cost)) {
            return false;
        }
        for_each_leaf_mut(value, &mut |leaf| {
            if unknown_or_fails(leaf) != Outcome::Fails {
                self.continue_leaf(leaf, var, user);
            }
        });
        *user = tree::take(value);
        true
    }

    /// Makes a leaf go on with a copy of `user`, in which `var` stands for the leaf's value.
    fn continue_leaf(&mut self, leaf: &mut Expr, var: Var, user: &Expr) {
        let (own, mut copy) = (tree::fresh(self.program, var), tree::copy(self.program, user));
        tree::rename(&mut copy, var, own);
        *leaf = Expr::block(vec![Statement::Let(own, tree::take(leaf))], copy);
    }

    /// The outcome of each leaf of a choice, if some are known and little must be copied.
    fn plan<'e>(
        &mut self,
        choice: &Expr,
        branches: impl Iterator<Item = &'e Expr>,
        outcome: impl Fn(&Expr) -> Outcome,
    ) -> Option<Vec<Outcome>> {
        let leaves = tree::leaves(choice).filter(|_| tree::is_branching(choice))?;
        let outcomes: Vec<_> = leaves.into_iter().map(outcome).collect();
        outcomes.iter().find(|it| matches!(it, Outcome::Takes(_)))?;
        let mut cost = 0;
        for (index, branch) in branches.enumerate() {
            if let copies @ 2.. = arrivals(&outcomes, index) {
                cost += (copies - 1) * tree::size_within(branch, MAX_COPIED_SIZE)?;
            }
        }
        (cost <= MAX_COPIED_SIZE && self.spend(cost)).then_some(outcomes)
    }

    fn spend(&mut self, nodes: usize) -> bool {
        self.growth.checked_sub(nodes).map(|left| *self.growth = left).is_some()
    }
}

/// How many leaves may lead to a branch.
fn arrivals(outcomes: &[Outcome], branch: usize) -> usize {
    outcomes.iter().filter(|&&it| it == Outcome::Takes(branch) || it == Outcome::Unknown).count()
}

fn unknown_or_fails(leaf: &Expr) -> Outcome {
    if let Form::Raise(_) = leaf.form { Outcome::Fails } else { Outcome::Unknown }
}

pub(crate) fn constructor_of(leaf: &Expr) -> Option<ConstructorId> {
    let (Form::Construct { constructor, .. } | Form::Literal(Literal::Atom(constructor))) =
        leaf.form
    else {
        return None;
    };
    Some(constructor)
}

/// Hands out branches: copies, and at last the branch itself, which may be large.
struct Supply(Vec<(Expr, usize)>);

impl Supply {
    fn new(branches: Vec<Expr>, outcomes: &[Outcome]) -> Self {
        Self(
            branches
                .into_iter()
                .enumerate()
                .map(|(index, it)| (it, arrivals(outcomes, index)))
                .collect(),
        )
    }

    fn take(&mut self, branch: usize, program: &mut Program) -> Expr {
        let (expr, wanted) = &mut self.0[branch];
        *wanted -= 1;
        if *wanted == 0 { tree::take(expr) } else { tree::copy(program, expr) }
    }
}
