//! Which of a file's layers is meant.

use crate::instance::Provenance;
use crate::read::Options;
use crate::{Error, Message, Result};

/// How many names an error lists.
const LISTED: usize = 20;

/// The position among `names` of the layer that a path's `part` or the option `layer` names, by its
/// name or its number from 1. Without either, it is `None`.
pub(super) fn named(
    names: &[&str],
    part: Option<&str>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Option<usize>> {
    let Some(wanted) = part.or(options.layer.as_deref()) else { return Ok(None) };
    let matching = |is_match: &dyn Fn(&str) -> bool| {
        Some(Vec::from_iter((0..names.len()).filter(|&at| is_match(names[at]))))
            .filter(|found| !found.is_empty())
    };
    let number = wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    let found = matching(&|name| name == wanted)
        .or_else(|| matching(&|name| name.to_lowercase() == wanted.to_lowercase()))
        .or(number.filter(|_| names.len() > 1).map(|number| vec![number - 1]));
    match found.as_deref() {
        Some(&[at]) => {
            if options.layer.as_deref() == Some(wanted) {
                origin.obeyed.insert("layer");
            }
            Ok(Some(at))
        }
        Some(several) => {
            let numbers =
                Vec::from_iter(several.iter().take(LISTED).map(|at| (at + 1).to_string()));
            Err(Error::new(format!(
                "the layers {} are all called {wanted:?}; choose one by its number",
                numbers.join(", ")
            )))
        }
        // The option may be meant for another file.
        None if part.is_none() && names.len() <= 1 => Ok(None),
        None if names.is_empty() => Err(no_layers(wanted)),
        None => Err(Error::new(format!("there is no layer {wanted:?}, only {}", list(names)))),
    }
}

/// As [`named`], or else the only one of the `usual` layers.
#[cfg(feature = "gis")]
pub(super) fn one(
    names: &[&str],
    usual: &[usize],
    part: Option<&str>,
    options: &Options,
    origin: &mut Provenance,
) -> Result<usize> {
    let chosen = match (named(names, part, options, origin)?, usual) {
        (Some(at), _) | (None, &[at]) => at,
        (None, []) => return Err(Error::new("the file has no features")),
        (None, _) => {
            let names = Vec::from_iter(usual.iter().map(|&at| names[at]));
            let cause = Message::plain(format!("there are several layers: {}; ", list(&names)));
            return Err(cause.advise("choose one with `layer`, or as FILE:NAME").into());
        }
    };
    if !names[chosen].is_empty() {
        origin.notes.push(format!("layer {:?}", names[chosen]));
    }
    Ok(chosen)
}

pub(in crate::read) fn no_layers(wanted: &str) -> Error {
    Message::plain(format!("there is no layer {wanted:?}: this file has no layers or sheets"))
        .into()
}

fn list(names: &[&str]) -> String {
    let listed = Vec::from_iter(names.iter().take(LISTED).map(|name| format!("\"{name:.60}\"")));
    listed.join(", ") + if names.len() > LISTED { ", …" } else { "" }
}
