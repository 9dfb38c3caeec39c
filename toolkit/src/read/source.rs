//! Opening a file, standard input or bytes in memory, and telling it by its first bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::bufread::MultiGzDecoder;

use super::decode::Text;
use super::{Options, limits};
use crate::base::memory::{self, Room};
use crate::{Error, Result};

/// How many bytes are enough to tell a format by.
const HEAD: usize = 512;

/// Layers of gzip around a file. A download may add one to a file that has one.
const MOST_PACKINGS: usize = 2;

pub(super) const MESH_EXTENSIONS: [&str; 2] = ["obj", "stl"];

const AS_TABLE: &str = "save it as CSV";
const AS_LAYER: &str = "save it as GeoPackage or GeoJSON, as with ogr2ogr or QGIS";
const UNPACK: &str = "unpack it first, or pack it with gzip or zip";
const AS_MESH: &str = "save it as OBJ or STL";
const AS_POINTS: &str = "turn its cells into points first, as with gdal2xyz";

/// Formats that are not read: where their mark is, the mark, their name, and what to do.
const REFUSED: [(usize, &[u8], &str, &str); 26] = [
    (0, b"\xd0\xcf\x11\xe0", "an old (.xls) or encrypted workbook", "save it as .xlsx or CSV"),
    (0, b"PAR1\x15", "a Parquet file", "save it as CSV, or a layer as GeoPackage"),
    (0, b"ARROW1\0", "an Arrow or Feather file", AS_TABLE),
    (0, b"FEA1\0", "a Feather file", AS_TABLE),
    (0, b"\xff\xff\xff\xff", "an Arrow stream", AS_TABLE),
    (0, b"fgb\x03", "a FlatGeobuf file", AS_LAYER),
    (0, b"II*\0", "a TIFF or GeoTIFF image", AS_POINTS),
    (0, b"II+\0", "a TIFF or GeoTIFF image", AS_POINTS),
    (0, b"MM\0*", "a TIFF or GeoTIFF image", AS_POINTS),
    (0, b"MM\0+", "a TIFF or GeoTIFF image", AS_POINTS),
    (0, b"\x89PNG", "a PNG image", "give the data that it shows"),
    (0, b"\xff\xd8\xff", "a JPEG image", "give the data that it shows"),
    (0, b"ply\n", "a PLY mesh", AS_MESH),
    (0, b"ply\r", "a PLY mesh", AS_MESH),
    (0, b"glTF\x02", "a glTF scene", AS_MESH),
    (0, b"%PDF-", "a PDF document", "save its table as CSV"),
    (0, b"\x89HDF", "an HDF5 or NetCDF file", AS_TABLE),
    (0, b"CDF\x01", "a NetCDF file", AS_TABLE),
    (0, b"CDF\x02", "a NetCDF file", AS_TABLE),
    (0, b"\x93NUMPY", "a NumPy array", "save it as CSV, with numpy.savetxt"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (4, b"1AY&SY", "compressed with bzip2", UNPACK),
    (0, b"\xfd7zXZ\0", "compressed with xz", UNPACK),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (0, b"Rar!\x1a", "a RAR archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
];

/// An input, told by its first bytes.
pub(super) enum Source {
    Text(Box<Text>),
    Package(Box<Package>),
}

/// A file that is read whole, and may have several layers or sheets.
pub(super) struct Package {
    pub(super) kind: Kind,
    pub(super) bytes: Vec<u8>,
    /// Where it is, if other files may lie beside it.
    #[cfg_attr(not(feature = "gis"), expect(dead_code))]
    pub(super) path: Option<PathBuf>,
    /// The layer or sheet that its path names.
    pub(super) part: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    Xml,
    Zip,
    Sqlite,
    Shapes,
    Dbase,
    Pbf,
}

/// A path's file, and the layer or sheet that it names as `FILE:NAME` if no file has the whole name.
pub(super) fn split(path: &Path) -> (&Path, Option<&str>) {
    // A folder has no layers, and on Windows `C:` is one.
    split_where(path, &|file| file.exists() && (file == path || !file.is_dir()))
}

fn split_where<'a>(path: &'a Path, exists: &dyn Fn(&Path) -> bool) -> (&'a Path, Option<&'a str>) {
    let text = path.to_str().filter(|_| !exists(path)).unwrap_or_default();
    let mut cuts =
        text.rmatch_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
    cuts.find(|(file, _)| exists(file)).map_or((path, None), |(file, name)| (file, Some(name)))
}

/// As [`split`], where files may be in memory too.
fn locate<'a>(path: &'a Path, options: &Options) -> (&'a Path, Option<&'a str>) {
    match split_where(path, &|file| options.in_memory.contains_key(file)) {
        (file, part) if options.in_memory.contains_key(file) => (file, part),
        _ => split(path),
    }
}

