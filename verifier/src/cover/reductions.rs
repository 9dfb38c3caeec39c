//! The steps that make a program smaller and keep its optimum.

use super::program::{Customer, Fate, Program};
use super::{Goal, Reduction};

impl Program {
    pub(super) fn reduce(&mut self, reductions: &[Reduction]) -> Result<(), String> {
        let mut customers_of = vec![Vec::new(); self.candidates.len()];
        for (customer, position) in self.customers.iter().zip(0..) {
            customer.candidates.iter().for_each(|&j| customers_of[j as usize].push(position));
        }
        let mut state = Reducing { program: self, customers_of, fates: self.undecided() };
        for &reduction in reductions {
            match reduction {
                Reduction::Needy(customer) => state.open_for(customer),
                Reduction::Dominated(worse, better) => state.close(worse, better),
                Reduction::Implied(easier, harder) => state.drop(easier, harder),
            }?;
        }
        self.decide(state.fates);
        Ok(())
    }

    pub(super) fn require(&mut self) -> Result<(), String> {
        let is_heavy = |customer: &Customer| customer.weight.low() > self.room.high();
        if !matches!(self.goal, Goal::Share(_)) || !self.customers.iter().all(is_heavy) {
            return Err("it is not shown that no customer can be left out".into());
        }
        self.goal = Goal::Everyone;
        self.cuts.clear();
        Ok(())
    }

    /// The parts that hold these customers. No candidate covers customers of two parts, so their
    /// optima add up.
    pub(super) fn into_parts(self, customers: &[usize]) -> Result<Vec<Self>, String> {
        if self.may_leave_out() {
            return Err("a limit on sites or on weight ties all parts together".into());
        }
        let roots = self.components();
        let (mut part_of_root, mut parts) = (vec![None; roots.len()], Vec::new());
        for &index in customers {
            let root = roots[self.customers[self.find_customer(index)?].candidates[0] as usize];
            if part_of_root[root].replace(parts.len()).is_some() {
                return Err(format!("customer {index} is in the part of an earlier one"));
            }
            let (candidates, customers, cuts) = Default::default();
            parts.push(Self { candidates, customers, cuts, spent: 0.0.into(), ..self });
        }
        let part_of = |candidate: u32| part_of_root[roots[candidate as usize]];
        let mut new = vec![0; roots.len()];
        for (&candidate, old) in self.candidates.iter().zip(0..) {
            if let Some(part) = part_of(old) {
                new[old as usize] = parts[part].candidates.len() as u32;
                parts[part].candidates.push(candidate);
            }
        }
        for mut customer in self.customers {
            if let Some(part) = part_of(customer.candidates[0]) {
                customer.candidates.iter_mut().for_each(|it| *it = new[*it as usize]);
                parts[part].customers.push(customer);
            }
        }
        // A part's answer, with every other candidate open, is an answer to the whole. So it obeys
        // the cuts that lie within the part.
        for mut cut in self.cuts {
            let part = cut.terms.first().and_then(|term| part_of(term.0));
            if let Some(part) = part.filter(|_| cut.terms.iter().all(|it| part_of(it.0) == part)) {
                cut.terms.iter_mut().for_each(|term| term.0 = new[term.0 as usize]);
                parts[part].cuts.push(cut);
            }
        }
        Ok(parts)
    }

    /// For each candidate, one that stands for all that customers link it to.
    fn components(&self) -> Vec<usize> {
        fn root(parents: &mut [usize], mut at: usize) -> usize {
            while parents[at] != at {
                parents[at] = parents[parents[at]];
                at = parents[at];
            }
            at
        }
        let mut parents = Vec::from_iter(0..self.candidates.len());
        for customer in &self.customers {
            let first = root(&mut parents, customer.candidates[0] as usize);
            for &candidate in &customer.candidates {
                let other = root(&mut parents, candidate as usize);
                parents[other] = first;
            }
        }
        (0..parents.len()).map(|candidate| root(&mut parents, candidate)).collect()
    }
}

/// A program between two reductions of one list.
struct Reducing<'a> {
    program: &'a Program,
    /// In rising order.
    customers_of: Vec<Vec<u32>>,
    fates: Vec<Fate>,
}

impl Reducing<'_> {
    fn open_for(&mut self, index: usize) -> Result<(), String> {
        let candidates = Vec::from_iter(self.free_candidates(self.customer(index)?));
        let [only] = candidates[..] else {
            return Err(format!("customer {index} has {} candidates", candidates.len()));
        };
        self.fates[only as usize] = Fate::One;
        for &customer in &self.customers_of[only as usize] {
            self.fates[self.program.candidates.len() + customer as usize] = Fate::Zero;
        }
        Ok(())
    }

    /// An answer that has the worse candidate can have the better one instead.
    fn close(&mut self, worse: usize, better: usize) -> Result<(), String> {
        let (from, to) = (self.candidate(worse)?, self.candidate(better)?);
        let Program { candidates, .. } = self.program;
        let is_left = |it: &u32| self.fates[candidates.len() + *it as usize] == Fate::Free;
        let customers = self.customers_of[from].iter().copied().filter(is_left);
        if from == to
            || candidates[to].cost > candidates[from].cost
            || !is_subset(customers, &self.customers_of[to])
        {
            return Err(format!("candidate {worse} is not dominated by {better}"));
        }
        self.fates[from] = Fate::Zero;
        Ok(())
    }

    fn drop(&mut self, easier: usize, harder: usize) -> Result<(), String> {
        let (dropped, kept) = (self.customer(easier)?, self.customer(harder)?);
        let candidates = &self.program.customers[dropped].candidates;
        if dropped == kept || !is_subset(self.free_candidates(kept), candidates) {
            return Err(format!("customer {easier} is not implied by {harder}"));
        }
        self.fates[self.program.candidates.len() + dropped] = Fate::Zero;
        Ok(())
    }

    fn free_candidates(&self, customer: usize) -> impl Iterator<Item = u32> {
        let all = self.program.customers[customer].candidates.iter().copied();
        all.filter(|&candidate| self.fates[candidate as usize] == Fate::Free)
    }

    fn candidate(&self, index: usize) -> Result<usize, String> {
        let position = self.program.find_candidate(index)?;
        match self.fates[position] {
            Fate::Free => Ok(position),
            _ => Err(format!("candidate {index} is decided already")),
        }
    }

    /// A customer that must be covered, and is not yet.
    fn customer(&self, index: usize) -> Result<usize, String> {
        let position = self.program.find_customer(index)?;
        match self.fates[self.program.candidates.len() + position] {
            _ if self.program.may_leave_out() => Err(format!("customer {index} may be left out")),
            Fate::Free => Ok(position),
            _ => Err(format!("customer {index} is covered already")),
        }
    }
}

/// Both rise.
fn is_subset(mut some: impl Iterator<Item = u32>, all: &[u32]) -> bool {
    let mut rest = all.iter();
    some.all(|item| rest.find(|&&other| other >= item) == Some(&item))
}
