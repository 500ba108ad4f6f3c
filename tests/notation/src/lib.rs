//! Reads core from text, so that the optimiser and the machine are tested without a front end.
//! It is for tests, and panics on a mistake.
//!
//! | Text | Core |
//! |---|---|
//! | `(def f e)`, `(data Pair x y)` | at the top level: a global, a record constructor |
//! | `~e`, `!e`, `(by-name e)` | suspend, force, suspend for each use |
//! | `(fn (x y) e)`, `(fn* xs e)`, `(f a b)` | a lambda, a variadic one, a call |
//! | `(let x e body)`, `(rec (f g) e e body)`, `(do e e)` | blocks |
//! | `(if c a b)`, `(switch e (((Pair x y) a)) default)`, `(raise e)` | control |
//! | `(Pair a b)`, `(get Pair 0 e)`, `(sel x e)` | data; `nil`, `cons`, `true`, `false` and `cell` exist |
//! | `(+ a b)`, `(print e)` and so on | primitives; `print` is host operation 0 |

use std::collections::HashMap;

use smm_core::{
    Arm, Constant, Constructor, ConstructorId, Expr, Family, Form, Global, GlobalId, HostOp, Kind,
    Lambda, Prim, Program, Selector, Site, SiteId, Statement, Timing, Var,
};
use smm_diagnostics::Span;

/// A program that was read. Each expression's site spans its text.
pub struct Notation {
    /// What was read.
    pub program: Program,
    text: String,
    at: usize,
    globals: HashMap<String, GlobalId>,
    scope: Vec<(String, Var)>,
}

impl Notation {
    /// Reads top-level forms.
    pub fn read(text: &str) -> Self {
        let (program, globals, scope) = Default::default();
        let mut this = Self { program, text: text.to_owned(), at: 0, globals, scope };
        while this.eat('(') {
            let (keyword, name) = (this.word(), this.word());
            if keyword == "data" {
                let fields = this.until_close(Self::word);
                let fields = fields.iter().map(|field| this.program.intern(field)).collect();
                let (name, family) = (this.program.intern(&name), Family::Record);
                this.program.add_constructor(Constructor {
                    name,
                    family,
                    fields,
                    site: SiteId::NONE,
                });
            } else {
                let (global, definition) = (this.mention(name), this.last());
                this.program.define(global, definition);
            }
        }
        assert_eq!(&this.text[this.at..], "", "text after the last form");
        this
    }

    /// The global of this name.
    pub fn global(&self, name: &str) -> GlobalId {
        self.globals[name]
    }

    /// The text of a site.
    pub fn source(&self, site: SiteId) -> &str {
        &self.text[self.program.site(site).span.range()]
    }

    fn peek(&mut self) -> Option<char> {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        self.text[self.at..].chars().next()
    }

    fn eat(&mut self, expected: char) -> bool {
        let found = self.peek() == Some(expected);
        self.at += usize::from(found);
        found
    }

    fn next_word(&mut self) -> String {
        self.peek();
        let rest = self.text[self.at..].chars();
        rest.take_while(|it| !it.is_whitespace() && !"()".contains(*it)).collect()
    }

    fn word(&mut self) -> String {
        let word = self.next_word();
        assert!(!word.is_empty(), "a word expected at {}", self.at);
        self.at += word.len();
        word
    }

    fn until_close<T>(&mut self, item: fn(&mut Self) -> T) -> Vec<T> {
        std::iter::from_fn(|| (!self.eat(')')).then(|| item(self))).collect()
    }

    fn last(&mut self) -> Expr {
        let expr = self.expr();
        assert!(self.eat(')'), "`)` expected at {}", self.at);
        expr
    }

    fn mention(&mut self, name: String) -> GlobalId {
        let global = Global::named(self.program.intern(&name));
        *self.globals.entry(name).or_insert_with(|| self.program.declare(global))
    }

    fn bind(&mut self, name: String) -> Var {
        let interned = self.program.intern(&name);
        let var = self.program.add_var(Some(interned));
        self.scope.push((name, var));
        var
    }

    fn binder(&mut self) -> Var {
        let name = self.word();
        self.bind(name)
    }

    fn find_constructor(&self, name: &str) -> Option<ConstructorId> {
        let mut all = self.program.constructors().iter();
        all.position(|it| self.program.text(it.name) == name).map(ConstructorId::from_index)
    }

    fn constructor(&mut self) -> ConstructorId {
        let name = self.word();
        self.find_constructor(&name).expect("a constructor")
    }

