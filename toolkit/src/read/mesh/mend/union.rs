//! Mends a closed mesh that does not wind once or not at all around each point: shells that overlap,
//! a void that touches the outside, and crossings that come from rounding.

use minisum_verifier::Stop;
use minisum_verifier::weber::solid::Problem;
use minisum_verifier::weber::solid::geometry::{Fault, Flaw, Mesh, Piece, dot, minus, normal};

use super::shells::Shells;
use super::soup::{Soup, TOLERANCE, length};
use super::{overlay, seams, slivers};
use crate::base::text;
use crate::{Error, Result};

/// No more than this share of the volume may be in doubt, or be changed with the slivers.
const MOST_CHANGE: f64 = 1e-5;

/// Cuts away what has solid on neither side, if that is the mesh's only flaw.
pub(super) fn trim(
    mut soup: Soup,
    mesh: &Mesh,
    shells: &Shells,
    stop: &Stop,
) -> Result<Option<(Soup, Problem)>> {
    let pieces = mesh.survey(&|_, _| false, stop).map_err(|fault| soup.explain(fault))?;
    let flawed = || pieces.iter().filter(|piece| piece.flaw().is_some());
    if flawed().any(|piece| piece.flaw() != Some(Flaw::Sheet)) {
        return Ok(None);
    }
    let mut places = Vec::from_iter(flawed().map(|piece| soup.triangles[piece.triangle].place));
    places.sort_unstable();
    places.dedup();
    soup.warn_of_turns();
    soup.warn(&places, |count| {
        format!(
            "cut away the parts of {} that have solid on neither side, as where a void touches \
             the outside",
            text::count(count, "face")
        )
    });
    prove_surface(&soup, &pieces, shells, stop).map(Some)
}

/// Unites shells as they face: a point is solid if it is within more outer shells than voids.
pub(super) fn unite(mut soup: Soup, shells: &Shells, stop: &Stop) -> Result<(Soup, Problem)> {
    // Which parts of a surface that plainly passes through itself are solid is anyone's guess.
    let may_cross = |one: usize, other: usize| {
        shells.patches[one] != shells.patches[other]
            || is_grazing(&soup, one, other)
            || is_grazing(&soup, other, one)
    };
    let pieces = soup.mesh()?.survey(&may_cross, stop).map_err(|fault| soup.explain(fault))?;
    let is_single = shells.patches.iter().all(|patch| *patch == shells.patches[0]);
    let doubt = |winding: i32| if is_single && winding > 1 { winding - 1 } else { -winding.min(0) };
    let in_doubt = share(&pieces, doubt);
    let doubtful = pieces.iter().find_map(|piece| {
        Some((piece, [piece.front, piece.back].into_iter().find(|it| doubt(*it) > 0)?))
    });
    if let Some((piece, winding)) = doubtful.filter(|_| !(..=MOST_CHANGE).contains(&in_doubt)) {
        return Err(soup.explain(piece.fault(Flaw::Winding(winding))));
    }
    shells.refuse_buried(&soup, &pieces)?;

    soup.warn_of_turns();
    let flawed = pieces.iter().find(|piece| piece.flaw().is_some());
    let place = |piece: Option<&Piece>| soup.triangles[piece.map_or(0, |it| it.triangle)].place;
    let (of_overlap, of_fold) = (place(flawed), place(doubtful.map(|it| it.0).or(flawed)));
    let has_folds = is_single || doubtful.is_some();
    if !has_folds || share(&pieces, |winding| (winding > 1).into()) > MOST_CHANGE {
        let done = "united shells that overlap, so that what they share counts once";
        soup.warn(&[of_overlap], |_| done.into());
    }
    if has_folds {
        let share = text::percent(in_doubt.max(0.0));
        soup.warn(&[of_fold], |_| {
            format!("cut away folds where the mesh crosses itself, with {share} of its volume")
        });
    }
    prove_surface(&soup, &pieces, shells, stop)
}

/// Whether a triangle is no wider, or reaches no farther through another's plane, than rounding can
/// account for.
fn is_grazing(soup: &Soup, one: usize, other: usize) -> bool {
    let [corners, plane] = [one, other].map(|it| soup.points(soup.triangles[it].corners));
    let (up, depth) = (normal(plane), TOLERANCE * soup.size);
    let heights = corners.map(|corner| dot(up, minus(&corner, &plane[0])));
    let is_shallow = |side: f64| heights.iter().all(|it| side * it <= depth * length(up));
    is_shallow(1.0) || is_shallow(-1.0) || slivers::width(corners) <= depth
}

fn volume(pieces: &[Piece]) -> f64 {
    overlay::integral(pieces, |winding| (winding > 0).into())
}

fn share(pieces: &[Piece], of: impl Fn(i32) -> i32) -> f64 {
    overlay::integral(pieces, of) / volume(pieces)
}

/// The surface of what the pieces wind around, with as few slivers taken out as the verifier needs.
fn prove_surface(
    soup: &Soup,
    pieces: &[Piece],
    shells: &Shells,
    stop: &Stop,
) -> Result<(Soup, Problem)> {
    let loose = overlay::surface(soup, pieces, &shells.patches);
    let surface = overlay::stitched(&loose);
    if surface.triangles.is_empty() {
        return Err(Error::new("there is no solid: the mesh encloses no volume"));
    }
    let (triangle, at) = match prove(&surface, stop) {
        Ok(proven) => return Ok((surface, proven)),
        Err(Fault::At(triangle, at, _)) => (surface.triangles[triangle], text::coordinates(at)),
        Err(fault) => return Err(surface.explain(fault)),
    };
    for (gap, start) in seams::GAPS.into_iter().flat_map(|gap| [(gap, &surface), (gap, &loose)]) {
        match coarsen(start, gap, stop) {
            Ok((mut coarser, proven)) => {
                let change = (coarser.volume() / volume(pieces) - 1.0).abs();
                if change <= MOST_CHANGE {
                    let reach = text::rounded(seams::reach(soup, gap), 2);
                    let done = format!("left out slivers under {reach} wide from the mended mesh");
                    coarser.warn(&[triangle.place], |_| done);
                    return Ok((coarser, proven));
                }
            }
            Err(Fault::Other(error @ minisum_verifier::Error::Stopped)) => return Err(error.into()),
            Err(_) => {}
        }
    }
    let cause = format!(
        "faces cross near ({at}), so narrowly that the mended mesh does not survive rounding; unite \
         them in the program that drew them"
    );
    Err(surface.refuse(triangle.place, cause))
}

/// Takes out slivers. That moves faces, so they may have to be cut where they meet once more.
fn coarsen(surface: &Soup, gap: f64, stop: &Stop) -> Result<(Soup, Problem), Fault> {
    let coarser = slivers::remove(surface, gap);
    if let Ok(proven) = prove(&coarser, stop) {
        return Ok((coarser, proven));
    }
    let pieces = Mesh::new(&coarser.vertices, &coarser.corners())?.survey(&|_, _| true, stop)?;
    let again = overlay::surface(&coarser, &pieces, &Vec::from_iter(0..coarser.triangles.len()));
    let again = slivers::remove(&overlay::stitched(&again), seams::GAPS[0]);
    prove(&again, stop).map(|proven| (again, proven))
}

fn prove(soup: &Soup, stop: &Stop) -> Result<Problem, Fault> {
    Problem::of(Mesh::new(&soup.vertices, &soup.corners())?.into(), stop)
}
