//! Proving a median or facility location by branching on its sites.

use minisum_core::locate::stepwise::{self, Case};
use minisum_verifier::Stop;
use minisum_verifier::locate::{Band, Certificate, Kind, Node, Numbers};

use super::effects::Effects;
use super::frontier::{Branch, Brancher, Place, Tree, Visited};
use super::sum::Sum;
use super::tuning::ROUNDING_SHARE;
use crate::base::{Watch, memory};
use crate::engine::run::{Run, explain, open_cost, split_node};
use crate::engine::with_space;
use crate::{Progress, Result};

/// Improves the answer, and returns a bound with its proof. The `multipliers` are the root's start.
pub(super) fn prove(
    sum: &mut Sum,
    multipliers: Vec<f64>,
    watch: &mut Watch,
) -> Result<(f64, Certificate)> {
    let candidates = sum.run.instance.candidates().len();
    let mut brancher = Sites { sum, effects: Effects::new(candidates) };
    let all = Fork { open: Vec::new(), free: Vec::from_iter(0..candidates), multipliers, on: None };
    let buffer = &mut memory::lend(brancher.bytes())?;
    let root = brancher.visit((&all, false), buffer, &watch.deadline.search)?;
    let mut tree = Tree::new(brancher.take(root));
    tree.grow(&mut brancher, usize::MAX, watch)?;

    let bound = brancher.sum.round_up(tree.bound());
    let node = |place: Place<Node, Fork>| match place {
        Place::Node(mut node, Some(branch)) => {
            node.multipliers
                .get_or_insert_with(|| Numbers::compact(branch.fork.multipliers.clone()));
            node
        }
        Place::Node(node, None) => node,
        Place::Unvisited => Node::default(),
    };
    let band = Band::new(Kind::Cost, tree.into_preorder().map(node).collect());
    Ok((bound, Certificate::new(vec![band])))
}

struct Sites<'a, 's> {
    sum: &'a mut Sum<'s>,
    effects: Effects,
}

struct Fork {
    open: Vec<usize>,
    /// It lacks the candidate that is branched on.
    free: Vec<usize>,
    multipliers: Vec<f64>,
    /// `None` above the root.
    on: Option<Choice>,
}

#[derive(Clone, Copy)]
struct Choice {
    candidate: usize,
    usage: f64,
    /// The bound before the branch.
    bound: f64,
}

struct Finding {
    /// The branch that led here, and whether it opened its candidate.
    after: Option<(Choice, bool)>,
    answer: Option<(Vec<usize>, f64)>,
    bound: f64,
    settled: f64,
    node: Node,
    fork: Option<Fork>,
}

impl Brancher for Sites<'_, '_> {
    type Fork = Fork;
    type Finding = Finding;
    type Proof = Node;

    fn bytes(&self) -> usize {
        with_space!(self.sum.run.space, |space| stepwise::bytes_needed(space))
    }

    fn visit(
        &self,
        (fork, is_open): (&Fork, bool),
        memory: &mut [u8],
        stop: &Stop,
    ) -> Result<Finding> {
        let Sum { run: &Run { instance, space, task, .. }, options, ref sites, cost, .. } =
            *self.sum;
        let mut open = fork.open.clone();
        open.extend(fork.on.filter(|_| is_open).map(|on| on.candidate));
        let case = Case {
            p: task.p,
            open_cost: open_cost(&task.open_costs),
            open: &open,
            free: &fork.free,
            cost,
            merit: &|candidate, usage| self.effects.merit(candidate, usage),
        };
        let options = options.start(sites).shortlist(&[]).multipliers(&fork.multipliers);
        let proceed = &|| !stop.is_due();
        let visit = with_space!(space, |it| stepwise::visit(it, &case, &options, memory, proceed));
        let stepwise::Visit { plan, bound, mut settled, usage } =
            visit.map_err(|it| explain(instance, it))?;

        let own = plan.certificate().and_then(|it| it.bands().next()?.nodes().next());
        let (mut node, multipliers) = own.map(split_node).unwrap_or_default();
        let next = node.branch.map(|candidate| {
            let mut decided = [&node.close[..], &node.open, &[candidate]].concat();
            decided.sort_unstable();
            let free = fork.free.iter().copied().filter(|it| decided.binary_search(it).is_err());
            let (open, on) = ([&open[..], &node.open].concat(), Choice { candidate, usage, bound });
            Fork { open, free: free.collect(), multipliers: multipliers.clone(), on: Some(on) }
        });
        // A branch that fixes nothing proves nothing with its multipliers, but the root's are a start.
        let (is_root, goal) = (fork.on.is_none(), self.sum.goal_for(plan.cost()));
        if !multipliers.is_empty() && (settled.is_finite() || is_root) {
            // The sides of a branch that are never visited rely on its multipliers as they are.
            let spare = if next.is_none() { (settled - goal) * ROUNDING_SHARE } else { 0.0 };
            let (multipliers, loss) = shortened(multipliers, spare);
            (node.multipliers, settled) = (Some(Numbers::compact(multipliers)), settled - loss);
        }
        let answer = (plan.cost() < cost).then(|| (plan.sites().collect(), plan.cost()));
        Ok(Finding {
            after: fork.on.map(|on| (on, is_open)),
            answer,
            bound,
            settled,
            node,
            fork: next,
        })
    }

    fn take(&mut self, finding: Finding) -> Visited<Self> {
        let Finding { after, answer, bound, settled, node, fork } = finding;
        answer.into_iter().for_each(|(sites, cost)| self.sum.offer(sites, cost));
        if let Some((on, is_open)) = after {
            let rise = bound.min(self.sum.cost) - on.bound;
            self.effects.note((on.candidate, on.usage), is_open, rise);
        }
        let numbers =
            node.multipliers.as_ref().map_or(0, |_| self.sum.run.instance.customers().len());
        let bytes = size_of::<Node>() + 8 * (numbers + node.close.len() + node.open.len());
        let branch = fork.map(|fork| {
            let bytes = 8 * (fork.multipliers.len() + fork.free.len() + fork.open.len());
            Branch { fork, bytes, bound }
        });
        Visited { proof: node, bytes, settled, branch }
    }

    fn goal(&self) -> f64 {
        self.sum.goal()
    }

    fn progress(&self, bound: f64) -> Progress {
        self.sum.progress(bound)
    }
}

/// Rounds multipliers down to as few decimals as lose at most `spare` of their bound, which makes a
/// large tree's text half as long. Returns them with what they may have lost.
fn shortened(mut multipliers: Vec<f64>, spare: f64) -> (Vec<f64>, f64) {
    let (count, mut scale) = (multipliers.len() as f64, 1.0);
    // Powers of ten are exact up to here.
    while scale < 1e22 && count > spare * scale {
        scale *= 10.0;
    }
    let mut loss = 0.0;
    for multiplier in multipliers.iter_mut().filter(|_| count <= spare * scale) {
        // A lower multiplier raises every price, so the bound loses no more than it does.
        let short = ((*multiplier * scale).floor() / scale).min(*multiplier);
        (*multiplier, loss) = (short, loss + (*multiplier - short));
    }
    (multipliers, loss)
}
