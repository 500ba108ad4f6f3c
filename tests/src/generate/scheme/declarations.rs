//! Scheme-- programs: variables, functions and classes.

use super::{Class, Generator, Known, Type, form};

impl Generator {
    /// One or two declarations without their brackets. Their names stay in scope.
    pub(super) fn declaration(&mut self, depth: usize) -> Vec<String> {
        let (name, ty) = (self.name(), self.any_type(2));
        let declaration = match self.dice.below(16) {
            0..=4 => {
                let (name, parameters) = (self.fresh("f"), self.types(1));
                let signature = Known::Counted(parameters, self.any_type(1), None);
                return self.define_counted(&[(name, signature)], depth);
            }
            5 | 6 => return self.declare_class(),
            7 => return vec![self.rebind_built_in()],
            8 => {
                self.scope.bind(&name, Known::Hidden);
                return vec![format!("val {name} {}", self.fault(0))];
            }
            9 if !self.course => return vec![self.define_stream(&name, depth)],
            10 | 11 => {
                let known =
                    if self.dice.one_in(8) { Known::Value(ty.clone()) } else { Known::Hidden };
                self.scope.bind(&name, known);
                format!("def {name} {}", self.expr(&ty, depth))
            }
            _ => format!("val {name} {}", self.expr(&ty, depth)),
        };
        self.scope.bind(&name, Known::Value(ty));
        vec![declaration]
    }

    /// Top-level functions that call one another.
    pub(super) fn group(&mut self) -> Vec<String> {
        let result = self.any_type(1);
        let members = [(); 2]
            .map(|()| (self.fresh("g"), Known::Counted(self.types(1), result.clone(), None)));
        self.define_counted(&members, 3)
    }

    fn define_counted(&mut self, members: &[(String, Known)], depth: usize) -> Vec<String> {
        let definitions =
            members.iter().map(|member| self.counted(member, members, depth)).collect();
        for (name, known) in members {
            self.scope.bind(name, known.clone());
        }
        definitions
    }

    fn counted(
        &mut self,
        own: &(String, Known),
        group: &[(String, Known)],
        depth: usize,
    ) -> String {
        let (name, Known::Counted(types, result, _)) = own else { unreachable!() };
        let (outer, counter) = (self.scope.len(), self.fresh("n"));
        self.scope.bind(&counter, Known::Value(Type::Int));
        let parameters = [vec![counter.clone()], self.bind_all(types)].concat().join(" ");
        let base = self.expr(result, depth.min(1));
        for (name, known) in group {
            let Known::Counted(types, result, _) = known.clone() else { unreachable!() };
            self.scope.bind(name, Known::Counted(types, result, Some(counter.clone())));
        }
        let step = self.recursive_step(result, depth);
        self.scope.truncate(outer);
        let body = match self.dice.below(if self.course { 2 } else { 3 }) {
            0 => format!("(if {counter} {step} {base})"),
            1 => format!("(if (= {counter} 0) {base} {step})"),
            _ => format!("(cond ((< {counter} 1) {base}) (else {step}))"),
        };
        match self.course || self.dice.one_in(3) {
            true => format!("def {name} (lambda ({parameters}) {body})"),
            false => format!("def ({name} {parameters}) {body}"),
        }
    }

    /// A tail call, a call whose result is worked on, or anything.
    fn recursive_step(&mut self, ty: &Type, depth: usize) -> String {
        let call = self.known_call(ty, depth).unwrap_or_default();
        match (self.dice.below(5), ty) {
            (0 | 1, _) => call,
            (2, Type::Int) => format!("(+ {} {call})", self.expr(ty, 1)),
            (2, Type::List) => format!("({} {} {call})", self.cons(), self.expr(&Type::Int, 1)),
            (2, Type::Tree) => format!("(Node {call} {} {call})", self.expr(&Type::Int, 1)),
            (3, _) => format!("(if {} {call} {})", self.test(1), self.expr(ty, depth)),
            _ => self.expr(ty, depth),
        }
    }

    fn define_stream(&mut self, name: &str, depth: usize) -> String {
        self.scope.bind(name, Known::Hidden);
        let head = self.expr(&Type::Int, depth);
        self.scope.bind(name, Known::Value(Type::Stream));
        format!("def {name} (lcons {head} {})", self.expr(&Type::Stream, depth.min(2)))
    }

    /// The class also gets a variable, which makes objects of it after its name is shadowed.
    fn declare_class(&mut self) -> Vec<String> {
        let (name, index) = (self.dice.pick(&["A", "B", "C"]), self.classes.len());
        let types = self.types(1);
        let names = self.dice.shuffled((0..types.len()).map(|at| format!("k{at}")).collect());
        let header = form(name, &names);
        self.classes
            .push(Class { name: name.into(), fields: names.into_iter().zip(types).collect() });
        self.scope.bind(name, Known::Class(index));
        self.scope.bind(&format!("make{index}"), Known::Class(index));
        vec![format!("class {header}"), format!("val make{index} {name}")]
    }

    fn rebind_built_in(&mut self) -> String {
        const COURSE: [&str; 5] = [
            "val + -",
            "val * (lambda (a b) (+ b a))",
            "val / (lambda (a b) a)",
            "val car (lambda (xs) (if (null? xs) 0 (car xs)))",
            "val cons (lambda (a b) b)",
        ];
        const FULL: [&str; 6] = [
            "val rem mod",
            "val mod (lambda (a b) (- b a))",
            "val car (lambda (xs) (do (print \"car \") (car xs)))",
            "val cons (lambda (a b) (lcons a b))",
            "val not (lambda (a) a)",
            "val and (lambda (a b) (+ b a))",
        ];
        self.dice.pick(if self.course { &COURSE[..] } else { &FULL }).into()
    }
}
