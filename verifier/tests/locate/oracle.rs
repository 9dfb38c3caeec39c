//! The definitions in `docs/certificates.md`, in plain rationals and by brute force.

use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers};
use minisum_verifier::space::{Edge, Metric, Point, Rounding};
use num_rational::BigRational as Q;
use num_traits::{Signed, Zero};

pub fn exact(value: f64) -> Q {
    Q::from_float(value).unwrap()
}

/// Rounded down by under 2⁻⁸⁰ of itself, in a way that keeps its order with wholes and halves.
fn root(square: Q) -> Q {
    let unit = square.denom() << 80u32;
    Q::new((square * Q::from(&unit * &unit)).to_integer().sqrt(), unit)
}

/// Exact, but for an irrational root and for the sphere, where it is the system's haversine.
pub fn distance(metric: Metric, rounding: Rounding, from: Point, to: Point) -> Q {
    let [dx, dy] = [0, 1].map(|axis| (exact(from[axis]) - exact(to[axis])).abs());
    let square = &dx * &dx + &dy * &dy;
    let (length, square) = match metric {
        Metric::Euclidean => (root(square.clone()), Some(square)),
        Metric::Att => (root(&square / exact(10.0)), Some(square / exact(10.0))),
        Metric::GreatCircle { radius } => {
            let half = |degrees: f64| (degrees / 2.0).to_radians().sin().powi(2);
            let shrink = from[1].to_radians().cos() * to[1].to_radians().cos();
            let haversine = half(from[1] - to[1]) + shrink * half(from[0] - to[0]);
            (exact(2.0 * radius * haversine.sqrt().asin()), None)
        }
        _ => (dx + dy, None),
    };
    match rounding {
        Rounding::Floor => length.floor(),
        Rounding::Nearest => (length + exact(0.5)).floor(),
        Rounding::Up if square.is_some_and(|s| s > length.ceil().pow(2)) => {
            length.ceil() + exact(1.0)
        }
        Rounding::Up => length.ceil(),
        _ => length,
    }
}

/// Floyd and Warshall's method.
pub fn paths(nodes: usize, edges: &[Edge], directed: bool) -> Vec<Vec<Option<Q>>> {
    let mut table = vec![vec![None; nodes]; nodes];
    let offer = |entry: &mut Option<Q>, length: Q| *entry = least([entry.take(), Some(length)]);
    (0..nodes).for_each(|node| table[node][node] = Some(Q::zero()));
    for &(from, to, length) in edges {
        offer(&mut table[from][to], exact(length));
        if !directed {
            offer(&mut table[to][from], exact(length));
        }
    }
    for (via, pair) in (0..nodes).flat_map(|via| (0..nodes * nodes).map(move |pair| (via, pair))) {
        let (from, to) = (pair / nodes, pair % nodes);
        if let Some((a, b)) = table[from][via].clone().zip(table[via][to].clone()) {
            offer(&mut table[from][to], a + b);
        }
    }
    table
}

/// `None` is infinity.
fn least(values: impl IntoIterator<Item = Option<Q>>) -> Option<Q> {
    values.into_iter().flatten().min()
}

#[derive(Clone, Debug)]
pub struct Model {
    /// A row for each customer.
    pub distances: Vec<Vec<Option<Q>>>,
    pub weights: Vec<f64>,
    pub center_weight: f64,
    pub open_costs: Vec<f64>,
    pub p: Option<usize>,
    pub existing: Vec<usize>,
}

/// A candidate, and whether it is open.
type Fixing = (usize, bool);

impl Model {
    /// All allowed sets of sites, and the empty one if nothing rules it out.
    pub fn sets(&self) -> impl Iterator<Item = Vec<usize>> {
        let count = self.open_costs.len();
        let sets =
            (0..1u32 << count).map(move |bits| (0..count).filter(move |j| bits >> j & 1 == 1));
        sets.map(Vec::from_iter).filter(|set| {
            self.p.is_none_or(|p| p == set.len()) && self.existing.iter().all(|j| set.contains(j))
        })
    }

    fn price(&self, j: usize) -> Q {
        if self.existing.contains(&j) { Q::zero() } else { exact(self.open_costs[j]) }
    }

