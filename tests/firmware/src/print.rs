//! Inputs and results as text, without `core::fmt`, which is large and can panic.
//!
//! A number is printed as `#` and its bits, which the host turns into decimals.

use minisum_core::locate::{BandKind, Certificate, Node, Plan};
use minisum_core::{Customer, Point};

use crate::Real;
use crate::{machine, watch};

#[inline(never)]
fn put(byte: u8) {
    watch::SILENCE.end();
    watch::PAUSE.end();
    machine::put(byte);
}

#[inline(never)]
pub fn all(texts: &[&str]) {
    texts.iter().flat_map(|text| text.bytes()).for_each(put);
}

fn hex(before: &str, mark: &str, bytes: &[u8]) {
    all(&[before, mark]);
    for digit in bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]) {
        put(digit + if digit < 10 { b'0' } else { b'a' - 10 });
    }
}

#[inline(never)]
pub fn count(before: &str, count: usize) {
    hex(before, "$", &(count as u32).to_be_bytes());
}

#[inline(never)]
pub fn real(before: &str, value: Real) {
    hex(before, "#", &value.to_be_bytes());
}

pub fn point(before: &str, at: Point<Real>) {
    real(before, at.x);
    real(", ", at.y);
}

/// A JSON array.
pub fn list<I>(before: &str, items: impl IntoIterator<Item = I>, mut each: impl FnMut(I)) {
    let mut separator = "";
    all(&[before, "["]);
    for item in items {
        all(&[core::mem::replace(&mut separator, ", ")]);
        each(item);
    }
    all(&["]"]);
}

/// A step of a certificate, or an item of one.
pub fn item(name: &str, first: usize, second: usize, value: Real) {
    all(&["[\"", name, "\""]);
    count(", ", first);
    count(", ", second);
    real(", ", value);
    all(&["]"]);
}

pub fn customers(header: &str, customers: impl IntoIterator<Item = Customer<Real>>) {
    all(&[header]);
    for customer in customers {
        point("\n", customer.at);
        real(", ", customer.weight);
    }
}

/// Starts a result, up to the end of its options.
pub fn result(problem: &str, options: &[&str]) {
    all(&["\nresult {\"problem\": \"", problem, "\", \"options\": {"]);
    all(options);
    all(&["}"]);
}

pub fn points(sites: &[Point<Real>]) {
    list(", \"sites\": ", sites, |site| {
        point("[", *site);
        all(&["]"]);
    });
}

/// Ends a result. The figures are not its claims, since `f32` cannot make any within 10⁻⁹.
pub fn figures(cost: Real, bound: Option<Real>) {
    real(", \"device\": {\"cost\": ", cost);
    bound.into_iter().for_each(|bound| real(", \"lower_bound\": ", bound));
    all(&["}}"]);
}

#[inline(never)]
pub fn plan(problem: &str, options: &str, plan: &Plan<Real>) {
    result(problem, &[options]);
    list(", \"sites\": ", plan.sites(), |site| count("", site));
    plan.certificate().into_iter().for_each(certificate);
    figures(plan.cost(), plan.lower_bound());
}

fn certificate(certificate: Certificate<Real>) {
    list(", \"certificate\": {\"bands\": ", certificate.bands(), |band| {
        let kind = if band.kind() == BandKind::Uncovered { "uncovered" } else { "cost" };
        all(&["{\"kind\": \"", kind, "\""]);
        band.below().into_iter().for_each(|below| real(", \"below\": ", below));
        list(", \"nodes\": ", band.nodes(), node);
        all(&["}"]);
    });
    all(&["}"]);
}

fn node(node: Node<Real>) {
    list("{\"close\": ", node.closed(), |site| count("", site));
    list(", \"open\": ", node.opened(), |site| count("", site));
    node.branch().into_iter().for_each(|site| count(", \"branch\": ", site));
    if node.multipliers().len() > 0 {
        list(", \"multipliers\": {\"at\": ", node.multipliers(), |entry| count("", entry.0));
        list(", \"values\": ", node.multipliers(), |entry| real("", entry.1));
        all(&["}"]);
    }
    all(&["}"]);
}
