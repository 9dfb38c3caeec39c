//! The median with sites anywhere on a sphere, along great circles.
//!
//! The functions and methods are those of [the plane](super). Sites are longitudes and latitudes.
//! One site is placed exactly if all customers are within 45° of it. Beyond that the cost is not
//! convex, and the answer is the best of several descents.
//!
//! ```
//! use minisum_core::anywhere::{Options, sphere};
//! use minisum_core::space::Sphere;
//! use minisum_core::{Customer, Point};
//!
//! // Three towns a degree from the pole, which is the best place for one site.
//! let towns = [0.0, 120.0, -120.0].map(|longitude| Customer::new(longitude, 89.0, 1.0_f32));
//! let mut memory = [0; sphere::bytes_needed::<f32>(3, 1)];
//! let mut sites = [Point::new(0.0, 89.0)];
//! let cost = sphere::improve(&Sphere::new(&towns)?, &Options::default(), &mut sites, &mut memory)?;
//! assert!((cost - 3.0 * 111.195).abs() < 0.01 && sites[0].y > 89.99);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use core::f64::consts::FRAC_PI_4;
use core::ops::ControlFlow;
use core::panic::RefUnwindSafe;

use super::spherical::{ARC_STEPS, DEGREES_STEPS};
use super::surface::Surface;
use super::{Error, Options, Workspace, bytes, place_in_turn, search, spherical};
use crate::space::{Origin, Size, Sphere, arc};
use crate::support::{GiveUp, Sum, Watch};
use crate::{Customer, Point, Real};

/// The memory for any of these functions, on a sphere that has no candidates of its own.
pub const fn bytes_needed<T: Real>(customers: usize, sites: usize) -> usize {
    bytes::<T, Sphere<T>>(Size::new(customers, None), sites).total()
}

/// Places the sites after the fixed ones in turn, each where it saves most, and returns the cost.
pub fn greedy<T: Real>(
    sphere: &Sphere<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
) -> Result<T, Error> {
    place_in_turn(sphere, options, sites, memory, GiveUp::default())
}

/// As [`greedy`]. The test is asked at the [interval](Options::interval) or more often, and once it
/// is true the other sites are placed hastily.
pub fn greedy_with<T: Real>(
    sphere: &Sphere<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    give_up: &(dyn Fn() -> bool + Sync + RefUnwindSafe),
) -> Result<T, Error> {
    place_in_turn(sphere, options, sites, memory, GiveUp(Some(give_up)))
}

/// Moves the sites after the fixed ones to lower the cost, and returns that.
pub fn improve<T: Real>(
    sphere: &Sphere<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
) -> Result<T, Error> {
    improve_with(sphere, options, sites, memory, |_| ControlFlow::Continue(()))
}

/// As [`improve`]. The callback runs at the [interval](Options::interval), and may stop the search.
/// It sees the best cost so far, which is infinite until the first sites have been measured.
pub fn improve_with<T: Real>(
    sphere: &Sphere<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    mut callback: impl FnMut(T) -> ControlFlow<()>,
) -> Result<T, Error> {
    search(sphere, options, sites, memory, &mut callback)
}

impl<T: Real> Surface<T> for Sphere<'_, T> {
    type Member = spherical::Member<T>;

    const DISTANCE_STEPS: usize = ARC_STEPS;
    const POINT_STEPS: usize = DEGREES_STEPS;

    fn is_free(&self) -> bool {
        self.is_unrounded()
    }

    fn has(&self, point: Point<T>) -> bool {
        Self::is_valid(&point)
    }

    fn customer_at(&self, customer: usize) -> Customer<T> {
        self.customer(customer)
    }

    fn origin_at(&self, point: Point<T>) -> Origin<T> {
        Self::origin(point)
    }

    fn member(customer: Customer<T>, embedded: [T; 3]) -> Self::Member {
        [[customer.at.x, customer.at.y, customer.weight], embedded]
    }

    fn median(&self, members: &mut [Self::Member], start: Point<T>, watch: &Watch<T>) -> Point<T> {
        spherical::median(members, start, watch)
    }

    /// Such a cap holds the optimum, and no two of its points are more than 90° apart.
    fn is_convex_within(&self, distance: T) -> bool {
        distance <= self.radius() * T::of(FRAC_PI_4)
    }

    /// The index has lost digits of the short trips, so each is measured again from its degrees.
    fn cost(workspace: &mut Workspace<T, Self>, sites: &[Point<T>], _: T) -> T {
        workspace.open_only(sites);
        let Workspace { service, group, watch } = workspace;
        let sphere = service.layout.space;
        // Each customer's place in the group holds its cost, so a tie counts once.
        group.fill([[T::INFINITY; 3]; 2]);
        for &site in sites {
            watch.count(service.customers().saturating_mul(ARC_STEPS));
            service.attracted(Self::origin(site), &mut |position, _| {
                watch.count(ARC_STEPS + DEGREES_STEPS);
                let customer = sphere.customer(service.layout.customers.index(position));
                let [[cost, ..], _] = &mut group[position];
                *cost = cost.lesser(customer.weight * arc::half_angle(customer.at, site));
            });
        }
        let members = watch.over(1, group);
        Sum::of(members.map(|&[[cost, ..], _]| cost)) * (sphere.radius() * T::TWO)
    }
}
