//! What every format of layers yields.

use std::collections::HashMap;

use crate::Result;
use crate::instance::crs::System;
use crate::read::geometry::Shape;
use crate::read::limits;

/// Takes a layer's features, one at a time.
pub(in crate::read) type Each<'a> = &'a mut dyn FnMut(&Schema, Feature) -> Result<()>;

/// What a layer's features share.
#[derive(Debug, Default)]
pub(in crate::read) struct Schema {
    /// `None` if neither the file nor its format says.
    pub(in crate::read) system: Option<System>,
    /// The attributes' names. In GeoJSON and KML, any feature may add to them.
    pub(in crate::read) fields: Vec<String>,
    positions: HashMap<String, u32>,
}

impl Schema {
    pub(super) fn new(system: Option<System>) -> Self {
        Self { system, ..Self::default() }
    }

    /// The position of the first field of this name.
    pub(in crate::read) fn find(&self, name: &str) -> Option<u32> {
        self.positions.get(name).copied()
    }

    /// Adds a field, even if another has its name.
    pub(super) fn add(&mut self, name: &str) -> Result<u32> {
        let position = limits::check("columns", self.fields.len() + 1, limits::COLUMNS)? as u32 - 1;
        self.fields.push(name.to_owned());
        self.positions.entry(name.to_owned()).or_insert(position);
        Ok(position)
    }

    pub(super) fn find_or_add(&mut self, name: &str) -> Result<u32> {
        self.find(name).map_or_else(|| self.add(name), Ok)
    }
}

#[derive(Debug, Default)]
pub(in crate::read) struct Feature {
    /// What an error calls it: a GeoPackage's own key, or else its position from 1.
    pub(in crate::read) number: u64,
    pub(in crate::read) shape: Option<Shape>,
    /// Each with the position of its field, of which none repeats.
    pub(in crate::read) values: Vec<(u32, Value)>,
    /// GeoJSON's `id`, which is no attribute.
    pub(in crate::read) id: Option<Value>,
}

impl Feature {
    /// An attribute, unless it is absent or empty.
    pub(in crate::read) fn get(&self, schema: &Schema, name: &str) -> Option<&Value> {
        let field = schema.find(name)?;
        let found = self.values.iter().find(|value| value.0 == field)?;
        Some(&found.1).filter(|value| !value.text.is_empty())
    }
}

#[derive(Debug)]
pub(in crate::read) struct Value {
    pub(in crate::read) text: String,
    /// The file stored a number, so `text` is in Rust's notation.
    pub(in crate::read) is_number: bool,
}

#[cfg(feature = "gis")]
impl Value {
    pub(super) fn text(text: &str) -> Self {
        Self { text: text.trim().to_owned(), is_number: false }
    }

    /// The digits of a field that is declared numeric. A whole number keeps them all, as it may be
    /// an id that no double holds.
    pub(super) fn number(digits: &str) -> Self {
        let digits = digits.trim();
        let whole = digits.parse::<i128>().map(|whole| whole.to_string());
        match whole.or_else(|_| digits.parse::<f64>().map(|real| real.to_string())) {
            Ok(text) => Self { text, is_number: true },
            Err(_) => Self::text(digits),
        }
    }
}
