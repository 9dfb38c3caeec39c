//! A GeoPackage: layers and plain tables in an SQLite database.
//!
//! A database can hold programs, in views and triggers. None is run, and the work of reading is
//! bounded by the file's size.

use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, ErrorCode, MAIN_DB, OpenFlags, OptionalExtension};

use super::feature::{Each, Feature, Schema, Value};
use super::{choice, wkb};
use crate::base::memory;
use crate::instance::Provenance;
use crate::instance::crs::System;
use crate::read::source::{self, Package};
use crate::read::{Options, Role, limits};
use crate::{Error, Result};

/// Steps of SQLite's machine for each byte of the file. A sound file takes less than one.
const STEPS_PER_BYTE: u64 = 16;

const MOST_LAYERS: usize = 100_000;

/// What GIS tools call a key that only numbers the rows.
const ROW_NUMBERS: [&str; 3] = ["fid", "ogc_fid", "objectid"];

fn damaged(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(ErrorCode::OutOfMemory) => {
            limits::exceeded("the GeoPackage does not fit in memory".to_owned())
        }
        Some(ErrorCode::OperationInterrupted) => {
            limits::exceeded("the GeoPackage takes more work than its size explains".to_owned())
        }
        _ => Error::new(format!("cannot read this GeoPackage: {error}")),
    }
}

pub(super) fn read(
    package: Package,
    options: &Options,
    origin: &mut Provenance,
    each: Each,
) -> Result<Schema> {
    let path = package.path.filter(|path| !options.in_memory.contains_key(path));
    let database = connect(package.bytes, path.as_deref()).map_err(damaged)?;
    if !is_table(&database, "gpkg_contents")? {
        return Err(source::foreign_layer("an SQLite database that is no GeoPackage"));
    }
    let (names, usual) = layers(&database)?;
    let names = Vec::from_iter(names.iter().map(String::as_str));
    let name = names[choice::one(&names, &usual, package.part.as_deref(), options, origin)?];
    if !is_table(&database, name)? {
        let cause = format!("the layer {name:?} is a view, or is missing; save it as a table");
        return Err(Error::new(cause));
    }
    let geometry = geometry_column(&database, name)?;
    let system = geometry.as_ref().map(|column| system(&database, column.1)).transpose()?;
    let mut schema = Schema::new(system.flatten());

    // The key, the geometry, and then the attributes.
    let mut selected = ["NULL".to_owned(), "NULL".to_owned()].to_vec();
    for (column, is_key) in columns(&database, name).map_err(damaged)? {
        let is = |other: &str| column.eq_ignore_ascii_case(other);
        if is_key {
            selected[0] = quoted(&column);
        }
        let is_wanted = options.named(Role::Id).is_some_and(is);
        if geometry.as_ref().is_some_and(|geometry| is(&geometry.0)) {
            selected[1] = quoted(&column);
        } else if !is_key || is_wanted || !ROW_NUMBERS.into_iter().any(is) {
            schema.add(&column)?;
            selected.push(quoted(&column));
        }
    }
    // An index could give the rows in another order.
    let query = format!("SELECT {} FROM {} NOT INDEXED", selected.join(", "), quoted(name));
    let mut statement = database.prepare(&query).map_err(damaged)?;
    let (mut rows, mut position) = (statement.query([]).map_err(damaged)?, 0);
    while let Some(row) = rows.next().map_err(damaged)? {
        position += 1;
        let key = row.get::<_, i64>(0).ok().and_then(|key| u64::try_from(key).ok());
        let number = key.unwrap_or(position);
        let taken = feature(row, number, schema.fields.len()).and_then(|it| each(&schema, it));
        taken.map_err(|error| error.at(format_args!("feature {number}")))?;
    }
    Ok(schema)
}

fn connect(mut bytes: Vec<u8>, path: Option<&Path>) -> rusqlite::Result<Connection> {
    let mut size = bytes.len() as u64;
    let mut database = match path.and_then(with_log) {
        // An editor has it open, and its latest changes are in the log.
        Some((path, logged)) => {
            size += logged;
            Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY)?
        }
        // A copy in memory leaves no files beside it. It must not ask for a log.
        None => {
            bytes.iter_mut().skip(18).take(2).for_each(|version| *version = (*version).min(1));
            let mut database = Connection::open_in_memory()?;
            database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true)?;
            database
        }
    };
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
    let longest = i32::try_from(size.max(1 << 16)).unwrap_or(i32::MAX);
    database.set_limit(Limit::SQLITE_LIMIT_LENGTH, longest)?;
    let mut thousands = size * STEPS_PER_BYTE / 1000 + 100;
    let is_spent = move || {
        thousands = thousands.saturating_sub(1);
        thousands == 0
    };
    database.progress_handler(1000, Some(is_spent))?;
    database.execute_batch("PRAGMA cell_size_check = ON")?;
    Ok(database)
}

