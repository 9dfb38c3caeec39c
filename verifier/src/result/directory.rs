//! Looks up many names and points in one pass over the places.

use std::collections::HashMap;

use super::Names;
use crate::space::{Point, bits};

/// The places that have certain ids, names or coordinates.
pub(super) struct Directory<'k> {
    /// Those with each text as their id, and those with it as their name.
    texts: HashMap<&'k str, [Vec<usize>; 2]>,
    points: HashMap<[u64; 2], Option<usize>>,
}

impl<'k> Directory<'k> {
    pub(super) fn new(
        places: &dyn Names,
        texts: impl Iterator<Item = &'k str>,
        points: impl Iterator<Item = Point>,
    ) -> Self {
        let mut texts: HashMap<_, [Vec<_>; 2]> = texts.map(|it| (it, Default::default())).collect();
        let mut points: HashMap<_, _> = points.map(|point| (bits(point), None)).collect();
        let is_wanted = !(texts.is_empty() && points.is_empty());
        for index in (0..places.count()).take_while(|_| is_wanted) {
            for (kind, text) in [Some(places.id(index)), places.name(index)].iter().enumerate() {
                if let Some(found) = text.and_then(|text| texts.get_mut(text)) {
                    found[kind].push(index);
                }
            }
            if let Some(first) = places.point(index).and_then(|at| points.get_mut(&bits(at))) {
                first.get_or_insert(index);
            }
        }
        Self { texts, points }
    }

    /// The places with this id or, failing that, this name.
    pub(super) fn called(&self, text: &str) -> &[usize] {
        self.texts.get(text).into_iter().flatten().find(|it| !it.is_empty()).map_or(&[], |it| it)
    }

    /// The first place exactly at `point`.
    pub(super) fn position(&self, point: Point) -> Option<usize> {
        *self.points.get(&bits(point))?
    }
}
