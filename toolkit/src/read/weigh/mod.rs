//! The one decision about what a table is: places, edges, trips or a matrix.
//!
//! Each reading brings its evidence, from the options, the names of the columns and the values
//! under them. One that is clearly right is taken. Otherwise the error offers each that is possible.
//! No reading is taken because it is the last one left.

mod evidence;
pub(super) mod matrix;
mod offers;
mod pairs;
mod places;
pub(super) mod shape;
mod survey;

pub(super) use offers::ask_trips_or_edges;
pub(super) use pairs::edges;
pub(super) use places::places;

use self::evidence::Evidence;
use super::reading::{self, Reading};
use super::record::Layout;
use super::table::{Header, Purpose, Table, routers};
use super::{Options, Role};
use crate::Result;

pub(super) fn table(table: &Table, options: &Options, purpose: Purpose) -> Result<Reading> {
    let header = &table.header;
    let as_places = || places(header, table.rows(), options, purpose);
    if purpose != Purpose::Customers {
        return as_places();
    } else if let Some(trips) = by_header(header, options) {
        return trips;
    }
    match reading::asked(options) {
        Some(Layout::Points) => as_places(),
        Some(Layout::Edges) => edges(header, options),
        Some(Layout::Trips) => pairs::trips(header, options),
        Some(Layout::Matrix) => matrix::columns(table, options),
        None => by_evidence(table, options),
    }
}

/// The reading of a table of trips that can be told without its rows, which may be very many.
pub(super) fn by_header(header: &Header, options: &Options) -> Option<Result<Reading>> {
    let is_trips = match reading::asked(options) {
        Some(layout) => layout == Layout::Trips,
        None if options.directed => false,
        None => routers::recognise(&header.names).is_some_and(|found| {
            // A table of customers may well say which site serves each, and how far that is.
            let is_called_places = names_any(header, options, &places::POSITION);
            let has_points = header.geometry.is_some() || header.has_points(options);
            // A router may draw each trip, but a place has two columns of coordinates.
            let is_drawn = found.router.is_some()
                && !header.has_coordinates(options)
                && header.geometry.is_none();
            !is_called_places && (!has_points || is_drawn)
        }),
    };
    is_trips.then(|| pairs::trips(header, options))
}

fn names_any(header: &Header, options: &Options, roles: &[Role]) -> bool {
    // A number may be meant for another file.
    let is_alone = options.nodes.is_none();
    roles.iter().any(|&role| {
        header.given(role, options, true).is_ok_and(|column| column.is_some())
            && (is_alone || options.named(role).is_some_and(|it| it.parse::<usize>().is_err()))
    })
}

fn by_evidence(table: &Table, options: &Options) -> Result<Reading> {
    let header = &table.header;
    let as_places = || places(header, table.rows(), options, Purpose::Customers);
    let two_ways = || Err(offers::ask(table, options, "could be read in two ways"));
    if [Role::From, Role::To].iter().all(|&role| options.named(role).is_some()) {
        return edges(header, options);
    } else if names_any(header, options, &places::POSITION) {
        return as_places();
    }
    let is_layer = header.geometry.is_some();
    let has_points = is_layer || places::has_position(table, options);
    let has_distances = || {
        pairs::may_be_trips(table)
            || is_layer && (pairs::may_be_edges(table, options) || evidence::has_square(table))
    };
    if has_points && !options.is_unrecorded && has_distances() {
        return two_ways();
    } else if is_layer {
        return as_places();
    }
    let has = |role| options.named(role).is_some() || header.has(role, options);
    if has(Role::From) && has(Role::To) {
        let as_edges = edges(header, options);
        let wants_edges = options.directed || options.nodes.is_some() || options.is_unrecorded;
        return match as_edges {
            _ if !has_points => as_edges,
            Err(_) if !wants_edges => as_places(),
            Ok(reading) if !wants_edges && !pairs::is_linked(table, &reading) => two_ways(),
            _ => as_edges,
        };
    }
    let as_matrix = matrix::columns(table, options);
    let evidence = match &as_matrix {
        Ok(reading) => evidence::of_matrix(table, reading),
        Err(_) if has_points => Evidence::None,
        // Its columns are in doubt only if it is a matrix at all.
        Err(_) => evidence::of_frame(table),
    };
    match evidence {
        Evidence::Square => as_matrix,
        Evidence::Twofold if has_points && !options.is_unrecorded => two_ways(),
        _ if has_points
            && evidence::has_compass_places(table, &evidence)
            && !options.is_unrecorded =>
        {
            two_ways()
        }
        _ if has_points => as_places(),
        Evidence::Twofold | Evidence::Clear => as_matrix,
        Evidence::Doubtful(_) if options.is_unrecorded => as_matrix,
        Evidence::Doubtful(why) => {
            Err(offers::ask(table, options, &format!("is laid out like a matrix, but {why}")))
        }
        // A table without a header may be two columns of coordinates.
        Evidence::None => as_places().map_err(|error| {
            let is_flagged = places::POSITION.iter().any(|&role| options.named(role).is_some());
            match is_flagged || header.has_points(options) {
                true => error,
                false => offers::ask(table, options, "has no x and y, or lat and lon"),
            }
        }),
    }
}
