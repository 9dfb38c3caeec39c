//! The methods, fields, variants and traits of the `minisum` crate, as they were released.
//!
//! Most of this only has to compile. A type parameter stands for any argument that a program may
//! have passed. Lines may be added, but none may change.

#![allow(dead_code, deprecated, clippy::type_complexity, clippy::extra_unused_lifetimes)]

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, Parser, ValueEnum};
use minisum::instance::{Metric, Rounding, Unit};
use minisum::show::Show;
use minisum::{
    Against, Error, Instance, Point, Progress, Ratio, Report, Result, Site, Status, Threads,
    Verdict,
};
use minisum::{instance, locate, read, rollout, show, stream, weber};
use minisum_core::Workers;
use minisum_verifier::Enclosure;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

/// The type has these traits, and those that the compiler gives to plain data.
macro_rules! implements {
    ($type:ty: $($bound:path),*) => {{
        fn check<X: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe $(+ $bound)*>() {}
        check::<$type>();
    }};
}

/// Each field can be moved out of the struct, and assigned.
macro_rules! fields {
    ($type:ty { $($field:ident: $held:ty),* }) => {$(
        let _: fn($type) -> $held = |value| value.$field;
        let _: fn(&mut $type, $held) = |value, held| value.$field = held;
    )*};
}

/// Each is a variant without data.
macro_rules! variants {
    ($type:ident: $($variant:ident),*) => {
        let _ = |value: $type| matches!(value, $($type::$variant)|*);
    };
}

