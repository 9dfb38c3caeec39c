//! Layers as a GeoPackage 1.2, in their own coordinate system.

use std::io::{self, Write};

use rusqlite::types::Value as Sql;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};
use serde_json::Value;

use super::layers::{Layer, Layers};
use crate::Point;
use crate::instance::crs::{Spread, System};

/// The standard's tables. Its application id spells "GPKG".
const TABLES: &str = "
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL PRIMARY KEY,
    organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL,
    definition TEXT NOT NULL,
    description TEXT
);
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY,
    data_type TEXT NOT NULL,
    identifier TEXT UNIQUE,
    description TEXT DEFAULT '',
    last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE,
    min_y DOUBLE,
    max_x DOUBLE,
    max_y DOUBLE,
    srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id)
);
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
    column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL,
    srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
    z TINYINT NOT NULL,
    m TINYINT NOT NULL,
    PRIMARY KEY (table_name, column_name)
);";

/// A fixed time of the last change, so that the same answer gives the same file.
const TIME: &str = "1970-01-01T00:00:00.000Z";

const UNKNOWN_PLANE: i32 = -1;

/// GDAL's number for the first system that has no code.
const UNCODED: i32 = 100_000;

impl Layers<'_> {
    pub(crate) fn geopackage(self, out: &mut dyn Write) -> io::Result<()> {
        let mut database = self.database().map_err(io::Error::other)?;
        out.write_all(&database.serialize(MAIN_DB).map_err(io::Error::other)?)
    }

    fn database(&self) -> rusqlite::Result<Connection> {
        let mut database = Connection::open_in_memory()?;
        let draft = database.transaction()?;
        draft.execute_batch(TABLES)?;
        let wgs84 = add_system(&draft, &System::wgs84())?;
        let system = match &self.system {
            system if system.is_named() => add_system(&draft, system)?,
            system if system.is_degrees() => wgs84,
            _ => UNKNOWN_PLANE,
        };
        self.layers.iter().try_for_each(|layer| add_layer(&draft, layer, system))?;
        draft.commit()?;
        Ok(database)
    }
}

/// Returns the system's number in the file.
fn add_system(database: &Connection, system: &System) -> rusqlite::Result<i32> {
    let code = system.code().and_then(|(authority, code)| Some((authority, code.try_into().ok()?)));
    let (authority, id) = code.filter(|code| code.1 > 0).unwrap_or(("NONE", UNCODED));
    database.execute(
        "INSERT OR IGNORE INTO gpkg_spatial_ref_sys VALUES (?1, ?2, ?3, ?2, ?4, NULL)",
        params![system.to_string(), id, authority, system.wkt().unwrap_or("undefined")],
    )?;
    Ok(id)
}

/// A layer without coordinates becomes a plain table.
fn add_layer(database: &Connection, layer: &Layer, system: i32) -> rusqlite::Result<()> {
    let (name, has_points) = (layer.name, layer.points.iter().any(Option::is_some));
    let mut columns = Vec::from_iter(has_points.then(|| "geom POINT".to_owned()));
    columns.extend(fields(layer));
    let marks = ", ?".repeat(columns.len());
    let columns: String = columns.iter().map(|column| format!(", {column}")).collect();
    let key = "fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL";
    database.execute_batch(&format!("CREATE TABLE {name} ({key}{columns})"))?;
    if has_points {
        let Spread { low, high, .. } = layer.points.iter().flatten().copied().collect();
        database.execute(
            "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, '', ?2, ?3, ?4, ?5, ?6, ?7)",
            params![name, TIME, low.x, low.y, high.x, high.y, system],
        )?;
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', 'POINT', ?2, 0, 0)",
            params![name, system],
        )?;
    } else {
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change)
                VALUES (?1, 'attributes', ?1, ?2)",
            params![name, TIME],
        )?;
    }
    let mut insert = database.prepare(&format!("INSERT INTO {name} VALUES (NULL{marks})"))?;
    for (index, at) in layer.points.iter().enumerate() {
        let geometry = has_points.then(|| at.map_or(Sql::Null, |at| Sql::Blob(blob(at, system))));
        let properties = (layer.properties)(index);
        let values = properties.as_object().into_iter().flat_map(|all| all.values()).map(value);
        insert.execute(params_from_iter(geometry.into_iter().chain(values)))?;
    }
    Ok(())
}

/// Each property's column, typed as the typical feature's value is.
fn fields(layer: &Layer) -> Vec<String> {
    let first =
        if layer.points.is_empty() { Value::Null } else { (layer.properties)(layer.typical) };
    let field = |(name, value): (&String, &Value)| {
        let kind = match value {
            Value::String(_) => "TEXT",
            Value::Bool(_) => "BOOLEAN",
            number if number.is_f64() => "REAL",
            _ => "INTEGER",
        };
        format!("\"{name}\" {kind}")
    };
    first.as_object().into_iter().flatten().map(field).collect()
}

fn value(json: &Value) -> Sql {
    match json {
        Value::String(text) => Sql::Text(text.clone()),
        Value::Bool(is_true) => Sql::Integer((*is_true).into()),
        other => {
            other.as_i64().map(Sql::Integer).or(other.as_f64().map(Sql::Real)).unwrap_or(Sql::Null)
        }
    }
}

/// A header without an envelope, and a point in well-known binary, both little-endian.
fn blob(at: Point<f64>, system: i32) -> Vec<u8> {
    let [x, y] = [at.x, at.y].map(f64::to_le_bytes);
    [&b"GP\0\x01"[..], &system.to_le_bytes(), b"\x01\x01\0\0\0", &x, &y].concat()
}
