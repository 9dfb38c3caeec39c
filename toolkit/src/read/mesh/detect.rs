//! Telling a mesh from a region, and one format of meshes from another.

use std::io::{self, Read};
use std::path::Path;

use crate::Result;
use crate::read::{Options, limits, source};

/// An OBJ file shows its first statement within so many bytes, after any comments.
const HEAD: u64 = 1 << 16;
/// The statements that an OBJ file may start with.
const STATEMENTS: [&str; 9] = ["f", "g", "mtllib", "o", "s", "usemtl", "v", "vn", "vt"];
/// The bytes of a binary STL file before its number of triangles. They may be anything.
pub(super) const STL_TITLE: usize = 80;
/// The bytes of each triangle.
pub(super) const STL_TRIANGLE: u64 = 50;

/// Whether the name or the content of a file shows a mesh. The file must bear being read again.
pub(crate) fn is_mesh(path: &Path, options: &Options) -> bool {
    let is_packed = source::has_extension(path, &["gz"]);
    let name = if is_packed { path.with_extension("") } else { path.to_owned() };
    // What keeps a file from being read is for its reader to say.
    source::has_extension(&name, &source::MESH_EXTENSIONS)
        || holds_mesh(path, options).unwrap_or(false)
}

fn holds_mesh(path: &Path, options: &Options) -> Result<bool> {
    let (mut bytes, mut head) = (source::unpack(source::reader(path, options)?)?.1, Vec::new());
    bytes.by_ref().take(HEAD).read_to_end(&mut head)?;
    // Only a keyword is looked for, which in UTF-16 is its letters among zeros.
    let mut text = String::from_utf8_lossy(&head).into_owned();
    if is_utf_16(&head) {
        text.retain(|letter| letter.is_ascii() && letter != '\0');
    }
    if is_text_stl(&text) || first_word(&text).is_some_and(|word| STATEMENTS.contains(&word)) {
        return Ok(true);
    }
    // A binary STL file has no mark, but it states its own length. In text that would be gigabytes.
    let Some(length) = binary_length(&head).filter(|it| *it <= limits::FILE_BYTES) else {
        return Ok(false);
    };
    Ok(head.len() as u64 + io::copy(&mut bytes.take(length), &mut io::sink())? == length)
}

/// The length that a binary STL file with this start has.
pub(super) fn binary_length(bytes: &[u8]) -> Option<u64> {
    let count = bytes.get(STL_TITLE..)?.first_chunk::<4>()?;
    Some((STL_TITLE + count.len()) as u64 + STL_TRIANGLE * u64::from(u32::from_le_bytes(*count)))
}

pub(super) fn is_utf_16(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\xff\xfe") || bytes.starts_with(b"\xfe\xff")
}

pub(super) fn is_text_stl(text: &str) -> bool {
    first_word(text).is_some_and(|word| word.eq_ignore_ascii_case("solid"))
}

fn first_word(text: &str) -> Option<&str> {
    let lines = text.trim_start_matches('\u{feff}').split(['\n', '\r']);
    lines.filter_map(|line| line.split_whitespace().next()).find(|word| !word.starts_with('#'))
}
