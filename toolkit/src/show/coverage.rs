//! Who is covered and who is left out, in words.

use super::text::{self, Rows};
use super::{Assignment, Portion, Totals};

/// How many of the unserved are named.
const NAMED: usize = 5;

/// What limits the service that sites give. By default nothing does, and nothing is said of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Service {
    /// The longest trip that is allowed, which a map draws around each site.
    pub(crate) within: Option<f64>,
    /// Whether tables and layers say of each customer if it is served.
    pub(crate) is_marked: bool,
}

impl Assignment<'_> {
    /// The number of those that are not served in full, and the weight that is left of them.
    pub(crate) fn left_out(&self) -> Totals {
        self.sum_of(|portion| !portion.trip.is_served())
    }

    /// The share that is covered, in a few words, for the heading of a picture.
    pub(crate) fn coverage_fact(&self) -> String {
        let (served, left_out) = (self.loads().1, self.left_out());
        match served.weight + left_out.weight {
            _ if left_out.customers == 0 => "everyone is covered".into(),
            0.0 => format!("{} covered", text::count(served.customers, "customer")),
            total => format!("{} covered", text::share(served.weight, total)),
        }
    }

    /// Adds the share that is covered and, if there are any, the heaviest of the unserved.
    pub(crate) fn add_coverage(&self, rows: &mut Rows) {
        let (served, left_out) = (self.loads().1, self.left_out());
        let (weights, total) = (self.instance.weights(), served.weight + left_out.weight);
        let in_part = served.customers + left_out.customers - weights.len();
        let is_weighted = in_part > 0 || weights.iter().any(|weight| *weight != 1.0);
        let all = text::count(weights.len(), "customer");
        let customers = format!("{} of {all}", text::number(served.customers as f64));
        let share = text::share(served.weight, total);
        let covered = match (is_weighted, total > 0.0) {
            (false, _) => format!("{share}: {customers}"),
            (true, false) => format!("{customers}, none of which has weight"),
            (true, true) => {
                let [part, total] = [served.weight, total].map(text::number);
                format!("{share} of the weight: {part} of {total}, in {customers}")
            }
        };
        rows.add("Covered", covered);
        if left_out.customers == 0 {
            return;
        }
        let heaviest = self.heaviest_unserved();
        let mut names = Vec::from_iter(heaviest.iter().map(|portion| {
            let label = self.instance.customers().label(portion.customer);
            let [rest, whole] = [portion.weight, weights[portion.customer]].map(text::number);
            match is_weighted {
                true if self.trips[portion.customer].is_served() => {
                    format!("{label} ({rest} of {whole})")
                }
                true => format!("{label} ({whole})"),
                false => label.to_owned(),
            }
        }));
        let more = left_out.customers - heaviest.len();
        names.extend((more > 0).then(|| format!("and {} more", text::number(more as f64))));
        let mut summary = text::count(left_out.customers, "customer");
        if in_part > 0 {
            summary += &format!(" ({} only in part)", text::number(in_part as f64));
        }
        if is_weighted {
            summary += &format!(", of weight {}", text::number(left_out.weight));
        }
        rows.add("Left out", summary);
        rows.add("", names.join("; "));
    }

    /// The first few of the unserved, by falling weight and then in the order of their file.
    fn heaviest_unserved(&self) -> Vec<Portion> {
        let mut heaviest: Vec<Portion> = Vec::new();
        for portion in self.portions().filter(|portion| !portion.trip.is_served()) {
            let place = heaviest.partition_point(|other| other.weight >= portion.weight);
            heaviest.insert(place, portion);
            heaviest.truncate(NAMED);
        }
        heaviest
    }
}
