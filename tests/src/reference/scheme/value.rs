//! Values, suspensions and environments. `'p` is the life of the program's syntax tree.

use std::cell::RefCell;
use std::rc::Rc;

use dashu_int::IBig;

use super::builtins::BuiltIn;
use super::syntax::{self, Expr};
use crate::reference::datum::{Datum, Shape};

#[derive(Clone)]
pub(super) enum Value<'p> {
    Int(IBig),
    Text(String),
    Symbol(String),
    Nil,
    Cell(Thunk<'p>, Thunk<'p>),
    Object(Class<'p>, Vec<Thunk<'p>>),
    /// An `array` or a `dict`, with the list of its contents.
    Collection(String, Thunk<'p>),
    Closure(Rc<Closure<'p>>),
    BuiltIn(&'static BuiltIn),
    Class(Class<'p>),
    /// What `print` gives.
    Unit,
}

/// Each declaration is one class, however often it is evaluated.
pub(super) type Class<'p> = &'p syntax::Class;

pub(super) struct Closure<'p> {
    pub(super) parameters: &'p [String],
    pub(super) body: &'p Expr,
    pub(super) env: Env<'p>,
}

pub(super) type Thunk<'p> = Rc<RefCell<State<'p>>>;

#[derive(Clone)]
pub(super) enum State<'p> {
    Suspended(&'p Expr, Env<'p>, Sharing),
    Running,
    Done(Value<'p>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sharing {
    Once,
    EachUse,
}

impl<'p> Value<'p> {
    pub(super) fn quoted(datum: &Datum) -> Self {
        match &datum.shape {
            Shape::Int(number) => Self::Int(number.clone()),
            Shape::Text(text) => Self::Text(text.clone()),
            Shape::Symbol(name) => Self::Symbol(name.clone()),
            Shape::List(items) => Self::list(items.iter().map(Self::quoted)),
        }
    }

    pub(super) fn list(items: impl DoubleEndedIterator<Item = Self>) -> Self {
        items.rfold(Self::Nil, |tail, head| Self::Cell(head.ready(), tail.ready()))
    }

    pub(super) fn truth(holds: bool) -> Self {
        Self::Int(u8::from(holds).into())
    }

    pub(super) fn is_zero(&self) -> bool {
        matches!(self, Self::Int(number) if number.is_zero())
    }

    pub(super) fn ready(self) -> Thunk<'p> {
        thunk(State::Done(self))
    }
}

pub(super) fn thunk(state: State<'_>) -> Thunk<'_> {
    Rc::new(RefCell::new(state))
}

/// Variables and classes, the newest first.
#[derive(Clone, Default)]
pub(super) struct Env<'p>(Option<Rc<(&'p str, Thunk<'p>, Env<'p>)>>);

impl<'p> Env<'p> {
    pub(super) fn with(&self, name: &'p str, thunk: Thunk<'p>) -> Self {
        Self(Some(Rc::new((name, thunk, self.clone()))))
    }

    pub(super) fn get(&self, wanted: &str) -> Option<&Thunk<'p>> {
        let mut env = self;
        while let Some((name, thunk, outer)) = env.0.as_deref() {
            if *name == wanted {
                return Some(thunk);
            }
            env = outer;
        }
        None
    }
}
