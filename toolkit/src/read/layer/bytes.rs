//! Numbers from a binary file, in which any count may be a lie.

use crate::base::memory;
use crate::{Error, Point, Result};

/// What is left to read.
pub(super) struct Bytes<'a> {
    pub(super) rest: &'a [u8],
    pub(super) is_big_endian: bool,
}

pub(super) fn cut_short() -> Error {
    Error::new("the geometry is cut short")
}

impl<'a> Bytes<'a> {
    pub(super) fn little_endian(rest: &'a [u8]) -> Self {
        Self { rest, is_big_endian: false }
    }

    pub(super) fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(cut_short)
    }

    /// The bytes of a number, the least first.
    fn number<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (&(mut bytes), rest) = self.rest.split_first_chunk().ok_or_else(cut_short)?;
        self.rest = rest;
        if self.is_big_endian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    pub(super) fn u32(&mut self) -> Result<u32> {
        self.number().map(u32::from_le_bytes)
    }

    /// A count of items, for each of which at least `size` bytes are left.
    pub(super) fn count(&mut self, size: usize) -> Result<usize> {
        let count = self.u32()? as usize;
        if count <= self.rest.len() / size { Ok(count) } else { Err(cut_short()) }
    }

    /// A point that is followed by so many `further` coordinates.
    pub(super) fn point(&mut self, further: usize) -> Result<Point<f64>> {
        let [x, y] = [self.number()?, self.number()?].map(f64::from_le_bytes);
        self.take(8 * further)?;
        Ok(Point::new(x, y))
    }

    /// `count` must come from [`Bytes::count`].
    pub(super) fn points(&mut self, count: usize, further: usize) -> Result<Vec<Point<f64>>> {
        let mut points = memory::with_capacity(count)?;
        for _ in 0..count {
            points.push(self.point(further)?);
        }
        Ok(points)
    }
}
