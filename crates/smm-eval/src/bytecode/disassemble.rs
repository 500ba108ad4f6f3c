//! Bytecode as text, for people.

use smm_core::{GlobalId, Program};

use super::flow::Mention;
use super::{Address, Code, Op, Unit, UnitKind};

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
        let mut line = format!("{:<4} {}", format!("{:?}", instr.dst), op.replace(',', ""));
        if let Some(fallback) = self.fallback(address) {
            line += &format!(" else={:?}", address.offset_to(fallback));
        }
        match self.remark(program, address) {
            Some(remark) => format!("{line}  ; {remark}"),
            None => line,
        }
    }

    /// The name of the global or constructor that an instruction refers to by number.
    fn remark(&self, program: &Program, address: Address) -> Option<String> {
        let op = self.instr(address).op;
        let named = |constructor| program.text(program.constructor(constructor).name).to_owned();
        if let Op::Select { label, .. } = op {
            Some(program.text(label).to_owned())
        } else if let Op::Load { value }
        | Op::ReturnImm { value }
        | Op::JumpIfSame { b: value, .. }
        | Op::JumpUnlessSame { b: value, .. } = op
        {
            value.get().tag_id().map(named)
        } else if let Op::Match { constructor, .. }
        | Op::Construct { constructor, .. }
        | Op::Field { constructor, .. }
        | Op::ForceField { constructor, .. } = op
        {
            Some(named(constructor))
        } else {
            match self.mention(address)? {
                Mention::Global(global) => Some(program.show_global(global)),
                Mention::Code(_) if matches!(op, Op::Close { .. } | Op::Suspend { .. }) => None,
                Mention::Code(target) => Some(match self.unit(target).owner {
                    Some(owner) => program.show_global(owner),
                    None => "structural equality".to_owned(),
                }),
            }
        }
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
