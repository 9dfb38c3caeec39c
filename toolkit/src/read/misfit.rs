//! Options that do not fit the input. A result records its options, so none may go unheeded.

use super::content::Content;
use super::{Options, Role};
use crate::instance::{Provenance, Rounding};
use crate::{Error, Message, Result};

/// Refuses what this kind of file cannot obey, and warns of columns that it has no use for.
pub(super) fn before_joining(
    content: &Content,
    options: &Options,
    origin: &mut Provenance,
) -> Result<()> {
    let is_points = matches!(content, Content::Points(..));
    let is_network = matches!(content, Content::Network { .. });
    for_kind(options, is_points, is_network)?;
    refuse([
        (
            !is_points && (options.metric.is_some() || options.unit.is_some()),
            "`metric` and `unit` are for points, but this file gives its own distances",
        ),
        (
            is_network && options.round.is_some_and(|round| round != Rounding::None),
            "`round` is for points and matrices; round the lengths of the edges",
        ),
    ])?;
    let has_places = is_points || options.nodes.is_some() || options.candidates.is_some();
    if !has_places && names_any(options, &[Role::X, Role::Y, Role::Lon, Role::Lat, Role::Wkt]) {
        origin.warn(Message::advice(
            "the columns of coordinates are not used, as this file gives its own distances",
        ));
    }
    if !is_network && names_any(options, &[Role::From, Role::To, Role::Length]) {
        origin.warn(Message::advice(
            "`from`, `to` and `length` are not used, as this file is no edge list",
        ));
    }
    Ok(())
}

/// Refuses what only a network or a matrix can obey.
pub(super) fn for_points(options: &Options) -> Result<()> {
    for_kind(options, true, false)
}

fn for_kind(options: &Options, is_points: bool, is_network: bool) -> Result<()> {
    refuse([
        (options.directed && !is_network, "`directed` is for edge lists"),
        (options.nodes.is_some() && is_points, "`nodes` is for networks and matrices"),
    ])
}

/// Refuses a column of weights or opening costs that none of the files gave.
pub(super) fn after_joining(options: &Options, has_weights: bool, has_costs: bool) -> Result<()> {
    refuse([
        (
            !has_weights && names_any(options, &[Role::Weight]),
            "`weight` names a column, but no table of customers has it; for a network or a \
             matrix, give one with `nodes`",
        ),
        (
            !has_costs && names_any(options, &[Role::OpenCost]),
            "`open_costs` names a column, but no table of candidates has it; give one with \
             `candidates`",
        ),
    ])
}

fn names_any(options: &Options, roles: &[Role]) -> bool {
    roles.iter().any(|&role| options.named(role).is_some_and(|name| name != "none"))
}

fn refuse<const N: usize>(misfits: [(bool, &str); N]) -> Result<()> {
    match misfits.into_iter().find(|misfit| misfit.0) {
        Some((_, cause)) => Err(Error::advice(cause)),
        None => Ok(()),
    }
}
