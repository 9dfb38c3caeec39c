//! Numbers as the little-endian bytes of a snapshot.

use bytemuck::Pod;

use super::Error;

/// Turns the bytes of numbers of this size from the machine's order to little-endian, or back.
fn position(index: usize, size: usize) -> usize {
    // The size is a power of two, so this reverses the bytes within each number.
    if cfg!(target_endian = "big") { index ^ (size - 1) } else { index }
}

pub(super) struct Encoder<'b>(pub(super) core::slice::IterMut<'b, u8>);

impl Encoder<'_> {
    pub(super) fn all<V: Pod, const N: usize>(&mut self, values: &[V; N]) {
        self.bytes(bytemuck::bytes_of(values), size_of::<V>());
    }

    fn bytes(&mut self, bytes: &[u8], size: usize) {
        for (index, slot) in (0..bytes.len()).zip(&mut self.0) {
            *slot = bytes.get(position(index, size)).copied().unwrap_or_default();
        }
    }
}

pub(super) struct Decoder<'b>(pub(super) &'b [u8]);

impl Decoder<'_> {
    pub(super) fn require(holds: bool) -> Result<(), Error> {
        if holds { Ok(()) } else { Err(Error::Damaged) }
    }

    pub(super) fn array<V: Pod, const N: usize>(&mut self) -> Result<[V; N], Error> {
        let mut values = [V::zeroed(); N];
        self.fill(bytemuck::bytes_of_mut(&mut values), size_of::<V>())?;
        Ok(values)
    }

    #[inline(never)]
    fn fill(&mut self, out: &mut [u8], size: usize) -> Result<(), Error> {
        let (bytes, rest) = self.0.split_at_checked(out.len()).ok_or(Error::Damaged)?;
        Encoder(out.iter_mut()).bytes(bytes, size);
        self.0 = rest;
        Ok(())
    }
}
