//! Bytecode as text, for people.

use smm_core::{GlobalId, Program};

use super::{Address, Code, Mention, Op, Unit, UnitKind};

impl Code {
    /// The listing of a global's units.
    pub(crate) fn disassemble(
        &self,
        program: &Program,
        global: GlobalId,
        entry: Address,
    ) -> String {
        let mut text = String::new();
        let units = self.units[self.unit_index(entry)..].iter();
        for unit in units.take_while(|unit| unit.owner == Some(global)) {
            text += &format!("{:?} {}\n", unit.entry, heading(program, global, unit));
            for address in self.rest_of_unit(unit.entry).skip(1) {
                text += &format!("{:>6}  {}\n", address.0, self.line(program, address));
            }
        }
        text
    }

    fn line(&self, program: &Program, address: Address) -> String {
        let instr = self.instr(address);
        let op = format!("{:?}", instr.op).replace(" {", "").replace(" }", "").replace(": ", "=");
        let line = format!("{:<4} {}", format!("{:?}", instr.dst), op.replace(',', ""));
        match self.remark(program, address) {
            Some(remark) => format!("{line}  ; {remark}"),
            None => line,
        }
    }

    /// The name behind a number in an instruction.
    fn remark(&self, program: &Program, address: Address) -> Option<String> {
        let constructor = match self.instr(address).op {
            Op::Select { label, .. } | Op::TrySelect { label, .. } => {
                return Some(program.text(label).to_owned());
            }
            Op::Load { value } | Op::ReturnImm { value } => value.get().tag_id(),
            Op::JumpIfSame { b, .. } | Op::JumpUnlessSame { b, .. } => b.get().tag_id(),
            Op::Match { constructor, .. }
            | Op::Construct { constructor, .. }
            | Op::Field { constructor, .. }
            | Op::TryField { constructor, .. }
            | Op::ForceField { constructor, .. } => Some(constructor),
            Op::Close { .. } | Op::Suspend { .. } => None,
            _ => {
                return Some(match self.mention(address)? {
                    Mention::Global(global) => program.show_global(global),
                    Mention::Code(target) => match self.unit(target).owner {
                        Some(owner) => program.show_global(owner),
                        None => "structural equality".to_owned(),
                    },
                });
            }
        };
        Some(program.text(program.constructor(constructor?).name).to_owned())
    }
}

fn heading(program: &Program, global: GlobalId, unit: &Unit) -> String {
    let what = match unit.kind {
        UnitKind::Function => format!("function, parameters={}", unit.parameters),
        UnitKind::Memoised => "suspension".to_owned(),
        UnitKind::Repeated => "by-name suspension".to_owned(),
    };
    format!("{}: {what}, captures={}", program.show_global(global), unit.captures)
}
