//! Recognises Scheme--'s forms.

use std::ops::Range;

use crate::reference::Stop;
use crate::reference::datum::{Datum, Shape};

pub(super) struct Expr {
    pub(super) form: Form,
    /// `None` in the prelude.
    pub(super) place: Option<Range<usize>>,
}

pub(super) enum Form {
    Literal(Datum),
    Name(String),
    Declare(Declaration, Box<Expr>),
    Lambda(Vec<String>, Box<Expr>),
    If(Box<[Expr; 3]>),
    Call(Box<Expr>, Vec<Expr>),
    Sel(Box<Expr>, String),
    Case(Subject, Vec<Branch>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// A clause without a test is `else`.
    Cond(Vec<(Option<Expr>, Expr)>),
    Do(Vec<Expr>),
    Lcons(Box<[Expr; 2]>),
    /// A branch without variables is for `nil`.
    Match(Subject, Vec<(Vec<String>, Expr)>),
    /// A SyntaxError that waits to be reached.
    Malformed(Stop),
}

pub(super) enum Declaration {
    Val(String, Box<Expr>),
    Def(String, Box<Expr>),
    Class(Class),
}

pub(super) struct Class {
    pub(super) name: String,
    pub(super) fields: Vec<String>,
}

/// What `case` or `match` looks at.
pub(super) struct Subject {
    pub(super) expr: Box<Expr>,
    pub(super) source: String,
}

pub(super) enum Branch {
    Class(String, Vec<String>, Expr),
    Any(String, Expr),
    Invalid(Stop),
}

pub(super) enum TopLevel {
    Declaration(Declaration),
    Expression(Expr),
}

pub(super) struct Recogniser {
    course: bool,
    prelude: bool,
    /// The variables in scope, to which `and`, `cond` and the like give way.
    bound: Vec<String>,
}

fn malformed() -> Stop {
    Stop::kind("SyntaxError")
}

impl Recogniser {
    pub(super) fn program(course: bool) -> Self {
        Self { course, prelude: false, bound: Vec::new() }
    }

    pub(super) fn prelude() -> Self {
        Self { course: false, prelude: true, bound: Vec::new() }
    }

    pub(super) fn file(mut self, forms: &[Datum]) -> Result<Vec<TopLevel>, Stop> {
        if self.course {
            let first = forms.iter().take(1);
            return first.map(|form| self.expr(form).map(TopLevel::Expression)).collect();
        }
        self.bound.extend(forms.iter().filter_map(defined_name));
        forms.iter().map(|form| self.top_level(form)).collect()
    }

    fn top_level(&mut self, form: &Datum) -> Result<TopLevel, Stop> {
        match split(form) {
            Some(
                (keyword @ ("val" | "def"), parts @ [_, _]) | (keyword @ "class", parts @ [_]),
            ) => self.declaration(keyword, parts).map(TopLevel::Declaration),
            _ => self.expr(form).map(TopLevel::Expression),
        }
    }

    /// Brings the declared variable into scope.
    fn declaration(&mut self, keyword: &str, parts: &[Datum]) -> Result<Declaration, Stop> {
        match (keyword, parts) {
            ("class", [header]) => self.class(header).map(Declaration::Class),
            ("val", [name, value]) => {
                let (name, value) = (self.variable(name, "parameter")?, self.boxed(value)?);
                self.bound.push(name.clone());
                Ok(Declaration::Val(name, value))
            }
            ("def", [header, value]) => {
                let (name, parameters) = match header.list() {
                    Some([name, parameters @ ..]) if !self.course => (name, Some(parameters)),
                    _ => (header, None),
                };
                let name = self.variable(name, "parameter")?;
                self.bound.push(name.clone());
                let value = match parameters {
                    Some(parameters) => {
                        Expr { form: self.lambda(parameters, value)?, place: self.place(value) }
                    }
                    None => self.expr(value)?,
                };
                Ok(Declaration::Def(name, Box::new(value)))
            }
            _ => Err(malformed()),
        }
    }