    fn expr(&mut self) -> Expr {
        self.peek();
        let (start, outer) = (self.at, self.scope.len());
        let form = smm_core::with_stack(|| {
            if self.eat('~') {
                Form::Suspend(Timing::Once, Box::new(self.expr()))
            } else if self.eat('!') {
                Form::Force(Box::new(self.expr()))
            } else if self.eat('(') {
                self.compound().into_form()
            } else {
                self.leaf()
            }
        });
        self.scope.truncate(outer);
        let span = Span::new(Default::default(), start..self.at);
        Expr::new(form, self.program.add_site(Site::new(span, None)))
    }

    fn leaf(&mut self) -> Form {
        let word = self.word();
        if let Ok(integer) = word.parse() {
            Form::Literal(self.program.integer(&integer))
        } else if word.starts_with('"') {
            Form::Literal(self.program.add_constant(Constant::Text(word.trim_matches('"').into())))
        } else if let Some((_, var)) = self.scope.iter().rfind(|(name, _)| *name == word) {
            Form::Var(*var)
        } else if let Some(atom) = self.find_constructor(&word) {
            Expr::atom(atom).into_form()
        } else {
            Form::Global(self.mention(word))
        }
    }

    fn compound(&mut self) -> Expr {
        let (head, site) = (self.next_word(), SiteId::NONE);
        self.at += head.len();
        match head.as_str() {
            "fn" if self.eat('(') => {
                Expr::lambda(Lambda::new(self.until_close(Self::binder), self.last()), site)
            }
            "fn*" => {
                let mut lambda = Lambda::new(vec![self.binder()], self.last());
                lambda.variadic = true;
                Expr::lambda(lambda, site)
            }
            "by-name" => Expr::new(Form::Suspend(Timing::EachTime, Box::new(self.last())), site),
            "let" => {
                let (name, value) = (self.word(), self.expr());
                Expr::block(vec![Statement::Let(self.bind(name), value)], self.last())
            }
            "rec" if self.eat('(') => {
                let vars = self.until_close(Self::binder);
                let group = vars.into_iter().map(|var| (var, self.expr())).collect();
                Expr::block(vec![Statement::Recursive(group)], self.last())
            }
            "do" => {
                let mut steps = self.until_close(Self::expr);
                let result = steps.pop().expect("a result");
                Expr::block(steps.into_iter().map(Statement::Do).collect(), result)
            }
            "if" => Expr::branch(self.expr(), self.expr(), self.last()),
            "switch"
                if let subject = self.expr()
                    && self.eat('(') =>
            {
                Expr::switch(subject, self.until_close(Self::arm), self.last())
            }
            "raise" => Expr::raise(self.until_close(Self::expr), site),
            "get" => {
                let (tag, index) = (self.constructor(), self.word().parse().expect("an index"));
                Expr::project(Selector::Position(tag, index), self.last(), site)
            }
            "sel" => {
                let label = self.word();
                Expr::project(Selector::Label(self.program.intern(&label)), self.last(), site)
            }
            name if let Some(prim) = primitive(name) => {
                Expr::prim(prim, self.until_close(Self::expr), site)
            }
            name if let Some(tag) = self.find_constructor(name) => {
                Expr::construct(tag, self.until_close(Self::expr), site)
            }
            _ => {
                self.at -= head.len();
                Expr::call(self.expr(), self.until_close(Self::expr), site)
            }
        }
    }

    fn arm(&mut self) -> Arm {
        assert!(self.eat('(') && self.eat('('), "an arm expected at {}", self.at);
        let outer = self.scope.len();
        let arm = Arm {
            constructor: self.constructor(),
            fields: self.until_close(Self::binder),
            body: self.last(),
        };
        self.scope.truncate(outer);
        arm
    }
}

fn primitive(name: &str) -> Option<Prim> {
    Some(match name {
        "+" => Prim::AddOrJoin,
        "-" => Prim::Subtract,
        "*" => Prim::Multiply,
        "/" => Prim::Divide,
        "rem" => Prim::Remainder,
        "<" => Prim::Less,
        "<=" => Prim::LessOrEqual,
        ">" => Prim::Greater,
        ">=" => Prim::GreaterOrEqual,
        "=" => Prim::Equal,
        "int?" => Prim::Is(Kind::Int),
        "int!" => Prim::Expect(Kind::Int),
        "store" => Prim::Store,
        "mod" => Prim::Modulo,
        "substring" => Prim::Substring,
        "length" => Prim::TextLength,
        "split" => Prim::Split,
        "text" => Prim::ToText,
        "print" => Prim::Host(HostOp(0)),
        _ => return None,
    })
}
