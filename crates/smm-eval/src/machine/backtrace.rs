//! Reading off the stack where a fault happened and what was under way.

use std::collections::VecDeque;

use smm_core::SiteId;

use super::Machine;
use super::stack::Walk;
use crate::Activity;
use crate::bytecode::UnitKind;
use crate::heap::Value;

/// How many entries a backtrace keeps from the top of the stack, and from the bottom.
const KEPT_AT_EACH_END: usize = 256;

/// A fault's place in the program.
pub(super) struct Whereabouts {
    pub(super) site: SiteId,
    pub(super) backtrace: Vec<Activity>,
    /// The number of entries down to the frame of the thunk that was demanded again.
    pub(super) cycle_length: usize,
}

impl Machine {
    /// `running` is the thunk that was demanded again, if the fault is a cycle. No entry above its
    /// frame is left out.
    pub(super) fn whereabouts(&self, mut running: Option<Value>) -> Whereabouts {
        let mut trail = Trail::default();
        let mut walk = Walk::from(self.position);
        let mut place = self.position.pc;
        // Native code leaves a thunk that is already running to this routine, in a frame of its own.
        if running.is_some() && place == self.routines.await_inner {
            walk = Walk::below(self.position, &self.stack, &self.code);
            place = walk.clone().next(&self.stack, &self.code).map_or(place, |(it, _)| it.pc);
        }
        let annotation = self.code.annotation(place);
        let mut site = if running.is_some() { annotation.demand } else { annotation.site };
        let mut cycle_length = 0;
        let mut callee = walk.next(&self.stack, &self.code).map(|(top, _)| top);
        // The site of a thunk whose demander is not known yet. The next frame with a site is that.
        let mut undemanded = None;
        let mut skimmed = false;
        while let (Some(inner), Some((caller, _))) = (callee, walk.next(&self.stack, &self.code)) {
            let (unit, annotation) = (self.code.unit(inner.pc), self.code.annotation(caller.pc));
            if unit.kind != UnitKind::Function {
                if let Some(suspended) = undemanded.replace(unit.site) {
                    trail.push(
                        Activity::Demand { suspended, demanded: unit.site },
                        running.is_some(),
                    );
                }
                if site == SiteId::NONE {
                    site = unit.site;
                }
            }
            if let Some(suspended) = undemanded.take_if(|_| annotation.demand != SiteId::NONE) {
                trail.push(
                    Activity::Demand { suspended, demanded: annotation.demand },
                    running.is_some(),
                );
            } else if site == SiteId::NONE {
                site = annotation.site;
            } else if annotation.site != SiteId::NONE {
                trail.push(Activity::Call(annotation.site), running.is_some());
            }
            if unit.kind == UnitKind::Memoised && running == Some(self.stack.words[inner.frame]) {
                cycle_length = trail.top.len() + usize::from(undemanded.is_some());
                trail.least_top = cycle_length;
                running = None;
            }
            callee = Some(caller);
            // A runaway recursion leaves hundreds of millions of frames, so skip its middle quickly.
            if trail.omitted > 0
                && undemanded.is_none()
                && !std::mem::replace(&mut skimmed, true)
                && let Some((count, last)) =
                    walk.skim(2 * KEPT_AT_EACH_END, &self.stack, &self.code)
            {
                trail.omitted += count;
                callee = Some(last);
            }
        }
        if let Some(suspended) = undemanded {
            trail.push(Activity::Demand { suspended, demanded: SiteId::NONE }, false);
        }
        Whereabouts { site, backtrace: trail.finish(), cycle_length }
    }
}

/// Both ends of a sequence of entries.
#[derive(Default)]
struct Trail {
    top: Vec<Activity>,
    least_top: usize,
    omitted: usize,
    bottom: VecDeque<Activity>,
}

impl Trail {
    fn push(&mut self, entry: Activity, essential: bool) {
        if essential || self.top.len() < KEPT_AT_EACH_END.max(self.least_top) {
            return self.top.push(entry);
        }
        self.bottom.push_back(entry);
        if self.bottom.len() > KEPT_AT_EACH_END {
            self.bottom.pop_front();
            self.omitted += 1;
        }
    }

    fn finish(mut self) -> Vec<Activity> {
        self.top.extend((self.omitted > 0).then_some(Activity::Omitted(self.omitted)));
        self.top.extend(self.bottom);
        self.top
    }
}
