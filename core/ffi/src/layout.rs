//! Holds each struct to its released layout, at compile time and so on every target.
//!
//! An old program may leave dirty the padding that its struct ends in, so a later field must start
//! beyond that. A first later field of 64 bits does so on every target.

use core::ffi::c_void;
use core::mem::offset_of;

use minisum_core::Real;

use crate::borrow::Versioned;
use crate::*;

type Callback = Option<extern "C" fn()>;

const fn size_of_field<S, F>(_: fn(S) -> F) -> usize {
    size_of::<F>()
}

/// Takes a struct's released fields and, if it starts with its size, the names of all later ones.
macro_rules! released {
    ($name:ident $(<$t:ident>)? { $($field:ident: $type:ty,)* }) => {{
        released!(@fields $name, $name$(<$t>)? { $($field: $type,)* } []);
        assert!(size_of::<$name$(<$t>)?>() == size_of::<Released<T>>(), "this struct cannot grow");
    }};
    ($name:ident $(<$t:ident>)? { $($field:ident: $type:ty,)* } later [$($later:ident),*]) => {{
        released!(@fields $name, $name$(<$t>)? { $($field: $type,)* } [$($later),*]);
        assert!(<$name$(<$t>)?>::LEAST <= size_of::<Released<T>>(), "LEAST refuses the released struct");
    }};
    (@fields $name:ident, $today:ty { $($field:ident: $type:ty,)* } [$($later:ident),*]) => {
        #[repr(C)]
        struct Released<T> {
            $($field: $type,)*
            precision: core::marker::PhantomData<T>,
        }
        $(assert!(
            offset_of!($today, $field) == offset_of!(Released<T>, $field)
                && size_of_field(|today: $today| today.$field) == size_of::<$type>(),
            concat!("`", stringify!($field), "` has moved, or changed its size"),
        );)*
        $(assert!(
            offset_of!($today, $later) >= size_of::<Released<T>>(),
            concat!("`", stringify!($later), "` starts inside the released struct"),
        );)*
        // If this does not compile, a new field is missing from `later`.
        let _ = |it: $today| $name { $($field: it.$field,)* $($later: it.$later,)* };
    };
}

/// The structs of release 7c05c52.
const fn check<T: Real>() {
    released!(MinisumPoint<T> {
        x: T, y: T,
    });
    released!(MinisumCustomer<T> {
        x: T, y: T, weight: T,
    });
    released!(MinisumSpace<T> {
        size: usize, metric: u32, customer_count: usize, candidate_count: usize,
        customers: *const MinisumCustomer<T>, candidates: *const MinisumPoint<T>, weights: *const T,
        distances: *const T,
    } later []);
    released!(MinisumLocate<T> {
        size: usize, problem: u32, method: u32, seed: u64, p: usize, center_weight: T, open_cost: T,
        open_costs: *const T, gap: T, effort: u32, existing: *const usize, existing_count: usize,
        start: *const usize, start_count: usize, multipliers: *const T, progress: Callback,
        certificate: Callback, context: *mut c_void,
    } later [limits, within, unserved_cost, referee, interval]);
    released!(MinisumPlan<T> {
        size: usize, sites: *mut usize, site_capacity: usize, site_count: usize,
        assignments: *mut usize, cost: T, lower_bound: T,
    } later [record]);
    released!(MinisumRollout {
        size: usize, method: u32, effort: u32, seed: u64, steps: usize, existing: *const usize,
        existing_count: usize,
    } later [interval, progress, context]);
    released!(MinisumStreamOptions<T> {
        size: usize, rule: u32, metric: u32, placement: u32, at_customers: u32, seed: u64,
        open_cost: T, threshold: T, max_sites: usize, max_remembered: usize,
        candidates: *const MinisumPoint<T>, candidate_count: usize, bounds: *const MinisumPoint<T>,
    } later []);
    released!(MinisumStreamState<T> {
        size: usize, site_count: usize, customers: u64, arrival_cost: T, distance: T, site: usize,
        is_saturated: usize,
    } later []);
    released!(MinisumRings<T> {
        vertices: *const MinisumPoint<T>, ends: *const u32, ring_count: usize,
    });
    released!(MinisumWeber<T> {
        size: usize, distance: u32, orientations: u32, rotation: T, region: MinisumRings<T>,
        allowed: MinisumRings<T>, densities: *const T, customers: *const MinisumCustomer<T>,
        customer_count: usize, p: usize,
    } later [interval, progress, context]);
    released!(MinisumSolution<T> {
        size: usize, sites: *mut MinisumPoint<T>, site_capacity: usize, cost: T, lower_bound: T,
    } later []);
}

const _: () = check::<f32>();
const _: () = check::<f64>();
