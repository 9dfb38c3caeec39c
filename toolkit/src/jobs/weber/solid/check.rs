//! Hands a solid and a result to the verifier.

use std::ops::ControlFlow::Continue;

use minisum_verifier::Input;
use minisum_verifier::result::{self, Claims};

use crate::base::Watch;
use crate::engine::exact;
use crate::instance::solid::Solid;
use crate::jobs::weber::Options;
use crate::{Error, Report, Result, Verdict};

/// Checks every claim of a result, and says how far above the optimum its site is.
pub fn verify(solid: &Solid, options: &Options, report: &Report) -> Result<Verdict> {
    options.check_for_solid()?;
    examine(solid, report, &mut Watch::new(&options.limit, &mut |_| Continue(())))
}

pub(crate) fn examine(solid: &Solid, report: &Report, watch: &mut Watch) -> Result<Verdict> {
    let stored = report.stored();
    if !result::Solid::is_stated_by(&stored) {
        return Err(Error::new("the input is a solid, but the result has no Weber point with a z"));
    }
    check(solid, &Claims::of(stored)?, watch)
}

pub(super) fn check(solid: &Solid, claims: &Claims, watch: &mut Watch) -> Result<Verdict> {
    let problem = solid.proven.clone().with_stop(watch.start_check().check.clone());
    minisum_verifier::verify(Input::Solid(problem), claims)
        .map_err(|error| exact::blame(error, |it| solid.blame(it)))
}
