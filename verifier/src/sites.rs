//! Which sets of sites a problem allows.

use crate::Error;

/// Which of so many candidates are among `sites`, which must be distinct.
pub(crate) fn marks(candidates: usize, sites: &[usize]) -> Result<Vec<bool>, String> {
    let mut marks = vec![false; candidates];
    for &site in sites {
        let mark = marks.get_mut(site).ok_or_else(|| format!("there is no candidate {site}"))?;
        if std::mem::replace(mark, true) {
            return Err(format!("candidate {site} is listed twice"));
        }
    }
    Ok(marks)
}

/// Checks that an answer of `count` sites has `p` of them, if that is given, and the existing ones.
pub(crate) fn admit(
    (count, p): (usize, Option<usize>),
    existing: &[usize],
    mut is_open: impl FnMut(usize) -> bool,
) -> Result<(), Error> {
    if let Some(p) = p.filter(|&p| p != count) {
        return Err(Error::Sites(format!("there are {count} sites, but p is {p}")));
    }
    match existing.iter().find(|&&site| !is_open(site)) {
        Some(site) => Err(Error::Sites(format!("the existing candidate {site} is left out"))),
        None => Ok(()),
    }
}
