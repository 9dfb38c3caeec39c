//! Which coordinate system each file is in, and bringing all into one.
//!
//! A result records its metric, so checking it reads the files with `metric` set. That option
//! therefore changes nothing here that would succeed without it.

use super::content::Listing;
use super::{Options, geometry};
use crate::base::text::{count, rounded};
use crate::instance::crs::{Datum, Spread, System};
use crate::instance::{MetricName, Provenance, Rounding};
use crate::{Error, Instance, Message, Point, Result};

/// The system that the option `crs` names.
fn given(options: &Options) -> Result<Option<System>> {
    let Some(name) = &options.crs else { return Ok(None) };
    let system = System::named(name);
    let cause = match system.flaw() {
        Some(flaw) => format!(" names {system}, which cannot be used: {flaw}"),
        None if system.is_understood() => return Ok(Some(system)),
        None => format!(" names no known system: {name:?}; expected a code such as EPSG:27700"),
    };
    Err(Message::advice("`crs`").and(cause).into())
}

/// Whether the options say how to measure, whatever the system is.
fn is_settled(options: &Options) -> bool {
    options.planar || options.metric.is_some()
}

fn is_great_circle(options: &Options) -> bool {
    options.metric == Some(MetricName::GreatCircle)
}

/// The system of two columns, whose names say that they are degrees, or do not.
pub(super) fn of_columns(are_degrees: bool, options: &Options) -> Result<System> {
    let given = given(options)?.filter(|system| system.is_degrees() || !are_degrees);
    Ok(given.unwrap_or(System::unnamed(are_degrees)))
}

/// The system of a layer's own geometry, given what the layer declares.
pub(super) fn of_layer(declared: &System, options: &Options) -> Result<System> {
    match declared.is_named() {
        true => Ok(declared.clone()),
        false => of_columns(declared.is_degrees(), options),
    }
}

/// The system of a whole layer, which may declare none.
pub(super) fn of_features(
    declared: Option<&System>,
    spread: &Spread,
    options: &Options,
) -> Result<System> {
    decide(declared, spread, options)?.ok_or_else(|| {
        let cause = match declared {
            Some(system) => format!("the system {system} is not known"),
            None => "no coordinate system is stated, as a .prj file would".to_owned(),
        };
        let advice = ", and the coordinates could be degrees or planar; say which with `crs` \
                      EPSG:4326 or `planar`";
        Message::plain(cause).advise(advice).into()
    })
}

/// Well-known text seldom says whether it is in degrees.
pub(super) fn of_geometries<'a>(
    texts: impl Iterator<Item = &'a str> + Clone,
    options: &Options,
) -> Result<System> {
    let declared = geometry::common_srid(texts.clone())?;
    let spread = Spread::from_iter(texts.clone().filter_map(|text| geometry::wkt_point(text).ok()));
    let system = decide(declared.as_ref(), &spread, options)?.ok_or_else(|| {
        Error::advice(
            "the geometry could be in degrees or in a plane; say which with `metric` great-circle, \
             `crs` or `planar`",
        )
    })?;
    // A cell is read by itself, so only its own prefix can say that its longitudes wrap.
    if system.is_degrees() || is_great_circle(options) {
        let wraps = |text: &str| geometry::is_area(text) && geometry::wraps_unsaid(text);
        if texts.into_iter().any(wraps) {
            return Err(Error::new(
                "a polygon crosses the antimeridian; put SRID=4326; before each geometry",
            ));
        }
    }
    Ok(system)
}