    fn class(&self, header: &Datum) -> Result<Class, Stop> {
        let Some([name, fields @ ..]) = header.list() else { return Err(malformed()) };
        let (name, fields) = (class_name(name)?, self.variables(fields, "field")?);
        if (0..fields.len()).any(|index| fields[..index].contains(&fields[index])) {
            return Err(malformed());
        }
        Ok(Class { name, fields })
    }

    fn variable(&self, datum: &Datum, role: &str) -> Result<String, Stop> {
        let name = datum.symbol().ok_or_else(malformed)?;
        let valid = match self.course {
            true => !name.starts_with(char::is_uppercase),
            false => name.starts_with(char::is_lowercase) || (name == "_" && role != "field"),
        };
        match valid {
            true => Ok(name.into()),
            false => Err(Stop::saying("SyntaxError", format!("malformed {role}: {name}"))),
        }
    }

    fn variables(&self, data: &[Datum], role: &str) -> Result<Vec<String>, Stop> {
        data.iter().map(|datum| self.variable(datum, role)).collect()
    }

    fn expr(&mut self, datum: &Datum) -> Result<Expr, Stop> {
        let outer = self.bound.len();
        let form = match self.form(datum) {
            Err(stop) if self.course => Form::Malformed(stop),
            other => other?,
        };
        self.bound.truncate(outer);
        Ok(Expr { form, place: self.place(datum) })
    }

    fn place(&self, datum: &Datum) -> Option<Range<usize>> {
        (!self.prelude).then(|| datum.place.clone())
    }

    fn boxed(&mut self, datum: &Datum) -> Result<Box<Expr>, Stop> {
        self.expr(datum).map(Box::new)
    }

    fn exprs(&mut self, data: &[Datum]) -> Result<Vec<Expr>, Stop> {
        data.iter().map(|datum| self.expr(datum)).collect()
    }

    fn exactly<const N: usize>(&mut self, data: &[Datum]) -> Result<Box<[Expr; N]>, Stop> {
        let data: &[Datum; N] = data.try_into().map_err(|_| malformed())?;
        self.exprs(data)?.try_into().map_err(|_| malformed())
    }

    fn under(&mut self, names: &[Datum], body: &Datum) -> Result<(Vec<String>, Expr), Stop> {
        let (names, outer) = (self.variables(names, "parameter")?, self.bound.len());
        self.bound.extend(names.iter().cloned());
        let body = self.expr(body)?;
        self.bound.truncate(outer);
        Ok((names, body))
    }

    fn lambda(&mut self, parameters: &[Datum], body: &Datum) -> Result<Form, Stop> {
        let (parameters, body) = self.under(parameters, body)?;
        Ok(Form::Lambda(parameters, Box::new(body)))
    }

    fn subject(&mut self, datum: &Datum) -> Result<Subject, Stop> {
        Ok(Subject { expr: self.boxed(datum)?, source: datum.to_string() })
    }

    fn form(&mut self, datum: &Datum) -> Result<Form, Stop> {
        let (head, parts) = match &datum.shape {
            Shape::Int(_) | Shape::Text(_) => return Ok(Form::Literal(datum.clone())),
            Shape::Symbol(name) => return Ok(Form::Name(name.clone())),
            Shape::List(items) => items.split_first().ok_or_else(malformed)?,
        };
        Ok(match (head.symbol().unwrap_or_default(), parts) {
            (keyword @ ("val" | "def" | "class"), [declared @ .., rest]) => {
                Form::Declare(self.declaration(keyword, declared)?, self.boxed(rest)?)
            }
            ("lambda", [names, body]) => self.lambda(names.list().ok_or_else(malformed)?, body)?,
            ("if", _) => Form::If(self.exactly(parts)?),
            ("quote", [quoted]) => Form::Literal(quoted.clone()),
            ("sel", [object, field]) => {
                Form::Sel(self.boxed(object)?, self.variable(field, "field")?)
            }
            ("case", [subject, branches @ ..]) => {
                let subject = self.subject(subject)?;
                let branches = branches.iter().map(|branch| match self.branch(branch) {
                    Err(stop) if self.course => Ok(Branch::Invalid(stop)),
                    other => other,
                });
                Form::Case(subject, branches.collect::<Result<_, _>>()?)
            }
            ("val" | "def" | "class" | "lambda" | "quote" | "sel" | "case", _) => {
                return Err(malformed());
            }
            (keyword @ ("and" | "or" | "cond" | "do" | "lcons" | "match"), _)
                if !self.course && !self.is_bound(keyword) =>
            {
                self.addition(keyword, parts)?
            }
            _ => Form::Call(self.boxed(head)?, self.exprs(parts)?),
        })
    }

