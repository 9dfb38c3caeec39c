//! Loads that fit as they were written, and not as the doubles that stand for them.

use super::obstacles::apart;
use super::run::Hints;
use super::{Effort, Plan, Problem};
use crate::base::{Limit, Watch};
use crate::{Message, Progress, Result};

/// A load that is over a capacity by less than this share was probably meant to equal it.
const HAIR: f64 = 1e-12;

/// A plan is cheaper only by more than this share, which a hair more room cannot explain.
const CHEAPER: f64 = 1e-9;

/// A number with more digits than this was computed, and not written.
const DIGITS: usize = 12;

impl Problem<'_> {
    /// The same problem with a hair more room, if rounding may have taken that away.
    pub(super) fn as_written(&self) -> Option<Self> {
        let amounts = || self.limits.capacities.iter().chain(&self.limits.loads);
        amounts().any(|&amount| is_rounded(amount)).then(|| {
            let mut roomier = self.clone();
            roomier.limits.capacities.iter_mut().for_each(|capacity| *capacity *= 1.0 + HAIR);
            roomier
        })
    }

    /// A warning if a hair more room gives a cheaper plan. One that needs no more replaces `plan`.
    pub(super) fn near_miss(
        &self,
        plan: &mut Plan,
        effort: Effort,
        watch: &mut Watch,
    ) -> Result<Option<Message>> {
        let Some(roomier) = self.as_written().filter(|_| plan.cost > 0.0 && !watch.was_stopped())
        else {
            return Ok(None);
        };
        let is_cheaper = |a: &Plan, b: &Plan| a.cost < b.cost * (1.0 - CHEAPER);
        let Some(other) =
            roomier.brief(effort, &plan.sites, watch)?.filter(|it| is_cheaper(it, plan))
        else {
            return Ok(None);
        };
        if other.fits(&self.limits.capacities) {
            *plan = other;
            return Ok(None);
        }
        // The search may just have been luckier.
        if let Some(own) = self.brief(effort, &other.sites, watch)?.filter(|it| it.cost < plan.cost)
        {
            *plan = own;
        }
        Ok((is_cheaper(&other, plan) && !watch.was_stopped()).then(|| {
            let [cheaper, own] = apart(other.cost, plan.cost).unwrap_or_default();
            let words =
                format!("a plan that costs {cheaper}, and not {own}, is over a capacity by a hair");
            Message::plain(words).then(self.as_rounded())
        }))
    }

    /// A quick search from these sites, whose figures are not shown.
    pub(super) fn brief(
        &self,
        effort: Effort,
        start: &[usize],
        watch: &mut Watch,
    ) -> Result<Option<Plan>> {
        let limit = Limit::At(watch.deadline.clone());
        let mut tell = |_: &Progress| watch.see(&Progress::default());
        let hints = Hints { start, bound: None, is_brief: true };
        let found = self.run(effort.quick(), hints, &mut Watch::new(&limit, &mut tell))?;
        Ok(found.map(|found| found.plan))
    }

    /// Why something misses by a hair, and what to do.
    pub(super) fn as_rounded(&self) -> Message {
        Message::advice(&format!(
            ", as decimal fractions are rounded to binary ones; raise `{}` a little, or use a unit \
             in which loads are whole",
            self.option
        ))
    }
}

/// Whether a number is a short decimal that no double holds exactly.
fn is_rounded(value: f64) -> bool {
    if value.fract() == 0.0 {
        return false;
    }
    let written = value.to_string();
    let decimals = written.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    let digits = written.trim_start_matches(['0', '.']).bytes().filter(u8::is_ascii_digit).count();
    // A fraction of so many decimals is binary only if as many doublings make it whole.
    digits <= DIGITS && (value * 2f64.powi(decimals as i32)).fract() != 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_short_decimals_that_are_not_binary_count_as_rounded() {
        assert_eq!([0.1, 1234.56, 3e-9].map(is_rounded), [true; 3]);
        assert_eq!([0.0, 7.0, 0.375, 1e30, 1.0 / 3.0].map(is_rounded), [false; 5]);
    }
}
