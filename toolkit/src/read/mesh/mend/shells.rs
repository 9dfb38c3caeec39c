//! Finds the shells, and which way each must face.

use std::collections::BTreeMap;

use minisum_verifier::weber::solid::geometry::{Piece, Side, dot, minus, normal};

use super::soup::{Sets, Soup, TOLERANCE, length, same_edge};
use crate::Result;
use crate::base::text;

/// The closed parts of a mesh.
pub(super) struct Shells {
    /// For each triangle, its patch: those that are joined by edges that just two have.
    pub(super) patches: Vec<usize>,
    pub(super) all: Vec<Shell>,
}

pub(super) struct Shell {
    triangles: Vec<usize>,
    /// It is negative if the shell faces inward.
    volume: f64,
}

impl Shell {
    fn turn(&mut self, soup: &mut Soup) {
        self.triangles.iter().for_each(|&index| soup.triangles[index].turn());
        self.volume = -self.volume;
    }

    fn place(&self, soup: &Soup) -> usize {
        soup.triangles[self.triangles[0]].place
    }
}

impl Shells {
    /// Makes neighbours face the same way, and turns all of the mesh if its largest shell faces inward.
    pub(super) fn of(soup: &mut Soup) -> Result<Self> {
        let patches = align(soup)?;
        // Where more than two faces meet, a patch that is open by itself needs the others.
        let mut sets = Sets::new(patches.len());
        for edge in soup.sides().chunk_by(same_edge).filter(|edge| edge.len() > 2) {
            let mut balances = BTreeMap::new();
            edge.iter().for_each(|side| *balances.entry(patches[side.2]).or_insert(0) += side.1);
            balances.retain(|_, balance| *balance != 0);
            balances.keys().zip(balances.keys().skip(1)).for_each(|(a, b)| sets.join(*a, *b));
        }
        let mut members = BTreeMap::<_, Vec<_>>::new();
        patches
            .iter()
            .enumerate()
            .for_each(|(it, patch)| members.entry(sets.find(*patch)).or_default().push(it));
        let mut all: Vec<_> =
            members.into_values().map(|it| measure(soup, it)).collect::<Result<_>>()?;
        all.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
        if all.first().is_some_and(|largest| largest.volume < 0.0) {
            all.iter_mut().for_each(|shell| shell.turn(soup));
        }
        Ok(Self { patches, all })
    }

    /// For each triangle, the number of its shell.
    fn owners(&self) -> Vec<usize> {
        let mut owners = vec![0; self.patches.len()];
        for (number, shell) in self.all.iter().enumerate() {
            shell.triangles.iter().for_each(|&index| owners[index] = number);
        }
        owners
    }

    /// A copy of the mesh in which each outermost shell faces outward and has turned those within it
    /// too, and how many voids that has.
    pub(super) fn righted(&self, given: &Soup, had_walls: bool) -> Result<(Soup, usize)> {
        let (mut soup, mut voids) = (given.clone(), 0);
        if self.all.iter().all(|shell| shell.volume > 0.0) {
            return Ok((soup, 0));
        }
        let (mesh, owners, mut turns) = (given.mesh()?, self.owners(), Vec::new());
        for (number, shell) in self.all.iter().enumerate() {
            let mut windings = BTreeMap::new();
            for (triangle, turn) in mesh.around_inside(&shell.triangles, shell.volume > 0.0) {
                *windings.entry(owners[triangle]).or_insert(0) += turn;
            }
            // Only a larger shell can hold it. A smaller one may touch it from within.
            let is_turned = match windings.range(..number).find(|it| *it.1 != 0) {
                Some((&outermost, _)) => turns[outermost],
                // The shell that was around it may have gone with the walls.
                None => shell.volume < 0.0 && !had_walls,
            };
            if is_turned {
                shell.triangles.iter().for_each(|&index| soup.triangles[index].turn());
            }
            voids += usize::from(is_turned != (shell.volume < 0.0));
            turns.push(is_turned);
        }
        Ok((soup, voids))
    }

