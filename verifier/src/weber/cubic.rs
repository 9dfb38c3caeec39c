//! The cost along one axis, exactly. It is convex, and a cubic between the places of vertices.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use malachite::base::num::basic::traits::{One, Zero};
use malachite::{Integer, Rational};
use rayon::prelude::*;

use super::number::{Grid, sum};
use crate::algebraic::{Polynomial, Surd};
use crate::space::{Point, rational};

/// The terms of a cubic's coefficients, constant first.
pub(super) type CubicTerms = [Vec<Rational>; 4];

/// The line y = (α + βx)/δ through an edge, on a grid.
pub(super) struct EdgeLine {
    alpha: Integer,
    beta: Integer,
    pub(super) delta: Integer,
}

impl EdgeLine {
    pub(super) fn through(ends: [Point; 2], grid: Grid) -> Self {
        let [[ax, ay], [bx, by]] = ends.map(|end| end.map(|value| grid.whole(value)));
        Self { alpha: &ay * &bx - &by * &ax, beta: by - ay, delta: bx - ax }
    }

    /// 6δ times the integrals of y and of xy, from p to q.
    pub(super) fn moments(&self, p: &Integer, q: &Integer) -> [Integer; 2] {
        let (pp, qq) = (p * p, q * q);
        let (squares, cubes) = ((&qq - &pp) * Integer::from(3), (qq * q - pp * p) << 1u32);
        let mass = &self.alpha * (q - p) * Integer::from(6) + &self.beta * &squares;
        [mass, &self.alpha * squares + &self.beta * cubes]
    }

    /// 6δ times what |x − t| adds to x − t, integrated with y from p on, as a cubic in t.
    pub(super) fn kink(&self, p: &Integer) -> [Integer; 4] {
        let [mass, moment] = self.moments(&Integer::ZERO, p);
        [moment << 1u32, -mass << 1u32, &self.alpha * Integer::from(6), &self.beta << 1u32]
    }
}

/// The cubic between two neighbouring places.
pub(super) struct Slab {
    /// Without its constant, which can be a very long fraction and is seldom needed.
    shape: Polynomial,
    constant_terms: Vec<Rational>,
    constant: OnceCell<Rational>,
}

impl Slab {
    fn constant(&self) -> &Rational {
        self.constant.get_or_init(|| sum(&self.constant_terms))
    }
}

type Derive<'a> = Box<dyn Fn([f64; 2]) -> CubicTerms + Send + 'a>;

pub(super) struct Cubics<'a> {
    /// Sorted, distinct, and infinite at both ends.
    places: Vec<f64>,
    grid: Grid,
    /// The cubic between two places, with both its variable and its value on the grid.
    derive: Derive<'a>,
    known: RefCell<HashMap<usize, Rc<Slab>>>,
}

/// A coordinate that moves: `start + t·step`.
pub(super) struct Motion<'a> {
    pub(super) cubics: &'a Cubics<'a>,
    pub(super) start: Rational,
    pub(super) step: Rational,
}

impl<'a> Cubics<'a> {
    pub(super) fn new(places: impl Iterator<Item = f64>, grid: Grid, derive: Derive<'a>) -> Self {
        let mut places: Vec<_> = places.chain([f64::NEG_INFINITY, f64::INFINITY]).collect();
        places.par_sort_unstable_by(f64::total_cmp);
        places.dedup();
        Self { places, grid, derive, known: RefCell::default() }
    }

    /// The slab just after a place, or just before.
    fn index(&self, at: &Rational, is_after: bool) -> usize {
        self.places.partition_point(|place| *at > *place || (is_after && *at == *place)) - 1
    }

    fn slab(&self, index: usize) -> Rc<Slab> {
        let derive = || {
            let [constant, rest @ ..] = (self.derive)([self.places[index], self.places[index + 1]]);
            let rest = rest.iter().zip(0..).map(|(terms, k)| sum(terms) << (k * self.grid.shift));
            let shape = Polynomial::new([Rational::ZERO].into_iter().chain(rest));
            let constant_terms = constant.into_iter().map(|term| term >> self.grid.shift).collect();
            Rc::new(Slab { shape, constant_terms, constant: OnceCell::new() })
        };
        self.known.borrow_mut().entry(index).or_insert_with(derive).clone()
    }

    pub(super) fn at(&self, place: f64) -> Rational {
        let place = rational(place);
        let [after, before] = [true, false].map(|is_after| self.index(&place, is_after));
        let is_ready = |slab: &Rc<Slab>| slab.constant.get().is_some();
        let index =
            if self.known.borrow().get(&before).is_some_and(is_ready) { before } else { after };
        let slab = self.slab(index);
        slab.shape.at(&place) + slab.constant()
    }

    /// A place between two others with the least cost, and that cost.
    pub(super) fn lowest(&self, [low, high]: [f64; 2], hint: f64) -> (Surd, Surd) {
        let (start, step) = (rational(low), rational(high) - rational(low));
        let hint = if low < high { (hint - low) / (high - low) } else { 0.0 };
        let ([place], cost) = lowest([Motion { cubics: self, start, step }], hint);
        (place, cost)
    }
}

/// Where the sum of the costs is least for t from 0 to 1, and that sum. It walks down from `hint`.
pub(super) fn lowest<const N: usize>(motions: [Motion; N], hint: f64) -> ([Surd; N], Surd) {
    let mut t = rational(hint.clamp(0.0, 1.0));
    let (mut is_forward, mut has_moved) = (t < 1u32, false);
    loop {
        let (mut from, mut to, mut cost) = (Rational::ZERO, Rational::ONE, Polynomial::default());
        let slabs = motions.each_ref().map(|Motion { cubics, start, step }| {
            let index = cubics.index(&(start + &t * step), is_forward == (*step >= 0u32));
            for (place, is_top) in cubics.places[index..].iter().zip([false, true]) {
                if place.is_finite() && *step != 0u32 {
                    let end = (rational(*place) - start) / step;
                    match is_top == (*step > 0u32) {
                        true => to = end.min(to.clone()),
                        false => from = end.max(from.clone()),
                    }
                }
            }
            let slab = cubics.slab(index);
            cost = &cost + &slab.shape.of(&Polynomial::new([start.clone(), step.clone()]));
            slab
        });
        let slope = cost.derivative();
        if (is_forward || !has_moved) && to < 1u32 && slope.at(&to) < 0u32 {
            (t, is_forward, has_moved) = (to, true, true);
        } else if (!is_forward || !has_moved) && from > 0u32 && slope.at(&from) > 0u32 {
            (t, is_forward, has_moved) = (from, false, true);
        } else {
            let best = cost.minima(&from, &to).into_iter().next().unwrap_or_else(|| t.into());
            let least = slabs.iter().fold(cost.at_surd(&best), |sum, it| sum.plus(it.constant()));
            return (motions.map(|motion| best.scaled(&motion.step).plus(&motion.start)), least);
        }
    }
}
