//! The order of the steps, and the proof at their end.

use std::sync::Arc;

use minisum_verifier::Stop;
use minisum_verifier::weber::solid::Problem;
use minisum_verifier::weber::solid::geometry::{Fault, Flaw, Mesh, Piece};

use super::shells::Shells;
use super::soup::Soup;
use super::{copies, holes, overlay, seams};
use crate::base::text;
use crate::instance::Provenance;
use crate::instance::solid::Solid;
use crate::read::mesh::polygons::Polygons;
use crate::{Error, Message, Result};

pub(in crate::read::mesh) fn solid(
    polygons: Polygons,
    mut origin: Provenance,
    stop: &Stop,
) -> Result<Solid> {
    let mut given = Soup::of(polygons)?;
    let mut joints = copies::remove(&mut given)?;
    if !given.open_edges().is_empty() {
        seams::close(&mut given, &seams::GAPS);
        // Vertices that were joined may have made more copies.
        joints.extend(copies::remove(&mut given)?);
        holes::fill(&mut given)?;
    }
    let shells = Shells::of(&mut given)?;
    let (mut righted, voids) = shells.righted(&given, &joints)?;
    let mesh = Arc::new(righted.mesh()?);
    let (soup, proven) = match Problem::of(Arc::clone(&mesh), stop) {
        Ok(proven) => {
            if shells.all.len() > 1 {
                let outer = text::count(shells.all.len() - voids, "outer shell");
                origin.notes.push(format!("{outer} and {}", text::count(voids, "void")));
            }
            warn_of_turns(&mut righted);
            (righted, proven)
        }
        Err(Fault::At(.., Flaw::Crossing(_))) => unite(given, &shells, stop)?,
        Err(Fault::At(..)) => match sheets(&righted, &mesh, stop)? {
            Some(pieces) => trim(righted, &pieces, &shells, stop)?,
            None => unite(given, &shells, stop)?,
        },
        Err(fault) => return Err(righted.explain(fault)),
    };
    soup.warnings.iter().for_each(|warning| origin.warn(Message::plain(warning)));
    Ok(Solid { origin, triangles: soup.corners(), vertices: soup.vertices, proven })
}

fn warn_of_turns(soup: &mut Soup) {
    let own = || soup.triangles.iter().filter(|triangle| !triangle.fills_hole);
    let turned = Vec::from_iter(own().filter(|it| it.is_turned).map(|it| it.place));
    if turned.len() == own().count() {
        soup.warnings.push("turned the mesh, which was inside out".into());
    } else {
        soup.warn(&turned, |count| {
            format!("turned {} that faced the wrong way", text::count(count, "triangle"))
        });
    }
}

/// The pieces of a mesh whose only flaw is that some have solid on neither side.
fn sheets(soup: &Soup, mesh: &Mesh, stop: &Stop) -> Result<Option<Vec<Piece>>> {
    let pieces = mesh.survey(&|_, _| false, stop).map_err(|fault| soup.explain(fault))?;
    Ok(pieces.iter().all(|piece| piece.flaw().is_none_or(|it| it == Flaw::Sheet)).then_some(pieces))
}

fn trim(mut soup: Soup, pieces: &[Piece], shells: &Shells, stop: &Stop) -> Result<(Soup, Problem)> {
    warn_of_turns(&mut soup);
    let sheets = pieces.iter().filter(|piece| piece.flaw().is_some());
    let mut places = Vec::from_iter(sheets.map(|piece| soup.triangles[piece.triangle].place));
    places.sort_unstable();
    places.dedup();
    soup.warn(&places, |count| {
        let faces = text::count(count, "face");
        format!("cut away the parts of {faces} that have solid on neither side, as where a void touches the outside")
    });
    prove_surface(&soup, pieces, shells, stop)
}

/// Unites shells as they face: a point is solid if more face away from it than toward it.
fn unite(mut soup: Soup, shells: &Shells, stop: &Stop) -> Result<(Soup, Problem)> {
    // Which parts of a surface that passes through itself are solid is anyone's guess.
    let are_apart = |one: usize, other: usize| shells.patches[one] != shells.patches[other];
    let pieces = soup.mesh()?.survey(&are_apart, stop).map_err(|fault| soup.explain(fault))?;
    let is_single = shells.patches.iter().all(|patch| *patch == shells.patches[0]);
    for piece in &pieces {
        let (least, most) = (piece.front.min(piece.back), piece.front.max(piece.back));
        if least < 0 {
            return Err(soup.explain(piece.fault(Flaw::Winding(least))));
        } else if most > 1 && is_single {
            return Err(soup.explain(piece.fault(Flaw::Winding(most))));
        }
    }
    shells.refuse_buried(&soup, &pieces)?;
    warn_of_turns(&mut soup);
    let first = pieces.iter().find(|piece| piece.flaw().is_some()).or(pieces.first());
    let places = Vec::from_iter(first.map(|piece| soup.triangles[piece.triangle].place));
    soup.warn(&places, |_| {
        "united shells that overlap, so that what they share counts once".into()
    });
    prove_surface(&soup, &pieces, shells, stop)
}

fn prove_surface(
    soup: &Soup,
    pieces: &[Piece],
    shells: &Shells,
    stop: &Stop,
) -> Result<(Soup, Problem)> {
    let surface = overlay::surface(soup, pieces, &shells.patches);
    if surface.triangles.is_empty() {
        return Err(Error::new("there is no solid: the mesh encloses no volume"));
    }
    let mesh = Mesh::new(&surface.vertices, &surface.corners());
    match mesh.and_then(|mesh| Problem::of(mesh.into(), stop)) {
        Ok(proven) => Ok((surface, proven)),
        Err(Fault::At(triangle, at, _)) => Err(surface.refuse(
            surface.triangles[triangle].place,
            format!(
                "shells overlap near ({}), so narrowly that their union does not survive rounding; \
                 unite them in the program that drew them",
                text::coordinates(at)
            ),
        )),
        Err(fault) => Err(surface.explain(fault)),
    }
}
