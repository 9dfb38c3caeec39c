//! What people should know about how their places met the roads.

use std::collections::BTreeMap;
use std::path::Path;

use super::Group;
use super::graph::Graph;
use super::ground::Ground;
use super::map::{Map, Scale};
use super::parts::Parts;
use super::snap::{Index, Snaps};
use crate::base::text::{self, count, number, rounded};
use crate::instance::Provenance;
use crate::instance::crs::Spread;
use crate::read::Options;
use crate::{Error, Message, Point, Result};

/// The default of the option `max_snap`, in metres. The middle of a city block or of a cell of a
/// population grid is nearer than this to a street.
const MAX_SNAP: f64 = 500.0;

/// A line that ends within so many metres of another was probably meant to join it.
const NEAR_MISS: f64 = 1.0;
/// The same where the unit is unknown, in grains, of which a metre has about as many.
const NEAR_MISS_GRAINS: f64 = 1000.0;

/// How many places a warning names.
const LISTED: usize = 10;

pub(super) struct Review<'a> {
    pub(super) file: &'a Path,
    pub(super) map: &'a Map,
    pub(super) graph: &'a Graph,
    pub(super) parts: &'a Parts,
    pub(super) snaps: &'a Snaps,
}

/// A note on the roads that no trip can use, if there are any.
pub(super) fn left_out(graph: &Graph, parts: &Parts, map: &Map) -> Option<String> {
    let length = road_length(graph, |segment| !parts.is_kept(segment));
    (length > 0.0).then(|| {
        format!(
            "left out {} of road in scraps and stubs that lead nowhere",
            on_ground(length, &map.scale)
        )
    })
}

/// A warning of the lines that end at or beside another without sharing a vertex with it.
pub(super) fn loose_ends(graph: &Graph, scale: &Scale) -> Result<Option<Message>> {
    let index = Index::new(graph, 0..graph.segments.len())?;
    let near = scale.metres.map_or(NEAR_MISS_GRAINS * scale.grain, |metres| NEAR_MISS / metres);
    let is_loose = |&vertex: &usize| {
        let &[step] = graph.steps(vertex) else { return false };
        // The line's own segments are near its end too, but no nearer than its last vertex but one.
        let reach = near.min(graph.extent(step.segment()) / 2.0);
        let is_other = |other: usize| !graph.segments[other].ends.contains(&graph.target(step));
        index.within(graph.line(step.segment())[step.end()], reach).any(is_other)
    };
    let mut loose = (0..graph.vertices.len()).filter(is_loose);
    Ok(loose.next().map(|first| {
        Message::plain(format!(
            "{} on or beside another line without sharing a vertex, such as at ({}), so no route \
             turns there; give the lines a vertex wherever they meet",
            subject(1 + loose.count(), "line end"),
            text::point(graph.vertices[first]),
        ))
    }))
}

