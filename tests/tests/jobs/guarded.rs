//! The jobs, with a failure where the core claims more than the verifier proves.

use minisum::show::Show;
use minisum::weber::District;
use minisum::{Instance, Result, locate, rollout, weber};

#[track_caller]
pub fn answer<A: Show>(answer: Result<A>) -> Result<A> {
    assert_eq!(answer.as_ref().map_or(&[][..], A::warnings), []);
    answer
}

#[track_caller]
pub fn sites<'a>(instance: &'a Instance, options: &locate::Options) -> Result<locate::Answer<'a>> {
    answer(locate::solve(instance, options))
}

#[track_caller]
pub fn order<'a>(
    instance: &'a Instance,
    options: &rollout::Options,
) -> Result<rollout::Answer<'a>> {
    answer(rollout::solve(instance, options))
}

#[track_caller]
pub fn region<'a>(district: &'a District, options: &weber::Options) -> Result<weber::Answer<'a>> {
    answer(weber::solve(district, options))
}
