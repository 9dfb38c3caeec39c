//! The certificate, as it is stored. Nothing in it is trusted.

use std::fmt;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use crate::cover::Step;

/// No multiplier may be larger, so that no sum of them overflows.
const LARGEST: f64 = 1e280;

/// A proof of a lower bound. `docs/certificates.md` defines the format.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// The answers, split by their largest distance, in rising order.
    pub bands: Vec<Band>,
    /// A bound for sites that stand anywhere.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plane: Option<Plane>,
    /// A bound on the longest trip. The best of this, the next and the bands counts.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subset: Option<Subset>,
    /// A bound on the sum of the trips and the opening costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub levels: Option<Box<Levels>>,
}

/// A proof that p sites cannot have some customers within a radius.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subset {
    /// The radius.
    pub within: f64,
    /// Distinct customers. The steps name each by its place here.
    pub customers: Vec<usize>,
    /// The certificate of their cover.
    pub steps: Vec<Step>,
}

/// A proof about a cover whose customers are sets of candidates: those of a customer's first tiers.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Levels {
    /// They bound the answers that have a candidate which is not listed.
    pub multipliers: Numbers,
    /// Distinct candidates. The tiers and the steps name each by its place here.
    pub candidates: Vec<usize>,
    /// For each customer, the distance that no trip counts for more than.
    pub reaches: Vec<f64>,
    /// For each customer, some of its candidates, from the nearest on.
    pub tiers: Vec<Vec<Vec<u32>>>,
    /// The weight of each distinct set, in the order in which they first come.
    pub weights: Vec<f64>,
    /// What each new site costs in the cover, in place of the limit on their number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// The certificate of the cover.
    pub steps: Vec<Step>,
}

impl Levels {
    /// A proof with no tiers and no steps yet.
    pub fn new(multipliers: Vec<f64>, candidates: Vec<usize>) -> Self {
        let (reaches, tiers, weights, price, steps) = Default::default();
        let multipliers = Numbers::compact(multipliers);
        Self { multipliers, candidates, reaches, tiers, weights, price, steps }
    }
}

/// Multipliers whose greatest gain is found by subdividing the plane.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plane {
    /// One for each customer.
    pub multipliers: Numbers,
    /// The share of their bound that may be given up to end the subdivision.
    pub tolerance: f64,
    /// Whether the subdivision of a sphere measures arcs. Otherwise it measures chords, which prove
    /// less. It has no effect in a plane.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub arcs: bool,
}

impl Plane {
    /// Takes one multiplier for each customer.
    pub fn new(multipliers: Vec<f64>, tolerance: f64) -> Self {
        Self { multipliers: Numbers::compact(multipliers), tolerance, arcs: false }
    }
}

/// The answers whose largest distance is from the previous band's `below` up to this one's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Band {
    /// What the tree shows.
    pub kind: Kind,
    /// The distance that no trip in this band reaches. `None` is infinity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub below: Option<f64>,
    /// The part of the center weight that is added to each customer's weight.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shares: Option<Numbers>,
    /// A branching tree, in preorder.
    pub nodes: Vec<Node>,
}

/// What a band's tree shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    /// A bound on the cost of the band's answers.
    Cost,
    /// That no answer brings every customer nearer than `below`.
    Uncovered,
}

/// A node of a branching tree.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Node {
    /// One for each customer. `None` takes the parent's, and zeros at the root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multipliers: Option<Numbers>,
    /// Candidates that are closed from here on. Opening each is a case of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub close: Vec<usize>,
    /// Candidates that are open from here on. Closing each is a case of its own.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<usize>,
    /// The candidate that is open in the first subtree and closed in the second. `None` in a leaf.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub branch: Option<usize>,
}

/// A number for each customer.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Numbers {
    /// All of them, in order.
    Dense(Vec<f64>),
    /// Some of them. The others are 0.
    Sparse {
        /// Distinct customers.
        at: Vec<usize>,
        /// The number of each.
        values: Vec<f64>,
    },
}

impl Certificate {
    /// A certificate with these bands.
    pub fn new(bands: Vec<Band>) -> Self {
        Self { bands, ..Self::default() }
    }

    /// The plainest certificate: one multiplier for each customer, and no branching.
    pub fn from_multipliers(multipliers: Vec<f64>) -> Self {
        let root = Node { multipliers: Some(Numbers::compact(multipliers)), ..Node::default() };
        Self::new(vec![Band::new(Kind::Cost, vec![root])])
    }
}

impl Band {
    /// A band with no upper end and no shares.
    pub fn new(kind: Kind, nodes: Vec<Node>) -> Self {
        Self { kind, below: None, shares: None, nodes }
    }
}

impl Numbers {
    /// One number for each customer, in whichever form is shorter.
    pub fn compact(numbers: Vec<f64>) -> Self {
        if 3 * numbers.iter().filter(|number| **number != 0.0).count() > numbers.len() {
            return Self::Dense(numbers);
        }
        let (at, values) = numbers.into_iter().enumerate().filter(|entry| entry.1 != 0.0).unzip();
        Self::Sparse { at, values }
    }

    /// The customers that are listed, with their numbers. Call [`Self::validate`] first.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (usize, f64)> {
        let (at, values) = match self {
            Self::Dense(values) => (None, values),
            Self::Sparse { at, values } => (Some(at), values),
        };
        values.iter().enumerate().map(move |(k, &value)| (at.map_or(k, |at| at[k]), value))
    }

    pub(crate) fn validate(&self, customers: usize) -> Result<(), String> {
        let (expected, values) = match self {
            Self::Dense(values) => (customers, values),
            Self::Sparse { at, values } => {
                let mut sorted = at.clone();
                sorted.sort_unstable();
                if let Some(last) = sorted.last().filter(|&&last| last >= customers) {
                    return Err(format!("there is no customer {last}"));
                }
                if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
                    return Err(format!("customer {} is listed twice", pair[0]));
                }
                (at.len(), values)
            }
        };
        if values.len() != expected {
            return Err(format!("there are {} numbers for {expected} customers", values.len()));
        }
        match values.iter().find(|value| !(-LARGEST..=LARGEST).contains(*value)) {
            Some(value) => Err(format!("{value:e} is out of range")),
            None => Ok(()),
        }
    }
}

/// Written by hand, because an untagged enum would first copy every number into a tree of values.
impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        struct Sparse {
            at: Vec<usize>,
            values: Vec<f64>,
        }

        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Numbers;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a list of numbers, or an object with `at` and `values`")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Numbers, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(list)).map(Numbers::Dense)
            }

            fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Numbers, A::Error> {
                let Sparse { at, values } = Sparse::deserialize(MapAccessDeserializer::new(keys))?;
                Ok(Numbers::Sparse { at, values })
            }
        }

        deserializer.deserialize_any(Either)
    }
}
