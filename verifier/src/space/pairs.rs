//! The distances of given pairs, whichever site is nearest.

use rayon::prelude::*;

use super::points::BATCH;
use super::{Form, Space};
use crate::{Enclosure, Error};

impl Space<'_> {
    /// The distance of each `(customer, candidate)`, or `None` if it has no route or is beyond
    /// `radius`, which is decided exactly and may be infinite. All must be in range.
    pub(crate) fn lengths(
        &self,
        pairs: &[(usize, usize)],
        radius: f64,
    ) -> Result<Vec<Option<Enclosure>>, Error> {
        let radius = radius.min(f64::MAX);
        let listed = |length: f64| (length <= radius).then(|| length.into());
        let lengths = match &self.form {
            Form::Points(points) => {
                let length = |&(i, j): &(usize, usize)| {
                    let (from, to) = (points.customers[i], points.candidates[j]);
                    let length = points.ruler.measure(from, to);
                    let counts =
                        length.high() <= radius || points.ruler.is_within(from, to, radius);
                    counts.then_some(length)
                };
                pairs.par_iter().with_min_len(BATCH).map(length).collect()
            }
            Form::Matrix(entries) => {
                pairs.iter().map(|&(i, j)| listed(entries[j * self.customers + i])).collect()
            }
            Form::Trips(trips) => pairs.iter().map(|&(i, j)| listed(trips.length(i, j)?)).collect(),
            Form::Network(network) => network.lengths(pairs, radius, &self.stop),
        };
        self.stop.check().map(|()| lengths)
    }
}
