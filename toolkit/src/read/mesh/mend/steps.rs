//! The order of the steps, and the proof at their end.

use std::sync::Arc;

use minisum_verifier::Stop;
use minisum_verifier::weber::solid::Problem;
use minisum_verifier::weber::solid::geometry::{Fault, Flaw};

use super::copies::Walls;
use super::shells::Shells;
use super::soup::Soup;
use super::{copies, holes, seams, union};
use crate::base::text;
use crate::instance::Provenance;
use crate::instance::solid::Solid;
use crate::read::mesh::polygons::Polygons;
use crate::{Message, Result};

pub(in crate::read::mesh) fn solid(
    polygons: Polygons,
    mut origin: Provenance,
    stop: &Stop,
) -> Result<Solid> {
    let mut given = Soup::of(polygons)?;
    let (mut walls, mut swept) = (Walls::default(), None);
    copies::remove(&mut given, &mut walls)?;
    if !given.open_edges().is_empty() {
        swept = seams::close(&mut given, &seams::GAPS);
        // Vertices that were joined may have made more copies.
        copies::remove(&mut given, &mut walls)?;
        holes::fill(&mut given)?;
    }
    let shells = Shells::of(&mut given)?;
    let (mut righted, voids) = shells.righted(&given, walls.were_found)?;
    let mesh = Arc::new(righted.mesh()?);
    let (soup, proven) = match Problem::of(Arc::clone(&mesh), stop) {
        Ok(proven) => {
            if shells.all.len() > 1 {
                let outer = text::count(shells.all.len() - voids, "outer shell");
                origin.notes.push(format!("{outer} and {}", text::count(voids, "void")));
            }
            righted.warn_of_turns();
            (righted, proven)
        }
        Err(Fault::At(.., Flaw::Crossing(_))) => union::unite(given, &shells, stop)?,
        Err(Fault::At(..)) => match union::trim(righted, &mesh, &shells, stop)? {
            Some(trimmed) => trimmed,
            None => union::unite(given, &shells, stop)?,
        },
        Err(fault) => return Err(righted.explain(fault)),
    };
    walls.refuse_outside(&soup, proven.mesh())?;
    if let Some(swept) = swept {
        swept.refuse_much(&soup)?;
    }
    soup.warnings.iter().for_each(|warning| origin.warn(Message::plain(warning)));
    Ok(Solid { origin, triangles: soup.corners(), vertices: soup.vertices, proven })
}