impl Source {
    /// Opens a file that will be read whole.
    pub(super) fn open(path: &Path, options: &Options) -> Result<Self> {
        let file = locate(path, options).0;
        if let Some(metadata) =
            file.metadata().ok().filter(|_| !options.in_memory.contains_key(file))
        {
            limits::check_bytes(metadata.len())?;
        }
        Self::stream(path, options)
    }

    /// Opens a file of any length.
    pub(super) fn stream(path: &Path, options: &Options) -> Result<Self> {
        let (file, part) = locate(path, options);
        if has_extension(file, &["gdb"]) && file.is_dir() {
            return Err(refusal("an Esri file geodatabase", AS_LAYER));
        }
        if has_extension(file, &MESH_EXTENSIONS) && file.exists() {
            return Err(refusal("a mesh", "it can only be the solid of a Weber point"));
        }
        // Whoever gives another part of a shapefile means the whole.
        let is_sidecar = has_extension(file, &["cpg", "dbf", "prj", "shx"]);
        let shapes = is_sidecar.then(|| sibling(file, "shp", options)).flatten();
        let file = shapes.as_deref().unwrap_or(file);
        if has_extension(file, &["shx"]) && file.exists() {
            return Err(refusal("the index of a shapefile", "its .shp file is missing"));
        }
        Self::new(reader(file, options)?, Some(file), part, options)
    }

    pub(super) fn from_bytes(bytes: &[u8], options: &Options) -> Result<Self> {
        let bytes = Cursor::new(memory::collect(bytes.iter().copied())?);
        Self::new(Box::new(bytes), None, None, options)
    }

    pub(super) fn new(
        bytes: Box<dyn Read + Send>,
        path: Option<&Path>,
        part: Option<&str>,
        options: &Options,
    ) -> Result<Self> {
        let (head, bytes) = unpack(bytes)?;
        let kind = kind(&head)?;
        if kind == Kind::Text && part.is_none() {
            return Ok(Self::Text(Box::new(Text::new(bytes, options.encoding.as_deref())?)));
        }
        let (path, part) = (path.map(Path::to_owned), part.map(String::from));
        let bytes = rest(BufReader::new(bytes))?;
        Ok(Self::Package(Box::new(Package { kind, bytes, path, part })))
    }

    fn into_text(self) -> Result<String> {
        match self {
            Self::Text(mut text) => whole(&mut text),
            Self::Package(_) => {
                Err(Error::new("expected text, but this is a workbook, a layer or an archive"))
            }
        }
    }
}

/// The first bytes within any layers of gzip, and all of them.
pub(super) fn unpack(mut bytes: Box<dyn Read + Send>) -> Result<(Vec<u8>, Box<dyn Read + Send>)> {
    for _ in 0..=MOST_PACKINGS {
        let head = head(&mut bytes)?;
        bytes = Box::new(Cursor::new(head.clone()).chain(bytes));
        if !head.starts_with(b"\x1f\x8b") {
            return Ok((head, bytes));
        }
        bytes = Box::new(Gzip(MultiGzDecoder::new(BufReader::new(bytes))));
    }
    Err(limits::exceeded(format!("it is gzipped more than {MOST_PACKINGS} times")))
}

pub(super) fn reader(file: &Path, options: &Options) -> Result<Box<dyn Read + Send>> {
    Ok(match options.in_memory.get(file) {
        Some(bytes) => Box::new(Cursor::new(Arc::clone(bytes))),
        None if file == Path::new("-") => Box::new(io::stdin()),
        None => Box::new(File::open(file)?),
    })
}

pub(super) fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
}

/// The file of the same name with this extension, in either case.
fn sibling(path: &Path, extension: &str, options: &Options) -> Option<PathBuf> {
    let capital = extension[..1].to_ascii_uppercase() + &extension[1..];
    let spellings = [extension.to_owned(), extension.to_ascii_uppercase(), capital];
    let mut paths = spellings.into_iter().map(|extension| path.with_extension(extension));
    match options.in_memory.contains_key(path) {
        true => paths.find(|path| options.in_memory.contains_key(path)),
        false => paths.find(|path| path.is_file()),
    }
}

/// The content of the file of the same name with this extension, if there is one.
#[cfg(feature = "gis")]
pub(super) fn sidecar(path: &Path, extension: &str, options: &Options) -> Result<Option<Vec<u8>>> {
    let Some(file) = sibling(path, extension, options) else { return Ok(None) };
    let bytes = reader(&file, options).and_then(|bytes| rest(BufReader::new(bytes)));
    bytes.map(Some).map_err(|error| error.in_file(file))
}

/// The first bytes. On a pipe it waits for no more than a line.
fn head(source: &mut dyn Read) -> io::Result<Vec<u8>> {
    let (mut head, mut filled) = (vec![0; HEAD], 0);
    while filled < 16 && !head[..filled].iter().any(|byte| b"\n\r".contains(byte)) {
        match source.read(&mut head[filled..]) {
            Ok(0) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            count => filled += count?,
        }
    }
    head.truncate(filled);
    Ok(head)
}

