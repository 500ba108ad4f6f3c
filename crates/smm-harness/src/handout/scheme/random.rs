//! Random programs within what the course specifies and its reader accepts.
//!
//! Names are made of letters, numbers are small and not negative, recursion is shallow, and `=`
//! never meets an object or a function. Whatever is not needed may fail.

use fastrand::Rng;

use crate::handout::pick;

const VARIABLES: [&str; 6] = ["a", "b", "c", "f", "x", "y"];
const CLASSES: [&str; 3] = ["Box", "Pair", "Thing"];
const FIELDS: [&str; 3] = ["u", "v", "x"];

pub(super) fn program(random: &mut Rng) -> String {
    let ty = pick(random, &[Type::Int, Type::Int, Type::Int, Type::List]);
    let depth = random.usize(2..=4);
    let mut generator = Generator::new(random);
    let classes: Vec<_> = (0..generator.random.usize(..3)).map(|_| generator.class()).collect();
    let body = generator.expr(&ty, depth);
    classes.iter().rfold(body, |rest, header| format!("(class {header} {rest})"))
}

fn failure(random: &mut Rng) -> &'static str {
    const FAILURES: [&str; 9] = [
        "(/ 1 0)",
        "(/ 1 0)",
        "missing",
        "missing",
        "(car nil)",
        "(sel 1 v)",
        "(Missing 1)",
        "((lambda () 1) 2)",
        "(1 2)",
    ];
    pick(random, &FAILURES)
}

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    List,
    /// Of the class at this index of [`Generator::classes`].
    Object(usize),
    /// To an integer.
    Function(Vec<Type>),
    /// Fails if it is evaluated.
    Unneeded,
    /// A `def` inside itself, where to use it would be a cycle.
    BeingDefined,
}

#[derive(Clone)]
struct Class {
    name: &'static str,
    fields: Vec<(&'static str, Type)>,
}

struct Generator<'r> {
    random: &'r mut Rng,
    /// Variables, and classes under the type of their objects. The innermost is last.
    scope: Vec<(&'static str, Type)>,
    classes: Vec<Class>,
}

fn list(head: &str, parts: &[impl AsRef<str>]) -> String {
    parts.iter().fold(format!("({head}"), |text, part| text + " " + part.as_ref()) + ")"
}

impl<'r> Generator<'r> {
    fn new(random: &'r mut Rng) -> Self {
        Self { random, scope: Vec::new(), classes: Vec::new() }
    }

    fn one_in(&mut self, chances: usize) -> bool {
        self.random.usize(..chances) == 0
    }

