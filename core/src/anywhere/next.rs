//! The point at which one more site saves most, as far as a few climbs can tell.
//!
//! It prices every customer as a start, in O(n²) time at most.

use super::Workspace;
use super::surface::Surface;
use super::tuning::CLIMBS;
use crate::{Point, Real};

impl<T: Real, S: Surface<T>> Workspace<'_, T, S> {
    pub(super) fn most_saving(&mut self) -> Point<T> {
        let count = self.service.customers();
        let mut best = (-T::ONE, Point::default());
        for part in 0..CLIMBS {
            if self.service.give_up.is_due() {
                break;
            }
            let mut start = None;
            for customer in count * part / CLIMBS..count * (part + 1) / CLIMBS {
                let at = Self::customer(&self.service, customer).at;
                let gain = self.gain_at(at);
                start = start.filter(|&(most, _)| most >= gain).or(Some((gain, at)));
            }
            let argmax = start.map(|start| self.climb(start));
            best = argmax.filter(|argmax| argmax.0 > best.0).unwrap_or(best);
        }
        best.1
    }

    /// Moves to the median of the customers that it would win, until that wins no more.
    fn climb(&mut self, (mut gain, mut at): (T, Point<T>)) -> (T, Point<T>) {
        let surface = self.service.layout.space;
        loop {
            let mut len = 0;
            self.begin_scan();
            self.service.attracted(surface.origin_at(at), &mut |customer, _| {
                self.group[len] = Self::member(&self.service, customer);
                len += 1;
            });
            self.watch.count(self.longest_scan());
            let median =
                surface.median(self.group.get_mut(..len).unwrap_or_default(), at, self.watch);
            match self.gain_at(median) {
                more if more > gain => (gain, at) = (more, median),
                _ => return (gain, at),
            }
        }
    }
}
