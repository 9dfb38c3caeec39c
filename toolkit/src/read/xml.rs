//! A cursor in XML. No entity is expanded but XML's own.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::read::limits;
use crate::{Error, Result};

/// The encoding that an XML declaration in ASCII names.
pub(super) fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.split_once("?>")?.0;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // Text that shows its declaration in ASCII is not UTF-16, whatever that says.
    (!label.to_ascii_lowercase().starts_with("utf")).then(|| label.to_owned())
}

/// An element's name without its namespace.
pub(super) fn name<'a>(element: &'a BytesStart) -> &'a str {
    element.local_name().into_inner()
}

pub(super) enum Tag<'a> {
    Open(BytesStart<'a>),
    Close,
}

/// Its errors name the line.
pub(super) struct Xml<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    depth: usize,
}

impl<'a> Xml<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        // People type "Bed & Breakfast".
        reader.config_mut().allow_dangling_amp = true;
        Self { text, reader, depth: 0 }
    }

    pub(super) fn invalid(&self, cause: impl std::fmt::Display) -> Error {
        self.blame(Error::new(format!("not valid XML: {cause}")))
    }

    /// Names the line that has been reached.
    pub(super) fn blame(&self, error: Error) -> Error {
        let before =
            self.text.bytes().take(self.reader.buffer_position().saturating_sub(1) as usize);
        let line = before.filter(|byte| *byte == b'\n').count() as u64 + 1;
        error.at_line(line)
    }

    fn event(&mut self) -> Result<Event<'a>> {
        let event = self.reader.read_event().map_err(|error| self.invalid(error))?;
        match event {
            Event::Start(_) => {
                self.depth = limits::check("levels of elements", self.depth + 1, limits::NESTING)?;
            }
            Event::End(_) => self.depth = self.depth.saturating_sub(1),
            Event::Eof if self.depth > 0 => return Err(self.invalid("the file is cut short")),
            _ => {}
        }
        Ok(event)
    }

    /// The next tag, or `None` at the end of the file.
    pub(super) fn next(&mut self) -> Result<Option<Tag<'a>>> {
        loop {
            match self.event()? {
                Event::Start(element) => return Ok(Some(Tag::Open(element))),
                Event::End(_) => return Ok(Some(Tag::Close)),
                Event::Eof => return Ok(None),
                _ => {}
            }
        }
    }

    /// Opens the next child of the open element, or else closes that.
    pub(super) fn child(&mut self) -> Result<Option<BytesStart<'a>>> {
        Ok(match self.next()? {
            Some(Tag::Open(element)) => Some(element),
            _ => None,
        })
    }

    /// Refuses an element after the root, as when two files were written one after the other.
    #[cfg(feature = "roads")]
    pub(super) fn finish(&mut self) -> Result<()> {
        self.next()?.map_or(Ok(()), |_| Err(self.invalid("there is more after the root element")))
    }

    /// Closes the open element.
    pub(super) fn skip(&mut self) -> Result<()> {
        let depth = self.depth;
        while self.depth >= depth && self.next()?.is_some() {}
        Ok(())
    }

    /// Closes the open element, and returns all the text in it.
    pub(super) fn text(&mut self) -> Result<String> {
        let (depth, mut text) = (self.depth, String::new());
        while self.depth >= depth {
            match self.event()? {
                Event::Text(part) => text += &part.into_inner(),
                Event::CData(part) => text += &part.into_inner(),
                Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                    Ok(Some(letter)) => text.push(letter),
                    _ => {
                        let entity = entity.into_inner();
                        text +=
                            resolve_predefined_entity(&entity).unwrap_or(&format!("&{entity};"));
                    }
                },
                Event::Eof => break,
                _ => {}
            }
        }
        Ok(text)
    }

    /// It is empty if the element lacks it.
    pub(super) fn attribute(&self, element: &BytesStart, name: &str) -> Result<String> {
        let found = element.try_get_attribute(name).map_err(|error| self.invalid(error))?;
        let Some(attribute) = found else { return Ok(String::new()) };
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        Ok(value.map_err(|error| self.invalid(error))?.into_owned())
    }
}
