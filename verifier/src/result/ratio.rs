//! A cost against the optimum, and the evidence for where that lies.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Stored;
use crate::locate::{Certificate, Problem};
use crate::space::Point;
use crate::text::fixed;
use crate::{Enclosure, Error};

/// Where the sites of the optimum may stand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Against {
    /// At candidates
    #[default]
    Sites,
    /// Anywhere
    Plane,
}

/// An enclosure of a cost divided by the optimum, as a result's `ratio` holds it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ratio {
    /// The ratio is at least this. `None` is infinity.
    pub low: Option<f64>,
    /// The ratio is at most this. `None` is infinity.
    pub high: Option<f64>,
    /// Its closed form, where that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
}

impl From<Enclosure> for Ratio {
    fn from(ratio: Enclosure) -> Self {
        let finite = |end: f64| end.is_finite().then_some(end);
        Self { low: finite(ratio.low()), high: finite(ratio.high()), text: None }
    }
}

impl Ratio {
    pub(crate) fn ends(&self) -> [f64; 2] {
        [self.low, self.high].map(|end| end.unwrap_or(f64::INFINITY))
    }

    /// Takes `ratio`, which may be a bare number, out of a stored result.
    pub(super) fn take(stored: &mut Stored) -> Result<Option<Self>, Error> {
        if stored.extra.get("ratio").is_some_and(Value::is_number) {
            return Ok(stored.take::<f64>("ratio")?.map(|number| Enclosure::from(number).into()));
        }
        stored.take("ratio")
    }
}

impl Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |end: f64| if end.is_finite() { fixed(end, 5) } else { "infinite".into() };
        match (self.ends().map(show), &self.text) {
            ([_, high], Some(text)) if *text != high => write!(f, "{text} = {high}"),
            ([low, high], _) if low == high => f.write_str(&low),
            ([low, high], _) => write!(f, "from {low} to {high}"),
        }
    }
}

/// An answer that the optimum is no worse than.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Witness {
    /// Sites among the candidates.
    Candidates(Vec<usize>),
    /// Sites anywhere.
    Points(Vec<Point>),
}

/// What pins an optimum from both sides, as a certificate holds it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// From above.
    pub witness: Witness,
    /// From below.
    pub bound: Certificate,
}

/// Where an optimum lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bracket {
    /// It is at least this.
    pub bound: f64,
    /// It is at most this cost.
    pub witness: Enclosure,
}

impl Evidence {
    /// An answer, and a certificate for the same problem.
    pub fn new(witness: Witness, bound: Certificate) -> Self {
        Self { witness, bound }
    }

    /// What it proves about a problem's optimum.
    pub fn bracket(&self, problem: &Problem, against: Against) -> Result<Bracket, Error> {
        let witness = match &self.witness {
            Witness::Points(sites) if against == Against::Plane => problem.cost_at(sites)?,
            Witness::Points(_) => {
                return Err(Error::Sites("the witness must be candidates".into()));
            }
            Witness::Candidates(sites) => problem.cost(sites)?,
        };
        let bound = match against {
            Against::Plane => problem.bound_anywhere(&self.bound)?,
            Against::Sites => problem.bound(&self.bound)?,
        };
        if bound > witness.high() {
            let cost = witness.high();
            return Err(Error::Certificate(format!(
                "its bound, {bound}, is above the cost of its own witness, {cost}"
            )));
        }
        Ok(Bracket { bound, witness })
    }
}
