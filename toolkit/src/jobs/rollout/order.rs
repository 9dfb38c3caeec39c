//! Runs the core's methods.

use minisum_core::rollout::{
    self as core, Reference, best, checkpoints, greedy, mettu_plaxton, mwd,
};
use minisum_core::space::Space;
use minisum_verifier::result::Witness;

use super::{Method, Options};
use crate::base::{INTERVAL, Watch, memory};
use crate::engine::{self, AnySpace, Buffers, Estimate, with_space};
use crate::{Against, Error, Instance, Message, Point, Progress, Result, Site};

pub(super) struct Orderer<'a> {
    pub(super) options: &'a Options,
    pub(super) existing: &'a [usize],
    /// One for each step.
    pub(super) estimates: &'a [Estimate],
}

impl Orderer<'_> {
    /// The order by the method that was asked for or, with a warning, by the quickest.
    pub(super) fn sites(
        &self,
        instance: &Instance,
        space: &AnySpace,
        watch: &mut Watch,
    ) -> Result<(Vec<Site>, Option<Message>)> {
        let stop = watch.deadline.preparation.clone();
        let asked = (!stop.is_due()).then(|| self.by_method(instance, space, watch)).transpose()?;
        // Only these two give a good order even if they are stopped.
        let is_whole = !stop.is_due() || matches!(self.options.method, Method::Best | Method::Mwd);
        if let Some(sites) = asked.filter(|_| is_whole) {
            return Ok((sites, None));
        }
        let order = self.candidates(instance, space, Method::Mwd, &[], watch)?;
        let warning = (self.options.method != Method::Mwd)
            .then(|| Message::advice("the time ran out, so the order is that of `method` mwd"));
        Ok((order.into_iter().map(|site| instance.site(site)).collect(), warning))
    }

    fn by_method(
        &self,
        instance: &Instance,
        space: &AnySpace,
        watch: &mut Watch,
    ) -> Result<Vec<Site>> {
        let (count, steps) = (instance.candidates().len(), self.estimates.len());
        if self.options.against == Against::Sites
            || !matches!(self.options.method, Method::Greedy | Method::Best)
        {
            let order = self.candidates(instance, space, self.options.method, &[], watch)?;
            return Ok(order.into_iter().map(|site| instance.site(site)).collect());
        }
        // Greedy's points become candidates, after the customers.
        let mut points = instance.candidates().coordinates().to_vec();
        let mut free: Vec<_> = self.existing.iter().map(|&site| points[site]).collect();
        free.resize(steps, points[0]);
        let stop = &watch.deadline.preparation;
        engine::anywhere::place_in_turn(instance, self.existing.len(), &mut free, stop)?;
        points.extend(&free[self.existing.len()..]);
        let mut order: Vec<_> = self.existing.iter().copied().chain(count..points.len()).collect();
        if self.options.method == Method::Best {
            let among = self.candidates(instance, space, Method::Best, &[], watch)?;
            // So do the sites of the first optima, which decide most.
            for estimate in self.estimates.iter().take(12) {
                if let Witness::Points(sites) = &estimate.evidence.witness {
                    points.extend(sites.iter().map(|&[x, y]| Point::new(x, y)));
                }
            }
            let (wider, mut buffers) =
                (instance.with_sites_at(points.clone())?, Buffers::default());
            let space = AnySpace::new(&wider, &mut buffers)?;
            order = self.candidates(&wider, &space, Method::Best, &[&among, &order], watch)?;
        }
        Ok(order
            .into_iter()
            .map(|site| if site < count { instance.site(site) } else { Site::at(points[site]) })
            .collect())
    }

    /// `Best` goes on from the best of `starts`, if that beats its own.
    fn candidates(
        &self,
        instance: &Instance,
        space: &AnySpace,
        method: Method,
        starts: &[&[usize]],
        watch: &mut Watch,
    ) -> Result<Vec<usize>> {
        let (own, stop) = (self.options, watch.deadline.preparation.clone());
        let is_due = || stop.is_due();
        let options = core::Options::default()
            .existing(self.existing)
            .interval(INTERVAL)
            .give_up(&is_due)
            .seed(own.seed)
            .factor(own.factor)
            .moves_weights(own.moves_weights);
        let plans: Vec<_> =
            self.estimates.iter().map(|step| Reference::new(&step.sites, step.cost)).collect();
        let mut order = vec![0; plans.len()];
        let separate = space.separate_candidates(instance);
        let mut watch = |_| watch.see(&Progress::default());
        with_space!(space, |space| {
            let memory = &mut memory::lend(bytes_needed(space, separate, plans.len()))?;
            match method {
                Method::Mwd => mwd::solve(space, &options, &mut order, memory),
                Method::Greedy => greedy::solve(space, &options, &mut order, memory),
                Method::MettuPlaxton => mettu_plaxton::solve(space, &options, &mut order, memory),
                Method::Checkpoints => {
                    checkpoints::solve(space, &plans, &options, &mut order, memory)
                }
                Method::Best => best::solve_with(
                    space,
                    &plans,
                    &options.starts(starts),
                    &mut order,
                    memory,
                    &mut watch,
                )
                .map(drop),
            }
        })
        .map_err(|error| instance.blame(Error::new(error).with_kind(engine::kind(error))))?;
        Ok(order)
    }
}

fn bytes_needed<S: Space>(space: &S, candidates: Option<usize>, steps: usize) -> usize {
    core::bytes_needed::<S>(space.customer_count(), candidates, steps)
}
