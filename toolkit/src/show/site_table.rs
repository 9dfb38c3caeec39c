//! An assignment as a table for people, with a row for each site.

use super::{Assignment, Totals, labels, text};
use crate::Point;

/// More existing sites share one row of the table, so that the new ones can be found.
const LISTED_EXISTING: usize = 30;

struct Line {
    label: String,
    at: Option<Point<f64>>,
    totals: Totals,
    capacity: f64,
}

impl Assignment<'_> {
    pub(crate) fn table(&self) -> String {
        let (loads, total) = self.loads();
        let (lines, left_out) = (self.lines(&loads), self.left_out());
        let placed = self.sites.iter().any(|site| site.index.is_none());
        let has_capacities = self.loading.is_some();
        // With capacities, a weight that is the load is shown as that.
        let has_weight = !has_capacities || self.instance.loads().is_some();
        let unit = text::unit(self.instance).unwrap_or("trip");
        let [mean, longest] = ["Mean", "Longest"].map(|name| format!("{name} {unit}"));
        let mut header = vec!["Site"];
        header.extend(placed.then_some("At"));
        header.push("Customers");
        header.extend(has_weight.then_some("Weight"));
        header.extend(if has_capacities { &["Load", "Capacity", "Used"][..] } else { &["Share"] });
        header.extend([&*mean, &longest]);
        let mut rows = vec![Vec::from_iter(header.into_iter().map(String::from))];

        let all = || loads.iter().chain([&left_out]);
        let all_weight = total.weight + left_out.weight;
        let weight_decimals = decimals(all().map(|it| it.weight), all_weight);
        let amounts = all().map(|it| it.load).chain(lines.iter().map(|line| line.capacity));
        let load_decimals = decimals(amounts, total.load + left_out.load);
        let row = |label, at: Option<Point<f64>>, totals: Totals| {
            let mut row = vec![label];
            row.extend(placed.then(|| at.map(text::point).unwrap_or_default()));
            row.push(text::fixed(totals.customers as f64, 0));
            row.extend(has_weight.then(|| text::aligned(totals.weight, weight_decimals)));
            row.push(match has_capacities {
                true => text::aligned(totals.load, load_decimals),
                false => {
                    format!("{:.1}%", 100.0 * totals.weight / all_weight.max(f64::MIN_POSITIVE))
                }
            });
            row
        };
        let distance = |value| text::aligned(value, text::decimals(total.longest, 4));
        for Line { label, at, totals, capacity } in lines {
            let mut row = row(label, at, totals);
            if has_capacities {
                row.extend([
                    text::aligned(capacity, load_decimals),
                    text::used(totals.load, capacity),
                ]);
            }
            row.extend([totals.mean(), totals.longest].map(distance));
            rows.push(row);
        }
        rows.extend((left_out.customers > 0).then(|| row("(unserved)".into(), None, left_out)));
        text::table(&rows, 1 + usize::from(placed))
    }

    fn lines(&self, loads: &[Totals]) -> Vec<Line> {
        let capacity = |site: usize| self.loading.map_or(0.0, |loading| loading.capacities[site]);
        let is_existing = |site: usize| self.existing.binary_search(&site).is_ok();
        let is_folded = self.existing.len() > LISTED_EXISTING;
        let mut lines = Vec::new();
        for (site, label) in labels(self.instance, self.sites).into_iter().enumerate() {
            let label = match is_existing(site) {
                true if is_folded => continue,
                true => label + " (existing)",
                false => label,
            };
            let at = self.sites[site].point();
            lines.push(Line { label, at, totals: loads[site], capacity: capacity(site) });
        }
        lines.extend(is_folded.then(|| Line {
            label: text::count(self.existing.len(), "existing site"),
            at: None,
            totals: self.sum_of(|portion| is_existing(portion.trip.site)),
            capacity: self.existing.iter().map(|&site| capacity(site)).sum(),
        }));
        lines
    }
}

/// How many decimals a column of these values needs.
fn decimals(mut values: impl Iterator<Item = f64>, total: f64) -> usize {
    if values.all(|value| value.fract() == 0.0) { 0 } else { text::decimals(total, 5) }
}
