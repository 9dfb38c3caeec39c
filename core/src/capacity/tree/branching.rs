//! What to branch on: a site by its pseudo-costs, or an assignment by its load.

use bytemuck::{Pod, Zeroable};

use super::{Frame, Tree};
use crate::Real;
use crate::capacity::engine::Engine;
use crate::capacity::program::{CLOSED, FREE};
use crate::capacity::tuning::*;
use crate::space::NONE;

/// The steps of scoring a site.
const SITE_STEPS: usize = 3;

/// A site that opens and then closes, or a customer that takes an arc to it and then does not.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Branch {
    pub(super) site: u32,
    pub(super) customer: u32,
    pub(super) arc: u32,
}

impl<T: Real> Tree<'_, T> {
    /// Notes how much the last branch has raised the bound.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn learn(&mut self, engine: &Engine<T>) {
        let Some(&Frame { bound, share, branch, is_second, .. }) = self.frames.last() else {
            return;
        };
        let change = if is_second == 1 { share } else { T::ONE - share };
        if branch.customer == NONE && change > T::of(LEAST_FRACTION) {
            let rise =
                (engine.ascent.bound.lesser(engine.cutoff()) - bound).greater(T::ZERO) / change;
            for rises in [&mut self.rises[branch.site as usize], &mut self.all_rises] {
                let [sum, count] = &mut rises[is_second as usize & 1];
                (*sum, *count) = (*sum + rise, *count + T::ONE);
            }
        }
    }

    /// The site that should raise both sides most. If all are about whole, an assignment.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn pick(&self, engine: &Engine<T>) -> (Branch, T) {
        let (states, openness) = (&engine.relaxation.decisions.states, &engine.ascent.openness);
        // With no free site, the branch only gives the node that is left multipliers of its own.
        let (mut site, mut best) = (0, -T::ONE);
        for free in (0..states.len()).filter(|&site| states[site] == FREE) {
            let rise = |side: usize| {
                let ([sum, count], [all, seen]) = (self.rises[free][side], self.all_rises[side]);
                let usual = if all > T::ZERO { all / seen } else { T::ONE };
                (sum / usual + T::of(PRIOR_BRANCHES)) / (count + T::of(PRIOR_BRANCHES))
            };
            engine.program.pulse.count(SITE_STEPS);
            let score = rise(0) * (T::ONE - openness[free]) * rise(1) * openness[free];
            if score > best {
                (site, best) = (free, score);
            }
        }
        let share = openness[site];
        let is_whole = best < T::ZERO || share.lesser(T::ONE - share) < T::of(LEAST_FRACTION);
        let takes_arc = !engine.program.rules.is_split
            && (is_whole || engine.relaxation.is_decided(&engine.program));
        let arc = if takes_arc { Self::pick_arc(engine) } else { None };
        arc.unwrap_or((Branch { site: site as u32, customer: NONE, arc: NONE }, share))
    }

    /// The most fractional of the arcs that may still be taken, with large loads first.
    pub(super) fn pick_arc(engine: &Engine<T>) -> Option<(Branch, T)> {
        let (program, decisions) = (&engine.program, &engine.relaxation.decisions);
        let demands = &program.customers.demands;
        let mean = program.customers.total.size::<T>() / T::count(program.customers.len());
        let (mut best, mut top) = (None, -T::ONE);
        for customer in (0..program.customers.len()).filter(|&it| decisions.forced[it] == NONE) {
            let stake = demands.sizes[customer] + mean * T::of(LEAST_STAKE) + T::MIN_POSITIVE;
            let doubt =
                engine.ascent.direction[customer].abs() * T::of(LEAST_FRACTION * LEAST_FRACTION);
            program.pulse.count(program.row(customer).len());
            for (arc, index) in program.row(customer).iter().zip(program.span(customer)) {
                let site = arc.site as usize;
                let share = engine.ascent.usage(index);
                let score = stake
                    * ((share * (T::ONE - share * T::of(SURE_SHARE))).greater(T::ZERO) + doubt);
                let is_allowed =
                    decisions.states[site] != CLOSED && decisions.is_banned[index] == 0;
                if score > top && is_allowed && demands.loads[customer] <= decisions.rooms[site] {
                    let branch =
                        Branch { site: arc.site, customer: customer as u32, arc: index as u32 };
                    (best, top) = (Some((branch, share)), score);
                }
            }
        }
        best
    }
}
