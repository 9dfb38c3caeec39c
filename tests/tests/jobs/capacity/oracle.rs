//! The cheapest way to serve customers from given sites, with loads as exact integers.

/// Every load and capacity in these tests is a whole multiple of 2⁻⁶⁰.
pub fn exact(amount: f64) -> i128 {
    let scaled = amount * 2f64.powi(60);
    assert_eq!(scaled.fract(), 0.0);
    scaled as i128
}

/// A last site without a limit stands for going unserved.
pub struct Transport {
    pub loads: Vec<i128>,
    pub room: Vec<i128>,
    /// What each whole customer costs at each site, or infinity if it may not go there.
    pub costs: Vec<Vec<f64>>,
}

impl Transport {
    /// Tries every assignment of the customers from this one on.
    pub fn whole(&mut self, customer: usize) -> f64 {
        let Some(&load) = self.loads.get(customer) else { return 0.0 };
        let mut best = f64::INFINITY;
        for site in 0..self.room.len() {
            if load <= self.room[site] && self.costs[customer][site].is_finite() {
                self.room[site] -= load;
                best = best.min(self.costs[customer][site] + self.whole(customer + 1));
                self.room[site] += load;
            }
        }
        best
    }

    /// Successive shortest paths.
    pub fn split(mut self) -> f64 {
        let mut flow = vec![vec![0; self.room.len()]; self.loads.len()];
        let mut cost = 0.0;
        for customer in 0..self.loads.len() {
            let mut left = self.loads[customer];
            if left == 0 {
                cost += self.costs[customer].iter().copied().fold(f64::INFINITY, f64::min);
            }
            while left > 0 {
                let Some((first, moves)) = self.path(customer, &flow) else { return f64::INFINITY };
                let last = moves.last().map_or(first, |step| step[2]);
                let movable = moves.iter().map(|&[who, from, _]| flow[who][from]);
                let amount = movable.fold(left.min(self.room[last]), i128::min);
                for [who, from, to] in moves {
                    flow[who][from] -= amount;
                    flow[who][to] += amount;
                }
                flow[customer][first] += amount;
                self.room[last] -= amount;
                left -= amount;
            }
        }
        for (customer, row) in flow.iter().enumerate() {
            let used = row.iter().enumerate().filter(|part| *part.1 > 0);
            cost += used.map(|(site, &load)| load as f64 * self.rate(customer, site)).sum::<f64>();
        }
        cost
    }

    fn rate(&self, customer: usize, site: usize) -> f64 {
        self.costs[customer][site] / self.loads[customer] as f64
    }

    /// The site that more of a customer should enter, and who then moves from where to where.
    fn path(&self, customer: usize, flow: &[Vec<i128>]) -> Option<(usize, Vec<[usize; 3]>)> {
        let sites = 0..self.room.len();
        let mut best =
            Vec::from_iter(sites.clone().map(|it| (self.rate(customer, it), it, vec![])));
        for _ in sites.clone() {
            for (from, to) in sites.clone().flat_map(|from| sites.clone().map(move |to| (from, to)))
            {
                for who in (0..flow.len()).filter(|&who| flow[who][from] > 0) {
                    let (cost, first, mut moves): (_, _, Vec<[usize; 3]>) = best[from].clone();
                    let cost = cost + (self.rate(who, to) - self.rate(who, from));
                    // Rounding must not make a circle look like a gain.
                    let is_new = from != to && moves.iter().all(|step| step[1] != to);
                    if is_new && cost < best[to].0 {
                        moves.push([who, from, to]);
                        best[to] = (cost, first, moves);
                    }
                }
            }
        }
        let ends =
            best.into_iter().zip(&self.room).filter(|(it, room)| it.0.is_finite() && **room > 0);
        ends.map(|end| end.0)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, first, moves)| (first, moves))
    }
}
