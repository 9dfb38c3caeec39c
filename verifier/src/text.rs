//! Numbers as a verdict words them.

/// A number to so many digits or to the unit, whichever is finer, with its thousands grouped.
pub fn rounded(value: f64, digits: i32) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if !(1e-6..1e18).contains(&value.abs()) {
        let text = format!("{value:.*e}", digits as usize - 1);
        return text.parse::<f64>().map_or(text, |short| format!("{short:e}"));
    }
    let text = fixed(value, decimals(value, digits));
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
}

/// How many decimals give `value` so many digits.
pub fn decimals(value: f64, digits: i32) -> usize {
    let magnitude = if value == 0.0 { 0.0 } else { value.abs().log10().floor() };
    (f64::from(digits - 1) - magnitude).clamp(0.0, 15.0) as usize
}

/// A number with so many decimals, and its thousands grouped.
pub fn fixed(value: f64, decimals: usize) -> String {
    let mut text = format!("{value:.decimals$}");
    let mut at = text.find('.').unwrap_or(text.len());
    while at > 3 + usize::from(text.starts_with('-')) {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

/// A fraction as a percentage, to three digits.
pub fn percent(fraction: f64) -> String {
    format!("{}%", rounded(100.0 * fraction, 3))
}

/// `1 site` or `1,200 sites`.
pub fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", fixed(count as f64, 0), if count == 1 { "" } else { "s" })
}

/// Rising numbers, with each run as its ends: `1..4, 7, 9..10`.
pub fn sizes(sizes: &[usize]) -> String {
    let runs = sizes.chunk_by(|a, b| a.checked_add(1) == Some(*b)).map(|run| match run {
        [first, .., last] => format!("{first}..{last}"),
        only => only[0].to_string(),
    });
    Vec::from_iter(runs).join(", ")
}
