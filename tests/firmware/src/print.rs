//! Inputs and results, through the core's encoder. `core::fmt` is large, and can panic.
//!
//! With `--cfg silent` nothing is printed, so that the image holds only what the job takes.

use core::hint::black_box;
use core::ops::ControlFlow;

use minisum_core::encode::{Answer, Encoder, Error, Problem};
use minisum_core::space::Space;

use crate::{Real, machine, watch};

#[inline(always)]
pub fn send(write: impl Fn(&mut Encoder) -> Result<(), Error>) -> Option<()> {
    if cfg!(silent) {
        // All that it would print must still be worked out.
        black_box(&write);
        return Some(());
    }
    send_now(&write)
}

#[inline(never)]
fn send_now(write: &dyn Fn(&mut Encoder) -> Result<(), Error>) -> Option<()> {
    watch::end_silence();
    let mut send = |bytes: &[u8]| {
        bytes.iter().copied().for_each(machine::put);
        watch::end_silence();
        ControlFlow::Continue(())
    };
    write(&mut Encoder::new(&mut [0; 16], &mut send)).ok()
}

/// Prints a number after some text.
#[inline(always)]
pub fn number(text: &str, number: impl Into<f64> + Copy) {
    if !cfg!(silent) {
        send(|to| to.text(text).and_then(|()| to.number(number.into())));
    }
}

#[inline(always)]
pub fn text(text: &str) {
    if !cfg!(silent) {
        send(|to| to.text(text));
    }
}

/// Prints a result, after its input.
#[inline(always)]
pub fn result(write: impl Fn(&mut Encoder) -> Result<(), Error>) -> Option<()> {
    send(|to| to.text("\nresult ").and_then(|()| write(to)))
}

/// Prints the customers of a problem, and its result.
#[inline(always)]
pub fn answer<'a>(
    problem: impl Fn() -> Problem<'a, Real>,
    answer: &(impl Answer<Real> + ?Sized),
) -> Option<()> {
    send(|to| to.customers(&problem()))?;
    result(|to| to.result(&problem(), answer))
}

/// The same for a problem whose distances are given one by one.
#[inline(always)]
pub fn answer_on_table<'a>(
    space: &impl Space<Real = Real>,
    problem: impl Fn() -> Problem<'a, Real>,
    answer: &impl Answer<Real>,
) -> Option<()> {
    send(|to| to.matrix(space, &problem()))?;
    result(|to| to.result(&problem(), answer))
}
