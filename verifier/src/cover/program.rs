//! What is left of a covering problem, as an integer program.
//!
//! Each *column* is 0 or 1. A candidate's is 1 if it opens. Where customers may be left out, each
//! has a column too, after the candidates', which is 1 just if no site covers it. A customer's *row*
//! says that its columns add up to at least 1. Within a program, all are numbered by position.

use std::collections::HashMap;

use super::{Goal, Problem};
use crate::{Enclosure, Error};

#[derive(Clone, Debug)]
pub(super) struct Program {
    pub(super) goal: Goal,
    /// Those that are not yet decided, in rising order.
    pub(super) candidates: Vec<Candidate>,
    /// Those that are neither covered nor lost, in rising order.
    pub(super) customers: Vec<Customer>,
    /// In rising order. Every answer obeys them.
    pub(super) cuts: Vec<Row>,
    /// The cost of what is decided, or infinity if that allows no answer.
    pub(super) spent: Enclosure,
    /// How many more sites may open, or how much more weight may be left out.
    pub(super) room: Enclosure,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) index: usize,
    pub(super) cost: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Customer {
    pub(super) index: usize,
    pub(super) weight: Enclosure,
    /// In rising order.
    pub(super) candidates: Vec<u32>,
}

/// The sum of each column times its coefficient is at least `need`.
#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) number: usize,
    pub(super) terms: Vec<(u32, u32)>,
    pub(super) need: u32,
}

/// What becomes of a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Free,
    Zero,
    One,
}

impl Program {
    /// The whole problem, with equal customers merged and the existing sites open.
    pub(super) fn new(problem: &Problem) -> Result<Self, Error> {
        let groups = problem.coverage.groups()?;
        let customer = |(members, candidates): (&Vec<u32>, &Vec<u32>)| Customer {
            index: members[0] as usize,
            weight: problem.weight_of(members.iter().map(|&member| member as usize)),
            candidates: candidates.clone(),
        };
        let costs = problem.costs_to_open().into_iter().enumerate();
        let candidates = costs.map(|(index, cost)| Candidate { index, cost }).collect();
        let customers = groups.members.iter().zip(&groups.candidates).map(customer).collect();
        Ok(Self::of((problem.goal, problem.room()), candidates, customers, problem.existing))
    }

    /// The program of all these candidates and customers, with the existing sites open.
    pub(super) fn of(
        (goal, room): (Goal, Enclosure),
        candidates: Vec<Candidate>,
        customers: Vec<Customer>,
        existing: &[usize],
    ) -> Self {
        let (cuts, spent) = (Vec::new(), Enclosure::ZERO);
        let mut program = Self { goal, candidates, customers, cuts, spent, room };
        let mut fates = program.undecided();
        existing.iter().for_each(|&site| fates[site] = Fate::One);
        program.decide(fates);
        program
    }

    /// The programs in which a candidate is open, and closed.
    pub(super) fn branch(self, index: usize) -> Result<[Self; 2], String> {
        let candidate = self.find_candidate(index)?;
        Ok([(self.clone(), Fate::One), (self, Fate::Zero)].map(|(mut child, fate)| {
            let mut fates = child.undecided();
            fates[candidate] = fate;
            child.decide(fates);
            child
        }))
    }

    /// The programs in which some site covers both of two customers, and in which none does.
    pub(super) fn together(mut self, [first, second]: [usize; 2]) -> Result<[Self; 2], String> {
        if self.may_leave_out() {
            return Err(format!("customer {first} may be left out"));
        }
        let (first, second) = (self.find_customer(first)?, self.find_customer(second)?);
        let mut common = self.customers[first].candidates.clone();
        common.retain(|it| self.customers[second].candidates.binary_search(it).is_ok());
        let mut fates = self.undecided();
        common.iter().for_each(|&candidate| fates[candidate as usize] = Fate::Zero);
        let mut joined = self.clone();
        joined.customers[first].candidates = common;
        joined.decide(joined.undecided());
        self.decide(fates);
        Ok([joined, self])
    }

    pub(super) fn find_candidate(&self, index: usize) -> Result<usize, String> {
        let found = self.candidates.binary_search_by_key(&index, |it| it.index);
        found.map_err(|_| format!("candidate {index} is not among those that are left"))
    }

    pub(super) fn find_customer(&self, index: usize) -> Result<usize, String> {
        let found = self.customers.binary_search_by_key(&index, |it| it.index);
        found.map_err(|_| format!("customer {index} is not among those that are left"))
    }

    pub(super) fn find_cut(&self, number: usize) -> Result<usize, String> {
        let found = self.cuts.binary_search_by_key(&number, |it| it.number);
        found.map_err(|_| format!("cut {number} is not among those that are left"))
    }

    pub(super) fn may_leave_out(&self) -> bool {
        self.goal != Goal::Everyone
    }

