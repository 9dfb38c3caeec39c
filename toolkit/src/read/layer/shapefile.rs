//! A shapefile: shapes, attributes, a system and an encoding, each in a file of its own.

use super::code_page::CodePage;
use super::dbase::Dbase;
use super::feature::{Each, Feature, Schema};
use super::{choice, shp};
use crate::base::text::count;
use crate::instance::Provenance;
use crate::instance::crs::System;
use crate::read::Options;
use crate::read::source::{self, Kind, Package};
use crate::{Error, Message, Result};

/// The files' contents, by their extensions. Without `shp`, it is a plain table.
#[derive(Default)]
pub(in crate::read) struct Files {
    pub(super) shp: Option<Vec<u8>>,
    pub(super) shx: Option<Vec<u8>>,
    pub(super) dbf: Option<Vec<u8>>,
    pub(super) prj: Option<Vec<u8>>,
    pub(super) cpg: Option<Vec<u8>>,
}

impl Files {
    /// A `.shp` or a lone `.dbf` file, with those that lie beside it.
    pub(super) fn beside(
        package: Package,
        options: &Options,
        origin: &mut Provenance,
    ) -> Result<Self> {
        let Package { kind, bytes, path, part } = package;
        let stem = path.as_ref().and_then(|path| path.file_stem()?.to_str());
        choice::named(stem.as_slice(), part.as_deref(), options, origin)?;
        let beside = |extension| match &path {
            Some(path) => source::sidecar(path, extension, options),
            None => Ok(None),
        };
        let cpg = beside("cpg")?;
        if kind == Kind::Dbase {
            return Ok(Self { dbf: Some(bytes), cpg, ..Self::default() });
        }
        let (shx, dbf, prj) = (beside("shx")?, beside("dbf")?, beside("prj")?);
        Ok(Self { shp: Some(bytes), shx, dbf, prj, cpg })
    }

    /// One that is not understood is no obstacle, until it must be transformed.
    fn system(&self) -> Option<System> {
        let text = String::from_utf8_lossy(self.prj.as_deref()?);
        (!text.trim().is_empty()).then(|| System::named(&text))
    }

    fn code_page(&self, options: &Options, origin: &mut Provenance) -> Result<Option<CodePage>> {
        if let Some(label) = &options.encoding {
            origin.obeyed.insert("encoding");
            let unknown = || Error::new(format!("unknown encoding {label:?} for a .dbf file"));
            return CodePage::named(label).map(Some).ok_or_else(unknown);
        }
        let label = String::from_utf8_lossy(self.cpg.as_deref().unwrap_or_default());
        let code_page = CodePage::named(&label);
        if code_page.is_none() && !label.trim().is_empty() {
            let cause =
                format!("the .cpg file names the unknown encoding \"{:.40}\"", label.trim());
            origin.warn(Message::plain(cause).advise("; if names look wrong, use `encoding`"));
        }
        Ok(code_page)
    }
}

pub(super) fn read(
    files: &Files,
    options: &Options,
    origin: &mut Provenance,
    each: Each,
) -> Result<Schema> {
    let mut schema = Schema::new(files.system());
    let shapes =
        files.shp.as_ref().map(|shp| shp::records(shp, files.shx.as_deref())).transpose()?;
    let mut table = match &files.dbf {
        Some(dbf) => Some(Dbase::new(dbf, files.code_page(options, origin)?, &mut schema)?),
        None => None,
    };
    let total = match (shapes.as_ref().map(Vec::len), table.as_ref().map(Dbase::len)) {
        (Some(shapes), Some(records)) if shapes != records => {
            let (shapes, records) = (count(shapes, "shape"), count(records, "record"));
            return Err(Error::new(format!(
                "the .shp file has {shapes}, but the .dbf file has {records}; do they belong together?"
            )));
        }
        (shapes, records) => shapes.or(records).unwrap_or(0),
    };
    let mut deleted = 0;
    for index in 0..total {
        let Some(values) = table.as_mut().map_or(Some(Vec::new()), |all| all.record(index)) else {
            deleted += 1;
            continue;
        };
        let number = index as u64 + 1;
        let shape = shapes.as_ref().map_or(Ok(None), |all| shp::shape(all[index]));
        let taken =
            shape.and_then(|shape| each(&schema, Feature { number, shape, values, id: None }));
        taken.map_err(|error| error.at(format_args!("feature {number}")))?;
    }
    if deleted > 0 {
        let records = count(deleted, "record");
        origin.warn(Message::plain(format!("left out: {records} that the .dbf marks as deleted")));
    }
    match table {
        Some(table) if table.has_guessed => origin.notes.push("read as Windows-1252".to_owned()),
        Some(_) => {}
        None => origin.warn(Message::plain(
            "the shapefile's .dbf file is missing, so it has no weights, names or other attributes",
        )),
    }
    Ok(schema)
}
