//! Sums of doubles with no rounding, as Shewchuk's expansions.

/// Its terms rise in size and do not overlap, so the last has the sign of the whole.
#[derive(Clone, Debug, Default)]
pub(super) struct Sum(Vec<f64>);

impl Sum {
    pub(super) fn add(&mut self, mut value: f64) {
        self.0.retain_mut(|term| {
            let sum = value + *term;
            let taken = sum - value;
            (*term, value) = ((value - (sum - taken)) + (*term - taken), sum);
            *term != 0.0
        });
        self.0.extend((value != 0.0).then_some(value));
    }

    pub(super) fn is_positive(&self) -> bool {
        self.0.last().is_some_and(|&largest| largest > 0.0)
    }

    /// A double near it.
    pub(super) fn value(&self) -> f64 {
        self.0.iter().fold(0.0, |sum, term| sum + term)
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut sum = Self::default();
        values.into_iter().for_each(|value| sum.add(value));
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_rounded_away() {
        assert_eq!(Sum::from_iter([1e100, 1e-100, -1e100]).value(), 1e-100);
        assert_eq!(Sum::from_iter([0.1, 0.2, -0.3]).value(), 0.5f64.powi(55));
        assert!(!Sum::from_iter([0.25, 0.1, -0.25, -0.1]).is_positive());
    }
}
