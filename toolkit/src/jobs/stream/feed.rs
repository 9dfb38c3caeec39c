//! Reads customers on a thread of their own, so that a silent pipe cannot hold up a save or a stop.

use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::Duration;

use crate::instance::{Metric, Provenance, Rounding};
use crate::read::{self, Arrival, Arrivals};
use crate::{Error, Message, Result};

/// How long a stream that was told to stop waits to see whether its input has ended anyway.
const LAST_LOOK: Duration = Duration::from_millis(250);

/// What the input gives next.
pub(super) enum Item {
    /// Comes once, before the first customer.
    Start(Box<((Metric, Rounding), Provenance)>),
    Customer(Arrival),
    BadLine(Error),
    /// A doubt that arose after the start.
    Warning(Message),
    /// Nothing has come for a while.
    Silence,
    End,
}

pub(super) struct Feed(Receiver<Result<Item>>);

impl Feed {
    pub(super) fn new(path: &Path, options: &read::Options) -> Result<Self> {
        let (sender, receiver) = mpsc::sync_channel(1024);
        let (path, options) = (path.to_owned(), options.clone());
        std::thread::Builder::new().spawn(move || {
            let _ = sender.send(send_all(&path, &options, &sender));
        })?;
        Ok(Self(receiver))
    }

    pub(super) fn next(&self) -> Result<Item> {
        match self.0.try_recv().or_else(|_| self.0.recv_timeout(Duration::from_millis(50))) {
            Ok(item) => item,
            Err(RecvTimeoutError::Timeout) => Ok(Item::Silence),
            Err(RecvTimeoutError::Disconnected) => Err(Error::new("the reader has stopped")),
        }
    }

    /// Whether nothing is left of the input. Whatever is left can no longer be had after this.
    pub(super) fn has_ended(&self) -> bool {
        matches!(self.0.recv_timeout(LAST_LOOK), Ok(Ok(Item::End)))
    }
}

fn send_all(
    path: &Path,
    options: &read::Options,
    sender: &SyncSender<Result<Item>>,
) -> Result<Item> {
    let mut arrivals = Arrivals::open(path, options)?;
    // How many warnings have been sent, once the start has been.
    let mut told = None;
    while let Some(arrival) = arrivals.next()? {
        let warnings = arrivals.origin.warnings();
        match told {
            None if arrival.is_ok() => {
                let start = (arrivals.rule()?, arrivals.origin.clone());
                let _ = sender.send(Ok(Item::Start(Box::new(start))));
            }
            None => {}
            Some(told) => warnings[told..]
                .iter()
                .for_each(|it| _ = sender.send(Ok(Item::Warning(it.clone())))),
        }
        told = (told.is_some() || arrival.is_ok()).then_some(warnings.len());
        if sender.send(Ok(arrival.map_or_else(Item::BadLine, Item::Customer))).is_err() {
            break;
        }
    }
    Ok(Item::End)
}
