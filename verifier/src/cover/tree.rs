//! Follows a certificate's steps, and puts the bounds of its subtrees together.

use super::Step;
use super::program::Program;
use super::relaxation::floor;
use crate::{Enclosure, Error, Stop};

/// The programs that wait, and the cuts, may take this many bytes, and [`COPIES`] times those of
/// the whole problem. A short certificate could otherwise ask for any amount.
const BYTES: usize = 1 << 30;
const COPIES: usize = 8;
const TOO_LARGE: &str = "its tree takes more memory than a check may use";

/// What the steps of a subtree have shown since it began.
#[derive(Clone, Copy)]
struct Known {
    /// No answer that is left costs less.
    floor: f64,
    /// Nor does one that was set aside as a case.
    cases: f64,
}

impl Known {
    const NOTHING: Self = Self { floor: 0.0, cases: f64::INFINITY };
}

/// A step whose subtrees are not all done.
struct Fork {
    known: Known,
    /// The bounds of parts add up. Of branches, the least counts.
    is_sum: bool,
    value: f64,
    /// The last comes next. Each has its size.
    waiting: Vec<(Program, usize)>,
}

struct Walk {
    /// `None` once the tree is complete.
    program: Option<Program>,
    known: Known,
    forks: Vec<Fork>,
    cuts: usize,
    /// What may still be used.
    bytes: usize,
    /// Every answer costs a multiple of this.
    grain: f64,
}

/// Every answer to the program costs a multiple of `grain`, unless that is 0.
pub(super) fn bound(
    program: Program,
    grain: f64,
    steps: &[Step],
    stop: &Stop,
) -> Result<f64, Error> {
    let bytes = program.bytes().saturating_mul(COPIES);
    let (bytes, known) = (bytes.saturating_add(BYTES), Known::NOTHING);
    let mut walk = Walk { program: Some(program), known, forks: Vec::new(), cuts: 0, bytes, grain };
    for (at, step) in steps.iter().enumerate() {
        stop.check()?;
        walk.take(step).map_err(|cause| Error::Certificate(format!("step {at}: {cause}")))?;
    }
    stop.check()?;
    match walk.program {
        None => Ok(walk.known.floor),
        Some(_) => Err(Error::Certificate("the steps end before their tree does".into())),
    }
}

impl Walk {
    fn take(&mut self, step: &Step) -> Result<(), String> {
        let mut program = self.program.take().ok_or("the tree is complete before it")?;
        match step {
            Step::Reduce(reductions) => program.reduce(reductions)?,
            Step::Merge => program.merge(),
            Step::Require => program.require()?,
            Step::Forget(numbers) => program.forget(numbers)?,
            Step::Cuts(cuts) => {
                program.cut(cuts, self.cuts, self.bytes.saturating_sub(program.bytes()))?;
                self.cuts += cuts.len();
            }
            Step::Bound(bound) => {
                let proven = program.bound(bound)?;
                let Known { floor, cases } = &mut self.known;
                *floor = floor.max(proven.all);
                *cases = cases.min(floor.max(proven.cases));
            }
            Step::Branch(_) | Step::Together(_) if program.bytes() > self.bytes / 2 => {
                return Err(TOO_LARGE.into());
            }
            &Step::Branch(index) => {
                return self.fork(false, f64::INFINITY, program.branch(index)?.into());
            }
            &Step::Together(customers) => {
                return self.fork(false, f64::INFINITY, program.together(customers)?.into());
            }
            Step::Parts(customers) if !customers.is_empty() => {
                let spent = floor(program.spent);
                return self.fork(true, spent, program.into_parts(customers)?);
            }
            Step::Parts(_) => return Err("it names no part".into()),
            Step::End => {
                self.end(floor(program.spent));
                return Ok(());
            }
        }
        self.program = Some(program);
        Ok(())
    }

    fn fork(&mut self, is_sum: bool, value: f64, children: Vec<Program>) -> Result<(), String> {
        let mut waiting = Vec::new();
        for child in children.into_iter().rev() {
            let size = child.bytes();
            let left = self.bytes.checked_sub(size);
            self.bytes = left.ok_or(TOO_LARGE)?;
            waiting.push((child, size));
        }
        self.forks.push(Fork { known: self.known, is_sum, value, waiting });
        self.start_next();
        Ok(())
    }

    /// Starts on the next subtree of the last fork, if it has one.
    fn start_next(&mut self) -> bool {
        let next = self.forks.last_mut().and_then(|fork| fork.waiting.pop());
        let Some((program, size)) = next else { return false };
        self.bytes += size;
        (self.program, self.known) = (Some(program), Known::NOTHING);
        true
    }

    /// Ends a subtree whose last program costs at least `value`, and each fork that this completes.
    fn end(&mut self, mut value: f64) {
        loop {
            value = round_up(value.max(self.known.floor).min(self.known.cases), self.grain);
            let Some(fork) = self.forks.last_mut() else {
                self.known.floor = value;
                return;
            };
            fork.value = match fork.is_sum {
                true if fork.value.max(value) == f64::INFINITY => f64::INFINITY,
                true => floor(Enclosure::from(fork.value) + value.into()),
                false => fork.value.min(value),
            };
            (value, self.known) = (fork.value, fork.known);
            if self.start_next() {
                return;
            }
            self.forks.pop();
        }
    }
}

/// A bound on multiples of `grain` is as good as the next of them.
fn round_up(bound: f64, grain: f64) -> f64 {
    let multiple = (Enclosure::from(bound) / grain.into()).low().ceil();
    match multiple.is_finite() && bound.is_finite() {
        true => bound.max(floor(Enclosure::from(multiple) * grain.into())),
        false => bound,
    }
}
