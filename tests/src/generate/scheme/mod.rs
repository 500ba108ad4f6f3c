//! Scheme-- programs: the forms that can have any type.

mod declarations;
mod higher_order;
mod values;

use super::{Dice, Scope};

/// How much of Scheme-- a program may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Vocabulary {
    /// What `--course` has.
    Course,
    /// All but the library functions that leave open how often and how early they use an argument,
    /// which would show by name and by value.
    AnyStrategy,
    /// All of it.
    Whole,
}

/// A program that uses no more than the vocabulary.
pub fn scheme(seed: u64, vocabulary: Vocabulary) -> String {
    let (mut dice, course) = (Dice::new(seed), vocabulary == Vocabulary::Course);
    let mut generator = Generator {
        faults_one_in: dice.pick(&[30, 150, 1000, 100_000]),
        prints_one_in: dice.pick(&[6, 15, 100_000]),
        is_higher_order: !course && dice.one_in(2),
        dice,
        course,
        uses_whole_library: vocabulary == Vocabulary::Whole,
        scope: Scope::new(),
        classes: Vec::new(),
        serial: 0,
    };
    if course { generator.expression_program() } else { generator.file() }
}

#[derive(Clone, PartialEq)]
enum Type {
    Int,
    Text,
    /// A finite list of integers.
    List,
    /// An endless list of integers.
    Stream,
    /// An object of one of the classes in [`TREE_CLASSES`].
    Tree,
    /// An object of the class at this index of [`Generator::classes`].
    Object(usize),
    Function(Vec<Type>, Box<Type>),
}

/// `v` lies at a different place in each, so that one `sel` meets several layouts.
const TREE_CLASSES: [&str; 3] = ["(Leaf v)", "(Node l v r)", "(Tagged t l v)"];

#[derive(Clone)]
enum Known {
    Value(Type),
    /// A function that ends because its first argument counts down. Inside it, the counter's name.
    Counted(Vec<Type>, Type, Option<String>),
    Class(usize),
    /// A name that must not be used here.
    Hidden,
}

#[derive(Clone)]
struct Class {
    name: String,
    fields: Vec<(String, Type)>,
}

struct Generator {
    dice: Dice,
    course: bool,
    uses_whole_library: bool,
    /// Whether the program has [`higher_order::DEFINITIONS`], and mostly uses them.
    is_higher_order: bool,
    faults_one_in: usize,
    prints_one_in: usize,
    scope: Scope<Known>,
    classes: Vec<Class>,
    serial: usize,
}

fn form(head: &str, parts: &[String]) -> String {
    let words: Vec<&str> = [head].into_iter().chain(parts.iter().map(String::as_str)).collect();
    format!("({})", words.join(" "))
}

/// Declarations, each without its brackets, around an expression.
fn nest(declarations: Vec<String>, rest: String) -> String {
    declarations.iter().rfold(rest, |rest, declaration| format!("({declaration} {rest})"))
}

impl Generator {
    fn expression_program(&mut self) -> String {
        let mut declarations = TREE_CLASSES.map(|class| format!("class {class}")).to_vec();
        for _ in 0..self.dice.below(5) {
            declarations.extend(self.declaration(3));
        }
        nest(declarations, self.result())
    }

    fn file(&mut self) -> String {
        let mut forms = TREE_CLASSES.map(|class| format!("(class {class})")).to_vec();
        if self.is_higher_order {
            forms.extend([higher_order::DEFINITIONS.to_owned(), self.repeated_work()]);
        }
        for _ in 0..=self.dice.below(if self.is_higher_order { 2 } else { 6 }) {
            let declarations = if self.dice.one_in(5) { self.group() } else { self.declaration(3) };
            forms.extend(declarations.iter().map(|declaration| format!("({declaration})")));
            if self.dice.one_in(2) {
                forms.push(self.result());
            }
        }
        forms.push(self.result());
        forms.join("\n")
    }

    /// An expression that puts the declarations to work, and whose value can be printed.
    fn result(&mut self) -> String {
        let counted =
            self.scope.choose(&mut self.dice, |known| matches!(known, Known::Counted(..)));
        let ty = match counted {
            Some((_, Known::Counted(_, ty, _))) => ty,
            _ => self.any_type(1),
        };
        let expr = self.known_call(&ty, 3).unwrap_or_else(|| self.expr(&ty, 4));
        match ty {
            Type::Stream => format!("(take 4 {expr})"),
            Type::Function(parameters, _) => form(&expr, &self.exprs(&parameters, 2)),
            _ => expr,
        }
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.serial += 1;
        format!("{stem}{}", self.serial)
    }

