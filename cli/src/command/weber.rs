//! `minisum weber`.

use std::path::PathBuf;

use minisum::instance::Unit;
use minisum::show::Kind;
use minisum::weber::{self, Distance, District, Domain, Options, Solid, solid};
use minisum::{Error, Phase, Result};

use super::{Exit, Given, Limits, Output, Session};

/// Find the best place in a region or a solid, when travel follows a grid
#[derive(clap::Args)]
#[command(after_help = "Examples:
  minisum weber warehouse.wkt --distance geodesic -o plan.svg
  minisum weber tracts.geojson --weight population --allowed plots.geojson
  minisum weber hall.obj -o hall.svg")]
pub struct Args {
    /// Polygons as WKT, GeoJSON, a shapefile, GeoPackage or KML, a mesh as OBJ or STL, or - for standard input
    file: PathBuf,
    /// Whether travel minds the boundary
    #[arg(long, value_enum, default_value_t)]
    distance: Distance,
    /// The number of sites
    #[arg(
        short,
        long = "sites",
        value_name = "P",
        default_value_t = 1,
        allow_negative_numbers = true
    )]
    p: usize,
    /// Where sites may stand [default: the demand's polygons]
    #[arg(long, value_name = "FILE")]
    allowed: Option<PathBuf>,
    /// The property with each feature's total demand [default: even demand]
    #[arg(long, value_name = "PROPERTY")]
    weight: Option<String>,
    /// Travel along so many evenly spaced directions; 2 is L1
    #[arg(long, value_name = "K", default_value_t = 2, allow_negative_numbers = true)]
    orientations: usize,
    /// Turn the directions counter-clockwise from the x axis
    #[arg(long, value_name = "DEGREES", default_value_t = 0.0, allow_negative_numbers = true)]
    rotate: f64,
    /// The layer of a file that has several [default: the only one]
    #[arg(long, value_name = "NAME")]
    layer: Option<String>,
    /// The coordinate system of the files that declare none
    #[arg(long, value_name = "EPSG:N")]
    crs: Option<String>,
    /// Take longitude and latitude as plain x and y
    #[arg(long)]
    planar: bool,
    /// The unit that longitude and latitude are projected to [default: km]
    #[arg(long, hide_possible_values = true, value_name = "km|m|mi")]
    unit: Option<Unit>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(args: Args) -> Result<Exit> {
    args.output.check([&*args.file].into_iter().chain(args.allowed.as_deref()))?;
    let session = Session::start(&args.limits)?;
    let options = Options::default()
        .distance(args.distance)
        .sites(args.p)
        .orientations(args.orientations)
        .rotate(args.rotate)
        .planar(args.planar)
        .given(args.limits.seed, Options::seed)
        .verify(!args.limits.no_verify)
        .deadline(session.deadline())
        .given(args.allowed, Options::allowed)
        .given(args.weight, Options::weight)
        .given(args.layer, Options::layer)
        .given(args.crs, Options::crs)
        .given(args.unit, Options::unit)
        .given(args.limits.gap, Options::gap);
    match Domain::read(&args.file, &options)? {
        Domain::District(district) => {
            serve_area(&district, &options, args.p, session, &args.output)
        }
        Domain::Solid(solid) => serve_solid(&solid, &options, session, &args.output),
        _ => Err(Error::new("this is neither a region nor a solid").in_file(&args.file)),
    }
}

fn serve_area(
    district: &District,
    options: &Options,
    p: usize,
    session: Session,
    output: &Output,
) -> Result<Exit> {
    // Several sites have no cost until all their cells are integrated, which nothing can stop.
    let watch = session.watch_from(if p > 1 { Phase::Check } else { Phase::Search });
    let answer = weber::solve_with(district, options, watch)?;
    session.finish();
    output.emit(&answer)?;
    Ok(answer.verdict().map_or(Exit::Done, Exit::of))
}

fn serve_solid(
    solid: &Solid,
    options: &Options,
    session: Session,
    output: &Output,
) -> Result<Exit> {
    let is_layer = |file: &&PathBuf| matches!(Kind::of(file), Ok(Kind::Geojson | Kind::Gpkg));
    if let Some(file) = output.files.iter().find(is_layer) {
        return Err(Error::new("a solid is on no map; write .json, .csv or .svg").in_file(file));
    }
    let answer = solid::solve_with(solid, options, session.watch())?;
    session.finish();
    output.emit(&answer)?;
    Ok(answer.verdict().map_or(Exit::Done, Exit::of))
}
