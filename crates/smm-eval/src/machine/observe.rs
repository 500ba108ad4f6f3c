//! Telling the host what happens to suspensions. Only an observed machine has the instructions that
//! lead here, so no other pays for it.

use smm_core::SiteId;

use super::Machine;
use super::slow::Unplaced;
use super::stack::Walk;
use crate::bytecode::{Moment, Reg};
use crate::heap::{Header, Shape, Tag, Value};
use crate::{Event, Host, SuspensionId};

/// How many frames are searched for a demand's site. A longer search for each event would make
/// comparing deep data quadratic.
const MAX_CALLER_DISTANCE: usize = 100;

impl Machine {
    /// An id must fit in a header. If a run uses them all up, the last one is repeated.
    pub(super) fn new_suspension_id(&mut self) -> u32 {
        let id = self.next_suspension_id;
        self.next_suspension_id = id.saturating_add(1);
        id
    }

    /// The current site. The routine for equality has none, so there it is that of its caller.
    fn observed_site(&self) -> SiteId {
        let mut walk = Walk::from(self.position);
        let frames = std::iter::from_fn(|| walk.next(&self.stack, &self.code));
        let mut places = frames.take(MAX_CALLER_DISTANCE).map(|(position, _)| position.pc);
        let own = places.find(|&pc| self.code.unit(pc).owner.is_some());
        own.map_or(SiteId::NONE, |pc| self.code.annotation(pc).site)
    }

    pub(super) fn observe(&mut self, moment: Moment, host: &mut dyn Host) -> Result<(), Unplaced> {
        self.heap.reclaim_lent();
        let site = self.observed_site();
        let own_id = || self.register(Reg(1)).as_index().unwrap_or_default() as u32;
        match moment {
            Moment::Suspend => {
                let id = self.new_suspension_id();
                host.observe(SuspensionId(id.into()), Event::Suspended(site));
                return self.give(Value::index(id as usize));
            }
            Moment::Demand(register) => {
                let value = self.register(register);
                if let Some(id) = self.value_ref(value).suspension()
                    && let Some(header) = value.as_object(Tag::Suspension).map(|it| it.header())
                    && !header.is(Shape::Running)
                {
                    let ready = header.is(Shape::Evaluated);
                    host.observe(id, if ready { Event::Reused(site) } else { Event::Forced(site) });
                }
            }
            Moment::Start => {
                let suspension = self.register(Reg(0)).as_object(Tag::Suspension);
                if let Some(object) = suspension.filter(|it| it.header().is(Shape::Running)) {
                    object.set_header(Header::new(Shape::Running, 1, own_id()));
                }
            }
            Moment::Finish(register) => {
                let value = self.value_ref(self.register(register));
                host.observe(SuspensionId(own_id().into()), Event::Evaluated(value));
            }
        }
        self.advance()
    }
}
