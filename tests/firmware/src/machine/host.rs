//! The host, in place of a board.

use crate::Job;

pub fn ticks() -> u32 {
    0
}

pub fn idle() {}

pub fn put(byte: u8) {
    print!("{}", char::from(byte));
}

pub fn run(job: &Job) {
    measure_stack(job);
}

pub fn measure_stack(job: &Job) -> Option<usize> {
    job.1(&mut vec![0; job.0]).map(|()| 0)
}
