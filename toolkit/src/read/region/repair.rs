//! Makes a sound region of polygons that overlap, cross a little, or leave hairline gaps.
//!
//! Every limit is a share of the layer's own sizes, so none depends on the unit.

use rayon::prelude::*;

use super::gaps::{self, Closed};
use super::overlay::{Grid, Polygons, rings_in};
use super::terms::{Role, Terms};
use super::{doubts, mend, passages, rings};
use crate::base::text;
use crate::instance::Feature;
use crate::{Message, Result};

/// The widest gap that is closed, as a share of the usual feature's width. That is 10 cm between
/// neighbourhoods of 1 km, which is what six decimals of a degree are off by. An alley between
/// blocks is a hundred times as wide.
const HAIRLINE: f64 = 1e-4;

/// A hairline must span so many steps of the grid, or rounding would do more than the repair.
const STEPS_PER_HAIRLINE: f64 = 1024.0;

/// A feature is a sliver if its width is under this share of its perimeter.
const SLIVER: f64 = 1e-2;

/// The measures for the repair of one layer.
#[derive(Clone, Copy)]
pub(super) struct Repair<'a> {
    pub(super) terms: &'a Terms,
    pub(super) grid: Grid,
    /// The median of the features' areas.
    pub(super) usual_area: f64,
    pub(super) hairline: f64,
}

pub(super) struct Repaired {
    pub(super) features: Vec<Feature>,
    /// What has changed.
    pub(super) warnings: Vec<Message>,
}

impl<'a> Repair<'a> {
    pub(super) fn new(features: &[Feature], terms: &'a Terms) -> Self {
        let mut sizes = Vec::new();
        for feature in features.iter().filter(|feature| !feature.polygons.is_empty()) {
            let (area, perimeter) =
                (terms.area(feature.rings()).abs(), terms.perimeter(feature.rings()));
            // That is the side of a square, and less where a shape is long, ragged or scattered.
            sizes.push((area, 4.0 * area / perimeter, perimeter));
        }
        // An earlier overlay may have left more slivers than features, and they set no scale.
        let widest = sizes.iter().map(|(_, width, _)| *width).fold(0.0, f64::max);
        sizes.retain(|&(_, width, perimeter)| width >= (HAIRLINE * widest).min(SLIVER * perimeter));
        let (areas, widths) = sizes.into_iter().map(|(area, width, _)| (area, width)).unzip();
        let (usual_area, hairline) = (median(areas), HAIRLINE * median(widths));
        Self { terms, grid: Grid::of(features), usual_area, hairline }
    }

    /// Whether the grid is fine enough. It is not if the features are tiny beside a coordinate.
    pub(super) fn is_possible(&self) -> bool {
        self.is_resolved(self.hairline)
    }

    /// Whether a width is far more than rounding to the grid can make.
    pub(super) fn is_resolved(&self, width: f64) -> bool {
        let (step, scale) = (self.grid.step, self.terms.scale());
        (0..2).all(|axis| STEPS_PER_HAIRLINE * step[axis] * scale[axis] <= width)
    }

    /// Fails on a gross fault. The result may still cross by a rounding error.
    pub(super) fn run(&self, mut features: Vec<Feature>) -> Result<Repaired> {
        let Self { terms, grid, .. } = *self;
        let is_dissolved = terms.role != Role::Weighted;
        let is_redrawn = |feature: &Feature| is_dissolved || !rings::are_sound(feature.rings());
        let passage = passages::warning(&features, self, is_redrawn)?;
        let (faults, faulty) = self.mend(&mut features)?;
        let (mut overlaps, mut gaps) = (Polygons::new(), Polygons::new());
        let mut cracks = None;
        let mut whole = terms.area(rings_in(&features));
        if is_dissolved {
            overlaps = grid.covered_twice(&rings_in(&features))?;
        }
        if is_dissolved || terms.is_travelled() {
            let Closed { union, gaps: closed } = gaps::close(&features, self)?;
            (whole, gaps) = (terms.area(union.iter().flatten()), closed);
            if terms.is_travelled() {
                cracks = doubts::cracks(&features, &union, self)?;
            }
            let place = "the union of the polygons".to_owned();
            let union = Feature { place, polygons: union, ..Feature::default() };
            if is_dissolved {
                features = vec![union];
            } else if !gaps.is_empty() {
                // Each feature keeps its own demand, and travel gets land without any beneath them.
                features.insert(0, Feature { weight: Some(0.0), ..union });
            }
        }

        let mut warnings = Vec::new();
        if let Some(extent) = terms.extent(&faults, whole) {
            warnings.push(format!("repaired rings that cross in {faulty}: {extent}"));
        }
        if let Some(extent) = terms.extent(&overlaps, whole) {
            warnings.push(format!("polygons overlap, and their union counts that once: {extent}"));
        }
        if let Some(extent) = terms.extent(&gaps, whole) {
            let width = terms.length(self.hairline);
            warnings.push(format!("closed gaps between polygons, up to {width} wide: {extent}"));
        }
        if warnings.is_empty() {
            warnings.push("repaired rings that cross by a rounding error; no area changed".into());
        }
        let warnings =
            warnings.into_iter().map(Message::plain).chain(passage).chain(cracks).collect();
        Ok(Repaired { features, warnings })
    }

    /// Mends each feature. Gives all that was inside out or covered twice, and in words whose it was.
    fn mend(&self, features: &mut [Feature]) -> Result<(Polygons, String)> {
        let mend = |it: &mut Feature| mend::mend(it, self).map_err(|error| error.at(&it.place));
        // Collected in order, so that the first error is the same on any number of threads.
        let each: Vec<_> = features.par_iter_mut().map(mend).collect();
        let (mut all, mut count, mut worst) = (Polygons::new(), 0, (f64::MIN, ""));
        for (faults, feature) in each.into_iter().zip(&*features) {
            let faults = faults?;
            if let Some(largest) = self.terms.largest(&faults) {
                count += 1;
                if self.terms.area(largest) >= worst.0 {
                    worst = (self.terms.area(largest), &feature.place);
                }
            }
            all.extend(faults);
        }
        let whose = match count {
            ..=1 => worst.1.to_owned(),
            _ => format!("{} and {}", worst.1, text::count(count - 1, "other")),
        };
        Ok((all, whose))
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or_default()
}
