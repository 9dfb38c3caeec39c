//! Checking a goal against who covers whom.

use super::coverage::counted_grain;
use super::program::Limit;
use super::pulse::Pulse;
use super::{Coverage, Error, Goal, Options};
use crate::Real;
use crate::locate::facility::OpenCost;
use crate::support::Sum;

/// What a share may fall short by, in `f64`. The verifier allows as much.
const SHARE_SLACK: f64 = 1e-15;

/// A goal that can be met.
pub(super) struct Posed<'a, T> {
    pub(super) limit: Limit,
    pub(super) room: T,
    open_cost: OpenCost<'a, T>,
    pub(super) p: usize,
    pub(super) existing: &'a [usize],
    /// Every answer costs a multiple of this, unless it is 0.
    pub(super) grain: T,
    /// More than the error of a sum of weights.
    pub(super) weight_noise: T,
}

impl<'a, T: Real> Posed<'a, T> {
    #[inline(never)]
    pub(super) fn new(
        coverage: &Coverage<T>,
        goal: Goal<'a, T>,
        options: &Options<'a, T>,
        pulse: &Pulse<T>,
    ) -> Result<Self, Error> {
        let (candidates, total) =
            (coverage.candidates.len(), Sum::of(coverage.weights.iter().copied()));
        let (limit, room, open_cost, p) = match goal {
            Goal::Everyone(cost) => (Limit::None, T::ZERO, cost, 0),
            Goal::Share(share, cost) if share > T::ZERO && share <= T::ONE => {
                let slack = T::of(SHARE_SLACK).greater(T::EPSILON * T::HALF);
                (Limit::Weight, (T::ONE - share + slack) * total, cost, 0)
            }
            Goal::Share(..) => return Err(Error::Share),
            Goal::Sites(p) if p == 0 || p > candidates => return Err(Error::SiteCount),
            Goal::Sites(p) => (Limit::Sites, T::count(p), OpenCost::Same(T::ONE), p),
        };
        let costs = open_cost.values();
        if matches!(open_cost, OpenCost::Each(costs) if costs.len() != candidates) {
            return Err(Error::Shape);
        }
        if !costs.iter().chain([&options.gap]).all(|amount| amount.is_amount()) {
            return Err(Error::Amount);
        }
        let most = total + costs.iter().copied().fold(T::ZERO, T::greater) * T::count(candidates);
        if !(most * T::of(4.0)).is_finite() {
            return Err(Error::Overflow);
        }
        if let Some(&site) =
            options.existing.iter().chain(options.start).find(|&&it| it >= candidates)
        {
            return Err(Error::Candidate(site));
        }
        let grain = if limit == Limit::Sites {
            coverage.grain
        } else {
            counted_grain(costs.iter().copied(), pulse)
        };
        pulse.count(coverage.weights.len() + candidates);
        let weight_noise = total * T::EPSILON * T::of(64.0);
        Ok(Self { limit, room, open_cost, p, existing: options.existing, grain, weight_noise })
    }

    /// Why a program that allows no answer does not.
    #[inline(never)]
    pub(super) fn obstacle(&self, coverage: &Coverage<T>) -> Error {
        match self.limit {
            Limit::Sites => Error::SiteCount,
            _ => Error::Unreachable(coverage.unreachable().next().unwrap_or(0)),
        }
    }

    /// What one of the caller's candidates costs, or adds to the number of sites.
    pub(super) fn amount(&self, candidate: usize, is_existing: bool) -> T {
        match self.open_cost {
            _ if is_existing && self.limit != Limit::Sites => T::ZERO,
            OpenCost::Same(cost) => cost,
            OpenCost::Each(costs) => costs.get(candidate).copied().unwrap_or_default(),
        }
    }
}