fn crate_root<D, P, T, V, S>()
where
    D: Display,
    P: AsRef<Path>,
    T: DeserializeOwned,
    V: Serialize,
    S: Into<String>,
{
    implements!(Error: Clone, Debug, Eq, std::error::Error, From<io::Error>);
    implements!(Progress: Copy, Debug, Default, PartialEq, Display, From<&'static minisum_core::locate::Progress<f64>>);
    fields!(Progress { steps: Option<(usize, usize)>, cost: Option<f64>, lower_bound: Option<f64> });
    implements!(Against: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Against: Sites, Plane);
    implements!(Ratio: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Display, From<Enclosure>);
    fields!(Ratio { low: Option<f64>, high: Option<f64>, text: Option<String> });
    implements!(Report: Clone, Debug, Serialize, DeserializeOwned);
    fields!(Report { problem: String, options: Map<String, Value>, sites: Vec<Site>, cost: Option<f64>, lower_bound: Option<f64>, status: Option<Status>, verified: bool, extra: Map<String, Value> });
    implements!(Status: Copy, Debug, Eq, Serialize, DeserializeOwned);
    variants!(Status: Optimal, Bounded, Feasible);
    implements!(Site: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, TryFrom<Value, Error: Display>);
    fields!(Site { index: Option<usize>, id: Option<String>, x: Option<f64>, y: Option<f64>, extra: Map<String, Value> });
    implements!(Threads: Copy, Debug, Default, Workers);
    implements!(Verdict: Clone, Debug, Default, PartialEq, Serialize);
    fields!(Verdict { cost: Option<f64>, lower_bound: Option<f64>, extra: Map<String, Value> });
    let _: fn(D) -> Error = Error::new;
    let _: fn(Error, P) -> Error = Error::in_file;
    let _: fn(Error, D) -> Error = Error::at;
    let _: fn(Error, u64) -> Error = Error::at_line;
    let _: fn(&Error) -> Option<&Path> = Error::file;
    let _: fn(&Error) -> Option<&str> = Error::place;
    let _: fn(&Error) -> &str = Error::cause;
    let _: fn(&str, Map<String, Value>, Vec<Site>, Option<f64>, Option<f64>) -> Report =
        Report::new;
    let _: fn(P) -> Result<Report> = Report::read;
    let _: fn(&str) -> Result<Report> = Report::parse;
    let _: fn(&Report, &mut dyn Write) -> io::Result<()> = Report::write;
    let _: fn(&Report) -> Option<f64> = Report::gap;
    let _: fn(&Report, &str) -> Result<Option<T>> = Report::option;
    let _: fn(&Report, &str) -> Result<Option<T>> = Report::get;
    let _: fn(&mut Report, &str, V) -> Result<()> = Report::set;
    let _: fn(&Report) -> Result<Option<T>> = Report::certificate;
    let _: fn(&mut Report, &V) -> Result<()> = Report::set_certificate;
    let _: fn(Option<f64>, Option<f64>) -> Status = Status::of;
    let _: fn(Point<f64>) -> Site = Site::at;
    let _: fn(&Site) -> Option<Point<f64>> = Site::point;
    let _: fn() -> Verdict = Verdict::new;
    let _: fn(&mut Verdict, S) = Verdict::confirm;
    let _: fn(&mut Verdict, S) = Verdict::reject;
    let _: fn(&Verdict) -> bool = Verdict::holds;
    let _: fn(&Verdict) -> &[String] = Verdict::confirmed;
    let _: fn(&Verdict) -> &[String] = Verdict::rejected;
    let _: fn(Result<u8, String>) -> std::result::Result<u8, String> = |result| result;
    let _: fn(Result<u8>) -> std::result::Result<u8, Error> = |result| result;
    let _: fn(Point<f64>) -> minisum_core::Point<f64> = |point| point;
    let _: fn(Instance) -> instance::Instance = |instance| instance;
}

fn instance_module<'a, V, I, N>()
where
    V: Into<Vec<Point<f64>>>,
    I: IntoIterator<Item = N>,
    N: AsRef<str>,
{
    use instance::{Distances, Edge, Network, Places};

    implements!(Metric: Copy, Debug, PartialEq, Display);
    variants!(Metric: Euclidean, Manhattan, Att);
    implements!(Unit: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Unit: Km, M, Mi);
    implements!(Rounding: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum, Into<minisum_core::space::Rounding>);
    variants!(Rounding: None, Floor, Nearest, Up);
    implements!(Instance: Clone, Debug);
    implements!(Distances<'static>: Copy, Debug);
    implements!(Edge: Copy, Debug, PartialEq);
    fields!(Edge { from: usize, to: usize, length: f64 });
    implements!(Network: Clone, Debug);
    implements!(Places: Clone, Debug, Default);
    let _: fn(Unit) -> f64 = Unit::earth_radius;
    let _: fn(Unit) -> &'static str = Unit::symbol;
    let _: fn(Rounding, f64) -> f64 = Rounding::apply;
    let _: fn(Places, Option<Places>, Metric, Rounding) -> Result<Instance> = Instance::from_points;
    let _: fn(Places, Option<Places>, Vec<f64>) -> Result<Instance> = Instance::from_matrix;
    let _: fn(Places, Network) -> Result<Instance> = Instance::from_network;
    let _: fn(Instance, Vec<f64>) -> Result<Instance> = Instance::with_weights;
    let _: fn(Instance, Vec<f64>) -> Result<Instance> = Instance::with_open_costs;
    let _: fn(&Instance) -> &Places = Instance::customers;
    let _: fn(&Instance) -> &[f64] = Instance::weights;
    let _: fn(&Instance) -> &Places = Instance::candidates;
    let _: fn(&Instance) -> bool = Instance::candidates_are_customers;
    let _: fn(&Instance) -> Option<&[f64]> = Instance::open_costs;
    let _: fn(&Instance) -> Distances<'_> = Instance::distances;
    let _: fn(&Instance) -> bool = Instance::is_geographic;
    let _: fn(&Instance) -> Option<Unit> = Instance::unit;
    let _: fn(&Instance) -> Option<&Path> = Instance::file;
    let _: fn(&Instance) -> &[String] = Instance::warnings;
    let _: fn(&Instance) -> Map<String, Value> = Instance::options;
    let _: fn(&Instance, usize) -> Site = Instance::site;
    let _: fn(&Instance, &Site) -> Result<Option<usize>> = Instance::candidate_of;
    let _: fn(usize, Vec<Edge>, bool) -> Result<Network> = Network::new;
    let _: fn(Network, Vec<usize>) -> Result<Network> = Network::with_customers;
    let _: fn(Network, Vec<usize>) -> Result<Network> = Network::with_candidates;
    let _: fn(&Network) -> usize = Network::nodes;
    let _: fn(&Network) -> &[Edge] = Network::edges;
    let _: fn(&Network) -> bool = Network::is_directed;
    let _: fn(&Network) -> &[usize] = Network::customers;
    let _: fn(&Network) -> &[usize] = Network::candidates;
    let _: fn(usize) -> Places = Places::numbered;
    let _: fn(V) -> Places = Places::at;
    let _: fn(Places, I) -> Places = Places::named;
    let _: fn(&Places) -> usize = Places::len;
    let _: fn(&Places) -> bool = Places::is_empty;
    let _: fn(&Places, usize) -> &str = Places::id;
    let _: fn(&Places, usize) -> &str = Places::label;
    let _: fn(&Places) -> Option<&[Point<f64>]> = Places::points;
    let _: fn(&Places, &str) -> Result<usize> = Places::find;
    let _ = Edge { from: 0, to: 1, length: 1.0 };
    let _: fn(Unit) -> Metric = Metric::GreatCircle;
    let _: fn(&'a [f64]) -> Distances<'a> = Distances::Matrix;
    let _: fn(&'a Network) -> Distances<'a> = Distances::Network;
    let _ =
        |customers: &'a [Point<f64>],
         candidates: &'a [Point<f64>],
         metric: Metric,
         rounding: Rounding| Distances::Points { customers, candidates, metric, rounding };
}

fn locate_module<'a, S, W>()
where
    S: Into<String>,
    W: FnMut(&Progress) -> ControlFlow<()>,
{
    use locate::{Answer, Method, Options, Problem};

    implements!(Answer<'static>: Clone, Debug, Show);
    implements!(Problem: Copy, Debug, Eq);
    variants!(Problem: Median, Center, Centdian, Facility);
    implements!(Method: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Method: Quick, Default, Exact, LpTop, LpBottom);
    implements!(Options: Clone, Debug, PartialEq);
    let _: for<'s> fn(&'s Answer<'a>) -> &'s Report = Answer::report;
    let _: for<'s> fn(&'s Answer<'a>) -> Option<&'s Verdict> = Answer::verdict;
    let _: fn(&Instance, &Report) -> String = locate::describe;
    let _: fn(&Instance, &Report) -> Result<Verdict> = locate::verify;
    let _: fn(&Instance, &Report, &Report) -> Result<Verdict> = locate::verify_with;
    let _: fn(&Instance, &Report) -> Result<Options> = Options::posed;
    let _: fn(Problem) -> &'static str = Problem::name;
    let _: fn(&str) -> Option<Problem> = Problem::from_name;
    let _: fn(Problem) -> Options = Options::new;
    let _: fn(&Report) -> Result<Options> = Options::from_report;
    let _: fn(Options, usize) -> Options = Options::p;
    let _: fn(Options, f64) -> Options = Options::center_weight;
    let _: fn(Options, f64) -> Options = Options::open_cost;
    let _: fn(Options, S) -> Options = Options::existing;
    let _: fn(Options, bool) -> Options = Options::anywhere;
    let _: fn(Options, Method) -> Options = Options::method;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, f64) -> Options = Options::gap;
    let _: fn(Options, Duration) -> Options = Options::time_limit;
    let _: fn(Options, bool) -> Options = Options::verify;
    let _: fn(&'a Instance, &Options) -> Result<Answer<'a>> = locate::solve;
    let _: fn(&'a Instance, &Options, W) -> Result<Answer<'a>> = locate::solve_with;
    let _: fn(Answer<'static>) -> Answer<'a> = |answer| answer;
    let _: fn(&'a Answer<'a>) -> Box<dyn ExactSizeIterator<Item = (usize, f64)> + 'a> =
        |answer| Box::new(answer.trips());
}

fn read_module<'a, P, F, S>()
where
    P: AsRef<Path>,
    F: Into<PathBuf>,
    S: Into<String>,
{
    use read::{Decimal, Format, Options, Role};

    implements!(Format: Copy, Debug, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Format: Csv, Points, Edges, Matrix, Xlsx, Geojson, Jsonl, Wkt, Tsplib, Orlib);
    implements!(Decimal: Copy, Debug, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Decimal: Point, Comma);
    implements!(Role: Copy, Debug, Eq);
    variants!(Role: X, Y, Lon, Lat, Wkt, Weight, Id, Name, OpenCost, From, To, Length);
    implements!(Options: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Args);
    let _: fn(P, &Options) -> Result<Instance> = read::instance;
    let _: fn(&Report) -> Result<Options> = Options::from_report;
    let _: fn(&Options) -> Map<String, Value> = Options::record;
    let _: fn(Options, &[&Path]) -> Options = Options::near;
    let _: fn(Options, F) -> Options = Options::candidates;
    let _: fn(Options, F) -> Options = Options::nodes;
    let _: fn(Options, Metric) -> Options = Options::metric;
    let _: fn(Options, bool) -> Options = Options::planar;
    let _: fn(Options, Rounding) -> Options = Options::round;
    let _: fn(Options) -> Options = Options::unrounded;
    let _: fn(Options, bool) -> Options = Options::directed;
    let _: fn(Options, Format) -> Options = Options::format;
    let _: fn(Options, S) -> Options = Options::sheet;
    let _: fn(Options, S) -> Options = Options::encoding;
    let _: fn(Options, char) -> Options = Options::delimiter;
    let _: fn(Options, Decimal) -> Options = Options::decimal;
    let _: fn(Options, Role, S) -> Options = Options::column;
    let _: fn(&'a Options, &'a Path) -> Vec<&'a Path> =
        |options, file| options.files(file).collect();
}

fn rollout_module<'a, W, S>()
where
    W: FnMut(&Progress) -> ControlFlow<()>,
    S: Into<String>,
{
    use rollout::{Answer, Method, Options, Step};

    implements!(Step: Copy, Debug, PartialEq, Serialize, DeserializeOwned);
    fields!(Step { k: usize, cost: Option<f64>, lower_bound: Option<f64> });
    implements!(Answer<'static>: Clone, Debug, Show);
    implements!(Method: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Method: Mwd, Greedy, Checkpoints, MettuPlaxton, Best);
    implements!(Options: Clone, Debug, PartialEq, Default);
    let _: for<'s> fn(&'s Answer<'a>) -> &'s Report = Answer::report;
    let _: for<'s> fn(&'s Answer<'a>) -> Option<&'s Verdict> = Answer::verdict;
    let _: for<'s> fn(&'s Answer<'a>) -> &'s Ratio = Answer::ratio;
    let _: fn(&Instance, &Report) -> String = rollout::describe;
    let _: fn(&Instance, &Report) -> Result<Verdict> = rollout::verify;
    let _: fn(&Instance, &Report, W) -> Result<Verdict> = rollout::verify_with;
    let _: fn(&Report) -> Result<Options> = Options::from_report;
    let _: fn(Options, usize) -> Options = Options::steps;
    let _: fn(Options, Against) -> Options = Options::against;
    let _: fn(Options, S) -> Options = Options::existing;
    let _: fn(Options, Method) -> Options = Options::method;
    let _: fn(Options, f64) -> Options = Options::factor;
    let _: fn(Options, bool) -> Options = Options::moves_weights;
    let _: fn(Options, bool) -> Options = Options::exact_ratio;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, f64) -> Options = Options::gap;
    let _: fn(Options, Duration) -> Options = Options::time_limit;
    let _: fn(Options, bool) -> Options = Options::verify;
    let _: fn(&'a Instance, &Options) -> Result<Answer<'a>> = rollout::solve;
    let _: fn(&'a Instance, &Options, W) -> Result<Answer<'a>> = rollout::solve_with;
    let _: fn(Answer<'static>) -> Answer<'a> = |answer| answer;
}

fn show_module<W, P>()
where
    W: FnOnce(&mut dyn Write) -> io::Result<()>,
    P: AsRef<Path>,
{
    use show::Kind;

    implements!(Kind: Copy, Debug, Eq);
    variants!(Kind: Json, Csv, Geojson, Svg);
    let _: fn(&Path, W) -> Result<()> = show::write_atomically;
    let _: fn(&Path, &[&Path]) -> Result<()> = show::check_writable;
    let _: fn(&Path) -> Result<Kind> = Kind::of;
    let _: fn(&dyn Show, P) -> Result<()> = show::save;
    let _: fn(&str) -> Cow<'_, str> = show::text::safe;
    let _: fn(f64) -> String = show::text::number;
    let _: fn(f64) -> String = show::text::percent;
}

fn stream_module<'a, P, F, W>()
where
    P: AsRef<Path>,
    F: Into<PathBuf>,
    W: FnMut(stream::Event) -> ControlFlow<()>,
{
    use stream::{Answer, Decision, Event, Method, Model, Options, Place};

    implements!(Answer: Clone, Debug, Show);
    implements!(Method: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Method: Quadtree, Meyerson, Fotakis, Savings);
    implements!(Model: Copy, Debug, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Model: Region, Customers, Fixed);
    implements!(Place: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Place: Centre, Mean, Last);
    implements!(Options: Clone, Debug, PartialEq);
    implements!(Decision: Clone, Debug, PartialEq, Serialize);
    fields!(Decision { customer: u64, site: usize, distance: f64, opened: Vec<Site>, saturated: bool });
    implements!(Event<'static>: Copy, Debug);
    let _: fn(&Answer) -> &Report = Answer::report;
    let _: fn(&Answer) -> Option<&Verdict> = Answer::verdict;
    let _: fn(&Path, &Report) -> String = stream::describe;
    let _: fn(P, &read::Options, &Report) -> Result<Verdict> = stream::verify;
    let _: fn(f64) -> Options = Options::new;
    let _: fn(Options, Method) -> Options = Options::method;
    let _: fn(Options, Model) -> Options = Options::model;
    let _: fn(Options, Place) -> Options = Options::place;
    let _: fn(Options, f64) -> Options = Options::threshold;
    let _: fn(Options, [Point<f64>; 2]) -> Options = Options::bounds;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, usize) -> Options = Options::max_sites;
    let _: fn(Options, usize) -> Options = Options::max_remembered;
    let _: fn(Options, F) -> Options = Options::state;
    let _: fn(Options, bool) -> Options = Options::skip_bad;
    let _: fn(Options, Against) -> Options = Options::certify;
    let _: fn(Options, f64) -> Options = Options::gap;
    let _: fn(Options, bool) -> Options = Options::verify;
    let _: fn(P, &read::Options, &Options) -> Result<Answer> = stream::run;
    let _: fn(P, &read::Options, &Options, W) -> Result<Answer> = stream::run_with;
    let _: fn(u64) -> Event<'a> = Event::Resumed;
    let _: fn(&'a str) -> Event<'a> = Event::Warning;
    let _: fn(&'a Decision) -> Event<'a> = Event::Served;
    let _: fn(&'a Error) -> Event<'a> = Event::Skipped;
    let _: fn(&'a Progress) -> Event<'a> = Event::Certifying;
    variants!(Event: Waiting);
}

fn weber_module<'a, P, F, S, W>()
where
    P: AsRef<Path>,
    F: Into<PathBuf>,
    S: Into<String>,
    W: FnMut(&Progress) -> ControlFlow<()>,
{
    use weber::{Answer, Distance, District, Options};

    implements!(Answer<'static>: Clone, Debug, Show);
    implements!(District: Clone, Debug);
    implements!(Distance: Copy, Debug, Default, Eq, Serialize, DeserializeOwned, ValueEnum);
    variants!(Distance: Straight, Geodesic);
    implements!(Options: Clone, Debug, PartialEq, DeserializeOwned, Default);
    let _: for<'s> fn(&'s Answer<'a>) -> &'s Report = Answer::report;
    let _: for<'s> fn(&'s Answer<'a>) -> Option<&'s Verdict> = Answer::verdict;
    let _: fn(&District, &Options) -> String = weber::describe;
    let _: fn(&District, &Options, &Report) -> Result<Verdict> = weber::verify;
    let _: fn(P, &Options) -> Result<District> = District::read;
    let _: fn(&str, &Options) -> Result<District> = District::parse;
    let _: fn(&Report, &Path) -> Result<Options> = Options::from_report;
    let _: fn(Options, Distance) -> Options = Options::distance;
    let _: fn(Options, bool) -> Options = Options::planar;
    let _: fn(Options, Unit) -> Options = Options::unit;
    let _: fn(Options, F) -> Options = Options::allowed;
    let _: fn(Options, S) -> Options = Options::weight;
    let _: fn(Options, usize) -> Options = Options::orientations;
    let _: fn(Options, f64) -> Options = Options::rotate;
    let _: fn(Options, usize) -> Options = Options::sites;
    let _: fn(Options, f64) -> Options = Options::gap;
    let _: fn(Options, u64) -> Options = Options::seed;
    let _: fn(Options, bool) -> Options = Options::verify;
    let _: fn(&'a District, &Options) -> Result<Answer<'a>> = weber::solve;
    let _: fn(&'a District, &Options, W) -> Result<Answer<'a>> = weber::solve_with;
    let _: fn(Answer<'static>) -> Answer<'a> = |answer| answer;
}

/// A program can implement `Show` with the released methods alone.
struct Shown(Report);

impl Show for Shown {
    fn report(&self) -> &Report {
        &self.0
    }

    fn text(&self) -> String {
        String::new()
    }

    fn csv(&self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn geojson(&self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    fn svg(&self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

#[track_caller]
fn assert_named<T: ValueEnum + Serialize + DeserializeOwned + PartialEq + Debug>(names: &str) {
    for name in names.split(' ') {
        let value = T::from_str(name, false).unwrap();
        assert_eq!(json!(value), name);
        assert_eq!(serde_json::from_value::<T>(json!(name)).unwrap(), value);
    }
}

#[test]
fn each_choice_keeps_its_name_for_clap_and_for_serde() {
    assert_named::<Against>("sites plane");
    assert_named::<Rounding>("none floor nearest up");
    assert_named::<Unit>("km m mi");
    assert_named::<locate::Method>("quick default exact lp-top lp-bottom");
    assert_named::<read::Decimal>("point comma");
    assert_named::<read::Format>("csv points edges matrix xlsx geojson jsonl wkt tsplib orlib");
    assert_named::<rollout::Method>("mwd greedy checkpoints mettu-plaxton best");
    assert_named::<stream::Method>("quadtree meyerson fotakis savings");
    assert_named::<stream::Model>("region customers fixed");
    assert_named::<stream::Place>("centre mean last");
    assert_named::<weber::Distance>("straight geodesic");
}

#[test]
fn a_program_can_take_the_readers_flags_as_its_own() {
    #[derive(Parser)]
    struct Program {
        #[command(flatten)]
        input: read::Options,
    }

    let parsed = Program::parse_from(["program", "--round", "up", "--weight", "people"]).input;
    let built = read::Options::default().round(Rounding::Up).column(read::Role::Weight, "people");
    assert_eq!(parsed, built);
    let stored = json!({"round": "up", "columns": {"weight": "people"}});
    assert_eq!(serde_json::from_value::<read::Options>(stored).unwrap(), built);
}

#[test]
fn an_error_gives_back_its_parts() {
    let error = Error::new("no weight").in_file("towns.csv").at_line(3);
    assert_eq!(error.file(), Some(Path::new("towns.csv")));
    assert_eq!((error.place(), error.cause()), (Some("line 3"), "no weight"));
    assert_eq!(error.to_string(), "towns.csv, line 3: no weight");
}

#[test]
fn a_report_keeps_what_a_program_adds_to_it() {
    let point = Point::new(1.0, 2.0);
    let mut report = Report::new("median", Map::new(), vec![Site::at(point)], Some(4.0), Some(3.0));
    report.set("note", "mine").unwrap();
    report.set_certificate(&[1, 2]).unwrap();
    report.sites[0].extra.insert("colour".into(), json!("red"));

    let mut bytes = Vec::new();
    report.write(&mut bytes).unwrap();
    let report = Report::parse(str::from_utf8(&bytes).unwrap()).unwrap();
    assert_eq!((report.status, report.gap()), (Some(Status::Bounded), Some(0.25)));
    assert_eq!(report.extra["note"], "mine");
    assert_eq!(report.certificate().unwrap(), Some([1, 2]));
    assert_eq!(report.sites[0].point(), Some(point));
    assert_eq!(report.sites[0].extra["colour"], "red");
}
