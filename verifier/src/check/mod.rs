//! Holds each claim of a result against what is proven.

mod capacity;
mod cover;
mod keys;
mod locate;
mod rollout;
mod solid;
mod stream;
mod sweep;
mod unserved;
mod verdict;
mod weber;

pub use rollout::Prefixes;
pub use verdict::{Proven, Verdict};

use crate::result::{Claims, Job};
use crate::space::Point;
use crate::{Error, Instance};

/// The input that a result is for.
#[non_exhaustive]
pub enum Input<'a> {
    /// Customers and candidates, for every job but the Weber problem.
    Places(&'a Instance<'a>),
    /// The demand of a Weber problem, and how longitude and latitude map into its plane if it was
    /// projected. It must leave travel as it is by default, for the result's options to state.
    Region(Box<crate::weber::Problem>, Option<&'a dyn Fn(Point) -> Point>),
    /// The demand of a Weber problem in three dimensions.
    Solid(crate::weber::solid::Problem),
}

/// Checks every claim of a result, of any job and by any solver.
///
/// A claim that is false or unproven is named in the verdict, and so is a key that is not checked.
/// An error means that the result does not pose a problem on this input at all, as when it has an
/// option that its problem lacks. If the input's [`Stop`](crate::Stop) comes first, the verdict
/// [is cut short](Verdict::is_cut_short), and does not hold.
///
/// The input is trusted. Its reader must obey [`Claims::settings`], which name the metric and the
/// other files, or refuse the result. `examples/check.rs` is a whole program that does so.
pub fn verify(input: Input, claims: &Claims) -> Result<Verdict, Error> {
    let (reading, unread) = claims.sorted_settings()?;
    let mut verdict = Verdict::new();
    verdict.unchecked.extend(unread);
    verdict.check_other_keys(claims);
    let found = &mut verdict;
    let outcome = match (input, &claims.job) {
        (Input::Places(places), Job::Locate(job)) => locate::check(places, claims, job, found),
        (Input::Places(places), Job::Cover(job)) => cover::check(places, claims, job, found),
        (Input::Places(places), Job::Rollout(job)) => rollout::check(places, claims, job, found),
        (Input::Places(places), Job::Stream(job)) => stream::check(places, claims, job, found),
        (Input::Places(places), Job::Sweep(job)) => sweep::check(places, claims, job, found),
        (Input::Region(demand, project), Job::Weber(job)) => {
            weber::check(*demand, project, claims, job, found)
        }
        (Input::Solid(problem), Job::Solid(job)) => solid::check(&problem, claims, job, found),
        (Input::Solid(_), _) | (_, Job::Solid(_)) => Err(Error::Input(
            "a solid is the input of a Weber result whose site has a z, and of no other".into(),
        )),
        _ => Err(Error::Input("a region is the input of a Weber result, and of no other".into())),
    };
    match outcome {
        Err(Error::Stopped) => verdict.cut_short(claims),
        other => other?,
    }
    verdict.options.extend(reading);
    Ok(verdict)
}
