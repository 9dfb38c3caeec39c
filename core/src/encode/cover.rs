//! The result of a cover.

use super::problem::Family;
use super::{Answer, Encoder, Places, Problem, sealed};
use crate::Real;
use crate::cover::{Goal, Options, Plan, Step};
use crate::space::Radius;

impl<'a, T: Real> Problem<'a, T> {
    /// A [cover](crate::cover), whose coverage was listed in this space and with this radius.
    pub fn cover(
        space: impl Into<Places<'a, T>>,
        radius: Radius<T>,
        goal: Goal<'a, T>,
        options: &Options<'a, T>,
    ) -> Self {
        let problem = Self::covering(Family::Cover, space.into(), goal);
        Self { within: Some(radius.length), existing: options.existing, ..problem }
    }

    pub(super) fn covering(family: Family, places: Places<'a, T>, goal: Goal<'a, T>) -> Self {
        let problem = Self::new("cover", family, places);
        match goal {
            Goal::Everyone(cost) => Self { open_cost: Some(cost), ..problem },
            Goal::Share(share, cost) => {
                // The solver lets an `f32` share fall short by this, so that is what it solves.
                let slack = if T::MANTISSA_DIGITS > 24 { T::ZERO } else { T::EPSILON * T::HALF };
                let share = (share - slack).greater(share * T::HALF);
                Self { share: Some(share), open_cost: Some(cost), ..problem }
            }
            Goal::Sites(p) => Self { p: Some(p), ..problem },
        }
    }
}

impl<T: Real> Answer<T> for Plan<'_, T> {}
impl<T: Real> sealed::Answer<T> for Plan<'_, T> {
    fn suits(problem: &Problem<T>) -> bool {
        problem.family == Family::Cover
    }

    fn write(&self, _: &Problem<T>, to: &mut Encoder) {
        to.counts("sites", &mut self.sites()).figures(self.cost(), self.lower_bound());
        let Some(certificate) = self.certificate() else { return };
        to.key("certificate").open(b'{').key("steps").open(b'[');
        let (mut rest, mut last) = (certificate.steps(), None);
        // A step's items come before it, and are read again for each of its lists.
        let mut items = rest.clone();
        while let Some(step) = rest.find(|step| !is_item(step)) {
            let list = list_of(&step);
            if list != last {
                last.into_iter().for_each(|_| _ = to.close("]}"));
                list.into_iter().for_each(|key| _ = to.open(b'{').key(key).open(b'['));
            }
            write_step(step, &items.take_while(is_item), to);
            (items, last) = (rest.clone(), list);
        }
        last.into_iter().for_each(|_| _ = to.close("]}"));
        to.close("]}");
    }
}

fn is_item<T>(step: &Step<T>) -> bool {
    use Step::{AddCustomer, AddCut, Close, CustomerMultiplier, CutMultiplier, Open, Part};
    matches!(step, AddCustomer(_) | AddCut(_) | Close(_) | Open(_) | Part(_))
        || matches!(step, CustomerMultiplier(..) | CutMultiplier(..))
}

/// The list that a step shares with its like. The verifier passes over the whole cover for each.
fn list_of<T>(step: &Step<T>) -> Option<&'static str> {
    match step {
        Step::Needy(_) | Step::Dominated(..) | Step::Implied(..) => Some("reduce"),
        Step::Cut(_) => Some("cuts"),
        Step::Forget(_) => Some("forget"),
        _ => None,
    }
}

fn write_step<T: Real>(
    step: Step<T>,
    items: &(impl Iterator<Item = Step<T>> + Clone),
    to: &mut Encoder,
) {
    let pair = |to: &mut Encoder, key, first, second| {
        to.open(b'{').counts(key, &mut [first, second].into_iter()).close("}");
    };
    let list = |to: &mut Encoder, key, kind: fn(usize) -> Step<T>| {
        let is_kind = |item: &Step<T>| item.parts().0 == kind(0).parts().0;
        to.key(key).open(b'[');
        for (_, index, _, value) in items.clone().filter(is_kind).map(Step::parts) {
            match value {
                Some(value) => to.open(b'[').count(index).real(value).close("]"),
                None => to.count(index),
            };
        }
        to.close("]");
    };
    match step {
        Step::Needy(customer) => _ = to.open(b'{').key("needy").count(customer).close("}"),
        Step::Dominated(worse, better) => pair(to, "dominated", worse, better),
        Step::Implied(easier, harder) => pair(to, "implied", easier, harder),
        Step::Together(first, second) => pair(to, "together", first, second),
        Step::Branch(site) => _ = to.open(b'{').key("branch").count(site).close("}"),
        Step::Forget(cut) => _ = to.count(cut),
        Step::Merge => _ = to.word("merge"),
        Step::Require => _ = to.word("require"),
        Step::Cut(divisor) => {
            list(to.open(b'{'), "customers", Step::AddCustomer);
            list(to, "cuts", Step::AddCut);
            to.key("divisor").count(divisor).close("}");
        }
        Step::Bound(price) => {
            to.open(b'{').key("bound").open(b'{');
            list(to, "customers", |index| Step::CustomerMultiplier(index, T::ZERO));
            list(to, "cuts", |index| Step::CutMultiplier(index, T::ZERO));
            list(to, "close", Step::Close);
            list(to, "open", Step::Open);
            to.key("price").real(price).close("}}");
        }
        Step::Split => {
            list(to.open(b'{'), "parts", Step::Part);
            to.close("}");
        }
        _ => _ = to.word("end"),
    }
}