    /// Those of `names` that are in scope, in random order.
    fn visible(&mut self, names: &[&'static str]) -> Vec<(&'static str, Type)> {
        let meaning = |name: &&str| self.scope.iter().rfind(|(bound, _)| bound == name).cloned();
        let mut visible: Vec<_> = names.iter().filter_map(meaning).collect();
        self.random.shuffle(&mut visible);
        visible
    }

    fn distinct(&mut self, names: &[&'static str], count: usize) -> Vec<&'static str> {
        let mut names = names.to_vec();
        self.random.shuffle(&mut names);
        names.truncate(count);
        names
    }

    fn plain_types(&mut self) -> Vec<Type> {
        let types = [Type::Int, Type::Int, Type::Int, Type::Unneeded, Type::Unneeded, Type::List];
        (0..pick(self.random, &[0, 1, 1, 2, 2, 3])).map(|_| pick(self.random, &types)).collect()
    }

    fn any_type(&mut self) -> Type {
        match (self.random.usize(..8), self.visible(&CLASSES).pop()) {
            (0 | 1, Some((_, object))) => object,
            (2 | 3, _) => Type::Function(self.plain_types()),
            (4, _) => Type::Unneeded,
            (5, _) => Type::List,
            _ => Type::Int,
        }
    }

    /// Declares a class, and gives its header.
    fn class(&mut self) -> String {
        let (name, types) = (pick(self.random, &CLASSES), self.plain_types());
        let fields = self.distinct(&FIELDS, types.len());
        let header = list(name, &fields);
        self.scope.push((name, Type::Object(self.classes.len())));
        self.classes.push(Class { name, fields: fields.into_iter().zip(types).collect() });
        header
    }

    fn exprs(&mut self, types: &[Type], depth: usize) -> Vec<String> {
        types.iter().map(|ty| self.expr(ty, depth)).collect()
    }

    /// New variables of these types, and an expression that sees them.
    fn under(&mut self, types: &[Type], ty: &Type, depth: usize) -> (Vec<&'static str>, String) {
        let (outer, names) = (self.scope.len(), self.distinct(&VARIABLES, types.len()));
        self.scope.extend(names.iter().copied().zip(types.iter().cloned()));
        let body = self.expr(ty, depth);
        self.scope.truncate(outer);
        (names, body)
    }

    fn expr(&mut self, ty: &Type, depth: usize) -> String {
        let variable = self.visible(&VARIABLES).into_iter().find(|(_, its)| its == ty);
        if let Some((name, _)) = variable.filter(|_| self.one_in(6) == (depth > 0)) {
            return name.into();
        }
        let (outer, inner) = (self.scope.len(), depth.saturating_sub(1));
        let expr = match ty {
            Type::Unneeded => failure(self.random).into(),
            _ if self.one_in(80) => failure(self.random).into(),
            Type::Object(class) => self.construction(*class, inner),
            Type::Function(parameters) => {
                let (names, body) = self.under(parameters, &Type::Int, inner);
                format!("(lambda ({}) {body})", names.join(" "))
            }
            Type::List if depth == 0 => pick(self.random, &["nil", "(quote (1 2))"]).into(),
            Type::Int if depth == 0 => self.random.u8(..10).to_string(),
            _ => self.compound(ty, inner).unwrap_or_else(|| self.built_in(ty, inner)),
        };
        self.scope.truncate(outer);
        expr
    }

    fn compound(&mut self, ty: &Type, depth: usize) -> Option<String> {
        Some(match self.random.usize(..15) {
            0..=2 => {
                let bound = self.any_type();
                let value = self.expr(&bound, depth);
                let (name, rest) = self.under(&[bound], ty, depth.max(1));
                format!("(val {} {value} {rest})", name[0])
            }
            3 => {
                let (name, bound) = (pick(self.random, &VARIABLES), self.any_type());
                self.scope.push((name, Type::BeingDefined));
                let value = self.expr(&bound, depth);
                self.scope.push((name, bound));
                format!("(def {name} {value} {})", self.expr(ty, depth))
            }
            4 => format!("(class {} {})", self.class(), self.expr(ty, depth + 1)),
            5 => {
                let test = self.test(depth);
                format!("(if {test} {} {})", self.expr(ty, depth), self.expr(ty, depth))
            }
            6 => {
                let types = [self.any_type(), self.any_type()];
                let (names, body) = self.under(&types, ty, depth.max(1));
                list(&format!("(lambda ({}) {body})", names.join(" ")), &self.exprs(&types, depth))
            }
            7 | 8 => self.call(depth).filter(|_| *ty == Type::Int)?,
            9 => self.selection(ty, depth)?,
            10 | 11 => self.case(ty, depth)?,
            12 => self.recursion(ty, depth.min(1)),
            _ => return None,
        })
    }

    fn test(&mut self, depth: usize) -> String {
        let ty = pick(self.random, &[Type::Int, Type::Int, Type::List]);
        match self.random.usize(..4) {
            0 => list("=", &self.exprs(&[ty.clone(), ty], depth.min(1))),
            1 => list("null?", &[self.expr(&Type::List, depth.min(1))]),
            _ => self.expr(&ty, depth),
        }
    }

    fn built_in(&mut self, ty: &Type, depth: usize) -> String {
        match (ty, self.random.usize(..7)) {
            (Type::List, 0) => format!("(cdr {})", self.cell(depth)),
            (Type::List, _) => self.cell(depth),
            (_, 0) => format!("(car {})", self.cell(depth)),
            (_, 1) => format!("(* {} {})", self.random.u8(..4), self.expr(ty, depth)),
            (_, 2) => format!("(/ {} {})", self.expr(ty, depth), self.random.u8(2..5)),
            (_, choice) => list(
                if choice < 5 { "-" } else { "+" },
                &self.exprs(&[Type::Int, Type::Int], depth),
            ),
        }
    }

    fn cell(&mut self, depth: usize) -> String {
        list("cons", &self.exprs(&[Type::Int, Type::List], depth))
    }

    fn call(&mut self, depth: usize) -> Option<String> {
        let (name, parameters) = self.visible(&VARIABLES).into_iter().find_map(|it| match it {
            (name, Type::Function(parameters)) => Some((name, parameters)),
            _ => None,
        })?;
        Some(list(name, &self.exprs(&parameters, depth)))
    }

    fn recursion(&mut self, ty: &Type, depth: usize) -> String {
        let (name, step) = self.under(std::slice::from_ref(ty), ty, depth + 1);
        let (name, count, start) = (name[0], self.random.u8(1..5), self.expr(ty, depth));
        let body = format!("(if n (again (- n 1) {step}) {name})");
        format!("(def again (lambda (n {name}) {body}) (again {count} {start}))")
    }

    /// Only asked for a class that is in scope.
    fn construction(&mut self, class: usize, depth: usize) -> String {
        let Class { name, fields } = self.classes[class].clone();
        let types: Vec<Type> = fields.into_iter().map(|(_, ty)| ty).collect();
        list(name, &self.exprs(&types, depth))
    }

    /// A variable, whose class may be shadowed by now, or a new object.
    fn object(&mut self, depth: usize) -> Option<(String, usize)> {
        let mut choices = [self.visible(&VARIABLES), self.visible(&CLASSES)].concat().into_iter();
        let (name, class) = choices.find_map(|it| match it {
            (name, Type::Object(class)) => Some((name, class)),
            _ => None,
        })?;
        let is_class = CLASSES.contains(&name);
        Some((if is_class { self.construction(class, depth) } else { name.into() }, class))
    }

    fn selection(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let (object, class) = self.object(depth)?;
        let (field, _) = self.classes[class].fields.iter().find(|(_, its)| its == ty)?;
        Some(format!("(sel {object} {field})"))
    }

    fn case(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let (object, class) = self.object(depth)?;
        let (mut parts, mut matched) = (vec![object], false);
        for (name, of_pattern) in self.visible(&CLASSES) {
            let Type::Object(index) = of_pattern else { continue };
            let mut types: Vec<_> =
                self.classes[index].fields.iter().map(|it| it.1.clone()).collect();
            if self.one_in(if matched { 3 } else { 20 }) {
                types.push(Type::Unneeded);
            }
            let taken = index == class && !matched;
            let (names, body) = self.under(&types, if taken { ty } else { &Type::Unneeded }, depth);
            parts.push(format!("({} {body})", list(name, &names)));
            matched |= taken;
        }
        if self.one_in(4) == matched {
            let (name, body) = self.under(&[Type::Object(class)], ty, depth);
            parts.push(format!("({} {body})", name[0]));
        }
        Some(list("case", &parts))
    }
}
