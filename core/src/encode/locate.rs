//! The results of the four site problems, of a roll-out, and of sites anywhere.

use super::problem::Family;
use super::{Answer, Encoder, Places, Problem, sealed};
use crate::locate::facility::OpenCost;
use crate::locate::{BandKind, Certificate, Options, Plan};
use crate::{Point, Real, rollout};

impl<'a, T: Real> Problem<'a, T> {
    /// A [median](crate::locate::median).
    pub fn median(space: impl Into<Places<'a, T>>, p: usize, options: &Options<'a, T>) -> Self {
        Self { p: Some(p), ..Self::locate("median", space.into(), options) }
    }

    /// A [center](crate::locate::center).
    pub fn center(space: impl Into<Places<'a, T>>, p: usize, options: &Options<'a, T>) -> Self {
        Self { p: Some(p), ..Self::locate("center", space.into(), options) }
    }

    /// A [centdian](crate::locate::centdian).
    pub fn centdian(
        space: impl Into<Places<'a, T>>,
        p: usize,
        center_weight: T,
        options: &Options<'a, T>,
    ) -> Self {
        let center_weight = Some(center_weight);
        Self { p: Some(p), center_weight, ..Self::locate("centdian", space.into(), options) }
    }

    /// [Facility location](crate::locate::facility).
    pub fn facility(
        space: impl Into<Places<'a, T>>,
        open_cost: OpenCost<'a, T>,
        options: &Options<'a, T>,
    ) -> Self {
        Self { open_cost: Some(open_cost), ..Self::locate("facility", space.into(), options) }
    }

    /// A [roll-out](crate::rollout) of so many steps, whose answer is its order.
    pub fn rollout(
        space: impl Into<Places<'a, T>>,
        steps: usize,
        options: &rollout::Options<'a, T>,
    ) -> Self {
        let problem = Self::new("rollout", Family::Rollout, space.into());
        Self { p: Some(steps), existing: options.existing, ..problem }
    }

    /// A median with sites [anywhere](crate::anywhere), whose answer is their points. It proves no
    /// bound, and does not state which sites were fixed.
    pub fn anywhere(space: impl Into<Places<'a, T>>, p: usize) -> Self {
        Self { p: Some(p), ..Self::new("median", Family::Anywhere, space.into()) }
    }

    fn locate(name: &'static str, places: Places<'a, T>, options: &Options<'a, T>) -> Self {
        Self {
            existing: options.existing,
            within: options.limits.within.map(|radius| radius.length),
            unserved_cost: options.limits.unserved_cost,
            ..Self::new(name, Family::Locate, places)
        }
    }
}

impl<T: Real> Answer<T> for Plan<'_, T> {}
impl<T: Real> sealed::Answer<T> for Plan<'_, T> {
    fn suits(problem: &Problem<T>) -> bool {
        problem.family == Family::Locate
    }

    fn write(&self, _: &Problem<T>, to: &mut Encoder) {
        to.counts("sites", &mut self.sites()).figures(self.cost(), self.lower_bound());
        self.certificate().into_iter().for_each(|certificate| bands(certificate, to));
    }
}

#[inline(never)]
fn bands<T: Real>(certificate: Certificate<T>, to: &mut Encoder) {
    to.key("certificate").open(b'{').key("bands").open(b'[');
    for band in certificate.bands() {
        let kind = if band.kind() == BandKind::Uncovered { "uncovered" } else { "cost" };
        to.open(b'{').key("kind").word(kind).option("below", band.below()).key("nodes").open(b'[');
        for node in band.nodes() {
            to.open(b'{').multipliers(|| node.multipliers());
            // Only a branch fixes candidates.
            if let Some(site) = node.branch() {
                to.counts("close", &mut node.closed()).counts("open", &mut node.opened());
                to.key("branch").count(site);
            }
            to.close("}");
        }
        to.close("]}");
    }
    to.close("]}");
}

impl<T: Real> Answer<T> for [usize] {}
impl<T: Real> sealed::Answer<T> for [usize] {
    fn suits(problem: &Problem<T>) -> bool {
        problem.family == Family::Rollout
    }

    fn write(&self, _: &Problem<T>, to: &mut Encoder) {
        to.counts("sites", &mut self.iter().copied());
    }
}

impl<T: Real> Answer<T> for [Point<T>] {}
impl<T: Real> sealed::Answer<T> for [Point<T>] {
    fn suits(problem: &Problem<T>) -> bool {
        problem.family == Family::Anywhere
    }

    fn write(&self, _: &Problem<T>, to: &mut Encoder) {
        to.points(self);
    }
}