    fn is_bound(&self, name: &str) -> bool {
        self.bound.iter().any(|bound| bound == name)
    }

    fn branch(&mut self, branch: &Datum) -> Result<Branch, Stop> {
        if let Some([pattern, body]) = branch.list() {
            if pattern.symbol().is_some() {
                let (mut names, body) = self.under(std::slice::from_ref(pattern), body)?;
                return Ok(Branch::Any(names.remove(0), body));
            }
            if let Some(parts @ [class, names @ ..]) = pattern.list()
                && parts.iter().all(|part| part.symbol().is_some())
            {
                let class = class_name(class)?;
                let (names, body) = self.under(names, body)?;
                return Ok(Branch::Class(class, names, body));
            }
        }
        Ok(Branch::Invalid(Stop::saying("SyntaxError", format!("invalid case branch: {branch}"))))
    }

    fn addition(&mut self, keyword: &str, parts: &[Datum]) -> Result<Form, Stop> {
        Ok(match (keyword, parts) {
            ("and", [_, ..]) => Form::And(self.exprs(parts)?),
            ("or", [_, ..]) => Form::Or(self.exprs(parts)?),
            ("do", [_, ..]) => Form::Do(self.exprs(parts)?),
            ("lcons", _) => Form::Lcons(self.exactly(parts)?),
            ("cond", _) => {
                Form::Cond(parts.iter().map(|part| self.clause(part)).collect::<Result<_, _>>()?)
            }
            ("match", [subject, arms @ ..]) => {
                let subject = self.subject(subject)?;
                Form::Match(subject, arms.iter().map(|a| self.arm(a)).collect::<Result<_, _>>()?)
            }
            _ => return Err(malformed()),
        })
    }

    fn clause(&mut self, clause: &Datum) -> Result<(Option<Expr>, Expr), Stop> {
        let Some([test, body]) = clause.list() else { return Err(malformed()) };
        let is_else = test.symbol() == Some("else") && !self.is_bound("else");
        Ok((if is_else { None } else { Some(self.expr(test)?) }, self.expr(body)?))
    }

    fn arm(&mut self, arm: &Datum) -> Result<(Vec<String>, Expr), Stop> {
        let Some([pattern, body]) = arm.list() else { return Err(malformed()) };
        match split(pattern) {
            Some(("cons", names @ [_, _])) => self.under(names, body),
            None if pattern.symbol() == Some("nil") => self.under(&[], body),
            _ => Err(malformed()),
        }
    }
}

fn class_name(datum: &Datum) -> Result<String, Stop> {
    match datum.symbol().ok_or_else(malformed)? {
        name if name.starts_with(char::is_uppercase) => Ok(name.into()),
        name => Err(Stop::saying("SyntaxError", format!("malformed class: {name}"))),
    }
}

fn split(datum: &Datum) -> Option<(&str, &[Datum])> {
    let (head, parts) = datum.list()?.split_first()?;
    Some((head.symbol()?, parts))
}

/// The name that a top-level `def` makes known to the whole file.
fn defined_name(form: &Datum) -> Option<String> {
    let ("def", [header, _]) = split(form)? else { return None };
    header.symbol().or_else(|| Some(split(header)?.0)).map(String::from)
}
