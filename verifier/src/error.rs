//! Why something could not be checked.

/// No input may be larger, so that no square, product or sum of inputs overflows.
pub(crate) const LARGEST: f64 = 1e100;

/// Why a cost or a bound could not be established.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem itself is not well posed.
    #[error("{0}")]
    Input(String),
    /// The sites are not an answer to the problem.
    #[error("{0}")]
    Sites(String),
    /// The customer with this index has no route to any of the sites.
    #[error("customer {0} has no route to any site")]
    Unreached(usize),
    /// The certificate breaks the rules of its format, and proves nothing.
    #[error("{0}")]
    Certificate(String),
    /// A [`Stop`](crate::Stop) came before the work was done.
    #[error("the check was cut short")]
    Stopped,
    /// The work would take this many MiB of memory, which are not to be had.
    #[error("the check needs {0} MiB of memory, which is not to be had")]
    Memory(usize),
    /// A key of a stored result cannot be read.
    #[error("{key}: {cause}")]
    Key {
        /// Its path, such as `options.p`.
        key: String,
        /// What is wrong with its value.
        cause: String,
    },
}

/// Checks weights, lengths or costs.
pub(crate) fn amounts(what: &str, values: impl IntoIterator<Item = f64>) -> Result<(), Error> {
    match values.into_iter().find(|value| !(0.0..=LARGEST).contains(value)) {
        Some(value) => Err(Error::Input(format!("{what} {value} is not from 0 to {LARGEST:e}"))),
        None => Ok(()),
    }
}

/// Checks that a list has one entry for each of `expected` things.
pub(crate) fn count(what: &str, found: usize, expected: usize) -> Result<(), Error> {
    match found == expected {
        true => Ok(()),
        false => Err(Error::Input(format!("expected {expected} {what}, but found {found}"))),
    }
}

/// Checks that so many bytes can be had, since a failure to allocate them would end the process.
pub(crate) fn room(bytes: usize) -> Result<(), Error> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes).map_err(|_| Error::Memory(bytes >> 20))?;
    // Otherwise the compiler may leave out an allocation that is never used.
    std::hint::black_box(&mut probe);
    Ok(())
}
