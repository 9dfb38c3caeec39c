//! A zip archive: shapefiles, a KMZ's document, or any other file that is read.

use std::io::{BufReader, Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use super::choice;
use super::shapefile::Files;
use crate::instance::Provenance;
use crate::read::source::{self, Package, Source, has_extension};
use crate::read::{Options, limits};
use crate::{Error, Result};

const MOST_MEMBERS: usize = 100_000;

/// Files that hold data. The others, such as a licence or an icon, count only if there is none.
const DATA: [&str; 18] = [
    "shp", "gpkg", "kml", "geojson", "geojsonl", "geojsons", "json", "jsonl", "wkt", "csv", "tsv",
    "xlsx", "tsp", "vrp", "gz", "osm", "pbf", "graphml",
];

pub(super) enum Member {
    Shapefile(Box<Files>),
    File(Source),
}

struct Archive {
    zip: ZipArchive<Cursor<Vec<u8>>>,
    /// The position and path of each file that is not an operating system's own.
    members: Vec<(usize, String)>,
}

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read this zip archive: {error}"))
}

pub(super) fn has_member(bytes: &[u8], name: &str) -> bool {
    ZipArchive::new(Cursor::new(bytes)).is_ok_and(|zip| zip.index_for_name(name).is_some())
}

/// The only file of data, or the one that is named as a layer.
pub(super) fn open(package: Package, options: &Options, origin: &mut Provenance) -> Result<Member> {
    let mut archive = Archive::new(package.bytes)?;
    let mut files = archive.data_files()?;
    // GDAL's KMZ has a file for each layer, and a main one that only links to them.
    if let Some(main) = files.iter().position(|file| file.1 == "doc.kml")
        && files.len() > 1
        && !String::from_utf8_lossy(&archive.unpack(files[main].0)?).contains("Placemark")
    {
        files.remove(main);
    }
    let part = package.part.as_deref();
    let is_shapefile = |path: &str| has_extension(Path::new(path), &["shp", "dbf"]);
    let ((index, path), part) = match &files[..] {
        // The layer is then one of this file's own.
        [only] if !is_shapefile(&only.1) => (only, part),
        _ => {
            let names = layer_names(&files);
            let all = Vec::from_iter(0..files.len());
            (&files[choice::one(&names, &all, part, options, origin)?], None)
        }
    };
    if is_shapefile(path) {
        let [shp, shx, dbf, prj, cpg] =
            ["shp", "shx", "dbf", "prj", "cpg"].map(|extension| archive.sibling(path, extension));
        let files = Files { shp: shp?, shx: shx?, dbf: dbf?, prj: prj?, cpg: cpg? };
        return Ok(Member::Shapefile(files.into()));
    }
    if files.len() == 1 {
        origin.notes.push(format!("{path:?} in the archive"));
    }
    let bytes = Box::new(Cursor::new(archive.unpack(*index)?));
    Source::new(bytes, None, part, options).map(Member::File)
}

impl Archive {
    fn new(bytes: Vec<u8>) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        limits::check("files in the archive", zip.len(), MOST_MEMBERS)?;
        let is_junk = |path: &str| {
            let name = file_name(path);
            path.split('/').any(|folder| folder == "__MACOSX")
                || name.starts_with('.')
                || ["", "Thumbs.db", "desktop.ini"].contains(&name)
        };
        let mut members = Vec::new();
        for (index, path) in zip.file_names().enumerate() {
            let path = path.map_err(damaged)?.replace('\\', "/");
            members.extend((!is_junk(&path)).then_some((index, path)));
        }
        Ok(Self { zip, members })
    }

    fn data_files(&self) -> Result<Vec<(usize, String)>> {
        let having = |extensions: &[&str]| {
            let all = self.members.iter().filter(|it| has_extension(Path::new(&it.1), extensions));
            Some(Vec::from_iter(all.cloned())).filter(|files| !files.is_empty())
        };
        let has = |name: &str| self.members.iter().any(|member| member.1 == name);
        if has("mimetype") && has("content.xml") {
            return Err(source::refusal("an OpenDocument file (.ods)", "save it as .xlsx or CSV"));
        }
        match having(&DATA).or_else(|| having(&["dbf"])) {
            Some(files) => Ok(files),
            None if having(&["gdbtable"]).is_some() => {
                Err(source::foreign_layer("a zipped Esri file geodatabase"))
            }
            None if self.members.is_empty() => Err(Error::new("the archive is empty")),
            None => Ok(self.members.clone()),
        }
    }

    /// The content of the file with the same path but this extension, in either case.
    fn sibling(&mut self, path: &str, extension: &str) -> Result<Option<Vec<u8>>> {
        let wanted = format!("{}.{extension}", without_extension(path));
        let found =
            self.members.iter().find(|member| member.1 == wanted).or_else(|| {
                self.members.iter().find(|member| member.1.eq_ignore_ascii_case(&wanted))
            });
        found.map(|member| member.0).map(|index| self.unpack(index)).transpose()
    }

    fn unpack(&mut self, index: usize) -> Result<Vec<u8>> {
        let member = self.zip.by_index(index).map_err(damaged)?;
        let size = member.size();
        limits::check_bytes(size)?;
        // One byte more, so that the end is reached and the checksum is compared.
        let bytes = source::rest(BufReader::new(member.take(size + 1)));
        match bytes {
            Ok(bytes) if bytes.len() as u64 == size => Ok(bytes),
            Ok(_) => Err(damaged("a file is not of the size that it states")),
            Err(error) if error.kind() == crate::ErrorKind::Io => Err(damaged(error)),
            Err(error) => Err(error),
        }
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn without_extension(path: &str) -> &str {
    path.rsplit_once('.').filter(|(_, end)| !end.contains('/')).map_or(path, |(stem, _)| stem)
}

/// The files' names without their extensions or, if two are then alike, their whole paths.
fn layer_names(files: &[(usize, String)]) -> Vec<&str> {
    let stems = Vec::from_iter(files.iter().map(|file| without_extension(file_name(&file.1))));
    let distinct = std::collections::HashSet::<&&str>::from_iter(&stems).len();
    if distinct == stems.len() { stems } else { files.iter().map(|file| &*file.1).collect() }
}
