//! Built-ins: called directly, and as values.

use smm_core::{
    Arm, ConstructorId, Expr, Family, Form, Global, GlobalId, Kind, Lambda, Literal, Prim,
    Selector, SiteId, Statement,
};
use smm_diagnostics::Span;

use super::Lowering;
use crate::scheme::builtin::{Constant, Operation};
use crate::scheme::{Builtin, Note};

const COURSE_INTEGER_BITS: u8 = 32;

/// How many cells of a `list` are built in one nested expression.
const CELLS_AT_ONCE: usize = 32;

/// An arm that binds no fields.
fn when(constructor: ConstructorId, body: Expr) -> Arm {
    Arm { constructor, fields: Vec::new(), body }
}

fn cons(head: Expr, tail: Expr, site: SiteId) -> Expr {
    Expr::construct(ConstructorId::CONS, vec![head, tail], site)
}

/// The only operand of a built-in that takes one.
fn only(operands: Vec<Expr>) -> Expr {
    operands.into_iter().next().expect("the count of operands has been checked")
}

impl Lowering<'_> {
    /// Applies a built-in to as many operands as it accepts.
    pub(super) fn apply(
        &mut self,
        builtin: &'static Builtin,
        mut operands: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let site = self.noted_site(span, Note::Builtin(builtin));
        let is = |constructor, operands| {
            Expr::switch(only(operands), vec![when(constructor, Expr::int(1))], Expr::int(0))
        };
        match builtin.operation {
            Operation::Constant(constant) => self.constant(constant),
            Operation::Arithmetic(prim) if self.is_course() => self.wrapping(prim, operands, site),
            Operation::Arithmetic(prim) | Operation::Prim(prim) => Expr::prim(prim, operands, site),
            Operation::Runtime => Expr::call(self.runtime(builtin.name), operands, site),
            Operation::Cons => {
                let tail =
                    Expr::prim(Prim::Expect(Kind::Data(Family::List)), operands.split_off(1), site);
                cons(only(operands), tail, site)
            }
            Operation::Field(index) => {
                let selector = Selector::Position(ConstructorId::CONS, index);
                Expr::force(Expr::project(selector, only(operands), site), site)
            }
            Operation::Has(constructor) => is(constructor, operands),
            Operation::IsEmpty => self.is_empty(only(operands), site),
            Operation::IsReadyInt => match only(operands).into_form() {
                Form::Force(variable) => Expr::prim(Prim::Is(Kind::Int), vec![*variable], site),
                value => Expr::prim(Prim::Is(Kind::Int), vec![Expr::new(value, site)], site),
            },
            Operation::Not => Expr::branch(only(operands), Expr::int(0), Expr::int(1)),
            Operation::List => self.list(operands, site),
            Operation::Error => {
                Expr::raise(vec![Expr::call(self.runtime("show"), operands, site)], site)
            }
            Operation::Raise => Expr::raise(operands, site),
        }
    }

    fn wrapping(&mut self, prim: Prim, operands: Vec<Expr>, site: SiteId) -> Expr {
        let wrap = |exact| Expr::prim(Prim::Wrap(COURSE_INTEGER_BITS), vec![exact], site);
        let has_integer =
            operands.iter().any(|it| matches!(it.form, Form::Literal(Literal::Int(_))));
        if prim != Prim::AddOrJoin || has_integer {
            return wrap(Expr::prim(prim, operands, site));
        }
        self.with_var(Expr::prim(prim, operands, site), |_, sum| {
            let is_integer = Expr::prim(Prim::Is(Kind::Int), vec![Expr::var(sum)], site);
            Expr::branch(is_integer, wrap(Expr::var(sum)), Expr::var(sum))
        })
    }

    fn is_empty(&mut self, list: Expr, site: SiteId) -> Expr {
        self.with_var(list, |_, list| {
            let arms = vec![
                when(ConstructorId::NIL, Expr::int(1)),
                when(ConstructorId::CONS, Expr::int(0)),
            ];
            Expr::switch(Expr::var(list), arms, Expr::raise(vec![Expr::var(list)], site))
        })
    }

    /// Evaluates the items in order, and then links them from the back.
    fn list(&mut self, items: Vec<Expr>, site: SiteId) -> Expr {
        let mut statements = Vec::new();
        let mut set_aside = |expr: Expr| {
            if expr.is_trivial() {
                return expr;
            }
            let var = self.program().add_var(None);
            statements.push(Statement::Let(var, expr));
            Expr::var(var)
        };
        let items: Vec<_> = items.into_iter().map(&mut set_aside).collect();
        let mut list = Expr::atom(ConstructorId::NIL);
        for (index, item) in items.into_iter().rev().enumerate() {
            list =
                cons(item, if index % CELLS_AT_ONCE == 0 { set_aside(list) } else { list }, site);
        }
        Expr::block(statements, list)
    }

    /// The global or literal that holds a built-in.
    pub(super) fn builtin_value(&mut self, builtin: &'static Builtin) -> Expr {
        if let Operation::Constant(constant) = builtin.operation {
            return self.constant(constant);
        }
        if let Some(&global) = self.resolver.library.builtin_functions.get(builtin.name) {
            return Expr::global(global);
        }
        let site = self.noted_site(Span::default(), Note::Builtin(builtin));
        let lambda = match builtin.operation {
            Operation::List => self.list_function(site),
            _ => self.strict_function(builtin, site),
        };
        let global = self.add_function(builtin.name, lambda, site);
        self.resolver.library.builtin_functions.insert(builtin.name, global);
        Expr::global(global)
    }

    fn strict_function(&mut self, builtin: &'static Builtin, site: SiteId) -> Lambda {
        let names: Vec<_> = builtin.parameters.iter().map(|name| self.intern(name)).collect();
        let parameters: Vec<_> = names.iter().map(|&it| self.program().add_var(Some(it))).collect();
        let operands = parameters.iter().map(|&var| Expr::force(Expr::var(var), site)).collect();
        Lambda::new(parameters, self.apply(builtin, operands, Span::default()))
    }

    /// `list` gets a list of suspended arguments, and copies it with their values.
    fn list_function(&mut self, site: SiteId) -> Lambda {
        let [items, head, tail, arguments] = [(); 4].map(|()| self.program().add_var(None));
        let copy = self.program().declare(Global::default());
        let copy_of = |list| Expr::call(Expr::global(copy), vec![Expr::var(list)], site);
        let body = cons(Expr::force(Expr::var(head), site), copy_of(tail), site);
        let cell = Arm { constructor: ConstructorId::CONS, fields: vec![head, tail], body };
        let body = Expr::switch(Expr::var(items), vec![cell], Expr::atom(ConstructorId::NIL));
        self.define(copy, Expr::lambda(Lambda::new(vec![items], body), site));
        let mut lambda = Lambda::new(vec![arguments], copy_of(arguments));
        lambda.variadic = true;
        lambda
    }

    pub(super) fn add_function(&mut self, name: &str, lambda: Lambda, site: SiteId) -> GlobalId {
        let mut global = Global::named(self.intern(name));
        global.library = true;
        let global = self.program().declare(global);
        self.define(global, Expr::lambda(lambda, site));
        global
    }

    fn constant(&mut self, constant: Constant) -> Expr {
        let settings = &self.resolver.settings;
        match constant {
            Constant::Nil => Expr::atom(ConstructorId::NIL),
            Constant::Void => Expr::atom(ConstructorId::UNIT),
            Constant::Args => Expr::literal(self.args()),
            Constant::InputLines => self.runtime("input-lines"),
            Constant::HidesFields => Expr::int(settings.course.into()),
            Constant::PrintLimit => {
                let limit = settings.print_limit.map_or(-1, i64::from);
                Expr::literal(self.program().integer(&limit.into()))
            }
        }
    }

    fn args(&mut self) -> Literal {
        if let Some(args) = self.resolver.library.args {
            return args;
        }
        let args = self.resolver.settings.args.clone();
        let items = args.iter().map(|arg| self.string(arg)).collect();
        let list = self.constant_list(items);
        *self.resolver.library.args.insert(list)
    }
}
