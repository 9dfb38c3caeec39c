//! Methods as types, for the `solve_fixed` of each problem.

use core::marker::PhantomData;

use super::Method;
use crate::space::{Narrowed, Scope, Scoped};

/// A [`Method`] that is part of a type. The trait is sealed.
pub trait FixedMethod: sealed::Method {}

/// [`Method::Quick`], which links no bound.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quick;

/// [`Method::Bounded`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Bounded;

/// [`Method::Exact`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Exact;

mod sealed {
    pub trait Method {
        const METHOD: super::Method;
    }
}

macro_rules! methods {
    ($($name:ident),*) => {$(
        impl FixedMethod for $name {}
        impl sealed::Method for $name {
            const METHOD: Method = Method::$name;
        }
    )*};
}
methods!(Quick, Bounded, Exact);

/// The scope of a method on a problem, which may have caps or opening costs.
pub(super) struct Problem<M, const CAPS: bool, const OPENING: bool>(PhantomData<M>);

impl<M: FixedMethod, const CAPS: bool, const OPENING: bool> Scoped for Problem<M, CAPS, OPENING> {
    const SCOPE: Scope = Scope {
        bounds: !matches!(M::METHOD, Method::Quick),
        caps: CAPS,
        opening: OPENING,
        limits: false,
        extras: false,
    };
}

pub(super) type ForMedian<'a, S, M> = Narrowed<'a, S, Problem<M, false, false>>;
pub(super) type ForFacility<'a, S, M> = Narrowed<'a, S, Problem<M, false, true>>;
/// The bound of a cover counts its sites as opening costs.
pub(super) type ForCenter<'a, S, M> = Narrowed<'a, S, Problem<M, true, true>>;
