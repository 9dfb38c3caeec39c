//! What a site can hold, and what a customer uses of that.

use super::data::amounts;
use crate::{Error, Instance, Result};

impl Instance {
    /// Gives each candidate a capacity: the most load that it takes.
    ///
    /// A median, facility location and a cover obey them, and the other jobs refuse the instance.
    ///
    /// ```
    /// # use minisum_toolkit as minisum;
    /// use minisum::instance::{Metric, Places, Rounding};
    /// use minisum::{Instance, Point};
    ///
    /// let towns = Places::at([Point::new(0.0, 0.0), Point::new(3.0, 4.0)]);
    /// let instance = Instance::from_points(towns, None, Metric::Euclidean, Rounding::None)?
    ///     .with_capacities(vec![300.0, 120.0])?
    ///     .with_loads(vec![90.0, 150.0])?;
    /// assert_eq!(instance.capacities(), Some(&[300.0, 120.0][..]));
    /// # Ok::<(), minisum::Error>(())
    /// ```
    pub fn with_capacities(mut self, capacities: Vec<f64>) -> Result<Self> {
        let count = self.candidates().len();
        self.capacities = Some(amounts(("capacity", "capacities"), capacities, count)?);
        self.origin.options.insert("capacities".into(), true.into());
        Ok(self)
    }

    /// Gives each customer a load: what it uses of a capacity, in place of its weight.
    pub fn with_loads(mut self, loads: Vec<f64>) -> Result<Self> {
        self.loads = Some(amounts(("load", "loads"), loads, self.customers().len())?);
        self.origin.options.insert("load".into(), true.into());
        Ok(self)
    }

    /// The capacity of each candidate, if the input gave them.
    pub fn capacities(&self) -> Option<&[f64]> {
        self.capacities.as_deref()
    }

    /// The load of each customer, if the input gave them. Otherwise its weight is its load.
    pub fn loads(&self) -> Option<&[f64]> {
        self.loads.as_deref()
    }

    /// What each customer uses of a capacity.
    pub(crate) fn loads_or_weights(&self) -> &[f64] {
        self.loads().unwrap_or(self.weights())
    }

    /// Fails if it has capacities or loads, which this `job` would not obey.
    pub(crate) fn refuse_capacities(&self, job: &str) -> Result<()> {
        let option = match (self.capacities(), self.loads()) {
            (None, None) => return Ok(()),
            (Some(_), _) => "capacities",
            (None, Some(_)) => "load",
        };
        Err(Error::advice(&format!(
            "`{option}` is for median, facility and cover, and not for {job}"
        )))
    }
}
