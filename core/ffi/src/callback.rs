//! The caller's functions, as the closures that the solvers take.

use core::ffi::c_void;
use core::ops::ControlFlow;
use core::panic::RefUnwindSafe;

use minisum_core::Real;
use minisum_core::locate::Progress;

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
