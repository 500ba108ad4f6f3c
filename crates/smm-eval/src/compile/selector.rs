//! Recognises selector thunks: those whose body only forces a chain of fields, directly or through
//! small accessor functions. See `heap::selectors` for what the collector does with them.

use rustc_hash::FxHashMap;
use smm_core::{
    ConstructorId, Expr, Form, GlobalId, Lambda, Program, Selector, SiteId, Statement, Timing, Var,
};

use super::emit::Emitter;
use super::unknown_form;
use crate::bytecode::{Address, Op, Reg, Selection, SelectionId, Subject, UnitKind};

/// How many nodes are looked at for one thunk, those of its accessors included.
const MAX_NODES: usize = 80;

impl Emitter<'_, '_> {
    /// If the thunk just emitted is a selector thunk, records what it selects and emits its residue.
    pub(super) fn mark_if_selector(&mut self, entry: Address, body: &Expr, captures: &[Var]) {
        let mut analysis = Analysis {
            program: self.compiler.program,
            functions: &self.captures.functions,
            parts: FxHashMap::default(),
            steps: Vec::new(),
            forces: Forces::default(),
            nodes_left: MAX_NODES,
        };
        let Some((part, demanded)) = analysis.selected_part(body) else { return };
        let subject = match part.root {
            Root::Global(global) => Subject::Global(global),
            Root::Var(var) => match captures.binary_search(&var) {
                Ok(index) => Subject::Capture(index),
                Err(_) => return,
            },
        };
        let residue = self.code.next_address();
        let site = self.code.unit(entry).site;
        self.top = Reg(1);
        let head = Op::Start { thunk: Reg(0), captures: 1, repeated: false, selection: None };
        self.start_unit(UnitKind::Memoised, head, site);
        let src = self.push(Op::Force { src: Reg(1) }, demanded);
        self.emit(Op::Update { thunk: Reg(0), src }, SiteId::NONE);

        self.record(entry, Selection { subject, path: part.path, residue });
        self.record(residue, Selection { subject: Subject::Capture(0), path: Vec::new(), residue });
    }

