//! Customers sized by weight and coloured by their site.

use std::collections::HashSet;
use std::f64::consts::PI;

use super::{INK, Key, Map, PALETTE, Reach, Roads, Style, round_number, streets};
use crate::Point;
use crate::base::span;
use crate::show::text;

/// With more customers than this, lines to their sites would hide them.
const SPOKES: usize = 2000;
const LISTED_SITES: usize = 20;
const GREY: &str = "#888888";

/// Who goes where.
pub(crate) struct Territories<'a> {
    pub(crate) customers: &'a [Point<f64>],
    /// One for each customer, or none to draw all alike.
    pub(crate) weights: &'a [f64],
    /// For each customer, a position in `sites`, unless it is unserved.
    pub(crate) assigned: &'a [Option<usize>],
    pub(crate) sites: &'a [Point<f64>],
    /// One for each site, or none.
    pub(crate) labels: &'a [String],
    /// The positions in `sites` of those that were already open.
    pub(crate) existing: &'a [usize],
    pub(crate) reach: Option<Reach>,
    /// Streets show who goes where and how far a site serves, in place of straight lines.
    pub(crate) roads: Option<Roads<'a>>,
    pub(crate) filling: Option<Filling>,
}

/// What capacities add. A divided customer is `assigned` to the site of its largest part.
pub(crate) struct Filling {
    /// The load and the capacity of each site.
    pub(crate) loads: Vec<(f64, f64)>,
    /// The other parts, each as a customer and a site.
    pub(crate) further: Vec<(usize, usize)>,
    /// The customers that are served only in part, each with the weight that is left.
    pub(crate) rests: Vec<(usize, f64)>,
}

impl Territories<'_> {
    /// All of its points, for [`Map::new`].
    pub(crate) fn extent(&self) -> impl Iterator<Item = Point<f64>> {
        self.customers.iter().chain(self.sites).copied()
    }

    fn weight(&self, customer: usize) -> f64 {
        self.weights.get(customer).copied().unwrap_or(1.0)
    }

    /// Whether the colours of streets say who goes where.
    fn has_coloured_streets(&self) -> bool {
        self.roads.as_ref().is_some_and(|roads| !roads.nodes.is_empty())
    }

    fn label(&self, site: usize) -> &str {
        self.labels.get(site).map_or("", String::as_str)
    }
}

