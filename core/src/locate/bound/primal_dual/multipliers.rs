//! The customers' half of a step: how much usage serves each, and how its multiplier moves.

use super::{Customers, PrimalDual, RUNS};
use crate::locate::control::Pulse;
use crate::locate::tuning::*;
use crate::space::Space;
use crate::support::{Lanes, pieces, vectorised};
use crate::{Real, Workers};

impl<T: Real> Customers<'_, T> {
    /// Cuts them into runs of so many blocks.
    fn runs(&mut self, blocks: usize) -> impl Iterator<Item = Customers<'_, T>> + Send {
        let own = pieces(self.multipliers, blocks).zip(pieces(self.means, blocks));
        let service = pieces(self.served, blocks).zip(pieces(self.servers, blocks));
        own.zip(service).zip(pieces(self.reaches, blocks)).map(
            |(((multipliers, means), (served, servers)), reaches)| Customers {
                multipliers,
                means,
                served,
                servers,
                reaches,
            },
        )
    }
}

impl<T: Real, S: Space<Real = T>> PrimalDual<'_, S> {
    /// Raises the multipliers of the customers that lack usage, and lowers the others. The new ones
    /// get a `share` of the mean.
    pub(super) fn move_multipliers(
        &mut self,
        upper: T,
        [pace, share]: [T; 2],
        pulse: &Pulse<T>,
        workers: &impl Workers,
    ) {
        let (model, length) = (self.model, T::of(MULTIPLIER_STEP) / pace);
        // A multiplier moves as if it were this much larger, or less if its weight is below the mean.
        let floor = upper / T::count(model.customers()) * T::of(LEAST_MOVE);
        let per_weight = upper / model.total_weight * T::of(LEAST_MOVE);
        let mut customers = core::mem::take(&mut self.customers);
        let runs = customers.runs(self.run_blocks()).enumerate();
        pulse.spread(workers, runs, |(run, mut customers), pulse| {
            self.serve(run, &mut customers, pulse);
            let Customers { multipliers, means, served, reaches, .. } = customers;
            let blocks = multipliers.iter_mut().zip(means).zip(&*served).zip(reaches);
            vectorised!(model.vectors, {
                for (block, (((own, mean), served), reach)) in
                    (run * self.run_blocks()..).zip(blocks)
                {
                    let (weights, demands) = (model.weights(block), model.demands(block));
                    own.update(|k, it| {
                        let light = (weights[k] * per_weight).lesser(floor);
                        let floor = if weights[k] > T::ZERO { light } else { demands[k] * floor };
                        let lack = (T::ONE - served[k]).greater(-T::ONE);
                        (it + length * lack * (it + floor)).greater(T::ZERO)
                    });
                    model.restrain(block, own);
                    mean.update(|k, it| it + share * (own[k] - it));
                    model.restrain(block, mean);
                    *reach = model.reach_of(block, own);
                }
            });
        });
        self.customers = customers;
    }

    /// Adds up the usage that serves each customer of a run, and counts its candidates.
    #[inline(never)]
    fn serve(&self, run: usize, customers: &mut Customers<T>, pulse: &Pulse<T>) {
        let (model, layout, reach) = (self.model, self.model.layout, &self.relaxation.reach);
        let (Customers { multipliers, served, servers, .. }, first) =
            (customers, run * self.run_blocks());
        served.iter_mut().chain(servers.iter_mut()).for_each(|lanes| lanes.0.fill(T::ZERO));
        let entries = self.relaxation.members().zip(&*self.quotes).zip(&*self.runs);
        vectorised!(model.vectors, {
            let to = &mut Lanes::<T>::zeros();
            for ((candidate, &[_, usage]), runs) in entries {
                if usage == T::ZERO || runs >> (run % RUNS) & 1 == 0 {
                    continue;
                }
                pulse.count_blocks(self.relaxation.pricing_work as usize);
                let mut scan = layout.scan(candidate);
                while let Some(block) = layout.next_block(&mut scan, reach) {
                    let Some(at) = block.checked_sub(first) else { continue };
                    let Some(own) = multipliers.get(at) else { break };
                    let Some((served, servers)) = served.get_mut(at).zip(servers.get_mut(at))
                    else {
                        break;
                    };
                    layout.read::<true>(&scan, block, to);
                    let weights = model.weights(block);
                    let serves =
                        Lanes::each(|k| if weights[k] * to[k] < own[k] { T::ONE } else { T::ZERO });
                    *served = Lanes::each(|k| served[k] + serves[k] * usage);
                    *servers = Lanes::each(|k| servers[k] + serves[k]);
                }
            }
        });
    }
}
