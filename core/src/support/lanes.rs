//! Sixteen values side by side, which the compiler turns into vector instructions.
//!
//! The width and the order of operations are the same on every CPU, and so are the results.
//! Kernels must be inlined to get the instructions, but on a device that would only cost flash.

use core::ops::{Index, IndexMut};

use bytemuck::{Pod, Zeroable};

use super::real::Real;

pub(crate) const LANES: usize = 16;

/// Several sums of this width stay in registers.
pub(crate) const HALF: usize = LANES / 2;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(transparent)]
pub struct Lanes<T>(pub(crate) [T; LANES]);

impl<T: Pod> Lanes<T> {
    #[inline(always)]
    pub(crate) fn all(value: T) -> Self {
        Self([value; LANES])
    }

    /// As `all(0)`, for which a device would fill an array and then copy it.
    #[inline(always)]
    pub(crate) fn zeros() -> Self {
        Self::zeroed()
    }

    #[inline(always)]
    pub(crate) fn each(value: impl Fn(usize) -> T) -> Self {
        let mut lanes = Self::zeroed();
        lanes.update(
            #[cfg_attr(feature = "std", inline(always))]
            |lane, _| value(lane),
        );
        lanes
    }

    /// Replaces all lanes. A host makes a new copy, which it then knows to overlap nothing.
    #[inline(always)]
    pub(crate) fn set(&mut self, value: impl Fn(usize, T) -> T) {
        if cfg!(feature = "std") {
            *self = Self::each(
                #[inline(always)]
                |lane| value(lane, self[lane]),
            );
        } else {
            self.update(value);
        }
    }

    /// Works in place, as a device has no stack to spare for copies.
    #[inline(always)]
    pub(crate) fn update(&mut self, value: impl Fn(usize, T) -> T) {
        for lane in 0..LANES {
            self[lane] = value(lane, self[lane]);
        }
    }
}

impl<T: Real> Lanes<T> {
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn sum(&self) -> T {
        reduce(|lane| self[lane], T::add)
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(crate) fn greatest(&self) -> T {
        reduce(|lane| self[lane], T::greater)
    }

    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn least(&self) -> T {
        // A device then needs no third loop.
        if cfg!(feature = "std") {
            reduce(|lane| self[lane], T::lesser)
        } else {
            -Self::each(|lane| -self[lane]).greatest()
        }
    }
}

#[inline(always)]
pub(crate) fn sum<T: Real>(value: impl Fn(usize) -> T) -> T {
    if cfg!(feature = "std") { reduce(value, T::add) } else { Lanes::each(value).sum() }
}

/// Adds in a fixed order. As in [`reduce`], the fence keeps the loop before it vectorised.
#[cfg_attr(feature = "std", inline(always))]
#[cfg_attr(not(feature = "std"), inline(never))]
pub(crate) fn total<T: Real>(part: &[T; HALF]) -> T {
    let [a, b, c, d, e, f, g, h] = fence(*part);
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// Joins the lanes as a fixed tree, which suits any vector width and so rounds alike on all.
#[inline(always)]
fn reduce<T: Real>(value: impl Fn(usize) -> T, join: impl Fn(T, T) -> T) -> T {
    let mut four = [T::ZERO; 4];
    for (lane, part) in four.iter_mut().enumerate() {
        let even = join(value(lane), value(lane + 8));
        *part = join(even, join(value(lane + 4), value(lane + 12)));
    }
    // Left to itself, the compiler groups lanes across vectors, and spoils the code before.
    let [a, b, c, d] = fence(four);
    join(join(a, c), join(b, d))
}

/// Hides values from the optimiser, where that vectorises. On a device it would only cost a copy.
#[inline(always)]
fn fence<V>(values: V) -> V {
    if cfg!(feature = "std") { core::hint::black_box(values) } else { values }
}

/// The index is taken modulo 16. So it needs no bounds check and cannot panic, and a place's
/// position finds its lane as it is: `blocks[position / LANES][position]`.
impl<T> Index<usize> for Lanes<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: usize) -> &T {
        &self.0[lane % LANES]
    }
}

impl<T> IndexMut<usize> for Lanes<T> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut T {
        &mut self.0[lane % LANES]
    }
}

/// One bit for each lane that passes.
#[inline(always)]
pub(crate) fn mask(passes: impl Fn(usize) -> bool) -> u16 {
    // Shifting each bit into place does not vectorise well.
    #[cfg(feature = "std")]
    return wide::i8x16::from(Lanes::each(|lane| -i8::from(passes(lane))).0).to_bitmask() as u16;
    #[cfg(not(feature = "std"))]
    return (0..LANES).rev().fold(0, |mask, lane| mask << 1 | u16::from(passes(lane)));
}

/// The lanes whose bits are set.
#[cfg_attr(feature = "std", inline(always))]
pub(crate) fn lanes_in(mut mask: u16) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lane = (mask != 0).then_some(mask.trailing_zeros() as usize);
        // This clears the lowest bit that is set.
        mask &= mask.wrapping_sub(1);
        lane
    })
}

/// As `lanes_in(mask).nth(rank)`, without a loop whose length a CPU would have to guess.
#[inline]
pub(crate) fn nth_lane(mask: u16, mut rank: usize) -> Option<usize> {
    if !cfg!(feature = "std") {
        return (0..LANES).filter(|lane| mask >> lane & 1 == 1).nth(rank);
    }
    let mut lane = 0;
    for width in [8, 4, 2, 1] {
        let below = (mask >> lane & ((1 << width) - 1)).count_ones() as usize;
        (lane, rank) = core::hint::select_unpredictable(
            rank < below,
            (lane, rank),
            (lane + width, rank.wrapping_sub(below)),
        );
    }
    (rank == 0 && mask >> lane & 1 == 1).then_some(lane)
}

/// The vector instructions to use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Vectors {
    #[cfg(feature = "std")]
    arch: pulp::Arch,
}

impl Vectors {
    /// The widest that this CPU has, or only those that the build's target always has.
    #[cfg_attr(not(feature = "std"), expect(unused_variables))]
    pub(crate) fn new(widest: bool) -> Self {
        Self {
            #[cfg(feature = "std")]
            arch: if widest { pulp::Arch::new() } else { pulp::Arch::Scalar },
        }
    }

    /// Only code that is inlined into `kernel` gets the instructions.
    #[cfg_attr(feature = "std", inline(always))]
    pub(crate) fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[cfg(feature = "std")]
        return self.arch.dispatch(kernel);
        #[cfg(not(feature = "std"))]
        return kernel();
    }
}

/// Evaluates a kernel with the instructions of some [`Vectors`]. A `return` leaves only the kernel.
macro_rules! vectorised {
    ($vectors:expr, $kernel:expr) => {
        $vectors.run(
            #[inline(always)]
            || $kernel,
        )
    };
}
pub(crate) use vectorised;