impl Review<'_> {
    /// Refuses a group that lies outside the roads, and warns of places that are far or cut off.
    ///
    /// `points` are those of all groups, in the map's system.
    pub(super) fn places(
        &self,
        groups: &[Group],
        points: &[Point<f64>],
        options: &Options,
        origin: &mut Provenance,
    ) -> Result<()> {
        let roads = self.extent(|at| at);
        // Roads that cross the antimeridian are compact only in longitudes from 0 to 360.
        let is_globe = self.map.ground == Ground::Sphere;
        let turn =
            |at: Point<f64>| if is_globe { Point::new(at.x.rem_euclid(360.0), at.y) } else { at };
        let turned = self.extent(turn);
        let is_inside = |at| roads.contains(at) && turned.contains(turn(at));
        let limit = options.max_snap.unwrap_or(MAX_SNAP);
        let (far, outside) = match (self.map.scale.metres, options.max_snap) {
            (Some(metres), _) => (limit / metres, limit.max(MAX_SNAP) / metres),
            (None, None) => (f64::INFINITY, roads.size()),
            (None, Some(_)) => {
                let cause = "`max_snap` is in metres, but the unit of these coordinates is \
                             unknown; name their system with `crs`";
                return Err(Error::advice(cause).in_file(self.file));
            }
        };
        let (main_part, mut first) = (self.main_part(), 0);
        for group in groups {
            let own = &points[first..][..group.places.len()];
            let leg = |place: usize| self.snaps.of_place(first + place).leg;
            if (0..own.len()).all(|place| !is_inside(own[place]) && leg(place) > outside) {
                return Err(self.outside(group, own, &roads, options));
            }
            let mut distant = Vec::from_iter((0..own.len()).filter(|&place| leg(place) > far));
            distant.sort_by(|&a, &b| leg(b).total_cmp(&leg(a)));
            let named = |place| format!("{:?}", group.places.label(place));
            if !distant.is_empty() {
                let with_leg = |place| {
                    format!("{} ({})", named(place), on_ground(leg(place), &self.map.scale))
                };
                let warning = Message::plain(format!(
                    "{} more than {} m from a usable road, and will reach it in a straight line: {}; ",
                    subject(distant.len(), group.noun),
                    number(limit),
                    list(&distant, with_leg),
                ));
                origin.warn(warning.advise("`max_snap` sets this limit"));
            }
            let is_cut_off = |place: &usize| Some(self.part_of(first + place)) != main_part;
            let cut_off = Vec::from_iter((0..own.len()).filter(is_cut_off));
            if !cut_off.is_empty() {
                origin.warn(Message::plain(format!(
                    "{} cut off from most places, with no route there and back in {}: {}",
                    subject(cut_off.len(), group.noun),
                    self.file.display(),
                    list(&cut_off, named),
                )));
            }
            first += own.len();
        }
        Ok(())
    }

    /// How trips are measured, and on what.
    pub(super) fn description(&self) -> String {
        let scale = &self.map.scale;
        format!(
            "{} routes{}, in {}, on {} of road from {}",
            if scale.is_time() { "quickest" } else { "shortest" },
            self.map.travel.map_or(String::new(), |travel| format!(" {}", travel.phrase())),
            scale.name,
            on_ground(road_length(self.graph, |segment| self.parts.is_kept(segment)), scale),
            self.file.display(),
        )
    }

    /// How far the places are from their roads.
    pub(super) fn snapping(&self) -> String {
        let places = self.snaps.locations.len();
        let legs = (0..places).map(|place| self.snaps.of_place(place).leg);
        let (mean, most) = (legs.clone().sum::<f64>() / places as f64, legs.fold(0.0, f64::max));
        let [mean, most] = [mean, most].map(|leg| on_ground(leg, &self.map.scale));
        format!("places are {mean} from a road on average, and {most} at most")
    }

    fn part_of(&self, place: usize) -> usize {
        self.parts.of_vertex(self.graph.segments[self.snaps.of_place(place).segment].ends[0])
    }

    /// The part that the most places join, or of several such the one that an earlier place joins.
    fn main_part(&self) -> Option<usize> {
        let parts = (0..self.snaps.locations.len()).map(|place| self.part_of(place));
        let mut counts = BTreeMap::new();
        parts.clone().for_each(|part| *counts.entry(part).or_insert(0_usize) += 1);
        parts.rev().max_by_key(|part| counts[part])
    }

    /// The box around the roads that places may join.
    fn extent(&self, turn: impl Fn(Point<f64>) -> Point<f64>) -> Spread {
        let segments = self.graph.segments.iter().enumerate();
        let joinable = segments.filter(|(index, it)| it.is_joinable && self.parts.is_kept(*index));
        joinable
            .flat_map(|(_, it)| it.ends)
            .map(|vertex| turn(self.graph.vertices[vertex]))
            .collect()
    }

    fn outside(
        &self,
        group: &Group,
        points: &[Point<f64>],
        roads: &Spread,
        options: &Options,
    ) -> Error {
        let corners =
            |it: &Spread| format!("({}) to ({})", text::point(it.low), text::point(it.high));
        let cause = Message::plain(format!(
            "the {}s lie outside the roads of {}: they span {}, and the roads {}, in {}; ",
            group.noun,
            self.file.display(),
            corners(&points.iter().copied().collect()),
            corners(roads),
            self.map.system,
        ));
        let are_swapped = points.iter().any(|at| roads.contains(Point::new(at.y, at.x)));
        let error = Error::from(cause.advise(match (are_swapped, self.map.ground) {
            (true, Ground::Sphere) => "are lat and lon swapped?",
            (true, Ground::Plane) => "are x and y swapped?",
            (false, _) => "give roads that cover them, or check their system, which `crs` names",
        }));
        error.in_any_file(options.candidates.as_deref().filter(|_| group.noun == "candidate"))
    }
}

fn road_length(graph: &Graph, counts: impl Fn(usize) -> bool) -> f64 {
    (0..graph.segments.len()).filter(|&it| counts(it)).map(|it| graph.extent(it)).sum()
}

/// A length on the ground, in metres or kilometres if its unit is known.
fn on_ground(length: f64, scale: &Scale) -> String {
    match scale.metres.map(|metres| length * metres) {
        Some(metres) if metres >= 10_000.0 => format!("{} km", rounded(metres / 1000.0, 3)),
        Some(metres) => format!("{} m", number(metres.round())),
        None => format!("{} units", rounded(length, 3)),
    }
}

/// Such as `3 customers are`.
fn subject(places: usize, noun: &str) -> String {
    format!("{} {}", count(places, noun), if places == 1 { "is" } else { "are" })
}

fn list(places: &[usize], name: impl Fn(usize) -> String) -> String {
    let names = Vec::from_iter(places.iter().take(LISTED).map(|&place| name(place))).join(", ");
    match places.len().saturating_sub(LISTED) {
        0 => names,
        more => format!("{names} and {} more", number(more as f64)),
    }
}