/// `None` if the coordinates could be degrees or planar, and nothing says which.
fn decide(declared: Option<&System>, spread: &Spread, options: &Options) -> Result<Option<System>> {
    let given = given(options)?;
    let is_in_doubt = spread.could_be_degrees() && !is_settled(options);
    let Some(declared) = declared else {
        let assumed = match options.sphere_unit() {
            Some(_) => Some(System::unnamed(true)),
            None => (!is_in_doubt).then(System::default),
        };
        return Ok(given.or(assumed));
    };
    if let Some(flaw) = declared.flaw().filter(|_| !is_settled(options)) {
        let cause = format!("{declared} cannot be used: {flaw}; save the layer in another system");
        return Err(Error::new(cause));
    }
    Ok(if !declared.is_named() {
        // GeoJSON is in degrees by its standard, but many programs write other coordinates.
        let are_degrees = declared.is_degrees() && spread.fits_degrees();
        given.filter(|it| it.is_degrees() || !are_degrees).or(Some(declared.clone()))
    } else if declared.is_understood() || !spread.could_be_degrees() {
        Some(declared.clone())
    } else {
        given.filter(System::is_degrees).or((!is_in_doubt).then(|| declared.clone()))
    })
}

/// Whether a polygon's longitudes wrap at the antimeridian, as far as is known before the whole
/// layer is read.
pub(super) fn wraps(declared: Option<&System>, options: &Options) -> Result<bool> {
    let system = of_layer(&declared.cloned().unwrap_or_default(), options)?;
    let is_told =
        !system.is_projected() && (is_great_circle(options) || options.sphere_unit().is_some());
    Ok(!options.planar && (system.is_degrees() || is_told))
}

/// The first places with coordinates set the instance's system, and later ones are brought into it.
///
/// Coordinates that are not `measured` only serve for maps.
pub(super) fn adopt(
    listing: &mut Listing,
    measured: bool,
    options: &Options,
    origin: &mut Provenance,
) -> Result<()> {
    let places = &mut listing.places;
    let Some(points) = &mut places.points else { return Ok(()) };
    let place = |index| format!("place {:?}", places.ids.get(index).unwrap_or_default());
    let file = Coordinates { points, system: &listing.system, place: &place };
    if measured && let Some(first) = &origin.system {
        refuse_unplaced(first, &listing.system, options)?;
    }
    match file.join(options, origin) {
        Ok(system) => listing.system = system,
        Err(error) if measured => return Err(error),
        Err(error) => origin.warn(Message::plain(format!("maps will be wrong: {error}"))),
    }
    Ok(())
}

/// Degrees cannot be measured against a plane that has no known place on the globe.
fn refuse_unplaced(first: &System, next: &System, options: &Options) -> Result<()> {
    let is_unplaced = |system: &System| *system == System::default();
    let clash = first.is_degrees() && is_unplaced(next) || next.is_degrees() && is_unplaced(first);
    if clash && !is_settled(options) {
        return Err(Error::advice(
            "only one of the customers and the candidates are by latitude and longitude; if both \
             are, use `metric` great-circle, and if not, name the other's system with `crs`",
        ));
    }
    Ok(())
}

/// Sets the system of a stream whose customers come one at a time, and so are never transformed.
pub(super) fn of_stream(system: &System, options: &Options, origin: &mut Provenance) -> Result<()> {
    if system.is_projected() && is_great_circle(options) {
        return Err(Error::advice(
            "`metric` great-circle needs a stream of longitude and latitude",
        ));
    }
    if given(options)?.as_ref() == Some(system) {
        origin.obeyed.insert("crs");
    }
    let is_degrees = !system.is_named() && is_great_circle(options);
    origin.system = Some(if is_degrees { System::unnamed(true) } else { system.clone() });
    Ok(())
}

/// The coordinates of one file.
pub(super) struct Coordinates<'a> {
    pub(super) points: &'a mut Vec<Point<f64>>,
    pub(super) system: &'a System,
    /// What an error calls a point.
    pub(super) place: &'a dyn Fn(usize) -> String,
}

