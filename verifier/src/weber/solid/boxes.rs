//! A tree of boxes, which finds the few items that are near a point or a ray.

use super::predicate::{Vertex, minus, view};

/// A node with no more items than this is not divided.
const LEAF: usize = 8;

/// A closed box with sides along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    /// Its least coordinates.
    pub low: Vertex,
    /// Its greatest.
    pub high: Vertex,
}

impl Bounds {
    /// The least box that holds some points.
    pub fn around(points: impl IntoIterator<Item = Vertex>) -> Self {
        let mut bounds = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };
        for point in points {
            bounds.low = [0, 1, 2].map(|k| bounds.low[k].min(point[k]));
            bounds.high = [0, 1, 2].map(|k| bounds.high[k].max(point[k]));
        }
        bounds
    }

    /// Whether two boxes have a point in common.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|k| self.low[k] <= other.high[k] && other.low[k] <= self.high[k])
    }

    /// About how long its sides are.
    pub fn size(&self) -> Vertex {
        minus(&self.high, &self.low)
    }
}

/// Items in boxes. Node i has its halves at 2i + 1 and 2i + 2.
#[derive(Clone, Debug)]
pub struct Boxes {
    nodes: Vec<Bounds>,
    items: Vec<(Bounds, usize)>,
}

impl Boxes {
    /// Takes each item's box, and its number.
    pub fn new(items: impl IntoIterator<Item = (Bounds, usize)>) -> Self {
        let mut items = Vec::from_iter(items);
        let mut nodes =
            vec![Bounds::around([]); 2 * items.len().div_ceil(LEAF).next_power_of_two()];
        let mut waiting = vec![(0, &mut items[..])];
        while let Some((node, items)) = waiting.pop() {
            nodes[node] = Bounds::around(items.iter().flat_map(|(it, _)| [it.low, it.high]));
            if items.len() > LEAF {
                let middle = |it: &Bounds| [0, 1, 2].map(|k| it.low[k] + it.high[k]);
                let axis = view(Bounds::around(items.iter().map(|it| middle(&it.0))).size());
                let (half, key) = (items.len() / 2, |it: &Bounds| it.low[axis] + it.high[axis]);
                items.select_nth_unstable_by(half, |a, b| key(&a.0).total_cmp(&key(&b.0)));
                let (first, second) = items.split_at_mut(half);
                waiting.extend([(2 * node + 1, first), (2 * node + 2, second)]);
            }
        }
        Self { nodes, items }
    }

    /// The items whose boxes pass a test, which must also pass any box around one that does.
    pub fn find(&self, passes: impl Fn(&Bounds) -> bool) -> Vec<usize> {
        let (mut found, mut waiting) = (Vec::new(), vec![(0, &self.items[..])]);
        while let Some((node, items)) = waiting.pop() {
            if items.len() <= LEAF {
                found.extend(items.iter().filter(|it| passes(&it.0)).map(|it| it.1));
            } else if passes(&self.nodes[node]) {
                let (first, second) = items.split_at(items.len() / 2);
                waiting.extend([(2 * node + 1, first), (2 * node + 2, second)]);
            }
        }
        found
    }
}
