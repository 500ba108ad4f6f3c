//! Bringing a program's tables and globals into the machine.

use smm_core::{Constant, Family, Form, GlobalId, Literal, Program, Timing};

use super::Machine;
use crate::Cause;
use crate::bytecode::Layout;
use crate::compile::Compiler;
use crate::heap::{Blob, Need, Shape, Value};

/// The largest object that a global starts as: a header and a suspension's one field.
const GLOBAL_WORDS: usize = 2;

impl Machine {
    /// Compiles the globals and makes their objects. If it fails, none of them is loaded.
    pub(super) fn load_globals(
        &mut self,
        program: &Program,
        globals: &[GlobalId],
    ) -> Result<(), Cause> {
        let constants = &program.constants()[self.constants.len()..];
        let words =
            constants.iter().map(constant_words).sum::<usize>() + GLOBAL_WORDS * globals.len();
        let need = Need { old: true, ..Need::words(words) };
        self.make_room(need)?;

        self.load_layouts(program);
        for constant in constants {
            let value = self.make_constant(constant, need);
            self.constants.push(value);
        }
        let observed = self.heap.is_observed();
        let compiler = Compiler { program, equality: self.routines.equality, observed };
        let first_new = self.code.instrs.len();
        compiler.compile(globals, &mut self.code, &mut self.entries);
        super::fast::thread(&mut self.code.instrs[first_new..]);
        self.scratch.resize(self.code.widest_frame, Value::ZERO);
        self.globals.resize(program.global_count(), Value::ZERO);
        self.loaded.resize(program.global_count(), false);
        for &global in globals {
            self.globals[global.index()] = self.make_global(program, global, need);
            self.loaded[global.index()] = true;
        }
        Ok(())
    }

    pub(super) fn is_loaded(&self, global: GlobalId) -> bool {
        self.loaded.get(global.index()) == Some(&true)
    }

    pub(super) fn literal(&self, literal: Literal) -> Value {
        match literal {
            Literal::Int(value) => Value::small(value),
            Literal::Atom(constructor) => Value::atom(constructor),
            Literal::Pooled(id) => self.constants[id.index()],
        }
    }

    fn load_layouts(&mut self, program: &Program) {
        for constructor in &program.constructors()[self.code.layouts.len()..] {
            let family = constructor.family;
            let labels =
                if family == Family::Record { constructor.fields.clone() } else { [].into() };
            self.code.layouts.push(Layout { family, labels });
        }
    }

    fn make_constant(&mut self, constant: &Constant, need: Need) -> Value {
        match constant {
            Constant::Int(value) => match Value::from_big(value) {
                Some(small) => small,
                None => self.heap.allocate_blob(need, Blob::Int(value.clone())),
            },
            Constant::Text(text) => self.heap.allocate_blob(need, Blob::text(text.to_string())),
            Constant::Data(constructor, fields) => {
                let fields: Vec<_> = fields.iter().map(|&field| self.literal(field)).collect();
                self.heap.allocate(need, Shape::Data, constructor.index() as u32, &fields)
            }
        }
    }

    fn make_global(&mut self, program: &Program, global: GlobalId, need: Need) -> Value {
        let Some(definition) = program.definition(global) else { return Value::ZERO };
        let shape = match definition.form {
            Form::Literal(literal) => return self.literal(literal),
            Form::Suspend(Timing::EachTime, _) => Shape::Repeating,
            Form::Suspend(..) => Shape::Pending,
            _ => return self.heap.allocate(need, Shape::Function, self.entries[&global].0, &[]),
        };
        self.stats.suspensions_made += 1;
        let id = self.new_suspension_id();
        if self.heap.is_observed() {
            self.unannounced.push((id, definition.site));
        }
        self.heap.allocate(need, shape, self.entries[&global].0, &[Value::index(id as usize)])
    }
}

fn constant_words(constant: &Constant) -> usize {
    match constant {
        Constant::Data(_, fields) => 1 + fields.len(),
        Constant::Int(_) | Constant::Text(_) => Need::BLOB_WORDS,
    }
}
