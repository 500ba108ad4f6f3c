//! What is known at a point of the code being built.

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{
    ConstructorId, Expr, Family, Form, GlobalId, Kind, Literal, Prim, Program, Selector, Timing,
    Var,
};

use crate::demand::Strictness;
use crate::tree::{self, unknown_form};

/// An expression that costs nothing to repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Atom {
    Literal(Literal),
    Var(Var),
    Global(GlobalId),
}

impl Atom {
    pub(super) fn of(expr: &Expr) -> Option<Self> {
        if let Form::Literal(literal) = expr.form {
            return Some(Self::Literal(literal));
        }
        tree::as_var(expr).map(Self::Var).or(tree::as_global(expr).map(Self::Global))
    }

    pub(super) fn as_int(self) -> Option<i32> {
        if let Self::Literal(Literal::Int(value)) = self { Some(value) } else { None }
    }
}

impl From<Atom> for Expr {
    fn from(atom: Atom) -> Self {
        match atom {
            Atom::Literal(literal) => Self::literal(literal),
            Atom::Var(var) => Self::var(var),
            Atom::Global(global) => Self::global(global),
        }
    }
}

/// Something that the simplifier may have learned. The answer holds to the end of the region that
/// learned it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// The value of a suspension.
    Forced(Atom),
    /// A field as it stands.
    Field(Atom, Selector),
    /// The constructor, as a literal atom.
    Tag(Atom),
    /// It has an answer, no matter which, if the value is of this kind.
    Is(Atom, Kind),
    /// It has an answer if the first atom can be called with that many arguments.
    Callable(Atom, Atom),
}

#[derive(Default)]
pub(super) struct Facts {
    answers: FxHashMap<Question, Atom>,
    /// The questions in the order of their answers, so that leaving a region can forget what it
    /// learned.
    trail: Vec<Question>,
    // These hold wherever the variable is in scope.
    values: FxHashSet<Var>,
    by_name: FxHashSet<Var>,
    functions: FxHashMap<Var, Strictness>,
}

impl Facts {
    pub(super) fn ask(&self, question: Question) -> Option<Atom> {
        self.answers.get(&question).copied()
    }

