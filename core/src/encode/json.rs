//! JSON's values and punctuation. All words are our own, so none needs escaping.

use super::digits::Decimal;
use super::{Encoder, Error};
use crate::{Point, Real};

impl Encoder<'_> {
    /// Starts a value.
    fn separate(&mut self) {
        if core::mem::replace(&mut self.is_after_value, true) {
            self.put_byte(b',');
        }
    }

    /// Starts an object or a list with this bracket.
    #[inline(never)]
    pub(super) fn open(&mut self, bracket: u8) -> &mut Self {
        self.separate();
        self.put_byte(bracket);
        self.is_after_value = false;
        self
    }

    #[inline(never)]
    pub(super) fn close(&mut self, brackets: &str) -> &mut Self {
        self.put(brackets);
        self.is_after_value = true;
        self
    }

    #[inline(never)]
    pub(super) fn key(&mut self, key: &str) -> &mut Self {
        self.word(key).put_byte(b':');
        self.is_after_value = false;
        self
    }

    pub(super) fn word(&mut self, word: &str) -> &mut Self {
        self.open(b'"').close(word).close("\"")
    }

    /// A value that needs no quotes, such as `true`.
    pub(super) fn bare(&mut self, value: &str) -> &mut Self {
        self.separate();
        self.close(value)
    }

    #[inline(never)]
    pub(super) fn whole(&mut self, number: u64) -> &mut Self {
        self.separate();
        Decimal::whole(number).write(&mut |byte| self.put_byte(byte));
        self
    }

    pub(super) fn count(&mut self, count: usize) -> &mut Self {
        self.whole(count as u64)
    }

    #[inline(never)]
    pub(super) fn real<T: Real>(&mut self, number: T) -> &mut Self {
        if !number.is_finite() {
            return self.bare("null");
        }
        self.bare(if number < T::ZERO { "-" } else { "" });
        Decimal::real(number.to_f64()).write(&mut |byte| self.put_byte(byte));
        self
    }

    /// Writes a key with its number, if it has one.
    #[inline(never)]
    pub(super) fn option<T: Real>(&mut self, key: &str, number: Option<T>) -> &mut Self {
        if let Some(number) = number { self.key(key).real(number) } else { self }
    }

    #[inline(never)]
    pub(super) fn counts(&mut self, key: &str, all: &mut dyn Iterator<Item = usize>) -> &mut Self {
        self.key(key).open(b'[');
        all.for_each(|count| _ = self.count(count));
        self.close("]")
    }

    /// Writes the key `multipliers`, unless there are none.
    pub(super) fn multipliers<T: Real, I: Iterator<Item = (usize, T)>>(
        &mut self,
        all: impl Fn() -> I,
    ) {
        if all().next().is_some() {
            self.key("multipliers").open(b'{').counts("at", &mut all().map(|entry| entry.0));
            self.key("values").open(b'[');
            all().for_each(|entry| _ = self.real(entry.1));
            self.close("]}");
        }
    }

    pub(super) fn points<T: Real>(&mut self, sites: &[Point<T>]) {
        self.key("sites").open(b'[');
        sites.iter().for_each(|site| _ = self.open(b'[').real(site.x).real(site.y).close("]"));
        self.close("]");
    }

    /// Starts a result, and its options.
    pub(super) fn start_result(&mut self, format: usize, problem: &str) {
        self.open(b'{').key("format").count(format).key("problem").word(problem);
        self.key("options").open(b'{');
    }

    /// The solver's own figures, which are no claims.
    pub(super) fn figures<T: Real>(&mut self, cost: T, bound: Option<T>) {
        self.key("device").open(b'{').key("cost").real(cost);
        self.option("lower_bound", bound).close("}");
    }

    pub(super) fn end_result(&mut self) -> Result<(), Error> {
        self.text("}\n")
    }
}
