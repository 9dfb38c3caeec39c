//! What the fuzz targets share: choices made from bytes, and files.

use std::io::Write;

use minisum_core::space::Space;
use minisum_core::{Customer, Point};
use minisum_verifier::result::Names;
use tempfile::NamedTempFile;

/// Choices, each from the next byte. Once the bytes run out, each is the first.
pub struct Choices<'a>(pub &'a [u8]);

/// Trips by candidate, as the core and the verifier take them.
pub struct Listed {
    pub starts: Vec<u32>,
    pub customers: Vec<u32>,
    pub lengths: Vec<f64>,
}

impl Choices<'_> {
    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.split_off_first().copied().unwrap_or(0)) % count
    }

    pub fn one_of<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    pub fn weight(&mut self) -> f64 {
        self.one_of(&[1.0, 1.0, 0.0, 2.0, 7.0, 0.1, 1e-6, 1e6])
    }

    /// From 1 to `most` customers, with many ties, at one of several scales and offsets.
    pub fn customers(&mut self, most: usize) -> Vec<Customer<f64>> {
        let (side, scale) = (self.one_of(&[4, 1, 2, 16, 256]), self.one_of(&[1.0, 0.1, 1e-9, 1e9]));
        let offset = self.one_of(&[0.0, -3.0, 1e6]) * scale;
        let customer = |choices: &mut Self| {
            let [x, y] = [(); 2].map(|()| choices.below(side) as f64 * scale + offset);
            Customer { at: Point::new(x, y), weight: choices.weight() }
        };
        (0..=self.below(most)).map(|_| customer(self)).collect()
    }

    /// Some of a space's trips to its first few candidates.
    pub fn trips(&mut self, space: &impl Space<Real = f64>, candidates: usize) -> Listed {
        let (mut starts, mut customers, mut lengths) = (vec![0], Vec::new(), Vec::new());
        for candidate in 0..candidates {
            for customer in (0..space.customer_count()).filter(|_| self.below(3) < 2) {
                customers.push(customer as u32);
                lengths.push(space.distance(customer, candidate));
            }
            starts.push(lengths.len() as u32);
        }
        Listed { starts, customers, lengths }
    }

    /// Dirty memory: a little too short, just enough, or more.
    pub fn memory(&mut self, needed: usize) -> Vec<u8> {
        let len = self.one_of(&[needed, needed - 1, needed + 77, 2 * needed, 300 * needed, 0]);
        vec![self.below(256) as u8; len]
    }
}

/// So many places, which stand at these points if there are any.
pub struct Nameless<'a>(pub usize, pub &'a [[f64; 2]]);

impl Names for Nameless<'_> {
    fn count(&self) -> usize {
        self.0
    }

    fn id(&self, _: usize) -> &str {
        ""
    }

    fn point(&self, index: usize) -> Option<[f64; 2]> {
        self.1.get(index).copied()
    }
}

pub fn file(content: &[u8]) -> NamedTempFile {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(content).unwrap();
    file
}

pub fn pairs(customers: &[Customer<f64>]) -> Vec<[f64; 2]> {
    customers.iter().map(|customer| [customer.at.x, customer.at.y]).collect()
}

/// Fails unless a solver's figure is the verifier's, within what results promise.
#[track_caller]
pub fn assert_agrees(truth: minisum_verifier::Enclosure, claim: f64) {
    assert!(truth.agrees_with(claim), "{claim} is not {truth:?}");
}
