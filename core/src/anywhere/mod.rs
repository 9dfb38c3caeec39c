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
#[cfg(test)]
mod tests;
mod tuning;

use core::ops::ControlFlow;
use core::panic::RefUnwindSafe;

pub use crate::locate::Error;
use crate::space::{Plane, Service, Size};
use crate::support::{
    Arena, Array, Bytes, GiveUp, LANES, USUAL_INTERVAL, Watch, by_reference, setters,
};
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
    interval: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { fixed: 0, seed: 0, effort: 100, interval: USUAL_INTERVAL }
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
        /// Sets the most steps between two calls of the callback. A step is at most about 1,000
        /// instructions on a Cortex-M0 in `f32`. The default is 10,000. It changes no result.
        ///
        /// One scan of the customers is not interrupted.
        interval(steps: u32) => interval = steps;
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

/// As [`greedy`]. The test is asked at the [interval](Options::interval) or more often, and once it
/// is true the other sites are placed hastily.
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
    // The search asks the test itself wherever it can give up, so these answers are not needed.
    let ask = |_: &T| {
        give_up.is_due();
        ControlFlow::Continue(())
    };
    let watch = Watch::new(options.interval, T::INFINITY, &ask);
    Workspace::run(surface, options, sites, memory, &watch, |workspace, sites, _| {
        workspace.service.give_up = give_up;
        for (place, site) in sites.iter_mut().enumerate() {
            if place >= options.fixed {
                *site = workspace.most_saving();
            }
            workspace.open(*site, &mut |_, _| {});
        }
        workspace.cost()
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

/// As [`improve`]. The callback runs at the [interval](Options::interval), and may stop the search.
/// It sees the best cost so far, which is infinite until the first sites have been measured.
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
    let callback = by_reference(|cost: &T| callback(*cost));
    let watch = Watch::new(options.interval, T::INFINITY, &callback);
    Workspace::run(surface, options, sites, memory, &watch, |workspace, sites, arena| {
        Allocation::search(workspace, options, sites, arena)
    })
}

/// The customers, and room to gather some of them.
struct Workspace<'m, T: Real, S: Surface<T>> {
    service: Service<'m, S>,
    group: Array<'m, S::Member>,
    watch: &'m Watch<'m, T>,
}

impl<'m, T: Real, S: Surface<T>> Workspace<'m, T, S> {
    /// Checks a request, and gives `method` a workspace, the sites, and the memory that is left.
    ///
    /// The method returns its cost, or infinity if a customer is beyond the cap of the index.
    #[inline(never)]
    fn run(
        surface: &'m S,
        options: &Options,
        sites: &mut [Point<T>],
        memory: &'m mut [u8],
        watch: &'m Watch<'m, T>,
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
        let mut workspace = Self {
            service: Service::new(surface, &mut arena, &mut |steps| {
                watch.count(steps * S::STEPS as usize)
            }),
            group: arena.dirty(surface.customer_count()),
            watch,
        };
        if !workspace.service.load() {
            return Err(Error::Overflow);
        }
        let mut cost = method(&mut workspace, sites, &mut arena);
        // The cap fits sites among the customers, but those that were given may be anywhere.
        if !cost.is_finite() {
            workspace.service.cap = T::INFINITY;
            workspace.open_only(sites);
            cost = workspace.cost();
        }
        if cost.is_finite() {
            Ok(S::cost(&mut workspace, sites, cost))
        } else {
            Err(Error::Overflow)
        }
    }

    /// Opens a site, and tells `moved` of each block with customers that it wins, and their lanes.
    fn open(&mut self, site: Point<T>, moved: &mut dyn FnMut(usize, u16)) {
        let before = self.begin_scan();
        self.service.add_at(self.service.layout.space.origin_at(site), moved);
        self.watch.count(self.steps_since(before));
    }

    fn open_only(&mut self, sites: &[Point<T>]) {
        self.service.reset(&[]);
        sites.iter().for_each(|&site| self.open(site, &mut |_, _| {}));
    }

    /// What a site would save.
    fn gain_at(&mut self, site: Point<T>) -> T {
        let before = self.begin_scan();
        let gain = self.service.gain_at(self.service.layout.space.origin_at(site));
        self.watch.count(self.steps_since(before));
        gain
    }

    /// Gives the blocks of work so far. A scan cannot be interrupted, so a callback that may fall
    /// due during it runs first.
    fn begin_scan(&self) -> u64 {
        self.watch.count_on_device(self.longest_scan());
        self.service.work
    }

    fn longest_scan(&self) -> usize {
        self.service.distances.len().saturating_mul(LANES * S::DISTANCE_STEPS)
    }

    /// The steps of a scan from a point, given the blocks of work that came before it.
    fn steps_since(&self, work: u64) -> usize {
        let blocks = (self.service.work - work) as usize + 1;
        S::POINT_STEPS + blocks * LANES * S::DISTANCE_STEPS
    }

    /// The cost, with the cap for each customer that is beyond it.
    fn total(&self) -> T {
        self.watch.count(self.service.customers());
        self.service.total()
    }

    /// The cost, or infinity if a customer is beyond the cap.
    fn cost(&self) -> T {
        self.watch.count(self.service.customers());
        self.service.cost()
    }

    fn customer(service: &Service<S>, position: usize) -> Customer<T> {
        service.layout.space.customer_at(service.layout.customers.index(position))
    }

    fn member(service: &Service<S>, position: usize) -> S::Member {
        S::member(Self::customer(service, position), service.embedded(position))
    }
}
