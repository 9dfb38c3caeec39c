//! Takes the customers as they come, serves each, and tells the caller.

use std::ops::ControlFlow;
use std::path::Path;

use minisum_core::Customer;
use minisum_core::stream::{self as core, Stream};

use super::feed::{Feed, Item};
use super::state::State;
use super::{Decision, Event, Model, Options};
use crate::instance::{Metric, Places, Provenance, Rounding};
use crate::read::{self, Arrival};
use crate::{Error, Message, Result, Site};

pub(super) struct Server<'a> {
    pub(super) path: &'a Path,
    pub(super) options: &'a Options,
    pub(super) candidates: Option<&'a Places>,
    pub(super) feed: Feed,
    pub(super) state: State<'a>,
    pub(super) skipped: u64,
    /// Whether the caller stopped the stream before the end of its input.
    pub(super) is_cut_short: bool,
    pub(super) tell: &'a mut dyn FnMut(Event) -> ControlFlow<()>,
}

impl Server<'_> {
    fn skip(&mut self, error: Error) -> Result<ControlFlow<()>> {
        self.skipped += 1;
        if self.options.skip_bad { Ok((self.tell)(Event::Skipped(&error))) } else { Err(error) }
    }

    pub(super) fn warn(&mut self, warning: &Message) {
        _ = (self.tell)(Event::Warning(warning.as_str()));
        _ = (self.tell)(Event::Message(warning));
    }

    /// The input's first customer shows how distance is measured.
    pub(super) fn await_start(&mut self) -> Result<Option<((Metric, Rounding), Provenance)>> {
        loop {
            let flow = match self.feed.next()? {
                Item::Start(start) => return Ok(Some(*start)),
                Item::BadLine(error) => self.skip(error)?,
                Item::Silence | Item::Warning(_) => (self.tell)(Event::Waiting),
                Item::Customer(_) | Item::End => return Ok(None),
            };
            if flow.is_break() {
                self.is_cut_short = !self.feed.has_ended();
                return Ok(None);
            }
        }
    }

    /// With no customer to show it, the metric is the one that `input` took from the snapshot.
    pub(super) fn rule_of_snapshot(
        &self,
        input: &read::Options,
    ) -> Result<((Metric, Rounding), Provenance)> {
        if self.state.found.is_some() {
            return Ok(((input.metric_for(false)?, Rounding::None), Provenance::default()));
        }
        let cause = match self.is_cut_short {
            true => "the stream was cut short before its first customer",
            false => "it is empty: no customer arrived",
        };
        Err(Error::new(cause).in_file(self.path))
    }

    pub(super) fn serve_all(&mut self, stream: &mut Stream<f64>) -> Result<()> {
        loop {
            let flow = match self.feed.next()? {
                Item::Customer(arrival) => self.serve(stream, &arrival)?,
                Item::BadLine(error) => self.skip(error)?,
                Item::Silence | Item::Start(_) => (self.tell)(Event::Waiting),
                Item::Warning(warning) => {
                    self.warn(&warning);
                    continue;
                }
                Item::End => return Ok(()),
            };
            if flow.is_break() {
                self.is_cut_short = !self.feed.has_ended();
                return Ok(());
            }
            self.state.save_if_due(stream)?;
        }
    }

    fn serve(&mut self, stream: &mut Stream<f64>, arrival: &Arrival) -> Result<ControlFlow<()>> {
        let served = stream.serve(Customer { at: arrival.at, weight: arrival.weight });
        let served = served.map_err(|e| Error::new(e).at_line(arrival.line).in_file(self.path))?;
        let opened = served.opened().filter_map(|site| stream.site(site)).map(|opened| {
            let mut site = self.site(opened);
            site.extra.insert("opened_at".into(), opened.opened_at().into());
            site
        });
        let decision = Decision {
            customer: stream.customers() - 1,
            site: served.site(),
            distance: served.distance(),
            opened: opened.collect(),
            saturated: stream.is_saturated(),
        };
        Ok((self.tell)(Event::Served(&decision)))
    }

    pub(super) fn site(&self, from: core::Site<f64>) -> Site {
        let mut site = Site::at(from.point());
        let is_indexed = self.options.chosen_model(self.candidates.is_some()) != Model::Region;
        site.index = from.index().filter(|_| is_indexed).map(|index| index as usize);
        site.id = self.candidates.zip(site.index).map(|(all, index)| all.id(index).to_owned());
        site
    }
}
