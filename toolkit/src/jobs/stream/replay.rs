//! Reads a stream's customers again, for what only the whole of them can tell.

use std::path::Path;

use minisum_core::locate::Method;
use minisum_verifier::Enclosure;
use minisum_verifier::result::{Bracket, Evidence, Task};

use super::Options;
use crate::base::Watch;
use crate::engine::{AnySpace, Buffers, Estimator, anywhere, exact};
use crate::instance::Places;
use crate::read::{self, Arrivals};
use crate::show::Trip;
use crate::{Against, Instance, Result};

/// How closely the offline optimum is bounded, against sites and against the plane.
const GAPS: [f64; 2] = [0.001, 0.01];

/// Up to `most` customers, exactly as a stream reads them, and how many bad lines were skipped.
pub(super) fn read(
    path: &Path,
    input: &read::Options,
    skip_bad: bool,
    most: usize,
) -> Result<(Instance, u64)> {
    let (mut arrivals, mut points, mut weights) =
        (Arrivals::open(path, input)?, Vec::new(), Vec::new());
    let (mut places, mut skipped) = (Places::default(), 0);
    while points.len() < most {
        let Some(arrival) = arrivals.next()? else { break };
        if arrival.is_ok() || !skip_bad {
            let arrival = arrival?;
            points.push(arrival.at);
            weights.push(arrival.weight);
            match arrival.id {
                Some(id) => places.ids.push(&id),
                None => places.ids.push_number(points.len()),
            }
        } else {
            skipped += 1;
        }
    }
    places.points = Some(points);
    let (metric, rounding) = arrivals.rule()?;
    let instance = Instance::from_points(places, read::candidates(input)?, metric, rounding);
    let mut instance =
        instance.and_then(|all| all.with_weights(weights)).map_err(|error| error.in_file(path))?;
    (instance.origin.file, instance.origin.notes) = (Some(path.to_owned()), arrivals.origin.notes);
    Ok((instance, skipped))
}

/// The sum of weight times distance, without the error of a running sum.
pub(super) fn travel(instance: &Instance, trips: &[Trip]) -> f64 {
    let trips = trips.iter().zip(instance.weights());
    trips.map(|(trip, weight)| (trip.distance * weight).into()).sum::<Enclosure>().middle()
}

/// Solves the offline problem, and gives the evidence for its optimum and what that proves.
pub(super) fn offline_optimum(
    instance: &Instance,
    options: &Options,
    against: Against,
    watch: &mut Watch,
) -> Result<(Evidence, Bracket)> {
    if against == Against::Plane {
        anywhere::check_plane(instance, "`against` plane")?;
    }
    let task = Task::facility(instance.candidates().len(), options.open_cost);
    let gap = options.gap.unwrap_or(GAPS[usize::from(against == Against::Plane)]);
    let mut buffers = Buffers::default();
    let (space, seed) = (&AnySpace::new(instance, &mut buffers)?, options.seed);
    let estimator = Estimator { instance, space, against, method: Method::Bounded, seed, gap };
    let evidence = estimator.estimate(&task, None, watch)?.evidence;
    let bracket = evidence
        .bracket(&exact::instance(instance, &watch.deadline.check)?.pose(&task)?, against)?;
    Ok((evidence, bracket))
}
