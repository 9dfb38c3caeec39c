//! The range that some numbers cover.

/// The least and the greatest of the finite values, or zeros if there are none.
pub(crate) fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let finite = values.into_iter().filter(|value| value.is_finite()).map(|value| [value; 2]);
    finite.reduce(|[low, high], [value, _]| [low.min(value), high.max(value)]).unwrap_or_default()
}
