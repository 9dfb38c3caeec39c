//! What branching on each candidate has done for the bound so far. These are known as pseudo-costs.

use super::tuning::*;

/// Rises of the bound, and the moves of usage that caused them.
#[derive(Clone, Copy, Default)]
struct Record {
    rises: f64,
    moves: f64,
}

/// For opening, and for closing.
pub(super) struct Effects {
    own: Vec<[Record; 2]>,
    all: [Record; 2],
    visits: f64,
}

impl Effects {
    pub(super) fn new(candidates: usize) -> Self {
        let all = [Record { rises: f64::MIN_POSITIVE.sqrt(), moves: 1.0 }; 2];
        Self { own: vec![Default::default(); candidates], all, visits: 2.0 }
    }

    /// Notes by how much a bound rose when a candidate of this usage was opened, or else closed.
    pub(super) fn note(&mut self, (candidate, usage): (usize, f64), is_open: bool, rise: f64) {
        let side = usize::from(!is_open);
        for record in [&mut self.own[candidate][side], &mut self.all[side]] {
            record.rises += rise.max(0.0);
            record.moves += moves(usage)[side].max(LEAST_MOVE);
        }
        self.visits += 1.0;
    }

    /// The product of the rises to expect, each beside the mean. Closing counts twice, as it is the
    /// side that rises less, and so has the larger subtree.
    pub(super) fn merit(&self, candidate: usize, usage: f64) -> f64 {
        let rise = |side: usize| {
            let (own, all) = (self.own[candidate][side], self.all[side]);
            // A candidate that has seldom been tried counts as nearly average.
            let prior = PRIOR_VISITS * 2.0 / self.visits;
            let rate = (own.rises + all.rises * prior) / (own.moves + all.moves * prior);
            rate / (all.rises / all.moves) * moves(usage)[side]
        };
        rise(0) * rise(1) * rise(1)
    }
}

fn moves(usage: f64) -> [f64; 2] {
    let usage = usage.clamp(0.0, 1.0);
    [1.0 - usage, usage]
}
