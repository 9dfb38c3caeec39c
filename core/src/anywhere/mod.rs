//! The median with sites anywhere in the Euclidean or Manhattan plane, or on a [`sphere`].
//!
//! [`greedy`] gives first sites, as does the [`median`](crate::locate::median) among the customers.
//! [`improve`] then alternates between giving each customer its nearest site and moving each site
//! to the geometric median of its customers, and tries kicks. One site is placed exactly;
//! more are NP-hard. A round takes O(n log p) time, and memory is O(n + p).
//!
//! ```
//! use minisum_core::anywhere::{self, Options};
//! use minisum_core::space::Plane;
//! use minisum_core::{Customer, Point};
//!
//! let corners = [(0.0, 0.0), (6.0, 0.0), (0.0, 8.0), (6.0, 8.0)];
//! let corners = corners.map(|(x, y)| Customer::new(x, y, 1.0_f32));
//! let mut memory = [0; anywhere::bytes_needed::<f32>(4, 1)];
//! let mut sites = [Point::new(0.0, 0.0)];
//! let cost = anywhere::improve(&Plane::new(&corners)?, &Options::default(), &mut sites, &mut memory)?;
//! assert!((cost - 20.0).abs() < 1e-4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod sphere;

mod allocate;
mod descent;
mod geometric;
mod next;
mod spherical;
mod surface;
mod tuning;

use core::ops::ControlFlow;
use core::panic::RefUnwindSafe;

pub use crate::locate::Error;
use crate::space::{Plane, Service, Size};
use crate::support::{Arena, Array, Bytes, GiveUp, setters};
use crate::{Customer, Point, Real};
use allocate::Allocation;
use surface::Surface;

/// Options for sites anywhere.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    fixed: usize,
    seed: u64,
    effort: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { fixed: 0, seed: 0, effort: 100 }
    }
}

impl Options {
    setters! {
        /// Says that the first so many sites are already open, and stay where they are.
        fixed(fixed: usize) => fixed = fixed;
        /// Sets the seed of the kicks.
        seed(seed: u64) => seed = seed;
        /// Scales the budget of the kicks. The default is 100.
        effort(percent: u32) => effort = percent;
    }
}

/// The memory for either function, on a plane that has no candidates of its own.
pub const fn bytes_needed<T: Real>(customers: usize, sites: usize) -> usize {
    bytes::<T, Plane<T>>(Size::new(customers, None), sites).total()
}

const fn bytes<T: Real, S: Surface<T>>(size: Size, sites: usize) -> Bytes {
    let own = Allocation::<T, S>::bytes(size, sites).array::<S::Member>(size.customers.places);
    Service::<S>::bytes(size, own)
}

/// Places the sites after the fixed ones in turn, each where it saves most, and returns the cost.
///
/// The first is the geometric median. Each later one is the best of several climbs.
pub fn greedy<T: Real>(
    plane: &Plane<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
) -> Result<T, Error> {
    place_in_turn(plane, options, sites, memory, GiveUp::default())
}

/// As [`greedy`]. The test is asked often, and once it is true the other sites are placed hastily.
pub fn greedy_with<T: Real>(
    plane: &Plane<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    give_up: &(dyn Fn() -> bool + Sync + RefUnwindSafe),
) -> Result<T, Error> {
    place_in_turn(plane, options, sites, memory, GiveUp(Some(give_up)))
}

fn place_in_turn<T: Real, S: Surface<T>>(
    surface: &S,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    give_up: GiveUp,
) -> Result<T, Error> {
    Workspace::run(surface, options, sites, memory, |workspace, sites, _| {
        workspace.service.give_up = give_up;
        for (place, site) in sites.iter_mut().enumerate() {
            if place >= options.fixed {
                *site = workspace.most_saving();
            }
            workspace.service.add_at(surface.origin_at(*site), &mut |_, _| {});
        }
        workspace.service.total()
    })
}

/// Moves the sites after the fixed ones to lower the cost, and returns that.
pub fn improve<T: Real>(
    plane: &Plane<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
) -> Result<T, Error> {
    improve_with(plane, options, sites, memory, |_| ControlFlow::Continue(()))
}

/// As [`improve`]. The callback sees the best cost so far, and may stop the search.
pub fn improve_with<T: Real>(
    plane: &Plane<T>,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    mut callback: impl FnMut(T) -> ControlFlow<()>,
) -> Result<T, Error> {
    search(plane, options, sites, memory, &mut callback)
}

fn search<T: Real, S: Surface<T>>(
    surface: &S,
    options: &Options,
    sites: &mut [Point<T>],
    memory: &mut [u8],
    callback: &mut dyn FnMut(T) -> ControlFlow<()>,
) -> Result<T, Error> {
    Workspace::run(surface, options, sites, memory, |workspace, sites, arena| {
        Allocation::search(workspace, options, sites, arena, callback)
    })
}

/// The customers, and room to gather some of them.
struct Workspace<'m, T: Real, S: Surface<T>> {
    service: Service<'m, S>,
    group: Array<'m, S::Member>,
}

impl<'m, T: Real, S: Surface<T>> Workspace<'m, T, S> {
    /// Checks a request, and gives `method` a workspace, the sites, and the memory that is left.
    #[inline(never)]
    fn run(
        surface: &'m S,
        options: &Options,
        sites: &mut [Point<T>],
        memory: &'m mut [u8],
        method: impl FnOnce(&mut Self, &mut [Point<T>], &mut Arena<'m>) -> T,
    ) -> Result<T, Error> {
        if !surface.is_free() {
            return Err(Error::Metric);
        }
        if sites.is_empty() || options.fixed > sites.len() || sites.len() > i32::MAX as usize {
            return Err(Error::SiteCount);
        }
        if let Some(index) = sites.iter().position(|&at| !surface.has(at)) {
            return Err(Error::Candidate(index));
        }
        let mut arena = Arena::new(memory, bytes::<T, S>(Size::of(surface), sites.len()))?;
        let service = Service::new(surface, &mut arena);
        let mut workspace = Self { service, group: arena.dirty(surface.customer_count()) };
        if !workspace.service.load() {
            return Err(Error::Overflow);
        }
        let cost = method(&mut workspace, sites, &mut arena);
        Ok(S::cost(&mut workspace, sites, cost))
    }

    fn customer(service: &Service<S>, position: usize) -> Customer<T> {
        service.layout.space.customer_at(service.layout.customers.index(position))
    }

    fn member(service: &Service<S>, position: usize) -> S::Member {
        S::member(Self::customer(service, position), service.embedded(position))
    }
}