    /// Refuses a shell that faces outward and adds nothing to the others. Programs write a void like
    /// that, and also an object that stands in another.
    pub(super) fn refuse_buried(&self, soup: &Soup, pieces: &[Piece]) -> Result<()> {
        let (owners, count) = (self.owners(), self.all.len());
        let (mut adds, mut is_within) = (vec![false; count], vec![false; count]);
        for piece in pieces {
            adds[owners[piece.triangle]] |= piece.back < 2;
            is_within[owners[piece.triangle]] |= piece.front > 0;
        }
        let is_buried = |it: &usize| self.all[*it].volume > 0.0 && is_within[*it] && !adds[*it];
        let Some(shell) = (0..count).find(is_buried).map(|it| &self.all[it]) else { return Ok(()) };
        let at = text::coordinates(soup.points(soup.triangles[shell.triangles[0]].corners)[0]);
        let cause = format!(
            "the shell at ({at}) is within the solid but faces outward, so it may be a void or \
             not; turn its faces if it is one, and otherwise delete it"
        );
        Err(soup.refuse(shell.place(soup), cause))
    }
}

/// Turns the fewer triangles of each patch to face as the others do, and gives each one's patch.
fn align(soup: &mut Soup) -> Result<Vec<usize>> {
    let mut neighbours: Vec<Vec<(Side, bool)>> = vec![Vec::new(); soup.triangles.len()];
    for edge in soup.sides().chunk_by(same_edge) {
        if let [one, other] = *edge {
            // Neighbours that face the same way run along their edge in opposite directions.
            neighbours[one.2].push((other, one.1 == other.1));
            neighbours[other.2].push((one, one.1 == other.1));
        }
    }
    let (mut patches, mut differs) = (vec![0; neighbours.len()], vec![None; neighbours.len()]);
    for first in 0..neighbours.len() {
        if differs[first].is_some() {
            continue;
        }
        let (mut patch, mut done) = (vec![(first, false)], 0);
        differs[first] = Some(false);
        while let Some(&(index, own)) = patch.get(done) {
            for &(side, is_opposed) in &neighbours[index] {
                let theirs = own != is_opposed;
                match differs[side.2].replace(theirs) {
                    None => patch.push((side.2, theirs)),
                    Some(known) if known == theirs => {}
                    Some(_) => {
                        return Err(soup.refuse_edge(side, |edge| {
                            format!("the surface at {edge} has only one side, like a Möbius strip")
                        }));
                    }
                }
            }
            done += 1;
        }
        let voters = || patch.iter().filter(|(index, _)| !soup.triangles[*index].fills_hole);
        let most_differ = 2 * voters().filter(|it| it.1).count() > voters().count();
        for (index, own) in patch {
            patches[index] = first;
            if own != most_differ {
                soup.triangles[index].turn();
            }
        }
    }
    Ok(patches)
}

fn measure(soup: &Soup, triangles: Vec<usize>) -> Result<Shell> {
    let points = |index: usize| soup.points(soup.triangles[index].corners);
    let (origin, mut volume, mut area) = (points(triangles[0])[0], 0.0, 0.0);
    for triangle in triangles.iter().map(|&index| points(index)) {
        volume += dot(normal(triangle), minus(&triangle[0], &origin)) / 6.0;
        area += length(normal(triangle)) / 2.0;
    }
    let is_filled = triangles.iter().any(|&index| soup.triangles[index].fills_hole);
    let shell = Shell { triangles, volume };
    if is_filled && volume.abs() <= TOLERANCE * soup.size * area {
        let at = text::coordinates(origin);
        let cause = format!(
            "the mesh is open: this face is in a flat sheet, at ({at}), which encloses nothing"
        );
        return Err(soup.refuse(shell.place(soup), cause));
    }
    Ok(shell)
}
