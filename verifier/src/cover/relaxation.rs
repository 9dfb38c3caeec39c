//! The steps that bound a program: rounding cuts, and multipliers.

use super::program::{Fate, Program, Row};
use super::{Bound, Cut};
use crate::{Enclosure, error};

/// What a [`Bound`] proves.
pub(super) struct Proven {
    /// Of all answers.
    pub(super) all: f64,
    /// Of those that go against one of its decisions.
    pub(super) cases: f64,
}

impl Program {
    /// Adds cuts, numbered from `first`, as long as they fit in so many `bytes`.
    ///
    /// Columns are never negative, so coefficients may be rounded up. The left side is then a whole
    /// number, so the need may be too.
    pub(super) fn cut(&mut self, cuts: &[Cut], first: usize, bytes: usize) -> Result<(), String> {
        let (mut sums, mut held) = (vec![0_u64; self.undecided().len()], 0);
        for (cut, number) in cuts.iter().zip(first..) {
            let (mut columns, mut need) = (Vec::new(), cut.customers.len() as u64);
            let mut add = |column: usize, times: u32| {
                if sums[column] == 0 {
                    columns.push(column);
                }
                sums[column] = sums[column].saturating_add(times.into());
            };
            for &index in &cut.customers {
                self.columns_of(self.find_customer(index)?).for_each(|column| add(column, 1));
            }
            for &number in &cut.cuts {
                let row = &self.cuts[self.find_cut(number)?];
                row.terms.iter().for_each(|&(column, times)| add(column as usize, times));
                need = need.saturating_add(row.need.into());
            }
            // No coefficient exceeds its row's need, so no sum has saturated if this has not.
            let need = u32::try_from(need).ok().filter(|&need| need > 0 && cut.divisor > 0);
            let need = need.ok_or(format!("cut {number} is empty, too large, or divides by 0"))?;
            let term = |column: usize| {
                let sum = std::mem::take(&mut sums[column]);
                (column as u32, sum.div_ceil(cut.divisor.into()) as u32)
            };
            let terms = columns.into_iter().map(term).collect();
            let row = Row { number, terms, need: need.div_ceil(cut.divisor) };
            held += row.bytes();
            if held > bytes {
                return Err("its cuts take more memory than a check may use".into());
            }
            self.cuts.push(row);
        }
        Ok(())
    }

    pub(super) fn forget(&mut self, numbers: &[usize]) -> Result<(), String> {
        numbers.iter().try_for_each(|&number| self.find_cut(number).map(drop))?;
        let mut numbers = numbers.to_vec();
        numbers.sort_unstable();
        self.cuts.retain(|cut| numbers.binary_search(&cut.number).is_err());
        Ok(())
    }

    /// Works out a bound, and makes its decisions.
    ///
    /// An answer's cost is at least itself, less each multiplier times what its row has to spare,
    /// less the price of the room that is left. That sum is least if just the columns with a
    /// negative reduced cost are 1.
    pub(super) fn bound(&mut self, bound: &Bound) -> Result<Proven, String> {
        let (constant, reduced) = self.reduced_costs(bound)?;
        let gains = reduced.iter().map(|cost| cost.min(Enclosure::ZERO));
        let all = self.spent + constant + gains.sum();

        let (mut fates, mut cases) = (self.undecided(), f64::INFINITY);
        for (list, fate) in [(&bound.close, Fate::Zero), (&bound.open, Fate::One)] {
            for &index in list {
                let candidate = self.find_candidate(index)?;
                if std::mem::replace(&mut fates[candidate], fate) != Fate::Free {
                    return Err(format!("candidate {index} is decided twice"));
                }
                let against =
                    if fate == Fate::Zero { reduced[candidate] } else { -reduced[candidate] };
                cases = cases.min(floor(all + against.max(Enclosure::ZERO)));
            }
        }
        if bound.close.len() + bound.open.len() > 0 {
            self.decide(fates);
        }
        Ok(Proven { all: floor(all), cases })
    }

    /// The part of the bound that no column changes, and what each column adds if it is 1.
    fn reduced_costs(&self, bound: &Bound) -> Result<(Enclosure, Vec<Enclosure>), String> {
        let multipliers = bound.customers.iter().chain(&bound.cuts).map(|entry| entry.1);
        error::amounts("the multiplier", multipliers.chain([bound.price]))
            .map_err(|error| error.to_string())?;
        let price = Enclosure::from(if self.may_leave_out() { bound.price } else { 0.0 });
        let columns = self.candidates.len() + self.customers.len();
        let priced = |(cost, load): (Enclosure, Enclosure)| cost + price * load;
        let mut reduced = Vec::from_iter((0..columns).map(|it| priced(self.cost_and_load(it))));
        let mut constant = vec![-(price * self.room)];
        for &(index, multiplier) in &bound.customers {
            for column in self.columns_of(self.find_customer(index)?) {
                reduced[column] = reduced[column] - multiplier.into();
            }
            constant.push(multiplier.into());
        }
        for &(number, multiplier) in &bound.cuts {
            let row = &self.cuts[self.find_cut(number)?];
            let times = |count: u32| Enclosure::from(multiplier) * f64::from(count).into();
            for &(column, count) in &row.terms {
                reduced[column as usize] = reduced[column as usize] - times(count);
            }
            constant.push(times(row.need));
        }
        Ok((constant.into_iter().sum(), reduced))
    }
}

/// No cost is negative, and a NaN proves no more than that.
pub(super) fn floor(cost: Enclosure) -> f64 {
    if cost.low() > 0.0 { cost.low() } else { 0.0 }
}
