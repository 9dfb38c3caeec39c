//! The value of `-p`: a number of sites, or a range of them.

use std::str::FromStr;

use minisum::{Result, Sweep};

use super::{Exit, Output};

#[derive(Clone, Copy, Debug)]
pub enum Sizes {
    One(usize),
    /// Both ends are included.
    Range(usize, usize),
}

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| {
            let expected = "expected a number of sites, or a range with both ends, such as 1..20";
            text.trim().parse::<usize>().map_err(|_| expected.to_owned())
        };
        let Some((first, last)) = text.split_once("..") else { return number(text).map(Self::One) };
        match (number(first)?, number(last.strip_prefix('=').unwrap_or(last))?) {
            (first, last) if first > last => {
                Err(format!("a range must rise, as in {last}..{first}"))
            }
            (0, _) => Err("a range starts from 1 or more".into()),
            (first, last) => Ok(Self::Range(first, last)),
        }
    }
}

/// As a result's option `p`.
impl serde::Serialize for Sizes {
    fn serialize<S: serde::Serializer>(&self, json: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::One(p) => p.serialize(json),
            Self::Range(first, last) => format!("{first}..{last}").serialize(json),
        }
    }
}

/// Prints a sweep, writes its files, and names each rejected claim.
pub fn emit(sweep: &Sweep, output: &Output) -> Result<Exit> {
    output.emit(sweep)?;
    let mut exit = Exit::Done;
    for (result, verdict) in sweep.report().results().iter().zip(sweep.verdicts()) {
        for claim in verdict.rejected() {
            super::message(format_args!("rejected: p = {}: {claim}", result.sites.len()));
            exit = Exit::Refuted;
        }
    }
    if sweep.verdicts().iter().any(|verdict| verdict.is_cut_short()) {
        super::say_cut_short();
    }
    Ok(exit)
}
