//! Bringing a program's tables and globals into the machine, once they are verified.

use smm_core::{Constant, ConstantId, Form, GlobalId, Literal, Malformed, Program};

use super::Machine;
use crate::Cause;
use crate::compile::Compiler;
use crate::heap::{Fresh, Header, Maker, Need, Shape, Value};
use crate::limits::Budget;

/// The largest object that a global starts as: a header and a thunk's one field.
const GLOBAL_WORDS: usize = 2;

impl Machine {
    /// The ids in loaded code are those of one program, so the machine takes no other.
    pub(super) fn check_program(&mut self, program: &Program) -> Result<(), Cause> {
        let is_own = *self.program.get_or_insert(program.id()) == program.id();
        if is_own { Ok(()) } else { Err(Malformed::OtherProgram.into()) }
    }

    /// Loads what the roots reach, without entering a global that is `settled`. If it fails, none
    /// of them is loaded.
    pub(super) fn load_globals(
        &mut self,
        program: &Program,
        roots: &[GlobalId],
        settled: impl Fn(&Self, GlobalId) -> bool,
    ) -> Result<(), Cause> {
        self.check_program(program)?;
        if let Some(&root) = roots.iter().find(|&&root| program.definition(root).is_none()) {
            return Err(Malformed::Undefined(root).into());
        }
        let globals = program.reachable(roots, |global| settled(self, global));
        let new_constants = self.constants.len()..program.constants().len();
        new_constants
            .clone()
            .try_for_each(|it| program.verify_constant(ConstantId::from_index(it)))?;
        globals
            .iter()
            .filter_map(|&it| program.definition(it))
            .try_for_each(|it| program.verify(it))?;

        let constants = &program.constants()[new_constants];
        let words =
            constants.iter().map(constant_words).sum::<usize>() + GLOBAL_WORDS * globals.len();
        let need = Need { old: true, ..Need::words(words) };
        self.make_room(need)?;
        for constant in constants {
            let value = self.make_constant(constant, need)?;
            self.constants.push(value);
        }
        self.compile(program, &globals)?;
        self.globals.resize(program.global_count(), Value::ZERO);
        self.loaded.resize(program.global_count(), false);
        self.library.resize(program.global_count(), false);
        for global in globals {
            self.globals[global.index()] = self.make_global(program, global, need)?;
            self.loaded[global.index()] = true;
            self.library[global.index()] = program.global(global).library;
        }
        Ok(())
    }

    fn compile(&mut self, program: &Program, globals: &[GlobalId]) -> Result<(), Cause> {
        self.code.layouts.catch_up(program.constructors());
        let observed = self.heap.is_observed();
        let compiler = Compiler { program, equality: self.routines.equality, observed };
        let (first_new, mut budget) = (self.code.next_address(), Budget::new(&self.meter));
        let compiled = compiler.compile(globals, &self.entries, &mut self.code, &mut budget);
        self.entries.extend(compiled.inspect_err(|_| self.code.truncate(first_new))?);
        self.prepare_code(first_new);
        Ok(())
    }

    pub(super) fn is_loaded(&self, global: GlobalId) -> bool {
        self.loaded.get(global.index()) == Some(&true)
    }

    pub(super) fn literal(&self, literal: Literal) -> Result<Value, Cause> {
        Ok(match literal {
            Literal::Int(value) => Value::small(value),
            Literal::Atom(constructor) => Value::atom(constructor),
            Literal::Pooled(id) => {
                *self.constants.get(id.index()).ok_or(Malformed::UnknownId("constant"))?
            }
        })
    }

    fn make_constant(&mut self, constant: &Constant, need: Need) -> Result<Value, Cause> {
        Ok(match constant {
            Constant::Int(value) => {
                self.heap.adopt(need, Maker::default(), Fresh::integer(value.clone()))
            }
            Constant::Text(text) => self.heap.adopt(need, Maker::default(), Fresh::text(&**text)),
            Constant::Data(constructor, fields) => {
                let fields: Vec<_> =
                    fields.iter().map(|&it| self.literal(it)).collect::<Result<_, _>>()?;
                let header = Header::new(Shape::Data, fields.len(), constructor.index() as u32);
                self.heap.allocate(need, header, &fields)
            }
        })
    }

    fn make_global(
        &mut self,
        program: &Program,
        global: GlobalId,
        need: Need,
    ) -> Result<Value, Cause> {
        let definition = program.definition(global).ok_or(Malformed::Undefined(global))?;
        if let Form::Literal(literal) = definition.form {
            return self.literal(literal);
        }
        let entry = self.entries[&global];
        if let Form::Lambda(_) = definition.form {
            return Ok(self.heap.allocate(need, Header::new(Shape::Function, 0, entry.0), &[]));
        }
        self.stats.suspensions_made += 1;
        let id = self.new_suspension_id();
        if self.heap.is_observed() {
            self.unannounced.push((id, definition.site));
        }
        let header = Header::new(self.code.thunk_shape(entry), 1, entry.0);
        Ok(self.heap.allocate(need, header, &[Value::index(id as usize)]))
    }
}

fn constant_words(constant: &Constant) -> usize {
    match constant {
        Constant::Data(_, fields) => 1 + fields.len(),
        Constant::Int(_) | Constant::Text(_) => Need::BLOB_WORDS,
    }
}
