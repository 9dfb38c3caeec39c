//! Runs the jobs that `--cfg job="…"` names, in `f32`, or in `f64` with `--cfg double`.
//!
//! The same program runs on the host, where it must print the same bits.

#![cfg_attr(target_os = "none", no_std, no_main)]

mod areas;
mod capacities;
mod covers;
mod machine;
mod others;
mod print;
mod rollouts;
mod sites;
mod solids;
mod streams;
mod watch;

use minisum_core::Customer;

#[cfg(not(double))]
type Real = f32;
#[cfg(double)]
type Real = f64;

/// The customer with this number, in an endless sequence that looks random.
const fn customer(number: usize) -> Customer<Real> {
    let mixed = (number as u32 + 1).wrapping_mul(0x9e37_79b1);
    let mixed = (mixed ^ (mixed >> 15)).wrapping_mul(0x85eb_ca6b);
    let (x, y) = ((mixed >> 20) as Real, ((mixed >> 8) & 0xfff) as Real);
    Customer::new(x / 100.0, y / 100.0, (1 + (mixed & 3)) as Real)
}

const fn customers<const N: usize>() -> [Customer<Real>; N] {
    let (mut all, mut at) = ([Customer::new(0.0, 0.0, 0.0); N], 0);
    while at < N {
        all[at] = customer(at);
        at += 1;
    }
    all
}

/// The bytes of memory to lend, and a function that prints its input and its result.
struct Job(usize, fn(&mut [u8]) -> Option<()>);

#[inline(never)]
fn run(name: &str, job: &Job) {
    print::text("\njob ");
    print::text(name);
    print::text("\n");
    if cfg!(silent) {
        return machine::run(job);
    }
    watch::SILENCE.take();
    watch::PAUSE.take();
    match machine::measure_stack(job) {
        Some(stack) => {
            let (silence, pause) = (watch::SILENCE.take(), watch::PAUSE.take());
            print::number("memory ", job.0 as u32);
            print::number("\nstack ", stack as u32);
            print::number("\nticks ", silence);
            print::number("\npause ", pause);
        }
        None => print::text("\nfailed"),
    }
}

#[cfg(not(target_os = "none"))]
fn main() {
    run_all();
}

fn run_all() {
    // A loop of known length gives the scale of the ticks.
    if !cfg!(silent) {
        watch::end_silence();
        watch::SILENCE.take();
        machine::idle();
        watch::end_silence();
        print::number("scale ", watch::SILENCE.take());
    }
    macro_rules! jobs {
        ($group:literal: $($name:literal $job:expr,)*) => {$(
            if cfg!(any(job = "all", job = $group, job = $name)) {
                run($name, &$job);
            }
        )*};
    }
    // The large ones need more RAM than a micro:bit has.
    jobs! {
        "small":
        "quick" sites::QUICK,
        "bounded" sites::BOUNDED,
        "quick_indexed" sites::QUICK_INDEXED,
        "quick_chosen" sites::QUICK_CHOSEN,
        "bounded_chosen" sites::BOUNDED_CHOSEN,
        "median" sites::MEDIAN,
        "center" sites::CENTER,
        "centdian" sites::CENTDIAN,
        "facility" sites::FACILITY,
        "slices" sites::SLICES,
        "sphere" others::SPHERE,
        "network" others::NETWORK,
        "trips" others::TRIPS,
        "mwd" rollouts::MWD,
        "rollout" rollouts::ROLLOUT,
        "endless" streams::ENDLESS,
        "quadtree" streams::QUADTREE,
        "meyerson" streams::MEYERSON,
        "meyerson_alone" streams::MEYERSON_ALONE,
        "fotakis" streams::FOTAKIS,
        "savings" streams::SAVINGS,
        "anywhere" areas::ANYWHERE,
        "straight" areas::STRAIGHT,
        "several" areas::SEVERAL,
        "globe" areas::GLOBE,
        "solid" solids::HOLLOW,
        "cover" covers::EVERYONE,
        "most" covers::MOST,
    }
    jobs! {
        "large":
        "capacity" capacities::WHOLE,
        "split" capacities::SPLIT,
    }
    // Geodesic travel fits the smaller board's RAM only in `f32`.
    #[cfg(not(double))]
    jobs! { "small": "simple" areas::SIMPLE, "holes" areas::HOLES, }
    #[cfg(double)]
    jobs! { "large": "simple" areas::SIMPLE, "holes" areas::HOLES, }
    // The control: with this, linking must fail.
    if cfg!(job = "panic") {
        print::number("", [0][core::hint::black_box(1)]);
    }
}