    fn record(&mut self, entry: Address, selected: Selection) {
        if let Op::Start { selection, .. } = &mut self.code.instrs[entry.index()].op {
            *selection = Some(SelectionId(self.code.selections.len() as u32));
            self.code.selections.push(selected);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Root {
    Var(Var),
    Global(GlobalId),
}

/// For each length of a path, the site that first forces the part there.
type Forces = FxHashMap<usize, SiteId>;

/// A part of something that the thunk has, by the fields that lead to it.
#[derive(Clone)]
struct Part {
    root: Root,
    path: Vec<Selector>,
    /// If it is a suspension that the body makes: what forcing it forces.
    delayed: Forces,
}

impl Part {
    fn whole(root: Root) -> Self {
        Self { root, path: Vec::new(), delayed: Forces::default() }
    }

    fn field(&self, selector: Selector) -> Option<Self> {
        let is_mutable = matches!(selector, Selector::Position(ConstructorId::CELL, _));
        (!is_mutable).then(|| Self {
            path: [&self.path[..], &[selector]].concat(),
            ..Self::whole(self.root)
        })
    }

    fn lies_within(&self, other: &Self) -> bool {
        self.root == other.root && self.path.starts_with(&other.path)
    }
}

/// Something that the body does, and that must be implied by selecting its result.
enum Step {
    /// A force or a projection.
    Reach(Part),
    Match(Part, ConstructorId),
}

/// Evaluates a body symbolically.
struct Analysis<'a> {
    program: &'a Program,
    functions: &'a FxHashMap<Var, &'a Lambda>,
    parts: FxHashMap<Var, Part>,
    steps: Vec<Step>,
    forces: Forces,
    nodes_left: usize,
}

impl<'a> Analysis<'a> {
    /// The part that the body gives if it does nothing else, and the site that forces that part.
    fn selected_part(&mut self, body: &'a Expr) -> Option<(Part, SiteId)> {
        let result = self.part(body).filter(|part| !part.path.is_empty())?;
        let is_on_the_way = |step: &Step| match step {
            Step::Reach(part) => result.lies_within(part),
            Step::Match(part, tag) => {
                result.lies_within(part)
                    && matches!(result.path.get(part.path.len()), Some(Selector::Position(it, _)) if it == tag)
            }
        };
        let site = *self.forces.get(&result.path.len())?;
        self.steps.iter().all(is_on_the_way).then_some((result, site))
    }

    fn part(&mut self, expr: &'a Expr) -> Option<Part> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        match &expr.form {
            Form::Var(var) => {
                Some(self.parts.get(var).cloned().unwrap_or(Part::whole(Root::Var(*var))))
            }
            Form::Global(global) => Some(Part::whole(Root::Global(*global))),
            Form::Suspend(timing, body) => {
                let outer = std::mem::take(&mut self.forces);
                let part = self.part(body).filter(|_| *timing != Timing::EachTime)?;
                Some(Part { delayed: std::mem::replace(&mut self.forces, outer), ..part })
            }
            Form::Force(operand) => {
                let part = self.part(operand)?;
                self.force(&part, expr.site);
                Some(part)
            }
            Form::Project(selector, subject) => {
                let part = self.part(subject)?.field(*selector)?;
                self.steps.push(Step::Reach(part.clone()));
                Some(part)
            }
            // If the subject takes another arm, the collector finds no such field and leaves it.
            Form::Switch { subject, arms, .. } => {
                let arm = arms.iter().take(MAX_NODES).find(|arm| !arm.fields.is_empty())?;
                let subject = self.part(subject).filter(|_| arm.fields.len() <= MAX_NODES)?;
                for (index, &field) in (0..).zip(&arm.fields) {
                    self.parts
                        .insert(field, subject.field(Selector::Position(arm.constructor, index))?);
                }
                self.steps.push(Step::Match(subject, arm.constructor));
                self.part(&arm.body)
            }
            Form::Block(statements, result) => {
                for statement in statements {
                    let Statement::Let(var, value) = statement else { return None };
                    let part = self.part(value)?;
                    self.parts.insert(*var, part);
                }
                self.part(result)
            }
            Form::Call { callee, arguments, .. } => self.call(self.function(callee)?, arguments),
            Form::Literal(_)
            | Form::Lambda(_)
            | Form::Prim(..)
            | Form::Construct { .. }
            | Form::If(_)
            | Form::Raise(_) => None,
            form => unknown_form(form),
        }
    }

    fn force(&mut self, part: &Part, site: SiteId) {
        for (&length, &site) in part.delayed.iter().chain([(&part.path.len(), &site)]) {
            self.forces.entry(length).or_insert(site);
        }
        self.steps.push(Step::Reach(part.clone()));
    }

    fn function(&self, callee: &'a Expr) -> Option<&'a Lambda> {
        let name = if let Form::Force(operand) = &callee.form { operand } else { callee };
        if let Form::Var(var) = name.form {
            return self.functions.get(&var).copied().filter(|_| !self.parts.contains_key(&var));
        }
        let Form::Global(global) = name.form else { return None };
        let Form::Lambda(lambda) = &self.program.definition(global)?.form else { return None };
        Some(lambda)
    }

    fn call(&mut self, function: &'a Lambda, arguments: &'a [Expr]) -> Option<Part> {
        if function.variadic || function.parameters.len() != arguments.len() {
            return None;
        }
        let arguments: Vec<_> = arguments.iter().map(|it| self.part(it)).collect::<Option<_>>()?;
        for demand in &function.demands {
            self.force(arguments.get(demand.parameter)?, demand.site);
        }
        self.parts.extend(function.parameters.iter().copied().zip(arguments));
        self.part(&function.body)
    }
}
