//! Customers that no site can serve, and those that miss one only by rounding.

use minisum_verifier::Stop;
use minisum_verifier::space::Space;

use super::exact;
use crate::show::text;
use crate::{Error, ErrorKind, Instance, Message, Result};

/// A trip that is longer than a radius by less than this share was probably meant to equal it.
const HAIR: f64 = 1e-9;

/// Fails if a customer has no route to any candidate, or none `within` a radius.
///
/// `remedy` names the options that let a customer go unserved, as [`Message::advice`] takes them.
pub(crate) fn refuse(
    instance: &Instance,
    within: Option<f64>,
    remedy: Option<&str>,
    stop: &Stop,
) -> Result<()> {
    let space = &exact::space(instance)?.with_stop(stop.clone());
    let all = &Vec::from_iter(0..instance.candidates().len());
    let stranded = space.unserved(all, within.unwrap_or(f64::INFINITY))?;
    let cut_off = match within {
        Some(_) if !stranded.is_empty() => space.unserved(all, f64::INFINITY)?,
        _ => stranded.clone(),
    };
    // No radius helps those that have no route, so they come first.
    let (customers, lack, cure) = match within.filter(|_| cut_off.is_empty()) {
        Some(radius) => {
            let lack = format!("no candidate within {}", text::length(instance, radius));
            (&stranded, lack, "raise `within`")
        }
        None => (&cut_off, "no route to any candidate".into(), "add routes"),
    };
    let Some(&first) = customers.first() else { return Ok(()) };
    let (count, them) = match customers.len() {
        1 => (String::new(), "it"),
        count => (format!(" ({} have none)", text::count(count, "customer")), "them"),
    };
    let mut cause = Message::plain(format!("{} has {lack}{count}; ", name(instance, first)));
    cause = cause.advise(&match remedy {
        Some(remedy) => format!("{cure}, or let {them} go unserved with {remedy}"),
        None => format!("{cure}, or leave {them} out"),
    });
    if let Some(miss) = within.and_then(|it| near_miss(instance, space, all, customers, it)) {
        cause = cause.and(". Note that ").then(miss).advise(&raise("within"));
    }
    Err(instance.blame(Error::from(cause).with_kind(ErrorKind::Infeasible)))
}

/// A warning if some of the `unserved` would have one of `sites` within a hair more than `radius`,
/// which is the value of `option`.
pub(crate) fn warn(
    instance: &Instance,
    (sites, unserved): (&[usize], &[usize]),
    (option, radius): (&str, f64),
    stop: &Stop,
) -> Option<Message> {
    let space = unserved.first().and_then(|_| exact::space(instance).ok())?;
    let miss = near_miss(instance, &space.with_stop(stop.clone()), sites, unserved, radius)?;
    Some(miss.advise(&raise(option)))
}

/// The same for all customers that have none of `sites` within `radius`, where others may be
/// unserved for want of room.
pub(crate) fn warn_beyond(
    instance: &Instance,
    sites: &[usize],
    radius: f64,
    stop: &Stop,
) -> Option<Message> {
    let beyond =
        exact::space(instance).ok()?.with_stop(stop.clone()).unserved(sites, radius).ok()?;
    warn(instance, (sites, &beyond), ("within", radius), stop)
}

/// Names a pair that the verifier found to be beyond `radius`, if it is only just so.
pub(crate) fn note(
    instance: &Instance,
    (customer, site): (usize, usize),
    radius: f64,
) -> Option<Message> {
    let is_near = exact::space(instance).ok()?.is_within(customer, site, radius * (1.0 + HAIR));
    let (customer, site) = (name(instance, customer), instance.candidates().label(site));
    let note = Message::plain(format!("{customer} is {} from {site}", just_over(radius)));
    is_near.then(|| note.advise(&raise("within")))
}

/// `unserved` must rise.
fn near_miss(
    instance: &Instance,
    space: &Space,
    sites: &[usize],
    unserved: &[usize],
    radius: f64,
) -> Option<Message> {
    let far = space.unserved(sites, radius * (1.0 + HAIR)).ok()?;
    let mut near = unserved.iter().filter(|customer| far.binary_search(customer).is_err());
    let first = name(instance, *near.next()?);
    let who = match near.count() {
        0 => format!("{first} is"),
        more => format!("{first} and {more} more are"),
    };
    Some(Message::plain(format!("{who} left out at {} from a site", just_over(radius))))
}

fn just_over(radius: f64) -> String {
    format!("a hair more than {radius}")
}

fn raise(option: &str) -> String {
    format!(
        ", as decimal fractions are rounded to binary ones; if such trips should count, raise \
         `{option}` a little"
    )
}

pub(super) fn name(instance: &Instance, customer: usize) -> String {
    match (instance.customers().id(customer), instance.customers().label(customer)) {
        (id, label) if id == label => format!("customer {id}"),
        (id, label) => format!("customer {id} ({label})"),
    }
}
