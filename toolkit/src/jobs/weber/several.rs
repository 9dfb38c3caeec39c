//! Several sites: a p-median of lumps of the demand gives both a start and a bound.

use minisum_core::locate as core;
use minisum_core::weber::several;
use minisum_verifier::result::{Task, WeberCertificate};
use minisum_verifier::weber::Problem;

use super::posed::{Placed, Posed};
use crate::base::{Watch, memory, span};
use crate::engine::{AnySpace, Buffers, run};
use crate::instance::{Feature, Metric, Places, Rounding, edges};
use crate::{Instance, Point, Result};

/// Lumps for each site. The bound loses about 3 parts in this many.
const LUMPS: f64 = 400.0;
/// With many sites, each gets fewer, but no fewer than the second number.
const MANY_LUMPS: f64 = 40_000.0;
const FEWEST_LUMPS: f64 = 30.0;
/// About what a lump takes while its moments are fractions.
const LUMP_BYTES: usize = 600;

pub(super) fn solve(posed: &Posed, exact: &Problem, watch: &mut Watch) -> Result<Placed> {
    let (district, p) = (posed.district, posed.options.stated.p);
    let count = (LUMPS * p as f64).min(MANY_LUMPS).max(FEWEST_LUMPS * p as f64);
    memory::probe::<[u8; LUMP_BYTES]>(count as usize).map_err(|error| district.blame(error))?;
    let cells = cells(posed, count);
    let lumps = exact.lumps(cells).map_err(|error| district.blame(error))?;
    let places = Places::at(Vec::from_iter(lumps.iter().map(|it| Point::new(it.at[0], it.at[1]))));
    let instance = Instance::from_points(places, None, Metric::Manhattan, Rounding::None)?
        .with_weights(lumps.iter().map(|lump| lump.weight).collect())?;
    let options = core::Options::default()
        .seed(posed.options.seed.unwrap_or(0))
        .gap(posed.options.gap.max(1e-3));
    let mut median = |instance: &Instance, method| {
        let (points, mut buffers) = (instance.candidates().coordinates(), Buffers::default());
        let (space, task) =
            (AnySpace::new(instance, &mut buffers)?, Task::median(p.min(points.len()), &[]));
        let found = run(instance, &space, &task, method, options, watch)?;
        Ok::<_, crate::Error>((Vec::from_iter(found.sites.iter().map(|site| points[*site])), found))
    };
    let (mut start, found) = median(&instance, core::Method::Bounded)?;
    let [x, y] = exact.origin();
    if let Some(plots) = &district.allowed {
        let centres = lumps.iter().map(|lump| Point::new(lump.at[0] + x, lump.at[1] + y));
        let allowed = centres.filter(|at| posed.allows(*at)).chain(plots.iter().flat_map(outline));
        let allowed = allowed.map(|at| Point::new(at.x - x, at.y - y)).collect();
        start = median(&instance.with_sites_at(allowed)?, core::Method::Quick)?.0;
    }
    let mut sites =
        Vec::from_iter(start.iter().cycle().take(p).map(|at| Point::new(at.x + x, at.y + y)));
    let cost = posed.run(|problem, memory| {
        several::improve_with(problem, &mut sites, memory, |progress| watch.see(&progress.into()))
    })?;
    let mut certificate = WeberCertificate::default();
    (certificate.cells, certificate.multipliers) = (cells, found.multipliers());
    certificate.multipliers.resize(lumps.len(), 0.0);
    Ok(Placed { sites, cost, bound: exact.bound_by_area(p), certificate: Some(certificate) })
}

/// Points along the boundary of a plot.
fn outline(plot: &Feature) -> impl Iterator<Item = Point<f64>> {
    plot.rings().flat_map(|ring| {
        let parts = 64_usize.div_ceil(ring.len());
        edges(ring).flat_map(move |[a, b]| {
            let shares = (0..parts).map(move |part| part as f64 / parts as f64);
            shares.map(move |t| Point::new(a.x + t * (b.x - a.x), a.y + t * (b.y - a.y)))
        })
    })
}

/// How many cells the grid has along its longer side, for about `count` lumps.
fn cells(posed: &Posed, count: f64) -> u32 {
    let points = || posed.district.features.iter().flat_map(Feature::vertices);
    let [width, height] =
        [span(points().map(|at| at.x)), span(points().map(|at| at.y))].map(|[a, b]| b - a);
    // A thin region may touch every cell of its box.
    let area = posed.rings.area().clamp(width * height / 100.0, width * height);
    ((width.max(height) / (area / count).sqrt()).ceil() as u32).clamp(1, 1 << 14)
}
