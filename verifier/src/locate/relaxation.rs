//! The Lagrangian relaxation: the cheapest allowed set of sites, when each has a value of its own.

use crate::Enclosure;

/// What a case has decided about a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixing {
    Free,
    Open,
    Closed,
}

/// The decisions that define a case.
#[derive(Clone, Debug)]
pub(crate) struct Fixings {
    pub(crate) states: Vec<Fixing>,
    /// Whether a candidate is both open and closed, so that the case is empty.
    contradictory: bool,
    /// Whether an answer needs a site, as it does unless customers may go unserved.
    needs_site: bool,
}

impl Fixings {
    pub(crate) fn new(candidates: usize, needs_site: bool) -> Self {
        Self { states: vec![Fixing::Free; candidates], contradictory: false, needs_site }
    }

    pub(crate) fn fix(&mut self, candidates: &[usize], state: Fixing) {
        for &candidate in candidates {
            match self.states[candidate] {
                Fixing::Free => self.states[candidate] = state,
                earlier => self.contradictory |= earlier != state,
            }
        }
    }
}

/// The relaxation of one case, solved.
pub(crate) struct Relaxation {
    /// A lower bound on L. Infinite if no set of sites is allowed.
    pub(crate) bound: f64,
    /// The value that leaves the best set when another free candidate is forced in.
    pub(super) last_in: f64,
    /// The value that enters it when one of its free candidates is forced out.
    first_out: f64,
}

impl Relaxation {
    /// `values` are lower bounds on fⱼ + ρⱼ for `candidates`, which include all that are not
    /// closed. `total` is a lower bound on the sum of the multipliers.
    pub(crate) fn new(
        total: f64,
        (candidates, values): (&[usize], &[f64]),
        fixings: &Fixings,
        site_count: Option<usize>,
    ) -> Self {
        const EMPTY: Relaxation = Relaxation { bound: f64::INFINITY, last_in: 0.0, first_out: 0.0 };
        let with = |state: Fixing| -> Vec<f64> {
            let all = candidates.iter().zip(values);
            all.filter(|(j, _)| fixings.states[**j] == state).map(|(_, value)| *value).collect()
        };
        let (open, mut free) = (with(Fixing::Open), with(Fixing::Free));
        if fixings.contradictory || fixings.needs_site && open.is_empty() && free.is_empty() {
            return EMPTY;
        }
        let (last_in, first_out) = match site_count.map(|p| p.checked_sub(open.len())) {
            None => {
                let is_only = fixings.needs_site && open.is_empty() && free.len() == 1;
                free.retain(|value| *value < 0.0);
                (0.0, if is_only { f64::INFINITY } else { 0.0 })
            }
            Some(Some(wanted)) if wanted <= free.len() => {
                let first_out = match wanted < free.len() {
                    true => *free.select_nth_unstable_by(wanted, f64::total_cmp).1,
                    false => f64::INFINITY,
                };
                free.truncate(wanted);
                (free.iter().copied().fold(f64::NEG_INFINITY, f64::max), first_out)
            }
            Some(_) => return EMPTY,
        };
        let chosen: Enclosure = open.into_iter().chain(free).map(Enclosure::from).sum();
        Self { bound: (chosen + total.into()).low(), last_in, first_out }
    }

    /// The bound once a candidate, which is now `state` and has `value`, is `forced` as well.
    pub(crate) fn with(&self, state: Fixing, value: f64, forced: Fixing) -> f64 {
        let rise = match (state, forced) {
            (Fixing::Free, Fixing::Open) => Enclosure::from(value) - self.last_in.into(),
            (Fixing::Free, _) => Enclosure::from(self.first_out) - value.into(),
            _ if state == forced => Enclosure::ZERO,
            _ => Enclosure::INFINITY,
        };
        (rise.max(Enclosure::ZERO) + self.bound.into()).low()
    }
}