    pub(super) fn learn(&mut self, question: Question, answer: Atom) {
        self.answers.entry(question).or_insert_with(|| {
            self.trail.push(question);
            answer
        });
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    pub(super) fn forget_since(&mut self, mark: usize) {
        for question in self.trail.drain(mark..) {
            self.answers.remove(&question);
        }
    }

    pub(super) fn learn_value(&mut self, var: Var) {
        self.values.insert(var);
    }

    pub(super) fn learn_function(&mut self, var: Var, strictness: Option<Strictness>) {
        self.learn_value(var);
        self.functions.extend(strictness.map(|strictness| (var, strictness)));
    }

    pub(super) fn learn_by_name(&mut self, var: Var) {
        self.by_name.insert(var);
    }

    /// Data's constructor and leading fields.
    pub(super) fn learn_data(
        &mut self,
        data: Atom,
        tag: ConstructorId,
        fields: impl Iterator<Item = Atom>,
    ) {
        self.learn(Question::Tag(data), Atom::Literal(Literal::Atom(tag)));
        if tag != ConstructorId::CELL {
            for (index, field) in (0..).zip(fields) {
                self.learn(Question::Field(data, Selector::Position(tag, index)), field);
            }
        }
    }

    /// Records what is known of `var`, now that it is bound to this simplified expression.
    pub(super) fn learn_binding(&mut self, var: Var, value: &Expr, program: &Program) {
        let result = Atom::Var(var);
        if self.gives_value(value) {
            self.learn_value(var);
        }
        match &value.form {
            Form::Lambda(lambda) => {
                self.learn_function(var, (!lambda.variadic).then(|| Strictness::declared(lambda)))
            }
            Form::Suspend(Timing::EachTime, _) => self.learn_by_name(var),
            Form::Force(operand) => {
                if let Some(atom) = Atom::of(operand).filter(|&it| !self.is_by_name(it, program)) {
                    self.learn(Question::Forced(atom), result);
                }
            }
            Form::Project(..) if let Some((data, selector)) = immutable_field(value) => {
                self.learn(Question::Field(data, selector), result);
            }
            Form::Construct { constructor, fields, .. } => {
                self.learn_data(result, *constructor, fields.iter().map_while(Atom::of));
            }
            Form::Prim(prim, operands) if is_integer_arithmetic(*prim) => {
                for integer in operands.iter().filter_map(Atom::of).chain([result]) {
                    self.learn(Question::Is(integer, Kind::Int), integer);
                }
            }
            Form::Literal(_)
            | Form::Var(_)
            | Form::Global(_)
            | Form::Suspend(..)
            | Form::Call { .. }
            | Form::Prim(..)
            | Form::Project(..)
            | Form::If(_)
            | Form::Switch { .. }
            | Form::Block(..)
            | Form::Raise(_) => {}
            form => unknown_form(form),
        }
    }

    pub(super) fn holds_value(&self, var: Var) -> bool {
        self.values.contains(&var)
    }

    /// Whether a simplified expression certainly gives no suspension.
    pub(super) fn gives_value(&self, expr: &Expr) -> bool {
        smm_core::with_stack(|| match &expr.form {
            Form::Var(var) => self.holds_value(*var),
            Form::Global(_) | Form::Suspend(..) | Form::Project(..) => false,
            Form::Prim(prim, _) => *prim != Prim::Part,
            Form::If(parts) => parts[1..].iter().all(|branch| self.gives_value(branch)),
            Form::Switch { arms, default, .. } => {
                self.gives_value(default) && arms.iter().all(|arm| self.gives_value(&arm.body))
            }
            Form::Block(_, result) => self.gives_value(result),
            Form::Literal(_)
            | Form::Lambda(_)
            | Form::Force(_)
            | Form::Call { .. }
            | Form::Construct { .. }
            | Form::Raise(_) => true,
            form => unknown_form(form),
        })
    }

    pub(super) fn is_by_name(&self, atom: Atom, program: &Program) -> bool {
        match atom {
            Atom::Literal(_) => false,
            Atom::Var(var) => self.by_name.contains(&var),
            Atom::Global(global) => program
                .definition(global)
                .is_none_or(|it| matches!(it.form, Form::Suspend(Timing::EachTime, _))),
        }
    }

    pub(super) fn strictness(&self, var: Var) -> Option<&Strictness> {
        self.functions.get(&var)
    }

    pub(super) fn tag(&self, atom: Atom) -> Option<ConstructorId> {
        let Atom::Literal(Literal::Atom(tag)) = self.ask(Question::Tag(atom)).unwrap_or(atom)
        else {
            return None;
        };
        Some(tag)
    }

    /// Whether the value is of a kind, if that is known.
    pub(super) fn is(&self, atom: Atom, kind: Kind, program: &Program) -> Option<bool> {
        let family = self.tag(atom).map(|tag| program.constructor(tag).family);
        let known = family.map(Kind::Data).or(atom.as_int().map(|_| Kind::Int));
        known.map(|known| known == kind).or(self.ask(Question::Is(atom, kind)).map(|_| true))
    }

    /// Turns a field's name into its position, if the constructor is known and has that field.
    pub(super) fn sharpen(&self, data: Atom, selector: Selector, program: &Program) -> Selector {
        let position = |label| {
            let tag = self.tag(data)?;
            let record = Some(program.constructor(tag)).filter(|it| it.family == Family::Record)?;
            Some(Selector::Position(tag, record.fields.iter().position(|&it| it == label)? as u32))
        };
        if let Selector::Label(label) = selector {
            position(label).unwrap_or(selector)
        } else {
            selector
        }
    }
}

/// The subject and selector of a simplified projection, unless the field is mutable.
fn immutable_field(expr: &Expr) -> Option<(Atom, Selector)> {
    let Form::Project(selector, subject) = &expr.form else { return None };
    let is_mutable = matches!(selector, Selector::Position(ConstructorId::CELL, _));
    Atom::of(subject).filter(|_| !is_mutable).map(|data| (data, *selector))
}

/// Whether the primitive takes only integers and gives an integer.
fn is_integer_arithmetic(prim: Prim) -> bool {
    use Prim::*;
    matches!(prim, Add | Subtract | Multiply | Divide | Remainder | Modulo | Wrap(_))
}