impl Map {
    /// Draws customers and sites, and explains them in the legend.
    pub(crate) fn plan(&mut self, plan: &Territories<'_>) {
        let pixels: Vec<_> = plan.sites.iter().map(|at| self.frame.pixel(*at)).collect();
        let count = if plan.roads.is_some() { streets::COLOURS } else { PALETTE.len() };
        let colours = colours(&pixels, count);
        let mut loads = vec![0.0; plan.sites.len()];
        let (mut unserved, mut left_out) = (Vec::new(), 0.0);
        for (customer, &site) in plan.assigned.iter().enumerate() {
            if let Some(site) = site {
                loads[site] += plan.weight(customer);
            } else {
                unserved.push(customer);
                left_out += plan.weight(customer);
            }
        }
        let total = loads.iter().sum::<f64>() + left_out;
        for &(customer, weight) in plan.filling.iter().flat_map(|filling| &filling.rests) {
            unserved.push(customer);
            left_out += weight;
        }
        let mut order: Vec<_> = (0..loads.len()).collect();
        order.sort_by(|&a, &b| loads[b].total_cmp(&loads[a]));
        for &site in &order {
            let existing = plan.existing.binary_search(&site).is_ok();
            self.site(plan.sites[site], plan.label(site), PALETTE[colours[site]], existing);
        }
        self.list_sites(plan, &colours, &loads, total);
        if let Some(roads) = &plan.roads {
            self.streets(roads, &colours, plan.reach.as_ref().map(|reach| &*reach.words));
        }
        if let Some(reach) = plan.reach.as_ref().filter(|_| !plan.has_coloured_streets()) {
            self.reach(
                reach,
                plan.sites.iter().copied().zip(colours.iter().map(|&it| PALETTE[it])),
            );
        }
        if plan.customers.is_empty() {
            return;
        }
        let sizes = Sizes::of(plan, self.frame.height);
        for (colour, name) in PALETTE.into_iter().enumerate() {
            let has_colour = |&i: &usize| plan.assigned[i].is_some_and(|it| colours[it] == colour);
            let served = Vec::from_iter((0..plan.assigned.len()).filter(has_colour));
            self.spokes(plan, &served, name);
            self.dots(plan, &served, &format!(r#"fill="{name}" fill-opacity=".75""#), &sizes);
        }
        self.key(Key::Heading, "Customers, in their site's colour");
        if sizes.varied {
            let top = round_number(sizes.heaviest);
            for weight in [top, top / 10.0] {
                let label = format!("weight {}", text::number(weight));
                self.key(Key::Dot(GREY, sizes.radius(weight)), &label);
            }
        } else {
            self.key(Key::Dot(GREY, sizes.radius(sizes.heaviest)), "one customer");
        }
        if let Some(filling) = plan.filling.as_ref().filter(|it| !it.further.is_empty()) {
            for &(customer, site) in &filling.further {
                let style = Style::line(PALETTE[colours[site]], 1.2).dashed();
                self.lines([[plan.customers[customer], plan.sites[site]]], style);
            }
            self.key(Key::Line(Style::line(GREY, 1.2).dashed()), "a smaller part goes there");
        }
        if !unserved.is_empty() {
            let outline = Style::line(INK, sizes.smallest.clamp(0.7, 1.0)).filled("white");
            self.dots(plan, &unserved, &format!(r#"{outline} fill-opacity=".6""#), &sizes);
            let share = (total > 0.0).then(|| format!("{:.1}%", 100.0 * left_out / total));
            let has_rests = plan.filling.as_ref().is_some_and(|it| !it.rests.is_empty());
            let words = if has_rests { "not fully served" } else { "unserved" };
            let label = format!("{} {words}", text::number(unserved.len() as f64));
            self.legend.add(Key::Ring(4.0), &label, &share.unwrap_or_default());
        }
    }

    fn list_sites(&mut self, plan: &Territories<'_>, colours: &[usize], loads: &[f64], total: f64) {
        if plan.sites.len() <= LISTED_SITES && !plan.labels.is_empty() {
            let figure =
                if plan.filling.is_some() { "how full they are" } else { "their share of demand" };
            self.key(Key::Heading, &format!("Sites, and {figure}"));
            for (site, load) in loads.iter().enumerate() {
                let key = if plan.existing.binary_search(&site).is_ok() {
                    Key::Existing
                } else {
                    Key::Site
                };
                let share = match plan.filling.as_ref().map(|filling| filling.loads[site]) {
                    Some((load, capacity)) => Some(text::used(load, capacity)),
                    None => (total > 0.0).then(|| format!("{:.1}%", 100.0 * load / total)),
                };
                let key = key(PALETTE[colours[site]]);
                self.legend.add(key, plan.label(site), &share.unwrap_or_default());
            }
        } else {
            self.key(Key::Heading, "Sites");
            self.key(Key::Site("white"), &text::count(plan.sites.len(), "site"));
        }
        if !plan.existing.is_empty() {
            self.key(Key::Existing("white"), "already open");
        }
    }

    /// Joins the customers of one colour to their sites.
    fn spokes(&mut self, plan: &Territories<'_>, customers: &[usize], colour: &str) {
        if !customers.is_empty() && plan.customers.len() <= SPOKES && !plan.has_coloured_streets() {
            let spoke = |&i: &usize| Some([plan.customers[i], plan.sites[plan.assigned[i]?]]);
            let width = if plan.customers.len() <= 200 { 0.8 } else { 0.2 };
            self.lines(customers.iter().filter_map(spoke), Style::line(colour, width));
        }
    }

    /// Draws customers that share these attributes.
    fn dots(&mut self, plan: &Territories<'_>, customers: &[usize], look: &str, sizes: &Sizes) {
        if customers.is_empty() {
            return;
        }
        writeln!(self.customers, "<g {look}>");
        // Dots that would look the same are drawn once, which bounds the file's size.
        let mut drawn = HashSet::new();
        for &customer in customers {
            let [x, y] = self.frame.pixel(plan.customers[customer]);
            let r = sizes.radius(plan.weight(customer));
            if drawn.insert([x / 1.5, y / 1.5, 2.0 * r].map(|value| value as i32)) {
                writeln!(self.customers, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{r:.1}"/>"#);
            }
        }
        writeln!(self.customers, "</g>");
    }
}

/// Radii for which area follows weight, and all dots together cover a modest part of the map.
struct Sizes {
    heaviest: f64,
    largest: f64,
    smallest: f64,
    varied: bool,
}

impl Sizes {
    fn of(plan: &Territories<'_>, height: f64) -> Self {
        let weights = || (0..plan.customers.len()).map(|customer| plan.weight(customer));
        let [lightest, heaviest] = span(weights());
        let varied = lightest < heaviest;
        let to_cover = |part: f64, dots: f64| (part * 700.0 * height / (PI * dots)).sqrt();
        let count = plan.customers.len() as f64;
        if !varied {
            // Larger dots would hide the streets.
            let part = if plan.roads.is_some() { 0.02 } else { 0.08 };
            let radius = to_cover(part, count).clamp(0.8, 5.0);
            return Self { heaviest, largest: radius, smallest: radius, varied };
        }
        let largest = to_cover(0.06, weights().sum::<f64>() / heaviest).clamp(1.2, 16.0);
        Self { heaviest, largest, smallest: to_cover(0.015, count).clamp(0.6, 2.0), varied }
    }

    fn radius(&self, weight: f64) -> f64 {
        (self.largest * (weight / self.heaviest).sqrt()).max(self.smallest)
    }
}

/// Gives each site, from left to right, that of the first `count` colours whose nearest use is
/// farthest away.
fn colours(sites: &[[f64; 2]], count: usize) -> Vec<usize> {
    const LOOKED_AT: usize = 500;
    let mut order: Vec<_> = (0..sites.len()).collect();
    order.sort_by(|&a, &b| sites[a][0].total_cmp(&sites[b][0]));
    let mut colours = vec![0; sites.len()];
    for (done, &site) in order.iter().enumerate() {
        let mut nearest = [f64::INFINITY; PALETTE.len()];
        for &other in &order[done.saturating_sub(LOOKED_AT)..done] {
            let [dx, dy] = [0, 1].map(|axis| sites[site][axis] - sites[other][axis]);
            nearest[colours[other]] = nearest[colours[other]].min(dx * dx + dy * dy);
        }
        let best = (0..count).min_by(|&a, &b| nearest[b].total_cmp(&nearest[a]));
        colours[site] = best.unwrap_or(0);
    }
    colours
}