    /// From a small stock, so that names are often shadowed.
    fn name(&mut self) -> String {
        self.dice.pick(&["a", "b", "c", "d", "e", "x", "y", "z"]).into()
    }

    fn any_type(&mut self, depth: usize) -> Type {
        match self.dice.below(14) {
            0 => Type::Text,
            1 | 2 => Type::List,
            3 if !self.course => Type::Stream,
            4 => Type::Tree,
            5 => self.class_in_reach().map_or(Type::Tree, Type::Object),
            6 | 7 if depth > 0 => {
                Type::Function(self.types(depth - 1), self.any_type(depth - 1).into())
            }
            _ => Type::Int,
        }
    }

    fn class_in_reach(&mut self) -> Option<usize> {
        match self.scope.choose(&mut self.dice, |known| matches!(known, Known::Class(_)))? {
            (_, Known::Class(index)) => Some(index),
            _ => None,
        }
    }

    /// The types of some parameters or fields: now and then, many.
    fn types(&mut self, depth: usize) -> Vec<Type> {
        if self.dice.one_in(25) {
            return vec![Type::Int; 5 + self.dice.below(20)];
        }
        (0..self.dice.pick(&[0, 1, 1, 1, 2, 2, 3])).map(|_| self.any_type(depth)).collect()
    }

    fn exprs(&mut self, types: &[Type], depth: usize) -> Vec<String> {
        let depth = if types.len() > 4 { depth.min(1) } else { depth };
        types.iter().map(|ty| self.expr(ty, depth)).collect()
    }

    fn expr(&mut self, ty: &Type, depth: usize) -> String {
        if self.dice.one_in(self.faults_one_in) {
            return self.fault(depth.saturating_sub(1));
        }
        let outer = self.scope.len();
        let expr = self.compound(ty, depth).unwrap_or_else(|| self.typed(ty, depth));
        self.scope.truncate(outer);
        if !self.course && self.dice.one_in(self.prints_one_in) {
            return format!("(do (print \"{} \") {expr})", self.fresh("#"));
        }
        expr
    }

    fn variable(&mut self, ty: &Type) -> Option<String> {
        let wanted = |known: &Known| matches!(known, Known::Value(its) if its == ty);
        Some(self.scope.choose(&mut self.dice, wanted)?.0)
    }

    fn compound(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let Some(depth) = depth.checked_sub(1) else {
            return if self.dice.one_in(5) { None } else { self.variable(ty) };
        };
        if self.is_higher_order
            && self.dice.one_in(2)
            && let Some(expr) = self.higher_order(ty, depth)
        {
            return Some(expr);
        }
        Some(match self.dice.below(26) {
            0..=2 => self.variable(ty)?,
            3..=7 => self.known_call(ty, depth)?,
            8..=10 => {
                let declarations = self.declaration(depth);
                let rest = self.known_call(ty, depth).unwrap_or_else(|| self.expr(ty, depth));
                nest(declarations, rest)
            }
            11 | 12 => self.conditional(ty, depth),
            13 => {
                let parameters = self.types(1);
                let callee =
                    self.expr(&Type::Function(parameters.clone(), ty.clone().into()), depth);
                form(&callee, &self.exprs(&parameters, depth))
            }
            14 => self.take_object_apart(ty, depth)?,
            15 => self.take_tree_apart(ty, depth),
            16 if !self.course => self.take_list_apart(ty, depth),
            _ => return None,
        })
    }

    fn conditional(&mut self, ty: &Type, depth: usize) -> String {
        let mut parts = vec![self.test(depth), self.expr(ty, depth), self.expr(ty, depth)];
        if self.course || !self.dice.one_in(4) {
            return form("if", &parts);
        }
        parts.extend([self.test(depth), self.expr(ty, 0)]);
        let last = if self.dice.one_in(8) { self.test(0) } else { "else".into() };
        let [test, then, otherwise, second_test, second] = &parts[..] else { unreachable!() };
        format!("(cond ({test} {then}) [{second_test} {second}] ({last} {otherwise}))")
    }

