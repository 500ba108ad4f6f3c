//! Core as text, for people.

use crate::{
    Constant, ConstructorId, Entry, Expr, Form, GlobalId, Lambda, Literal, Prim, Program, Selector,
    Statement, Timing, Var, with_stack,
};

/// Indentation stops growing here, so that the text stays linear in the program's size.
const MAX_INDENT: usize = 30;

impl Program {
    /// A global's definition as text. Variables are numbered `x.1`, globals `f@2`.
    pub fn show(&self, global: GlobalId) -> String {
        let mut printer = Printer { program: self, text: self.show_global(global), depth: 0 };
        if let Some(definition) = self.definition(global) {
            printer.put(" = ");
            printer.expr(definition);
        }
        printer.text + "\n"
    }

    /// How [`Program::show`] spells a mention of a global.
    pub fn show_global(&self, global: GlobalId) -> String {
        let name = self.global(global).name.map_or("", |name| self.text(name));
        format!("{name}@{}", global.index())
    }
}

struct Printer<'a> {
    program: &'a Program,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        self.text.push_str(text);
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)));
    }

    fn group(&mut self, head: &str, contents: impl FnOnce(&mut Self)) {
        self.put("(");
        self.put(head);
        self.depth += 1;
        with_stack(|| contents(self));
        self.depth -= 1;
        self.put(")");
    }

    fn inline<'e>(&mut self, head: &str, operands: impl IntoIterator<Item = &'e Expr>) {
        self.group(head, |this| {
            for operand in operands {
                this.put(" ");
                this.expr(operand);
            }
        });
    }

    fn on_new_line(&mut self, expr: &Expr) {
        self.new_line();
        self.expr(expr);
    }

    fn var(&self, var: Var) -> String {
        let name = self.program.var_name(var).map_or("", |name| self.program.text(name));
        format!("{name}.{}", var.index())
    }

    fn vars(&self, vars: impl IntoIterator<Item = Var>) -> String {
        vars.into_iter().map(|var| self.var(var)).collect::<Vec<_>>().join(" ")
    }

    fn constructor(&self, constructor: ConstructorId) -> String {
        format!("#{}", self.program.text(self.program.constructor(constructor).name))
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.form {
            Form::Literal(literal) => self.literal(*literal),
            Form::Var(var) => self.put(&self.var(*var)),
            Form::Global(global) => self.put(&self.program.show_global(*global)),
            Form::Lambda(lambda) => self.lambda(lambda),
            Form::Suspend(Timing::Once, body) => self.inline("suspend", [&**body]),
            Form::Suspend(Timing::EachTime, body) => self.inline("suspend-by-name", [&**body]),
            Form::Suspend(Timing::Speculative, body) => self.inline("speculate", [&**body]),
            Form::Force(operand) => self.inline("force", [&**operand]),
            Form::Call { callee, arguments, entry } => {
                let head = if *entry == Entry::Direct { "call-direct" } else { "call" };
                self.inline(head, std::iter::once(&**callee).chain(arguments));
            }
            Form::Prim(Prim::Host(op), operands) => {
                self.inline(&format!("host-{}", op.0), operands)
            }
            Form::Prim(prim, operands) => self.inline(&kebab_case(&format!("{prim:?}")), operands),
            Form::Construct { constructor, fields, sealed } => {
                let seal = if *sealed { "-sealed" } else { "" };
                self.inline(&format!("construct{seal} {}", self.constructor(*constructor)), fields);
            }
            Form::Project(selector, subject) => {
                let field = match *selector {
                    Selector::Position(tag, index) => format!("{} {index}", self.constructor(tag)),
                    Selector::Label(label) => self.program.text(label).to_owned(),
                };
                self.inline(&format!("project {field}"), [&**subject]);
            }
            Form::If(parts) => self.group("if ", |this| {
                this.expr(&parts[0]);
                parts[1..].iter().for_each(|branch| this.on_new_line(branch));
            }),
            Form::Switch { subject, arms, default } => self.group("switch ", |this| {
                this.expr(subject);
                for arm in arms {
                    let fields = this.vars(arm.fields.iter().copied());
                    let head = format!("{} ({fields})", this.constructor(arm.constructor));
                    this.new_line();
                    this.inline(&head, [&arm.body]);
                }
                this.new_line();
                this.inline("else", [&**default]);
            }),
            Form::Block(statements, result) => self.group("block", |this| {
                statements.iter().for_each(|statement| this.statement(statement));
                this.on_new_line(result);
            }),
            Form::Raise(operands) => self.inline("raise", operands),
        }
    }

    fn literal(&mut self, literal: Literal) {
        let text = match literal {
            Literal::Int(value) => value.to_string(),
            Literal::Atom(constructor) => self.constructor(constructor),
            Literal::Pooled(id) => match &self.program.constants()[id.index()] {
                Constant::Int(value) => value.to_string(),
                Constant::Text(text) => format!("{text:?}"),
                Constant::Data(constructor, fields) => {
                    let fields: Vec<_> = fields.iter().copied().map(Expr::literal).collect();
                    return self.inline(&self.constructor(*constructor), &fields);
                }
            },
        };
        self.put(&text);
    }

    fn lambda(&mut self, lambda: &Lambda) {
        let rest = if lambda.variadic { " ..." } else { "" };
        let head = format!("lambda ({}{rest})", self.vars(lambda.parameters.iter().copied()));
        self.group(&head, |this| {
            if !lambda.demands.is_empty() {
                let demanded = lambda.demands.iter().map(|it| lambda.parameters[it.parameter]);
                this.put(&format!(" (demands {})", this.vars(demanded)));
            }
            if let Some(description) = &lambda.description {
                this.put(" ");
                this.inline("described-by", [description]);
            }
            this.on_new_line(&lambda.body);
        });
    }

    fn statement(&mut self, statement: &Statement) {
        self.new_line();
        match statement {
            Statement::Let(var, value) => self.inline(&format!("let {}", self.var(*var)), [value]),
            Statement::Do(effect) => self.expr(effect),
            Statement::Recursive(group) => self.group("recursive", |this| {
                for (var, value) in group {
                    this.new_line();
                    this.inline(&this.var(*var), [value]);
                }
            }),
        }
    }
}

/// `Is(Data(List))` becomes `is-data-list`.
fn kebab_case(debug: &str) -> String {
    let mut words = String::new();
    for character in debug.chars().filter(char::is_ascii_alphanumeric) {
        if character.is_ascii_uppercase() && !words.is_empty() {
            words.push('-');
        }
        words.push(character.to_ascii_lowercase());
    }
    words
}
