//! The caller's functions, as the closures that the solvers take.

use core::cell::Cell;
use core::ffi::c_void;
use core::ops::ControlFlow;
use core::panic::RefUnwindSafe;

use minisum_core::Real;
use minisum_core::locate::Progress;
use minisum_core::space::Radius;

pub(crate) type Referee<'a> = &'a (dyn Fn(usize, usize) -> bool + Sync + RefUnwindSafe);

/// The steps of a job's `interval`, where 0 means the usual.
pub(crate) fn interval(steps: u64) -> u32 {
    if steps == 0 { 10_000 } else { steps.try_into().unwrap_or(u32::MAX) }
}

pub(crate) fn radius<T: Real>(length: T, referee: Option<Referee<'_>>) -> Radius<'_, T> {
    referee.map_or(Radius::new(length), |it| Radius::new(length).with_referee(it))
}

/// Shows the progress, and asks whether to go on.
pub(crate) unsafe fn ask<T: Real>(
    call: Option<unsafe extern "C" fn(*mut c_void, T, T) -> i32>,
    context: *mut c_void,
    progress: &Progress<T>,
) -> ControlFlow<()> {
    let (cost, bound) = (progress.cost().unwrap_or(T::INFINITY), progress.lower_bound());
    match call.map(|call| unsafe { call(context, cost, bound.unwrap_or_default()) }) {
        None | Some(0) => ControlFlow::Continue(()),
        Some(_) => ControlFlow::Break(()),
    }
}

pub(crate) unsafe fn referee(
    call: unsafe extern "C" fn(*mut c_void, usize, usize) -> i32,
    context: *mut c_void,
) -> impl Fn(usize, usize) -> bool + Sync + RefUnwindSafe {
    // A referee must be `Sync`, which no pointer is. Only this thread calls it.
    let context = context.expose_provenance();
    move |customer, candidate| unsafe {
        call(core::ptr::with_exposed_provenance_mut(context), customer, candidate) != 0
    }
}

/// A job's `progress`, where it serves several calls of the core.
pub(crate) struct Pacing<T> {
    pub(crate) interval: u32,
    progress: Option<unsafe extern "C" fn(*mut c_void, T, T) -> i32>,
    context: *mut c_void,
    is_stopped: Cell<bool>,
}

impl<T: Real> Pacing<T> {
    pub(crate) unsafe fn new(
        interval: u64,
        progress: Option<unsafe extern "C" fn(*mut c_void, T, T) -> i32>,
        context: *mut c_void,
    ) -> Self {
        let interval = self::interval(interval);
        Self { interval, progress, context, is_stopped: Cell::new(false) }
    }

    /// Shows the progress, and says whether the caller has ever asked to stop.
    pub(crate) fn see(&self, progress: &Progress<T>) -> ControlFlow<()> {
        if unsafe { ask(self.progress, self.context, progress) }.is_break() {
            self.is_stopped.set(true);
        }
        if self.is_stopped.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
