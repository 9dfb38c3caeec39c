//! A layer as a table of places.

use super::Layer;
use super::feature::Feature;
use crate::instance::Provenance;
use crate::instance::crs::Spread;
use crate::read::table::{Header, Table, role_of, routers};
use crate::read::{Format, Options, Role, geometry, systems};
use crate::{Error, Result};

/// The features' ids are the last column, whose number is known only at the end.
const IDS: u32 = u32::MAX;

const COORDINATES: [&str; 2] = ["geometry x", "geometry y"];

/// A row for each feature: its coordinates, unless no feature has any, and then its attributes.
pub(in crate::read) fn table(
    layer: Layer,
    options: &Options,
    origin: &mut Provenance,
) -> Result<Table> {
    let mut rows = Rows {
        table: Table::new(Header::absent(0, 1, "feature")),
        spread: Spread::default(),
        first_bare: None,
        has_areas: false,
        all_have_ids: true,
        is_of_pairs: false,
    };
    let mut wraps = None;
    let schema = layer.each_feature(options, origin, &mut |schema, feature| {
        if wraps.is_none() {
            wraps = Some(systems::wraps(schema.system.as_ref(), options)?);
        }
        if rows.table.len() == 0 {
            rows.is_of_pairs = is_of_pairs(&schema.fields, options);
        }
        rows.add(feature, wraps == Some(true))
    })?;
    let Rows { mut table, spread, first_bare, has_areas, all_have_ids, .. } = rows;
    let (mut names, mut system) = (schema.fields, None);
    match first_bare {
        Some(first) if names.is_empty() => return Err(no_geometry(first)),
        Some(_) => {}
        None => {
            system = Some(systems::of_features(schema.system.as_ref(), &spread, options)?);
            names.splice(..0, COORDINATES.map(String::from));
        }
    }
    // Our own layers and most others name their features by a property.
    let is_label = |name: &String| matches!(role_of(name), Some((Role::Id, _)));
    if all_have_ids && system.is_some() && !names.iter().any(is_label) {
        table.cells.renumber(IDS, names.len() as u32);
        names.push("id".to_owned());
    }
    origin.notes.extend(has_areas.then(|| geometry::CENTROIDS.to_owned()));
    table.header = Header { geometry: system, ..Header::new(names, 1, "feature") };
    Ok(table)
}

/// Whether the features are trips or edges, whose geometry is only a drawing of them.
fn is_of_pairs(fields: &[String], options: &Options) -> bool {
    let header = Header::new(fields.to_vec(), 1, "feature");
    let has = |role| header.has(role, options);
    let is_asked = matches!(options.format, Some(Format::Od | Format::Edges))
        && has(Role::From)
        && has(Role::To);
    options.format != Some(Format::Points)
        && !options.is_unrecorded
        && options.metric.is_none()
        && (is_asked || routers::recognise(fields).is_some_and(|found| found.router.is_some()))
}

struct Rows {
    table: Table,
    spread: Spread,
    /// The number of the first feature, if it has no geometry. Then none may have one.
    first_bare: Option<u64>,
    has_areas: bool,
    all_have_ids: bool,
    is_of_pairs: bool,
}

impl Rows {
    fn add(&mut self, mut feature: Feature, wraps: bool) -> Result<()> {
        let is_first = self.table.len() == 0;
        let cells = &mut self.table.cells;
        let mut offset = 0;
        match (feature.shape.filter(|_| !self.is_of_pairs), self.first_bare) {
            (Some(_), Some(first)) => return Err(no_geometry(first)),
            (None, None) if is_first => self.first_bare = Some(feature.number),
            (None, None) => return Err(no_geometry(feature.number)),
            (None, Some(_)) => {}
            (Some(shape), None) => {
                self.has_areas |= !shape.polygons.is_empty();
                let at = shape.position(wraps)?;
                self.spread.add(at);
                cells.push_at(0, &at.x.to_string(), true)?;
                cells.push_at(1, &at.y.to_string(), true)?;
                offset = COORDINATES.len() as u32;
            }
        }
        feature.values.sort_unstable_by_key(|value| value.0);
        for (field, value) in feature.values {
            cells.push_at(offset + field, &value.text, value.is_number)?;
        }
        match feature.id.filter(|_| self.all_have_ids && self.first_bare.is_none()) {
            Some(id) => cells.push_at(IDS, &id.text, id.is_number)?,
            None => self.all_have_ids = false,
        }
        self.table.end_row(feature.number)
    }
}

fn no_geometry(number: u64) -> Error {
    Error::new("there is no geometry; give it one, or remove it")
        .at(format_args!("feature {number}"))
}
