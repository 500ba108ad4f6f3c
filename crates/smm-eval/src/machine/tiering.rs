//! The machine's side of the native tier: it keeps the hooks in step with what the tier wants.

use super::{Machine, fast};
use crate::bytecode::Address;
use crate::native::HookChanges;

impl Machine {
    /// Starts counting visits once the run has warmed up, and hooks code that is new since.
    pub(super) fn catch_up_tier(&mut self) {
        let changes = self.tier.catch_up(&self.code, self.meter.steps());
        self.change_hooks(changes);
    }

    /// Compiles the code that is `outdated` again, or else the hot entry point where the machine is.
    pub(super) fn compile_hot(&mut self, outdated: Option<Address>) {
        match outdated {
            Some(general) => self.tier.recompile(general, &self.code, &mut self.liveness),
            None => {
                let (pc, steps) = (self.position.pc, self.meter.steps());
                let changes = self.tier.compile(pc, &self.code, &mut self.liveness, steps);
                self.change_hooks(changes);
            }
        }
        if !self.tier.is_working() {
            fast::thread(&mut self.code.instrs);
        }
    }

    fn change_hooks(&mut self, HookChanges { add, remove }: HookChanges) {
        for (addresses, is_hooked) in [(remove, false), (add, true)] {
            for address in addresses {
                fast::set_hook(&mut self.code.instrs[address.index()], is_hooked);
                self.tier.slots[address.index()].is_hooked.set(is_hooked);
            }
        }
    }
}
