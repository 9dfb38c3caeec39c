//! Results as JSON that `minisum verify` accepts, streamed through a buffer of any size.
//!
//! A result states its [`Problem`], its sites and its certificate, from which the verifier finds the
//! exact cost and bound. It claims neither, as a claim must hold within 10⁻⁹; the solver's own figures
//! stand under the key `device`, which is not checked. Each number reads back as exactly itself.
//!
//! ```
//! use core::ops::ControlFlow;
//!
//! use minisum_core::Customer;
//! use minisum_core::encode::{Encoder, Problem};
//! use minisum_core::locate::{Method, Options, median};
//! use minisum_core::space::Plane;
//!
//! let towns = [0.0, 1.0, 2.0].map(|x| Customer::new(x, 0.0, 1.0_f32));
//! let (towns, options) = (Plane::new(&towns)?, Options::new().method(Method::Quick));
//! let mut memory = [0; median::bytes_needed::<Plane<f32>>(3, None)];
//! let plan = median::solve(&towns, 1, &options, &mut memory)?;
//!
//! let (mut sent, mut buffer) = (Vec::new(), [0; 16]);
//! let mut send = |bytes: &[u8]| ControlFlow::Continue(sent.extend_from_slice(bytes));
//! Encoder::new(&mut buffer, &mut send).result(&Problem::median(&towns, 1, &options), &plan)?;
//! let options = r#""options":{"p":1,"metric":"euclidean"}"#;
//! let json = format!(r#"{{"format":1,"problem":"median",{options},"sites":[1],"device":{{"cost":2}}}}"#);
//! assert_eq!(sent, (json + "\n").as_bytes());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Where a problem has more input than one file of customers, the result names it, so that `verify`
//! cannot check another problem for want of it. A flag of `verify` gives the file another name.
//!
//! | Input | Name |
//! |---|---|
//! | candidates that are not the customers, or the values of a matrix's candidates | `candidates.csv` |
//! | a value for each | the columns `open_cost`, `capacity` and `load` |
//! | where a Weber site may stand | `allowed.wkt` |
//! | the demand of each point of a Weber problem, and each polygon's density × area | the property `weight` |

mod capacity;
mod cover;
mod digits;
mod input;
mod json;
mod locate;
mod problem;
mod stream;
mod weber;

use core::fmt;
use core::ops::ControlFlow;

pub use self::problem::Problem;
pub use self::weber::Travel;
use crate::Real;
pub use crate::space::places::Places;
#[doc(hidden)]
pub use crate::space::places::Ruler;

/// Why something was not sent in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The function that sends asked to stop.
    Stopped,
    /// A result cannot state this problem, and nothing was sent: a sphere that is not the Earth in
    /// kilometres, metres or miles, or the goal [`Fit`](crate::capacity::Goal::Fit).
    Unstatable,
    /// The answer or the input is not of this kind of problem, and nothing was sent.
    Mismatch,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stopped => "sending was stopped",
            Self::Unstatable => "a result cannot state this sphere or this goal",
            Self::Mismatch => "the answer or the input is of another kind of problem",
        })
    }
}

impl core::error::Error for Error {}

/// What answers a [`Problem`]: the plan of a site problem, a cover or a problem with capacities, the
/// order of a roll-out, or the points of sites anywhere. The trait is sealed.
pub trait Answer<T>: sealed::Answer<T> {}

mod sealed {
    use super::{Encoder, Problem};

    pub trait Answer<T> {
        fn suits(problem: &Problem<T>) -> bool;
        /// Writes the keys that follow the options.
        fn write(&self, problem: &Problem<T>, to: &mut Encoder);
    }
}

/// Writes results and their input. Each method has sent all of its text when it returns.
pub struct Encoder<'a> {
    buffer: &'a mut [u8],
    len: usize,
    send: &'a mut dyn FnMut(&[u8]) -> ControlFlow<()>,
    is_stopped: bool,
    /// A value has just ended, so a comma comes before the next.
    is_after_value: bool,
}

impl<'a> Encoder<'a> {
    /// `send` is given the buffer whenever that is full, or each byte alone if it is empty.
    pub fn new(buffer: &'a mut [u8], send: &'a mut dyn FnMut(&[u8]) -> ControlFlow<()>) -> Self {
        Self { buffer, len: 0, send, is_stopped: false, is_after_value: false }
    }

    /// Writes a result with its certificate, as one line.
    pub fn result<T: Real, A: Answer<T> + ?Sized>(
        &mut self,
        problem: &Problem<T>,
        answer: &A,
    ) -> Result<(), Error> {
        if !A::suits(problem) {
            return Err(Error::Mismatch);
        }
        problem.write(self)?;
        answer.write(problem, self);
        self.end_result()
    }

    /// Writes text as it is, for an input file that has no method here.
    pub fn text(&mut self, text: &str) -> Result<(), Error> {
        self.put(text);
        self.finish()
    }

    /// Writes a number with the digits that read back, as a double, as just its value.
    pub fn number<T: Real>(&mut self, number: T) -> Result<(), Error> {
        self.real(number);
        self.finish()
    }

    fn put(&mut self, text: &str) {
        text.bytes().for_each(|byte| self.put_byte(byte));
    }

    #[inline(never)]
    fn put_byte(&mut self, byte: u8) {
        if let Some(slot) = self.buffer.get_mut(self.len) {
            (*slot, self.len) = (byte, self.len + 1);
            if self.len == self.buffer.len() {
                self.flush();
            }
        } else {
            self.is_stopped = self.is_stopped || (self.send)(&[byte]).is_break();
        }
    }

    fn flush(&mut self) {
        let bytes = self.buffer.get(..core::mem::take(&mut self.len)).unwrap_or_default();
        self.is_stopped = self.is_stopped || !bytes.is_empty() && (self.send)(bytes).is_break();
    }

    /// Ends a public method, and readies the encoder for the next.
    fn finish(&mut self) -> Result<(), Error> {
        self.flush();
        self.is_after_value = false;
        if core::mem::take(&mut self.is_stopped) { Err(Error::Stopped) } else { Ok(()) }
    }
}

impl fmt::Debug for Encoder<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
