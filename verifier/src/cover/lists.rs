//! A cover that another problem's certificate poses, in which the rows are given.

use super::program::{Candidate, Customer, Program};
use super::{Goal, Step, common_divisor, tree};
use crate::{Enclosure, Error, Stop};

/// Customers and candidates count from 0, and equal customers are not merged.
pub(crate) struct Lists<'a> {
    /// Not a share.
    pub(crate) goal: Goal,
    /// Each customer's candidates, in rising order.
    pub(crate) rows: Vec<Vec<u32>>,
    pub(crate) weights: &'a [f64],
    /// One for each candidate.
    pub(crate) costs: &'a [f64],
}

impl Lists<'_> {
    /// What the steps prove of the answers that have the `existing` candidates.
    pub(crate) fn bound(
        self,
        existing: &[usize],
        steps: &[Step],
        stop: &Stop,
    ) -> Result<f64, Error> {
        let Self { goal, rows, weights, costs } = self;
        if u32::try_from(rows.len() + costs.len()).is_err() {
            return Err(Error::Input("there must be fewer than 2^32 places".into()));
        }
        let (room, amounts) = match goal {
            Goal::Sites(p) => (Enclosure::from(p as f64), weights),
            _ => (Enclosure::ZERO, costs),
        };
        let customer = |(index, (candidates, &weight)): (usize, (Vec<u32>, &f64))| Customer {
            index,
            weight: weight.into(),
            candidates,
        };
        let customers = rows.into_iter().zip(weights).enumerate().map(customer).collect();
        let candidate = |(index, &cost): (usize, &f64)| Candidate { index, cost };
        let candidates = costs.iter().enumerate().map(candidate).collect();
        let program = Program::of((goal, room), candidates, customers, existing);
        tree::bound(program, common_divisor(amounts.iter().copied()), steps, stop)
    }
}
