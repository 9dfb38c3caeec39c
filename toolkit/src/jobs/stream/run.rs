//! From an input to a finished stream, checked if its customers can be read again.

use std::ops::ControlFlow;
use std::path::Path;

use minisum_core::stream::{self as core, Stream};

use super::feed::Feed;
use super::outcome::Outcome;
use super::server::Server;
use super::state::State;
use super::{Answer, Event, Model, Options, replay};
use crate::base::{Limit, Watch, memory};
use crate::instance::{Metric, Places, Rounding};
use crate::read::arrivals;
use crate::{Against, Error, Message, Result, read};

/// Serves the customers of a file, or of standard input for `-`.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::stream::{self, Options};
///
/// let answer = stream::run("../cli/samples/five_points.csv", &Default::default(), &Options::new(50.0))?;
/// assert_eq!(answer.report().get("customers")?, Some(5));
/// assert!(answer.report().verified);
/// # Ok::<(), minisum::Error>(())
/// ```
pub fn run(path: impl AsRef<Path>, input: &read::Options, options: &Options) -> Result<Answer> {
    run_with(path, input, options, |_| ControlFlow::Continue(()))
}

/// As [`run`]. The callback sees each decision as it is made, and may end the stream there.
///
/// If some of the input is then left, the answer [is cut short](Answer::is_cut_short).
pub fn run_with(
    path: impl AsRef<Path>,
    input: &read::Options,
    options: &Options,
    mut tell: impl FnMut(Event) -> ControlFlow<()>,
) -> Result<Answer> {
    let deadline = options.limit.start();
    let mut tell = |event: Event| match tell(event) {
        ControlFlow::Continue(()) if !deadline.is_reached() => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let (path, state) = (path.as_ref(), State::open(options.state.as_deref())?);
    let (options, input) = &state.settle(options, &input.clone().unrounded())?;
    let candidates = arrivals::candidates(input)?;
    let points = candidates.as_ref().map(|file| file.points()).unwrap_or_default();
    // Bad options must not wait for the first customer.
    let planar = options.for_core((Metric::Euclidean, Rounding::None), points)?;
    let mut memory = memory::lend(core::bytes_needed(&planar))?;
    Stream::new(&planar.max_sites(1), &mut memory).map_err(Error::new)?;
    let resumed = state.found.as_ref().map(|found| found.1.customers());
    let _ = resumed.map(|customers| tell(Event::Resumed(customers)));
    let why_not_at_hand = match resumed {
        Some(1..) => Some("the customers before the snapshot are no longer at hand"),
        _ if !read::can_reread(path, input) => {
            Some("the customers of a pipe are no longer at hand")
        }
        _ => None,
    };
    if let Some(why) = why_not_at_hand.filter(|_| options.certify.is_some()) {
        return Err(Error::advice(&format!("`certify` needs a file with the whole stream: {why}")));
    }

    let mut server = Server {
        path,
        options,
        candidates: None,
        feed: Feed::new(path, input)?,
        state,
        skipped: 0,
        is_cut_short: false,
        tell: &mut tell,
    };
    let start = server.await_start()?;
    let has_customers = start.is_some();
    let (rule, mut origin) = start.map_or_else(|| server.rule_of_snapshot(input), Ok)?;
    let candidates =
        arrivals::join(candidates, input, &mut origin).map_err(|error| error.in_file(path))?;
    if let (Some(1..), Some(system)) = (resumed, origin.system.as_ref().filter(|it| it.is_named()))
        && !matches!(rule.0, Metric::GreatCircle(_))
    {
        origin.warn(Message::plain(format!(
            "a snapshot has no coordinate system, so its sites are taken to be in {system} too"
        )));
    }
    origin.warnings().iter().for_each(|warning| server.warn(warning));
    server.candidates = candidates.as_ref();
    let chosen =
        options.for_core(rule, candidates.as_ref().map(Places::coordinates).unwrap_or_default())?;
    let mut stream = server.state.start(&chosen, &mut memory)?;
    let outcome = if has_customers { server.serve_all(&mut stream) } else { Ok(()) };
    server.state.save(&stream).and(outcome)?;

    let unverified_because = match (server.is_cut_short, options.certify) {
        (true, Some(_)) => {
            Some("the stream was cut short, so it was neither checked nor certified")
        }
        (true, None) => Some("the stream was cut short, so it was not checked"),
        (false, _) => why_not_at_hand,
    };
    origin.file = Some(path.to_owned());
    let model = options.chosen_model(candidates.is_some());
    // Sites anywhere may beat the best among the candidates, which would then say nothing of them.
    let against =
        options.certify.map(|it| if model == Model::Region { Against::Plane } else { it });
    let outcome = Outcome {
        origin,
        metric: rule.0,
        method: options.chosen_method(),
        model,
        open_cost: options.open_cost,
        threshold: chosen.chosen_threshold(),
        customers: stream.customers() as usize,
        opened_at: stream.sites().map(|site| site.opened_at()).collect(),
        arrival_cost: stream.arrival_cost(),
        max_sites: options.max_sites,
        saturated: stream.is_saturated(),
        skipped: options.skip_bad.then_some(server.skipped),
        is_cut_short: server.is_cut_short,
        unverified_because,
        against: against.filter(|_| !server.is_cut_short),
        ratio: None,
        squares: stream.squares().map(|square| square.corners()).collect(),
    };
    let sites = Vec::from_iter(stream.sites().map(|site| server.site(site)));
    let mut claims = outcome.claims(sites);
    claims.settings = options.settings(outcome.threshold);
    claims.settings.extend(rule.0.record(rule.1).into_iter().chain(outcome.origin.options.clone()));
    if unverified_because.is_some() {
        return Answer::unchecked(outcome, claims);
    }
    let callback = &mut |progress: &_| tell(Event::Certifying(progress));
    let watch = &mut Watch::new(&Limit::At(deadline.clone()), callback);
    replay::finish(path, input, options, outcome, claims, watch)
}
