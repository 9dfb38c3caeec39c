//! Who is within the radius of whom, with equal customers taken together.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use crate::space::Space;
use crate::{Error, error};

/// How many candidates' customers are held at a time.
const BATCH: usize = 16;

/// A space with a radius. The pairs are listed when a bound first needs them, and then serve any
/// number of problems.
#[derive(Debug)]
pub struct Coverage<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) radius: f64,
    /// It may be shared with another coverage of the same space and radius.
    pub(crate) groups: Arc<OnceLock<Groups>>,
}

/// Customers that have the same candidates, in the order of each group's first.
#[derive(Debug)]
pub(crate) struct Groups {
    pub(super) members: Vec<Vec<u32>>,
    /// In rising order.
    pub(super) candidates: Vec<Vec<u32>>,
}

impl<'a> Coverage<'a> {
    /// A candidate covers the customers that are at most `radius` away.
    pub fn new(space: &'a Space<'a>, radius: f64) -> Result<Self, Error> {
        // It is only compared with, so it may be as long as any path.
        error::amounts("the radius", [radius.clamp(f64::NEG_INFINITY, error::LARGEST)])?;
        // Candidates and customers are numbered together, as the columns of one program.
        if u32::try_from(space.customer_count() + space.candidate_count()).is_err() {
            return Err(Error::Input("there must be fewer than 2^32 places".into()));
        }
        Ok(Self { space, radius, groups: Arc::default() })
    }

    pub(super) fn groups(&self) -> Result<&Groups, Error> {
        if let Some(groups) = self.groups.get() {
            return Ok(groups);
        }
        // Built outside the lock: a thread that waits for its helpers may come here again.
        let groups = self.find_groups()?;
        Ok(self.groups.get_or_init(|| groups))
    }

    /// Finds the pairs twice, so that only those of each group's first customer are ever held.
    fn find_groups(&self) -> Result<Groups, Error> {
        let mut partition = Partition::new(self.space.customer_count());
        self.for_each_candidate(|_, customers| partition.refine(customers))?;

        let mut members = Vec::<Vec<u32>>::new();
        let mut number = vec![None; partition.classes.len()];
        // For each customer, the group whose first it is.
        let mut leads = vec![None; partition.class_of.len()];
        let mut sizes = Vec::new();
        for (customer, &class) in partition.class_of.iter().enumerate() {
            let group = *number[class as usize].get_or_insert_with(|| {
                leads[customer] = Some(members.len() as u32);
                members.push(Vec::new());
                sizes.push(partition.classes[class as usize].candidates);
                members.len() - 1
            });
            members[group].push(customer as u32);
        }
        // The problem that a certificate works on is a copy.
        error::room(sizes.iter().sum::<usize>().saturating_mul(2 * size_of::<u32>()))?;
        let mut candidates = Vec::from_iter(sizes.into_iter().map(Vec::with_capacity));
        self.for_each_candidate(|candidate, customers| {
            for group in customers.iter().filter_map(|&customer| leads[customer as usize]) {
                candidates[group as usize].push(candidate as u32);
            }
        })?;
        Ok(Groups { members, candidates })
    }

    fn for_each_candidate(&self, mut visit: impl FnMut(usize, &[u32])) -> Result<(), Error> {
        let count = self.space.candidate_count();
        for first in (0..count).step_by(BATCH) {
            let batch = (first..count.min(first + BATCH)).into_par_iter();
            let lists: Vec<_> = batch.map(|it| self.space.within(it, self.radius)).collect();
            self.space.stop.check()?;
            lists.iter().zip(first..).for_each(|(list, candidate)| visit(candidate, list));
        }
        Ok(())
    }
}

/// Customers in classes, which no candidate so far tells apart.
struct Partition {
    class_of: Vec<u32>,
    classes: Vec<Class>,
    /// Classes that have become empty, and can be used again.
    spare: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Class {
    size: usize,
    /// How many candidates cover it.
    candidates: usize,
    /// Where its customers go that the present candidate covers.
    successor: Option<u32>,
}

impl Partition {
    fn new(customers: usize) -> Self {
        let all = Class { size: customers, ..Class::default() };
        Self { class_of: vec![0; customers], classes: vec![all], spare: Vec::new() }
    }

    /// Moves these distinct customers out of their classes, into a new one for each.
    fn refine(&mut self, customers: &[u32]) {
        let mut touched = Vec::new();
        for &customer in customers {
            let old = self.class_of[customer as usize] as usize;
            let new = self.classes[old].successor.unwrap_or_else(|| {
                touched.push(old);
                self.add(Class { candidates: self.classes[old].candidates + 1, ..Class::default() })
            });
            self.classes[old].successor = Some(new);
            self.classes[old].size -= 1;
            self.classes[new as usize].size += 1;
            self.class_of[customer as usize] = new;
        }
        for old in touched {
            self.classes[old].successor = None;
            if self.classes[old].size == 0 {
                self.spare.push(old as u32);
            }
        }
    }

    fn add(&mut self, class: Class) -> u32 {
        if let Some(number) = self.spare.pop() {
            self.classes[number as usize] = class;
            return number;
        }
        self.classes.push(class);
        self.classes.len() as u32 - 1
    }
}
