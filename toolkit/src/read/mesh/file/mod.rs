//! The formats of meshes.

mod obj;
mod stl;

use std::io::Cursor;

use super::detect::{STL_TRIANGLE, binary_length, is_text_stl, is_utf_16};
use super::polygons::Polygons;
use crate::base::text;
use crate::instance::Provenance;
use crate::read::decode::Text;
use crate::read::source;
use crate::{Error, Result};

pub(super) fn parse(bytes: Vec<u8>, origin: &mut Provenance) -> Result<Polygons> {
    let (length, stated) = (bytes.len() as u64, binary_length(&bytes));
    // The length decides, since many binary files start with "solid" too. Some end in padding.
    if stated.is_some_and(|stated| (stated..stated + STL_TRIANGLE).contains(&length)) {
        return stl::binary(bytes);
    }
    if bytes.contains(&0) && !is_utf_16(&bytes) {
        let hint = if stated.is_some_and(|it| it < length) { "" } else { "; is it cut short?" };
        let stated = stated.map_or("more".into(), |it| text::number(it as f64));
        return Err(Error::new(format!(
            "this is not text, and as binary STL it should have {stated} bytes, not {}{hint}",
            text::number(length as f64)
        )));
    }
    let text = source::whole(&mut Text::new(Box::new(Cursor::new(bytes)), None)?)?;
    if is_text_stl(&text) { stl::ascii(&text) } else { obj::read(&text, origin) }
}
