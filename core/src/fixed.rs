//! Choices made at compile time, so that firmware links only the code that it runs.

pub use crate::locate::fixed::{Bounded, Exact, FixedMethod, Quick};
pub use crate::stream::rules::{FixedRule, Fotakis, Meyerson, Quadtree, Savings};

/// A metric that is part of a type. The trait is sealed.
pub trait FixedMetric: sealed::Metric {}

/// Straight lines in the plane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Euclidean;

/// |dx| + |dy|.
#[derive(Clone, Copy, Debug, Default)]
pub struct Manhattan;

/// Along the surface of a sphere.
#[derive(Clone, Copy, Debug, Default)]
pub struct GreatCircle;

pub(crate) mod sealed {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Kind {
        Euclidean,
        Manhattan,
        GreatCircle,
    }

    pub trait Metric: Copy + Send + Sync + core::fmt::Debug + 'static {
        const KIND: Kind;
    }
}

macro_rules! metrics {
    ($($name:ident),*) => {$(
        impl FixedMetric for $name {}
        impl sealed::Metric for $name {
            const KIND: sealed::Kind = sealed::Kind::$name;
        }
    )*};
}
metrics!(Euclidean, Manhattan, GreatCircle);
