//! The independent parts of a cover, and of the differences between its answers.

use std::collections::BTreeMap;

use super::sets::Sets;

/// Candidates, by place, that have been linked.
struct Links(Vec<u32>);

impl Links {
    fn new(sets: &Sets) -> Self {
        Self(Vec::from_iter(0..sets.proof.candidates.len() as u32))
    }

    /// The candidate that stands for a part.
    fn part(&mut self, mut place: u32) -> u32 {
        while self.0[place as usize] != place {
            let above = self.0[self.0[place as usize] as usize];
            (self.0[place as usize], place) = (above, above);
        }
        place
    }

    fn link(&mut self, places: &[u32]) {
        for pair in places.windows(2) {
            let (first, second) = (self.part(pair[0]), self.part(pair[1]));
            self.0[second as usize] = first;
        }
    }
}

/// Each set's candidates and weight. Its own candidate, for going without it, is left out.
fn rows(sets: &Sets) -> impl Iterator<Item = (&[u32], f64)> {
    let is_listed = |&place: &u32| (place as usize) < sets.proof.candidates.len();
    let rows = (0..sets.rows.len()).map(|row| sets.rows.get(row));
    let listed = rows.map(move |row| &row[..row.partition_point(is_listed)]);
    listed.zip(sets.proof.weights.iter().copied())
}

/// The greatest share of the terms that shared candidates link.
pub(super) fn largest_share(sets: &Sets) -> f64 {
    let (mut links, mut terms) = (Links::new(sets), vec![0_usize; sets.proof.candidates.len()]);
    rows(sets).for_each(|(row, _)| links.link(row));
    rows(sets).flat_map(|(row, _)| row).for_each(|&place| terms[links.part(place) as usize] += 1);
    terms.iter().max().map_or(1.0, |&most| most as f64 / terms.iter().sum::<usize>().max(1) as f64)
}

/// The cheapest answer of the same size that has, in each part where `answer` and the `others` differ,
/// the sites of one of them.
pub(super) fn cross(sets: &Sets, answer: &[u32], others: &[Vec<u32>]) -> Vec<u32> {
    // For each candidate, a bit for each answer that has it.
    let (count, mut holders) = (others.len() + 1, vec![0_u32; sets.proof.candidates.len()]);
    for (number, sites) in
        std::iter::once(answer).chain(others.iter().map(Vec::as_slice)).enumerate()
    {
        sites.iter().for_each(|&place| holders[place as usize] |= 1 << number);
    }
    let holder = |place: &u32| holders[*place as usize];
    let (all, has) = ((1 << count) - 1, |bits: u32, number: usize| bits >> number & 1 == 1);
    // A set with a site of every answer is covered whatever is chosen, and links nothing.
    let in_doubt = rows(sets).filter(|(row, _)| row.iter().all(|place| holder(place) != all));
    let held = |(row, weight): (&[u32], f64)| {
        (Vec::from_iter(row.iter().copied().filter(|place| holder(place) != 0)), weight)
    };
    let (in_doubt, mut links) = (Vec::from_iter(in_doubt.map(held)), Links::new(sets));
    in_doubt.iter().for_each(|(row, _)| links.link(row));

    // For each part and answer, its number of sites and the weight that it covers.
    let mut parts = BTreeMap::<u32, Vec<(isize, f64)>>::new();
    let places = (0..holders.len() as u32).filter(|place| holder(place) != 0);
    for place in places.clone().filter(|place| holder(place) != all) {
        let part = parts.entry(links.part(place)).or_insert_with(|| vec![(0, 0.0); count]);
        (0..count).filter(|&it| has(holder(&place), it)).for_each(|it| part[it].0 += 1);
    }
    for (row, weight) in &in_doubt {
        let bits = row.iter().fold(0, |bits, place| bits | holder(place));
        if let Some(part) = row.first().and_then(|&place| parts.get_mut(&links.part(place))) {
            (0..count).filter(|&it| has(bits, it)).for_each(|it| part[it].1 += weight);
        }
    }
    let choices = choose(&Vec::from_iter(parts.values().map(Vec::as_slice)));
    let choices = BTreeMap::from_iter(parts.into_keys().zip(choices));
    let is_chosen =
        |place: &u32| has(holder(place), choices.get(&links.part(*place)).copied().unwrap_or(0));
    places.filter(is_chosen).collect()
}

/// One of each part's choices of sites and weight, for the most weight with as many sites in all as the
/// first ones have. It is a knapsack, solved part by part.
fn choose(parts: &[&[(isize, f64)]]) -> Vec<usize> {
    // After each part: for each surplus of sites, the most weight, and the last choice that gives it.
    let mut tables = vec![BTreeMap::from([(0, (0.0, 0))])];
    for (at, part) in parts.iter().enumerate() {
        let mut table = BTreeMap::new();
        for (surplus, (weight, _)) in &tables[at] {
            for (choice, own) in part.iter().enumerate() {
                let entry = table.entry(surplus + own.0 - part[0].0).or_insert((-1.0, 0));
                if weight + own.1 > entry.0 {
                    *entry = (weight + own.1, choice);
                }
            }
        }
        tables.push(table);
    }
    let (mut choices, mut surplus) = (vec![0; parts.len()], 0);
    for (at, part) in parts.iter().enumerate().rev() {
        choices[at] = tables[at + 1][&surplus].1;
        surplus -= part[choices[at]].0 - part[0].0;
    }
    choices
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_gives_up_a_site_only_for_one_that_gains_more_elsewhere() {
        let (spare, dear) = ([(2, 9.0), (1, 8.0)], [(2, 9.0), (1, 4.0)]);
        let (needy, sated) = ([(1, 1.0), (2, 4.0), (1, 2.0)], [(1, 5.0), (3, 6.0)]);
        assert_eq!(choose(&[&dear, &needy, &spare, &sated]), [0, 1, 1, 0]);
        assert_eq!(choose(&[&dear, &needy, &sated]), [0, 2, 0]);
    }
}
