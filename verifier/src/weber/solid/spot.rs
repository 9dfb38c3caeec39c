//! A point whose coordinates need not be doubles.

use std::cmp::Ordering;
use std::sync::Arc;

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Sign;

use super::boxes::Bounds;
use super::predicate::{self, Plane, Scalar, Vertex, volume};
use crate::Enclosure;
use crate::algebraic::nearest;
use crate::space::rational;
use crate::weber::number::enclose;

#[derive(Clone, Debug)]
pub(super) enum Spot {
    Vertex(Vertex),
    /// With enclosures, which settle most questions.
    Fractions(Arc<([Rational; 3], [Enclosure; 3])>),
}

impl From<[Rational; 3]> for Spot {
    fn from(exact: [Rational; 3]) -> Self {
        let near = exact.each_ref().map(enclose);
        match near.iter().all(|it| it.low() == it.high()) {
            true => Self::Vertex(near.map(Enclosure::low)),
            false => Self::Fractions(Arc::new((exact, near))),
        }
    }
}

impl Spot {
    pub(super) fn exact(&self) -> [Rational; 3] {
        match self {
            Self::Vertex(at) => at.map(rational),
            Self::Fractions(both) => both.0.clone(),
        }
    }

    pub(super) fn bounds(&self) -> Bounds {
        match self {
            Self::Vertex(at) => Bounds::around([*at]),
            Self::Fractions(both) => {
                Bounds::around([both.1.map(Enclosure::low), both.1.map(Enclosure::high)])
            }
        }
    }

    pub(super) fn rounded(&self) -> Vertex {
        match self {
            Self::Vertex(at) => *at,
            Self::Fractions(both) => both.0.each_ref().map(nearest),
        }
    }

    /// As [`Plane::side`].
    pub(super) fn side(&self, plane: &Plane) -> Ordering {
        match self {
            Self::Vertex(at) => plane.side(*at),
            Self::Fractions(both) => {
                let near = volume(&plane.through.map(|at| at.map(Enclosure::from)), &both.1);
                sign(near).unwrap_or_else(|| self.height(plane).sign())
            }
        }
    }

    /// As [`predicate::turn`].
    pub(super) fn turn(&self, edge: [Vertex; 2], axis: usize) -> Ordering {
        fn area<N: Scalar>(edge: [Vertex; 2], point: &[N; 3], axis: usize, of: fn(f64) -> N) -> N {
            let [[ax, ay], [bx, by]] = edge.map(|end| predicate::seen(end, axis).map(of));
            let [x, y] = [1, 2].map(|next| point[(axis + next) % 3].clone());
            (bx - ax.clone()) * (y - ay.clone()) - (by - ay) * (x - ax)
        }
        match self {
            Self::Vertex(at) => predicate::turn(edge, *at, axis),
            Self::Fractions(both) => sign(area(edge, &both.1, axis, Enclosure::from))
                .unwrap_or_else(|| area(edge, &both.0, axis, rational).sign()),
        }
    }

    /// Where a plane cuts the way to a point on its other side.
    pub(super) fn cut(&self, other: &Self, plane: &Plane) -> Self {
        let (from, to, height) = (self.exact(), other.exact(), self.height(plane));
        let share = &height / (&height - other.height(plane));
        [0, 1, 2].map(|k| (&to[k] - &from[k]) * &share + &from[k]).into()
    }

    fn height(&self, plane: &Plane) -> Rational {
        volume(&plane.through.map(|at| at.map(rational)), &self.exact())
    }
}

/// The sign of an enclosed number, if that is known.
pub(super) fn sign(number: Enclosure) -> Option<Ordering> {
    let low = number.low().partial_cmp(&0.0);
    low.filter(|_| low == number.high().partial_cmp(&0.0))
}