impl Coordinates<'_> {
    /// Brings them into the system of the first file, or makes theirs that system, and returns it.
    pub(super) fn join(self, options: &Options, origin: &mut Provenance) -> Result<System> {
        let spread = Spread::from_iter(self.points.iter().copied());
        let own = match self.system {
            system if is_great_circle(options) && !system.is_understood() => System::unnamed(true),
            system if !system.is_named() && !spread.fits_degrees() => System::default(),
            system => system.clone(),
        };
        // A few points show whether two definitions spell one system.
        let sample = &self.points[..self.points.len().min(100)];
        if let Some(given) = given(options)?
            && matches!(own.transform(&given, sample, self.place), Ok(None))
        {
            origin.obeyed.insert("crs");
        }
        if own.is_projected() && spread.looks_like_degrees() && !options.planar {
            let doubt = format!("coordinates that are said to be in {own} look like degrees");
            origin.warn(Message::plain(doubt));
        }
        let target = match &origin.system {
            Some(first) => first.clone(),
            None if own.is_projected() && is_great_circle(options) => System::wgs84(),
            None => own.clone(),
        };
        origin.system = Some(target.clone());
        if let Some(warning) = assumption(&own, &target, options) {
            origin.warn(warning);
        } else if [&own, &target].into_iter().all(|system| is_placed(system, options))
            && let Some(moved) = own.transform(&target, self.points, self.place)?
        {
            *self.points = moved;
            describe_move(self.points.len(), &own, &target, origin);
        }
        let spread = Spread::from_iter(self.points.iter().copied());
        let first = *origin.spread.get_or_insert(spread);
        if [(first, spread), (spread, first)]
            .iter()
            .any(|(one, other)| one.looks_like_degrees() && other.is_far_from_degrees())
        {
            origin.warn(Message::advice(
                "one file's coordinates look like degrees and another's cannot be, but they are \
                 measured as one plane; call the first lon and lat, and name the other's system with `crs`",
            ));
        }
        Ok(target)
    }
}

/// The system of a file of roads, which is measured in its own.
#[cfg(feature = "roads")]
pub(super) fn of_roads(
    declared: Option<&System>,
    vertices: &mut Vec<Point<f64>>,
    options: &Options,
    own: &mut Provenance,
) -> Result<System> {
    let system = &of_features(declared, &vertices.iter().copied().collect(), options)?;
    Coordinates { points: vertices, system, place: &vertex }.join(options, own)
}

#[cfg(feature = "roads")]
fn vertex(_: usize) -> String {
    "a vertex".to_owned()
}

/// Brings the vertices of roads into longitude and latitude.
#[cfg(feature = "roads")]
pub(super) fn onto_globe(vertices: &mut Vec<Point<f64>>, system: &System) -> Result<()> {
    if let Some(moved) = system.transform(&System::wgs84(), vertices, &vertex)? {
        *vertices = moved;
    }
    vertices.iter().try_for_each(|&at| crate::instance::check::point(at, true).map(drop))
}

/// Brings a copy of the places' coordinates into the system of their `roads`. Places that state no
/// system are taken to be in that one.
#[cfg(feature = "roads")]
pub(super) fn meet_roads(
    points: &mut Vec<Point<f64>>,
    place: &dyn Fn(usize) -> String,
    roads: &System,
    options: &Options,
    origin: &mut Provenance,
) -> Result<()> {
    let own = origin.system.clone().unwrap_or_default();
    let [is_own_placed, are_roads_placed] = [&own, roads].map(|it| is_placed(it, options));
    let fit_degrees = Spread::from_iter(points.iter().copied()).fits_degrees();
    if own.is_degrees() && !options.planar && !are_roads_placed {
        return Err(Error::advice(
            "the places are by latitude and longitude, but the roads are in an unknown plane; name \
             its system with `crs`",
        ));
    } else if roads.is_degrees() && !options.planar && !is_own_placed && !fit_degrees {
        return Err(Error::advice(
            "the roads are by latitude and longitude, but the places are in an unknown plane; name \
             its system with `crs`",
        ));
    }
    if let Some(warning) = assumption(&own, roads, options) {
        origin.warn(warning);
    } else if is_own_placed
        && are_roads_placed
        && let Some(moved) = own.transform(roads, points, place)?
    {
        *points = moved;
        describe_move(points.len(), &own, roads, origin);
    }
    let system = if is_own_placed || !are_roads_placed { own } else { roads.clone() };
    origin.geographic = system.is_degrees() && !options.planar;
    origin.system = Some(system);
    Ok(())
}

