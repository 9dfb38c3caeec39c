//! Each stream rule, with a loss of power half way.

use core::hint::black_box;

use minisum_core::fixed::{Euclidean, Meyerson, Quadtree};
use minisum_core::stream::{self, Options, Rule, Stream};

use crate::watch::feed;
use crate::{Job, Real, customer, print};

const CUSTOMERS: usize = 1000;
const LARGE: Options<Real> = Options::new(60.0).max_sites(if cfg!(double) { 32 } else { 64 });
const RULE: Options<Real> = Options::new(60.0).max_sites(20).max_remembered(32);
const ALONE: Options<Real> = RULE.rule(Rule::Meyerson);

/// It fills all of its sites, and goes on.
pub const ENDLESS: Job = Job(stream::bytes_needed(&LARGE), |memory| {
    print_customers();
    let mut stream = Stream::fixed(Quadtree, Euclidean, black_box(&LARGE), memory);
    finish(stream.as_mut().ok()?).map(drop)
});
pub const MEYERSON_ALONE: Job = Job(stream::bytes_needed(&ALONE), |memory| {
    print_customers();
    let mut stream = Stream::fixed(Meyerson, Euclidean, black_box(&ALONE), memory);
    finish(stream.as_mut().ok()?).map(drop)
});
pub const QUADTREE: Job = Job(bytes(Rule::Quadtree), |memory| run(Rule::Quadtree, memory));
pub const MEYERSON: Job = Job(bytes(Rule::Meyerson), |memory| run(Rule::Meyerson, memory));
pub const FOTAKIS: Job = Job(bytes(Rule::Fotakis), |memory| run(Rule::Fotakis, memory));
pub const SAVINGS: Job = Job(bytes(Rule::Savings), |memory| run(Rule::Savings, memory));

/// For the stream, and for a snapshot that stands in for flash.
const fn bytes(rule: Rule) -> usize {
    stream::bytes_needed(&RULE.rule(rule)) + stream::snapshot_bytes(&RULE.rule(rule))
}

fn run(rule: Rule, memory: &mut [u8]) -> Option<()> {
    let options = black_box(RULE.rule(rule));
    let (memory, flash) = memory.split_at_mut_checked(stream::bytes_needed(&options))?;
    print_customers();
    let unbroken = first_part(&options, memory, flash)?;
    memory.fill(0xff);
    (second_part(&options, memory, flash)? == unbroken).then_some(())
}

/// Takes a snapshot half way, and gives the cost that it goes on to.
#[inline(never)]
fn first_part(options: &Options<Real>, memory: &mut [u8], flash: &mut [u8]) -> Option<Real> {
    let mut stream = Stream::new(options, memory);
    let stream = stream.as_mut().ok()?;
    serve(stream, CUSTOMERS / 2)?;
    stream.snapshot(flash).ok()?;
    serve(stream, CUSTOMERS)
}

#[inline(never)]
fn second_part(options: &Options<Real>, memory: &mut [u8], flash: &[u8]) -> Option<Real> {
    finish(Stream::restore(options, flash, memory).as_mut().ok()?)
}

fn finish(stream: &mut Stream<Real>) -> Option<Real> {
    let cost = serve(stream, CUSTOMERS)?;
    print::result(|to| to.stream(stream))?;
    Some(cost)
}

fn print_customers() {
    print::text("x,y,weight\n");
    print::send(|to| (0..CUSTOMERS).try_for_each(|number| to.customer(customer(number))));
}

#[inline(never)]
fn serve(stream: &mut Stream<Real>, until: usize) -> Option<Real> {
    for number in stream.customers() as usize..until {
        stream.serve(black_box(customer(number))).ok()?;
        _ = feed();
    }
    Some(stream.arrival_cost())
}
