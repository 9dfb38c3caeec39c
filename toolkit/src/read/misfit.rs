//! Options that do not fit the input. A result records its options, so none may go unheeded.

use super::content::Content;
use super::{Options, Role};
use crate::instance::{Provenance, Rounding, check};
use crate::{Error, Message, Result};

/// Refuses what this kind of file cannot obey.
pub(super) fn before_joining(content: &Content, options: &Options) -> Result<()> {
    let is_points = matches!(content, Content::Points(..));
    let is_network = matches!(content, Content::Network { .. });
    for_kind(options, is_points, is_network)?;
    for_roads(options, is_points)?;
    refuse([
        (
            !is_points && (options.metric.is_some() || options.unit.is_some()),
            "`metric` and `unit` are for points, but this file gives its own distances",
        ),
        (
            options.named(Role::Capacity) == Some("none"),
            "`capacities` needs a column; leave it out if sites have none",
        ),
        (
            is_network && options.round.is_some_and(|round| round != Rounding::None),
            "`round` is for points, matrices and trips; round the lengths of the edges",
        ),
    ])
}

/// Refuses what a stream cannot obey.
pub(super) fn for_stream(options: &Options) -> Result<()> {
    for_kind(options, true, false)?;
    refuse([
        (
            options.existing_file.is_some() || is_named(options, Role::Existing),
            "a stream starts without sites, so `existing_file` and `existing_column` are not for it",
        ),
        (
            options.roads.is_some() || options.travel.is_some() || options.max_snap.is_some(),
            "a stream measures straight lines, so `roads`, `travel` and `max_snap` are not for it",
        ),
        (
            Role::OF_CAPACITY.iter().any(|&role| options.named(role).is_some()),
            "a stream's sites serve any load, so `capacities` and `load` are not for it",
        ),
    ])
}

fn for_roads(options: &Options, is_points: bool) -> Result<()> {
    if options.roads.is_none() {
        return refuse([
            (options.travel.is_some(), "`travel` needs `roads`"),
            (options.max_snap.is_some(), "`max_snap` needs `roads`"),
        ]);
    }
    options.max_snap.map(|metres| check::option("max_snap", metres)).transpose()?;
    refuse([
        (
            !is_points,
            "`roads` is for places with coordinates, but this file gives its own distances",
        ),
        (options.metric.is_some(), "`metric` and `roads` exclude each other"),
        (
            options.round.is_some_and(|round| round != Rounding::None),
            "`round` is for points, matrices and trips, and not for `roads`",
        ),
    ])
}

fn for_kind(options: &Options, is_points: bool, is_network: bool) -> Result<()> {
    refuse([
        (options.directed && !is_network, "`directed` is for edge lists"),
        (options.nodes.is_some() && is_points, "`nodes` is for networks, matrices and trips"),
    ])
}

/// Refuses a column of weights, opening costs, existing sites, capacities or loads that was not
/// `found`.
pub(super) fn after_joining(options: &Options, found: [bool; 5]) -> Result<()> {
    let [has_weights, has_costs, has_marks, has_capacities, has_loads] = found;
    refuse([
        (
            !has_weights && is_named(options, Role::Weight),
            "`weight` names a column, but no table of customers has it; for a network or a \
             matrix, give one with `nodes`, and for trips that repeat it, use `format` od",
        ),
        (
            !has_costs && is_named(options, Role::OpenCost),
            "`open_costs` names a column, but no table of candidates has it; give one with \
             `candidates`",
        ),
        (
            !has_marks && is_named(options, Role::Existing),
            "`existing_column` names a column, but no table of candidates has it; give one with \
             `candidates`",
        ),
        (
            !has_capacities && is_named(options, Role::Capacity),
            "`capacities` names a column, but no table of candidates has it; give one with \
             `candidates`",
        ),
        (
            !has_loads && is_named(options, Role::Load),
            "`load` names a column, but no table of customers has it; for a network or a matrix, \
             give one with `nodes`, and for trips that repeat it, use `format` od",
        ),
    ])
}

/// Refuses each option that no reader acted on, once all files are read.
pub(super) fn unheeded(options: &Options, origin: &mut Provenance) -> Result<()> {
    let of_files = [
        ("sheet", options.sheet.is_some(), "no file is a workbook"),
        ("layer", options.layer.is_some(), "no file has layers"),
        ("crs", options.crs.is_some(), "no file has coordinates that lack a system"),
        ("header", options.header.is_some(), "this file is no CSV file or workbook"),
        ("delimiter", options.delimiter.is_some(), "no file is text with separators"),
        ("decimal", options.decimal.is_some(), "no file is a table"),
        ("encoding", options.encoding.is_some(), "no file is text"),
        ("planar", options.planar && origin.system.is_none(), "no file has coordinates"),
    ];
    let of_columns = Role::ALL.map(|role| {
        let why = match role {
            Role::From | Role::To | Role::Length => "this file is not read as edges or trips",
            _ => "no table of places has that column",
        };
        // `after_joining` sees to these, which not only tables have.
        let is_judged = matches!(
            role,
            Role::Weight | Role::OpenCost | Role::Existing | Role::Capacity | Role::Load
        );
        (role.option_name(), is_named(options, role) && !is_judged, why)
    });
    for (option, is_given, why) in of_files.into_iter().chain(of_columns) {
        if is_given && !origin.obeyed.contains(option) {
            let words = Message::advice(&format!("`{option}` is not used, as {why}"));
            // The first release stored such options, and its results must still be checked.
            if !options.is_unrecorded {
                return Err(words.into());
            }
            origin.warn(words);
        }
    }
    refuse([(
        is_named(options, Role::Weight) && !origin.obeyed.contains("weight"),
        "`weight` names a column that no table of customers has",
    )])
}

fn is_named(options: &Options, role: Role) -> bool {
    options.named(role).is_some_and(|name| name != "none")
}

fn refuse<const N: usize>(misfits: [(bool, &str); N]) -> Result<()> {
    match misfits.into_iter().find(|misfit| misfit.0) {
        Some((_, cause)) => Err(Error::advice(cause)),
        None => Ok(()),
    }
}
