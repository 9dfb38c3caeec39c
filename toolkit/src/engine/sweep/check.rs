//! A stored sweep as the verifier takes it.

use minisum_verifier::result::{self, Claims, Job};

use super::Sweep;
use crate::{Report, Result};

/// The numbers of sites that a sweep's results have, rising.
pub(crate) fn sizes_of(sweep: &Report) -> Vec<usize> {
    let mut sizes = Vec::from_iter(sweep.results().iter().map(|result| result.sites.len()));
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

/// The claims of a sweep. `read` gives those of one result, and is also given the result of that
/// size in `own`, whose certificate may count too.
pub(crate) fn claims(
    sweep: &Report,
    own: Option<Sweep>,
    mut read: impl FnMut(&Report, Option<&Report>) -> Result<Claims>,
) -> Result<Claims> {
    let (mut stored, own) = (sweep.stored(), own.as_ref().map(|own| own.report.results()));
    let job = result::Sweep::take(&mut stored, |result| {
        let is_alike = |own: &&Report| own.sites.len() == result.sites.len();
        let own = own.unwrap_or_default().iter().find(is_alike);
        match result.problem == sweep.first().problem {
            true => read(&result.into(), own),
            // It is for the verifier to refuse.
            false => Ok(Claims::of(result)?),
        }
    })?;
    Ok(Claims::with_job(Job::Sweep(job), stored))
}