fn kind(head: &[u8]) -> Result<Kind> {
    let has = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
    Ok(match head {
        [0x1f, 0x8b, ..] => Kind::Text,
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Kind::Zip,
        [0, 0, 0x27, 0x0a, ..] => Kind::Shapes,
        _ if has(0, b"SQLite format 3\0") => Kind::Sqlite,
        _ if has(4, b"\x0a\x09OSMHeader") => Kind::Pbf,
        // A version, and the year, month and day of the last change.
        [3 | 4 | 0x30..=0x32 | 0x83 | 0x8b | 0xf5, _, 0..=12, 0..=31, ..] if has(12, &[0; 2]) => {
            Kind::Dbase
        }
        _ if is_xml(head) => Kind::Xml,
        _ => match REFUSED.iter().find(|format| has(format.0, format.1)) {
            Some((_, _, name, advice)) => return Err(refusal(name, advice)),
            None if has(257, b"ustar  \0") => return Err(refusal("a tar archive", UNPACK)),
            None => Kind::Text,
        },
    })
}

/// A table's first column may well be called `<id>`, so a bracket is not enough.
fn is_xml(head: &[u8]) -> bool {
    // What is left of a byte order mark and of UTF-16 is ASCII.
    let letters = head.iter().filter(|byte| byte.is_ascii_graphic()).take(16);
    let start = Vec::from_iter(letters.map(u8::to_ascii_lowercase));
    let marks =
        ["<?xml", "<kml", "<!--", "<!doctype", "<html", "<gpx", "<osm", "<graphml", "<gml:"];
    marks.iter().any(|mark| start.starts_with(mark.as_bytes()))
}

/// The error for a format that is known, but not read.
pub(super) fn refusal(name: &str, advice: &str) -> Error {
    Error::new(format!("this is {name}, which is not read here; {advice}"))
}

/// As [`refusal`], for a format of layers.
pub(super) fn foreign_layer(name: &str) -> Error {
    refusal(name, AS_LAYER)
}

/// The error for a file of roads that is given as places.
#[cfg(feature = "gis")]
pub(super) fn only_roads(name: &str) -> Error {
    Error::advice(&format!(
        "this is {name}, which is read only for its roads; give it with `roads`, and the places in \
         a file of their own"
    ))
}

struct Gzip<R>(MultiGzDecoder<R>);

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => {
                io::Error::other(Error::new("the gzip file is cut short"))
            }
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                io::Error::other(Error::new(format!("the gzip file is damaged: {error}")))
            }
            _ => error,
        })
    }
}

/// All the bytes that are left, within the limit.
pub(super) fn rest(mut source: impl BufRead) -> Result<Vec<u8>> {
    let mut all = Vec::new();
    loop {
        let bytes = match source.fill_buf() {
            Ok([]) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            bytes => bytes?,
        };
        let count = bytes.len();
        limits::check_bytes(all.len() as u64 + count as u64)?;
        all.make_room(count)?;
        all.extend_from_slice(bytes);
        source.consume(count);
    }
    all.shrink_to_fit();
    Ok(all)
}

/// All that is left of a text.
pub(super) fn whole(text: &mut Text) -> Result<String> {
    let whole = String::from_utf8(rest(text)?).map_err(Error::new)?;
    if whole.trim().is_empty() {
        Err(Error::new("the file is empty").at_line(1))
    } else {
        Ok(whole)
    }
}

/// The whole of a text file, or of standard input for `-`, decoded and with `\n` line endings.
pub(crate) fn text(path: &Path, options: &Options) -> Result<String> {
    Source::open(path, options).and_then(Source::into_text).map_err(|error| error.in_file(path))
}

/// As [`text`], from a file's content.
pub(crate) fn text_from_bytes(bytes: &[u8]) -> Result<String> {
    Source::from_bytes(bytes, &Options::default())?.into_text()
}

/// Whether an input can be read a second time, as a pipe cannot.
pub(crate) fn can_reread(path: &Path, options: &Options) -> bool {
    let path = locate(path, options).0;
    options.in_memory.contains_key(path) || path.is_file() && !path.starts_with("/dev")
}

/// Options with which an input can be read a second time: if it is a pipe, they hold its bytes.
pub(crate) fn keep_pipe(path: &Path, options: &Options) -> Result<Options> {
    // A file in /dev/shm is no pipe, and may have others beside it that belong to it.
    let is_plain = path.is_dir() || path.is_file() && path.extension().is_some();
    if can_reread(path, options) || is_plain || !(path.exists() || path == Path::new("-")) {
        return Ok(options.clone());
    }
    Ok(options.clone().in_memory(path, rest(BufReader::new(reader(path, options)?))?))
}