    pub fn cost(&self, sites: &[usize]) -> Option<Q> {
        let nearest = self.distances.iter().map(|row| least(sites.iter().map(|&j| row[j].clone())));
        let nearest: Vec<_> = nearest.collect::<Option<_>>()?;
        let travel: Q = nearest.iter().zip(&self.weights).map(|(d, &w)| d * exact(w)).sum();
        let opening: Q = sites.iter().map(|&j| self.price(j)).sum();
        Some(travel + opening + nearest.iter().max()? * exact(self.center_weight))
    }

    pub fn optimum(&self) -> Option<Q> {
        least(self.sets().map(|set| self.cost(&set)))
    }

    /// What the certificate proves, before any rounding up.
    pub fn bound(&self, certificate: &Certificate) -> Option<Q> {
        let alpha = exact(self.center_weight);
        let (mut bounds, mut from) = (Vec::new(), Some(Q::zero()));
        for band in &certificate.bands {
            let start = from.unwrap();
            let zeros = self.numbers(None);
            let l = self.tree(band, &mut band.nodes.iter(), &zeros, Vec::new());
            let rest = &alpha - self.numbers(band.shares.as_ref()).iter().sum::<Q>();
            let floor = &alpha * &start;
            bounds.push(l.and_then(|l| match band.kind {
                Kind::Cost => Some((l + rest * start).max(floor)),
                _ => (!l.is_positive()).then_some(floor),
            }));
            from = band.below.map(exact);
        }
        least(bounds.into_iter().chain([from.map(|from| alpha * from)]))
    }

    fn numbers(&self, numbers: Option<&Numbers>) -> Vec<Q> {
        let mut all = vec![0.0; self.weights.len()];
        match numbers {
            Some(Numbers::Dense(values)) => all.clone_from(values),
            Some(Numbers::Sparse { at, values }) => {
                at.iter().zip(values).for_each(|(&i, &v)| all[i] = v)
            }
            _ => {}
        }
        all.into_iter().map(exact).collect()
    }

    fn tree<'a>(
        &self,
        band: &Band,
        nodes: &mut impl Iterator<Item = &'a Node>,
        inherited: &[Q],
        fixed: Vec<Fixing>,
    ) -> Option<Q> {
        let node = nodes.next().unwrap();
        let own = node.multipliers.as_ref().map(|own| self.numbers(Some(own)));
        let multipliers = own.as_deref().unwrap_or(inherited);
        let values = self.values(band, multipliers);
        let relax = |fixed: Vec<Fixing>| {
            let is_allowed = |set: &Vec<usize>| {
                let can_open = |j: usize| !fixed.contains(&(j, false));
                (0..values.len()).any(can_open)
                    && fixed.iter().all(|(j, open)| set.contains(j) == *open)
            };
            let sums =
                self.sets().filter(is_allowed).map(|set| set.iter().map(|&j| &values[j]).sum());
            sums.min().map(|sum: Q| sum + multipliers.iter().sum::<Q>())
        };
        let closes = node.close.iter().map(|&j| (j, false));
        let lists: Vec<_> = closes.chain(node.open.iter().map(|&j| (j, true))).collect();
        let flips = lists.iter().map(|&(j, open)| relax([&fixed[..], &[(j, !open)]].concat()));
        let (flips, fixed) = (least(flips), [&fixed[..], &lists].concat());
        let Some(j) = node.branch else { return least([flips, relax(fixed)]) };
        let [first, second] = [true, false]
            .map(|open| self.tree(band, nodes, multipliers, [&fixed[..], &[(j, open)]].concat()));
        least([flips, first, second])
    }

    /// fⱼ + ρⱼ.
    fn values(&self, band: &Band, multipliers: &[Q]) -> Vec<Q> {
        let (shares, counts) = (self.numbers(band.shares.as_ref()), band.kind == Kind::Cost);
        let counted = |value: Q| if counts { value } else { Q::zero() };
        let term = |i: usize, j: usize| {
            let distance = self.distances[i][j].as_ref()?;
            let cost = counted((exact(self.weights[i]) + &shares[i]) * distance);
            let exists = band.below.is_none_or(|below| *distance < exact(below));
            exists.then(|| (cost - &multipliers[i]).min(Q::zero()))
        };
        let rho = |j| (0..self.weights.len()).filter_map(|i| term(i, j)).sum::<Q>();
        (0..self.open_costs.len()).map(|j| counted(self.price(j)) + rho(j)).collect()
    }
}