    /// The columns of a customer's row.
    pub(super) fn columns_of(&self, customer: usize) -> impl Iterator<Item = usize> {
        let own = self.may_leave_out().then_some(self.candidates.len() + customer);
        self.customers[customer].candidates.iter().map(|&it| it as usize).chain(own)
    }

    /// What a column costs if it is 1, and how much room it takes.
    pub(super) fn cost_and_load(&self, column: usize) -> (Enclosure, Enclosure) {
        let Some(customer) = column.checked_sub(self.candidates.len()) else {
            return match self.goal {
                Goal::Sites(_) => (Enclosure::ZERO, 1.0.into()),
                _ => (self.candidates[column].cost.into(), Enclosure::ZERO),
            };
        };
        let weight = self.customers[customer].weight;
        match self.goal {
            Goal::Sites(_) => (weight, Enclosure::ZERO),
            _ => (Enclosure::ZERO, weight),
        }
    }

    /// A fate for each column, and for each customer even if it has no column.
    pub(super) fn undecided(&self) -> Vec<Fate> {
        vec![Fate::Free; self.candidates.len() + self.customers.len()]
    }

    /// Takes out the candidates whose fate is given, the customers that are marked as covered, and
    /// all that follows from it.
    pub(super) fn decide(&mut self, mut fates: Vec<Fate>) {
        let (of_candidates, of_customers) = fates.split_at_mut(self.candidates.len());
        let mut is_useful = vec![false; of_candidates.len()];
        for (customer, fate) in self.customers.iter().zip(of_customers.iter_mut()) {
            let has = |fate| customer.candidates.iter().any(|&j| of_candidates[j as usize] == fate);
            if *fate == Fate::Zero || has(Fate::One) {
                *fate = Fate::Zero;
            } else if !has(Fate::Free) || self.may_leave_out() && customer.weight.high() == 0.0 {
                *fate = Fate::One;
            } else {
                customer.candidates.iter().for_each(|&j| is_useful[j as usize] = true);
            }
        }
        let is_infeasible = !self.may_leave_out() && of_customers.contains(&Fate::One);
        for (fate, is_useful) in of_candidates.iter_mut().zip(is_useful) {
            if *fate == Fate::Free && !is_useful {
                *fate = Fate::Zero;
            }
        }
        let ones = || (0..fates.len()).filter(|&column| fates[column] == Fate::One);
        self.spent = self.spent + ones().map(|column| self.cost_and_load(column).0).sum();
        self.room = self.room - ones().map(|column| self.cost_and_load(column).1).sum();
        if is_infeasible || self.may_leave_out() && self.room.high() < 0.0 {
            self.spent = Enclosure::INFINITY;
        }
        self.keep_free(&fates);
    }

    fn keep_free(&mut self, fates: &[Fate]) {
        let mut next = 0..;
        let renumber = |&fate: &Fate| if fate == Fate::Free { next.next() } else { None };
        let new: Vec<Option<u32>> = fates.iter().map(renumber).collect();
        // The customers' fates follow the candidates'.
        let mut is_kept = new.iter().map(Option::is_some);
        self.candidates.retain(|_| is_kept.next() == Some(true));
        self.customers.retain(|_| is_kept.next() == Some(true));
        let moves = |column: &mut u32| new[*column as usize].map(|to| *column = to).is_some();
        self.customers.iter_mut().for_each(|customer| customer.candidates.retain_mut(moves));
        self.cuts.retain_mut(|cut| {
            let ones = cut.terms.iter().filter(|term| fates[term.0 as usize] == Fate::One);
            cut.need = ones.fold(cut.need, |need, term| need.saturating_sub(term.1));
            cut.terms.retain_mut(|term| moves(&mut term.0));
            // A column that meets the need alone does so with any larger coefficient too.
            cut.terms.iter_mut().for_each(|term| term.1 = term.1.min(cut.need));
            cut.need > 0
        });
    }

    /// Customers with the same candidates are covered together, or left out together.
    pub(super) fn merge(&mut self) {
        self.cuts.clear();
        let mut groups = HashMap::<Vec<u32>, (usize, Vec<Enclosure>)>::new();
        for Customer { index, weight, candidates } in self.customers.drain(..) {
            groups.entry(candidates).or_insert((index, Vec::new())).1.push(weight);
        }
        for (candidates, (index, weights)) in groups {
            self.customers.push(Customer { index, weight: weights.into_iter().sum(), candidates });
        }
        self.customers.sort_unstable_by_key(|customer| customer.index);
    }

    /// About how many bytes it holds.
    pub(super) fn bytes(&self) -> usize {
        let customers = self.customers.iter().map(|it| 64 + 4 * it.candidates.capacity());
        let cuts = self.cuts.iter().map(Row::bytes);
        size_of::<Self>() + 16 * self.candidates.len() + customers.chain(cuts).sum::<usize>()
    }
}

impl Row {
    pub(super) fn bytes(&self) -> usize {
        64 + 8 * self.terms.capacity()
    }
}
