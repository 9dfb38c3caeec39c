//! The best order of a few candidates.
//!
//! An order is a path through the sets of sites, and its ratio is that of its worst set. So a
//! depth-first search enters only sets that beat the record, and never again one that led nowhere.
//! That takes O(2ᵐ·m) steps in place of m!, and a bit for each set.

use core::ops::ControlFlow;

use super::best::{BestOrder, PROVEN};
use super::prefix;
use crate::Real;
use crate::space::Space;
use crate::space::layout::Size;
use crate::space::service::Service;
use crate::support::memory::{Arena, Array, Bytes};

pub(super) const fn bytes(size: Size) -> Bytes {
    let candidates = size.candidates.places;
    Bytes::NONE.array::<u8>(if candidates <= PROVEN {
        (1_usize << candidates).div_ceil(8)
    } else {
        0
    })
}

pub(super) fn search<T: Real, S: Space<Real = T>>(
    service: &mut Service<S>,
    record: &mut BestOrder<T>,
    fixed: usize,
    path: &mut [usize],
    mut arena: Arena,
    callback: &mut dyn FnMut(T) -> ControlFlow<()>,
) {
    let (candidates, mut path) = (service.candidates(), Array::from(path));
    let mut dead = arena.filled((1_usize << candidates).div_ceil(8), 0_u8);
    let set = |sites: &[usize]| sites.iter().fold(0_usize, |set, site| set | 1 << site);
    let (mut depth, mut next) = (fixed, 0);
    while callback(record.ratio()).is_continue() {
        if depth == path.len() {
            let before = record.ratio();
            if record.offer(service, &path) >= before {
                return;
            }
            (depth, next) = (fixed, 0);
            continue;
        }
        let here = set(prefix(&path, depth));
        let is_promising = |&site: &usize| {
            let there = here | 1 << site;
            if there == here || dead[there / 8] >> (there % 8) & 1 == 1 {
                return false;
            }
            service.reset(prefix(&path, depth));
            service.add(site);
            let beats = record
                .plans
                .get(depth)
                .is_some_and(|plan| plan.ratio(service.cost()) < record.ratio());
            dead[there / 8] |= u8::from(!beats) << (there % 8);
            beats
        };
        if let Some(site) = (next..candidates).find(is_promising) {
            (path[depth], depth, next) = (site, depth + 1, 0);
        } else if depth > fixed {
            dead[here / 8] |= 1 << (here % 8);
            (depth, next) = (depth - 1, path[depth - 1] + 1);
        } else {
            return;
        }
    }
}