/// A database's real path and the size of its write-ahead log, if that holds anything.
fn with_log(path: &Path) -> Option<(PathBuf, u64)> {
    let path = path.canonicalize().ok()?;
    let mut log = path.clone().into_os_string();
    log.push("-wal");
    let size = Path::new(&log).metadata().ok()?.len();
    (size > 0).then_some((path, size))
}

/// Whether this is stored rows, and no view or virtual table.
fn is_table(database: &Connection, name: &str) -> Result<bool> {
    let query = "SELECT 1 FROM sqlite_schema
        WHERE type = 'table' AND rootpage > 0 AND name = ?1 COLLATE NOCASE";
    database.prepare(query).and_then(|mut query| query.exists([name])).map_err(damaged)
}

/// The names of all layers and tables, and the positions of those that are read without being
/// named. Plain tables beside layers are seldom meant: QGIS keeps its styles in one.
fn layers(database: &Connection) -> Result<(Vec<String>, Vec<usize>)> {
    let query = "SELECT table_name, lower(data_type) FROM gpkg_contents NOT INDEXED";
    let mut statement = database.prepare(query).map_err(damaged)?;
    let rows = statement.query_map([], |row| Ok((row.get(0)?, row.get::<_, String>(1)?)));
    let (mut names, mut usual, mut has_tiles) = (Vec::new(), Vec::new(), false);
    for row in rows.map_err(damaged)? {
        let (name, kind) = row.map_err(damaged)?;
        if !["features", "attributes", "aspatial"].contains(&&*kind) {
            has_tiles = true;
            continue;
        }
        usual.extend((kind == "features").then_some(names.len()));
        memory::push(&mut names, name)?;
        limits::check("layers", names.len(), MOST_LAYERS)?;
    }
    if names.is_empty() && has_tiles {
        return Err(source::refusal("a GeoPackage of rasters", "turn its cells into points first"));
    } else if usual.is_empty() {
        usual.extend(0..names.len());
    }
    Ok((names, usual))
}

/// The name of a table's column of geometry, and the number of its system.
fn geometry_column(database: &Connection, table: &str) -> Result<Option<(String, i64)>> {
    if !is_table(database, "gpkg_geometry_columns")? {
        return Ok(None);
    }
    let query = "SELECT column_name, srs_id FROM gpkg_geometry_columns WHERE table_name = ?1 COLLATE NOCASE";
    let found = database.query_row(query, [table], |row| Ok((row.get(0)?, row.get(1)?)));
    found.optional().map_err(damaged)
}

/// Each stored column, and whether it is the table's numeric key.
fn columns(database: &Connection, table: &str) -> rusqlite::Result<Vec<(String, bool)>> {
    let query = "SELECT name, pk = 1 AND upper(type) = 'INTEGER' FROM pragma_table_info(?1)";
    database.prepare(query)?.query_map([table], |row| Ok((row.get(0)?, row.get(1)?)))?.collect()
}

fn system(database: &Connection, id: i64) -> Result<Option<System>> {
    match id {
        -1 => return Ok(Some(System::default())),
        // This should mean degrees, but programs write it for any layer without a system.
        0 => return Ok(None),
        _ => {}
    }
    let query = "SELECT organization || ':' || organization_coordsys_id, definition
        FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let found = database.query_row(query, [id], |row| Ok((row.get(0)?, row.get(1)?)));
    let Some((code, wkt)): Option<(String, String)> = found.optional().map_err(damaged)? else {
        return Ok(None);
    };
    let coded = System::named(&code);
    Ok(match System::from_wkt(&wkt) {
        _ if coded.is_understood() => Some(coded),
        Ok(system) => Some(system).filter(System::is_named),
        Err(_) => Some(coded).filter(|system| system.code().is_some()),
    })
}

fn feature(row: &rusqlite::Row, number: u64, fields: usize) -> Result<Feature> {
    let mut feature = Feature { number, ..Feature::default() };
    feature.shape = match row.get_ref(1).map_err(damaged)? {
        ValueRef::Null => None,
        ValueRef::Blob(blob) => Some(wkb::shape(blob)?),
        _ => return Err(Error::new("the geometry is not in GeoPackage's format")),
    };
    for field in 0..fields {
        let value = match row.get_ref(2 + field).map_err(damaged)? {
            ValueRef::Integer(whole) => Value { text: whole.to_string(), is_number: true },
            ValueRef::Real(real) => Value { text: real.to_string(), is_number: true },
            ValueRef::Text(text) => Value::text(&String::from_utf8_lossy(text)),
            ValueRef::Null | ValueRef::Blob(_) => continue,
        };
        feature.values.push((field as u32, value));
    }
    Ok(feature)
}

fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}