/// The points of roads in the system of the places that [met](meet_roads) them.
#[cfg(feature = "roads")]
pub(super) fn draw_roads(
    points: Vec<Point<f64>>,
    roads: &System,
    options: &Options,
    origin: &Provenance,
) -> Result<Vec<Point<f64>>> {
    let own = origin.system.clone().unwrap_or_default();
    let are_placed = [&own, roads].into_iter().all(|system| is_placed(system, options));
    if !are_placed || assumption(&own, roads, options).is_some() {
        return Ok(points);
    }
    Ok(roads.transform(&own, &points, &vertex)?.unwrap_or(points))
}

/// Whether a system says where on the globe its points are.
fn is_placed(system: &System, options: &Options) -> bool {
    system.is_named() || system.is_degrees() && !options.planar
}

/// What must be assumed to take two files together as they are, if one does not say enough.
fn assumption(own: &System, first: &System, options: &Options) -> Option<Message> {
    let (known, other) = if own.is_named() { (own, first) } else { (first, own) };
    let is_assumed = match (known.is_named(), other.is_named()) {
        (_, true) => false,
        (true, false) => {
            !is_placed(other, options) || known.is_degrees() && known.datum() != Datum::Wgs84
        }
        (false, false) => own.is_degrees() != first.is_degrees() && !is_settled(options),
    };
    is_assumed.then(|| {
        Message::plain(format!(
            "one file states no coordinate system, and is taken to be in the other's, {known}; "
        ))
        .advise("`crs` names it")
    })
}

fn describe_move(points: usize, from: &System, to: &System, origin: &mut Provenance) {
    let moved = format!("{} brought from {from} into {to}", count(points, "point"));
    match from.datum().max(to.datum()) {
        Datum::Wgs84 => origin.notes.push(moved),
        Datum::Shifted => {
            origin.notes.push(moved + "; without a datum grid, they may be metres off")
        }
        Datum::Unknown => origin.warn(Message::plain(
            moved + "; no shift between their datums is known, so they may be 100 m or more off",
        )),
    }
}

/// Warns of distances that are measured in a system that does not suit them.
pub(super) fn review(instance: &mut Instance, options: &Options) {
    let Some((_, rounding)) = instance.rule().filter(|_| !instance.is_geographic()) else { return };
    let spread = Spread::from_iter(instance.customers().coordinates().iter().copied());
    let system = instance.origin.system.clone().unwrap_or_default();
    if let Some(warning) = mercator_warning(&system, &spread) {
        instance.origin.warn(warning.advise("; `metric` great-circle measures on the globe"));
    }
    // A benchmark file has its own rule for distance.
    let has_own_rule = rounding != Rounding::None && options.round.is_none();
    if let Some(warning) = degrees_warning(&system, &spread, options).filter(|_| !has_own_rule) {
        instance.origin.warn(warning);
    }
}

pub(super) fn mercator_warning(system: &System, spread: &Spread) -> Option<Message> {
    let (south, north) = (spread.low.y, spread.high.y);
    let least = system.mercator_stretch(0_f64.max(south).min(north))?;
    let most = system.mercator_stretch(south.abs().max(north.abs()))?;
    let [least, most] = [least, most].map(|factor| rounded(factor, 3));
    let factor = if least == most { most } else { format!("{least} to {most}") };
    let name = if system.unit_symbol().is_some() { "World Mercator" } else { "Web Mercator" };
    Some(Message::plain(format!(
        "distances are measured in {name}, which makes them {factor} times as long as on \
         the ground here"
    )))
}

pub(super) fn degrees_warning(
    system: &System,
    spread: &Spread,
    options: &Options,
) -> Option<Message> {
    let is_doubtful = *system == System::default() && spread.looks_like_degrees();
    (is_doubtful && !is_settled(options)).then(|| {
        Message::advice(
            "x and y look like degrees, but are measured as a plane; for longitude and latitude \
             add `crs` EPSG:4326, or else `planar`",
        )
    })
}
