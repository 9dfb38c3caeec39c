//! Small instances and arbitrary certificates, full of ties and zeros.

use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers};
use minisum_verifier::space::{Metric, Point, Rounding, Ruler, Space};

use crate::oracle::{self, Model, exact};

pub const METRICS: [Metric; 4] =
    [Metric::Euclidean, Metric::Manhattan, Metric::Att, Metric::GreatCircle { radius: 61.7 }];
pub const ROUNDINGS: [Rounding; 4] =
    [Rounding::None, Rounding::Floor, Rounding::Nearest, Rounding::Up];

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ z >> 31) as usize % count
    }

    /// From 0 to 6, and mostly whole.
    pub fn amount(&mut self) -> f64 {
        self.below(7) as f64 * [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.7][self.below(8)]
    }

    fn list<T>(&mut self, count: usize, mut one: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..count).map(|_| one(self)).collect()
    }

    pub fn points(&mut self, count: usize, side: usize) -> Vec<Point> {
        let step = [1.0, 0.5, 0.3][self.below(3)];
        self.list(count, |r| [(); 2].map(|()| (r.below(side) as f64 - (side / 2) as f64) * step))
    }

    pub fn instance(&mut self) -> (Space<'static>, Model) {
        let (space, model, _) = self.located_instance();
        (space, model)
    }

    /// The same, with the candidates' points if they have any.
    pub fn located_instance(&mut self) -> (Space<'static>, Model, Vec<Point>) {
        let mut points = Vec::new();
        let (n, m) = (1 + self.below(6), 1 + self.below(5));
        let (space, distances) = match self.below(5) {
            4 => {
                let rows = self.list(n, |r| r.list(m, |r| (r.below(3) > 0).then(|| r.amount())));
                let (mut starts, mut customers, mut lengths) = (vec![0], Vec::new(), Vec::new());
                for j in 0..m {
                    for (i, row) in (0..).zip(&rows) {
                        customers.extend(row[j].map(|_| i));
                        lengths.extend(row[j]);
                    }
                    starts.push(lengths.len() as u32);
                }
                let rows = rows.iter().map(|row| row.iter().map(|d| d.map(exact)).collect());
                (Space::trips(n, starts, customers, lengths), rows.collect())
            }
            0 => {
                let entry = |r: &mut Self| (r.below(8) > 0).then(|| r.amount());
                let entries = self.list(n * m, entry);
                let doubles = Vec::from_iter(entries.iter().map(|d| d.unwrap_or(f64::INFINITY)));
                let rows = entries.chunks(m).map(|row| row.iter().map(|d| d.map(exact)).collect());
                (Space::matrix(doubles, m), rows.collect())
            }
            1 => {
                let edges = self.list(11, |r| (r.below(6), r.below(6), r.amount()));
                let directed = self.below(2) == 0;
                let [from, to] = [n, m].map(|count| self.list(count, |r| r.below(6)));
                let table = oracle::paths(6, &edges, directed);
                let rows = from.iter().map(|&i| to.iter().map(|&j| table[i][j].clone()).collect());
                let rows = rows.collect();
                (Space::network(6, &edges, directed, from, to), rows)
            }
            _ => {
                let (metric, rounding) = (METRICS[self.below(4)], ROUNDINGS[self.below(4)]);
                let [from, to] = [n, m].map(|count| self.points(count, 8));
                let distance = |a, b| Some(oracle::distance(metric, rounding, a, b));
                let rows = from.iter().map(|&a| to.iter().map(|&b| distance(a, b)).collect());
                let rows = rows.collect();
                points.clone_from(&to);
                (Space::points(Ruler::new(metric, rounding).unwrap(), from, to), rows)
            }
        };
        let p = (self.below(4) > 0).then(|| 1 + self.below(m.min(3)));
        let model = Model {
            distances,
            weights: if self.below(5) == 0 { vec![0.0; n] } else { self.list(n, Self::amount) },
            center_weight: [0.0, 1.0, 2.5][self.below(3)],
            open_costs: if p.is_some() { vec![0.0; m] } else { self.list(m, Self::amount) },
            p,
            existing: Vec::from_iter((self.below(3) == 0).then(|| self.below(m))),
        };
        (space.unwrap(), model, points)
    }

    pub fn certificate(&mut self, model: &Model) -> Certificate {
        let count = if model.center_weight == 0.0 { 1 } else { 1 + self.below(3) };
        let (n, mut below) = (model.weights.len(), 0.0);
        let band = |index: usize| {
            let is_last = index + 1 == count && (count == 1 || self.below(2) == 0);
            let kind = if !is_last && self.below(2) == 0 { Kind::Uncovered } else { Kind::Cost };
            let mut band = Band::new(kind, Vec::new());
            self.grow(&mut band.nodes, model, 3);
            below += 1.0 + self.below(2) as f64;
            band.below = (!is_last).then_some(below);
            let shares = self.list(n, |r| r.below(2) as f64 * model.center_weight / 8.0);
            band.shares = (self.below(2) == 0).then(|| Numbers::compact(shares));
            band
        };
        Certificate::new((0..count).map(band).collect())
    }

    fn grow(&mut self, nodes: &mut Vec<Node>, model: &Model, depth: usize) {
        let (n, m) = (model.weights.len(), model.open_costs.len());
        let mut node = Node::default();
        let multiplier = |r: &mut Self| r.below(1 << 20) as f64 / f64::from(1 << 18) - 0.25;
        if nodes.is_empty() || self.below(3) > 0 {
            node.multipliers = Some(Numbers::compact(self.list(n, multiplier)));
        }
        [node.close, node.open] = [(); 2].map(|()| {
            let count = self.below(6).saturating_sub(3);
            self.list(count, |r| r.below(m))
        });
        node.branch = (depth > 0 && self.below(2) == 0).then(|| self.below(m));
        let sides = if node.branch.is_some() { 2 } else { 0 };
        nodes.push(node);
        (0..sides).for_each(|_| self.grow(nodes, model, depth - 1));
    }
}
