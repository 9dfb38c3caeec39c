//! The file that holds a stream's snapshot.

use std::io::ErrorKind;
use std::path::Path;
use std::time::{Duration, Instant};

use minisum_core::stream::{self as core, Stream, Summary};

use crate::{Error, Result, show};

/// The least time between two saves. A slow save stretches it, to take a tenth of the time at most.
const INTERVAL: Duration = Duration::from_secs(1);

pub(super) struct State<'a> {
    path: Option<&'a Path>,
    /// What the file held at the start.
    pub(super) found: Option<(Vec<u8>, Summary)>,
    /// How many customers it holds now.
    saved: u64,
    due: Instant,
}

impl<'a> State<'a> {
    pub(super) fn open(path: Option<&'a Path>) -> Result<Self> {
        let mut state = Self { path, found: None, saved: 0, due: Instant::now() };
        let Some(path) = path else { return Ok(state) };
        match std::fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            bytes => {
                let bytes = bytes.map_err(|error| Error::from(error).in_file(path))?;
                let summary =
                    Summary::of(&bytes).and_then(|summary| match summary.bytes() == bytes.len() {
                        true => Ok(summary),
                        false => Err(core::Error::Damaged),
                    });
                let summary = summary.map_err(|error| state.refusal(error))?;
                (state.saved, state.found) = (summary.customers(), Some((bytes, summary)));
            }
        }
        Ok(state)
    }

    /// The stream that the file holds, or a new one.
    pub(super) fn start<'m>(
        &self,
        options: &core::Options<'m, f64>,
        memory: &'m mut [u8],
    ) -> Result<Stream<'m, f64>> {
        match &self.found {
            Some((bytes, _)) => {
                Stream::restore(options, bytes, memory).map_err(|error| self.refusal(error))
            }
            None => Stream::new(options, memory).map_err(Error::new),
        }
    }

    fn refusal(&self, error: core::Error) -> Error {
        Error::new(format!("{error}; it is left as it is")).in_any_file(self.path)
    }

    pub(super) fn save_if_due(&mut self, stream: &Stream<f64>) -> Result<()> {
        if self.path.is_some() && Instant::now() >= self.due { self.save(stream) } else { Ok(()) }
    }

    pub(super) fn save(&mut self, stream: &Stream<f64>) -> Result<()> {
        let Some(path) = self.path.filter(|_| stream.customers() > self.saved) else {
            return Ok(());
        };
        let (start, mut buffer) = (Instant::now(), vec![0; stream.snapshot_len()]);
        let bytes = stream.snapshot(&mut buffer).map_err(Error::new)?;
        show::write_atomically(path, |out| out.write_all(bytes))?;
        (self.saved, self.due) = (stream.customers(), start + INTERVAL.max(10 * start.elapsed()));
        Ok(())
    }
}