    fn known_call(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let gives_it = |known: &Known| match known {
            Known::Value(Type::Function(_, result)) => **result == *ty,
            Known::Counted(_, result, _) => result == ty,
            _ => false,
        };
        match self.scope.choose(&mut self.dice, gives_it)? {
            (name, Known::Value(Type::Function(parameters, _))) => {
                Some(form(&name, &self.exprs(&parameters, depth)))
            }
            (name, Known::Counted(parameters, _, counter)) => {
                let count = match counter {
                    Some(counter) => format!("(- {counter} 1)"),
                    None => self.dice.pick(&[0, 1, 2, 3, 3, 4, 5, 7, 9, 30]).to_string(),
                };
                Some(form(&name, &[vec![count], self.exprs(&parameters, depth.min(2))].concat()))
            }
            _ => None,
        }
    }

    /// Binds a name for each type, and gives the names.
    fn bind_all(&mut self, types: &[Type]) -> Vec<String> {
        let many = types.len() > 4;
        let bind = |ty: &Type| {
            if self.dice.one_in(20) {
                return "_".into();
            }
            let name = if many { self.fresh("p") } else { self.name() };
            self.scope.bind(&name, Known::Value(ty.clone()));
            name
        };
        types.iter().map(bind).collect()
    }

    /// The names of some variables, and an expression that sees them.
    fn under(&mut self, types: &[Type], ty: &Type, depth: usize) -> (Vec<String>, String) {
        let outer = self.scope.len();
        let names = self.bind_all(types);
        let mut body = self.expr(ty, depth);
        if *ty == Type::Int && self.dice.one_in(3) {
            body = self.demand_in_any_order(&names, types, body);
        }
        self.scope.truncate(outer);
        (names, body)
    }

    fn demand_in_any_order(&mut self, names: &[String], types: &[Type], last: String) -> String {
        let integers =
            names.iter().zip(types).filter(|(name, ty)| **ty == Type::Int && *name != "_");
        let integers = self.dice.shuffled(integers.map(|(name, _)| name).collect());
        integers.iter().fold(last, |rest, name| match self.dice.below(3) {
            0 => format!("(- {rest} {name})"),
            _ => format!("(+ {name} {rest})"),
        })
    }

    fn take_object_apart(&mut self, ty: &Type, depth: usize) -> Option<String> {
        let index = self.class_in_reach()?;
        let class = self.classes[index].clone();
        let object = self.expr(&Type::Object(index), depth);
        let mut fields = self.dice.shuffled(class.fields.clone()).into_iter();
        if let Some((field, _)) = fields.find(|(_, its)| its == ty).filter(|_| self.dice.one_in(2))
        {
            return Some(format!("(sel {object} {field})"));
        }
        // The name may mean a later class by now, and then the branch is passed over.
        let &Known::Class(named) = self.scope.get(&class.name)? else { return None };
        let types: Vec<Type> = self.classes[named].fields.iter().map(|it| it.1.clone()).collect();
        let (names, body) = self.under(&types, ty, depth);
        let (whole, otherwise) = self.under(&[Type::Object(index)], ty, depth.min(1));
        let pattern = form(&class.name, &names);
        Some(format!("(case {object} ((Leaf _) 0) ({pattern} {body}) ({} {otherwise}))", whole[0]))
    }

    fn take_tree_apart(&mut self, ty: &Type, depth: usize) -> String {
        use Type::{Int, Text, Tree};
        let layouts: [(&str, &[Type]); 3] =
            [("Leaf", &[Int]), ("Node", &[Tree, Int, Tree]), ("Tagged", &[Text, Tree, Int])];
        let mut parts = vec![self.expr(&Tree, depth)];
        for (class, types) in self.dice.shuffled(layouts.to_vec()) {
            let (names, body) = self.under(types, ty, depth.min(2));
            parts.push(format!("({} {body})", form(class, &names)));
        }
        if self.dice.one_in(3) {
            let (whole, body) = self.under(&[Tree], ty, depth);
            parts[2 + self.dice.below(2)] = format!("({} {body})", whole[0]);
        } else if self.dice.one_in(12) {
            parts.pop();
        }
        form("case", &parts)
    }

    fn take_list_apart(&mut self, ty: &Type, depth: usize) -> String {
        let kind = self.dice.pick(&[Type::List, Type::Stream]);
        let subject = self.expr(&kind, depth);
        let (names, body) = self.under(&[Type::Int, kind], ty, depth);
        let arms = vec![
            format!("(nil {})", self.expr(ty, 0)),
            format!("({} {body})", form("cons", &names)),
        ];
        form("match", &[vec![subject], self.dice.shuffled(arms)].concat())
    }
}
