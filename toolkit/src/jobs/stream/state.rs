//! The file that holds a stream's snapshot.

use std::path::Path;
use std::time::{Duration, Instant};

use minisum_core::stream::{self as core, Settings, Stream, Summary};

use super::lock::Lock;
use super::{Options, resume};
use crate::{Error, Result, read};

/// The least time between two saves. A slow save stretches it, to take a tenth of the time at most.
const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct State<'a> {
    path: Option<&'a Path>,
    lock: Option<Lock<'a>>,
    /// What the file held at the start.
    pub(super) found: Option<(Vec<u8>, Summary)>,
    /// How many customers it holds now.
    saved: u64,
    due: Instant,
}

impl<'a> State<'a> {
    /// Reads the file, and keeps other streams off it for as long as this lives.
    pub(super) fn open(path: Option<&'a Path>) -> Result<Self> {
        let mut state = Self { path, lock: None, found: None, saved: 0, due: Instant::now() };
        let Some(path) = path else { return Ok(state) };
        let (lock, bytes) = Lock::take(path)?;
        state.lock = Some(lock);
        if let Some(bytes) = bytes {
            let summary =
                Summary::of(&bytes).and_then(|summary| match summary.bytes() == bytes.len() {
                    true => Ok(summary),
                    false => Err(core::Error::Damaged),
                });
            let summary = summary.map_err(|error| state.refusal(Error::new(error)))?;
            (state.saved, state.found) = (summary.customers(), Some((bytes, summary)));
        }
        Ok(state)
    }

    /// The options to run with: those given, and the rest as the snapshot has them.
    pub(super) fn settle(
        &self,
        options: &Options,
        input: &read::Options,
    ) -> Result<(Options, read::Options)> {
        let Some((bytes, _)) = &self.found else {
            if options.has_open_cost {
                return Ok((options.clone(), input.clone()));
            }
            let cause = "there is no snapshot yet, so say what a site costs, with `open_cost`";
            return Err(Error::advice(cause).in_any_file(self.path));
        };
        let settled = || {
            let stored = Settings::of(bytes).map_err(|error| match error {
                core::Error::OtherOptions => Error::new("the snapshot is in single precision"),
                other => Error::new(other),
            })?;
            Ok((resume::options(options, &stored)?, resume::input(input, &stored)?))
        };
        settled().map_err(|error| self.refusal(error))
    }

    /// The stream that the file holds, or a new one.
    pub(super) fn start<'m>(
        &self,
        options: &core::Options<'m, f64>,
        memory: &'m mut [u8],
    ) -> Result<Stream<'m, f64>> {
        let Some((bytes, _)) = &self.found else {
            return Stream::new(options, memory).map_err(Error::new);
        };
        Stream::restore(options, bytes, memory).map_err(|error| {
            self.refusal(match error {
                // All else is the snapshot's own by now.
                core::Error::OtherOptions => {
                    Error::advice("the snapshot was made with other `candidates`")
                }
                other => Error::new(other),
            })
        })
    }

    fn refusal(&self, error: Error) -> Error {
        error.reword(|cause| cause.and("; it is left as it is")).in_any_file(self.path)
    }

    pub(super) fn save_if_due(&mut self, stream: &Stream<f64>) -> Result<()> {
        if self.lock.is_some() && Instant::now() >= self.due { self.save(stream) } else { Ok(()) }
    }

    pub(super) fn save(&mut self, stream: &Stream<f64>) -> Result<()> {
        let Some(lock) = self.lock.as_mut().filter(|_| stream.customers() > self.saved) else {
            return Ok(());
        };
        let (start, mut buffer) = (Instant::now(), vec![0; stream.snapshot_len()]);
        lock.save(stream.snapshot(&mut buffer).map_err(Error::new)?)?;
        (self.saved, self.due) = (stream.customers(), start + INTERVAL.max(10 * start.elapsed()));
        Ok(())
    }
}
