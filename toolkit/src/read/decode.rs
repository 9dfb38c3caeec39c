//! Bytes in any usual encoding, with any line ending, as UTF-8 with `\n`.

use std::io::{self, BufRead, Read};

use encoding_rs::{CoderResult, Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::memory::Room;
use crate::{Error, Result};

const CHUNK: usize = 1 << 16;

/// What each text of a sequence starts with, by RFC 7464.
const RECORD_SEPARATOR: u8 = 0x1e;

/// Decoded text, handed on in whole lines that each end with `\n`.
///
/// It waits for input only when it holds no whole line, so it never looks ahead on a pipe.
pub(crate) struct Text {
    source: Box<dyn Read + Send>,
    encoding: Option<&'static Encoding>,
    /// The first bytes, kept until there are enough to tell the encoding.
    start: Option<Vec<u8>>,
    /// Absent for UTF-8, where a line that is not valid is taken as Windows-1252.
    decoder: Option<Decoder>,
    chunk: Vec<u8>,
    /// The line whose end has not come yet.
    partial: Vec<u8>,
    lines: Vec<u8>,
    consumed: usize,
    after_return: bool,
    /// Whether it is a JSON text sequence, whose separators are left out.
    is_sequence: bool,
    ended: bool,
    longest_line: usize,
    used_windows_1252: bool,
}

impl Text {
    /// Decodes `source`, by the encoding with this label if there is one.
    pub(crate) fn new(source: Box<dyn Read + Send>, label: Option<&str>) -> Result<Self> {
        let known = |label: &str| {
            Encoding::for_label_no_replacement(label.as_bytes())
                .ok_or_else(|| Error::new(format!("unknown encoding {label:?}")))
        };
        Ok(Self {
            source,
            encoding: label.map(known).transpose()?,
            start: Some(Vec::new()),
            decoder: None,
            chunk: vec![0; CHUNK],
            partial: Vec::new(),
            lines: Vec::new(),
            consumed: 0,
            after_return: false,
            is_sequence: false,
            ended: false,
            longest_line: super::limits::FILE_BYTES as usize,
            used_windows_1252: false,
        })
    }

    /// Refuses lines that are longer than this.
    pub(crate) fn with_longest_line(self, longest_line: usize) -> Self {
        Self { longest_line, ..self }
    }

    /// Whether some line was not UTF-8.
    pub(crate) fn used_windows_1252(&self) -> bool {
        self.used_windows_1252
    }

    fn read_chunk(&mut self) -> io::Result<()> {
        let mut chunk = std::mem::take(&mut self.chunk);
        let outcome = self.source.read(&mut chunk).and_then(|count| self.accept(&chunk[..count]));
        self.chunk = chunk;
        outcome
    }

    fn accept(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.ended = bytes.is_empty();
        let Some(mut start) = self.start.take() else { return self.decode(bytes) };
        start.extend_from_slice(bytes);
        if start.len() < 3 && !self.ended {
            self.start = Some(start);
            return Ok(());
        }
        let (encoding, mark) = Encoding::for_bom(&start)
            .unwrap_or_else(|| (self.encoding.unwrap_or_else(|| unmarked(&start)), 0));
        self.decoder = (encoding != UTF_8).then(|| encoding.new_decoder_without_bom_handling());
        self.is_sequence = start.get(mark) == Some(&RECORD_SEPARATOR);
        self.decode(&start[mark..])
    }

    fn decode(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        let Some(decoder) = &mut self.decoder else { return self.split_lines(bytes) };
        let mut text = String::new();
        loop {
            text.reserve(3 * bytes.len() + 16);
            let (result, count, _) = decoder.decode_to_string(bytes, &mut text, self.ended);
            bytes = &bytes[count..];
            if result == CoderResult::InputEmpty {
                return self.split_lines(text.as_bytes());
            }
        }
    }

    fn split_lines(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.contains(&0) {
            let refusal = Error::advice("this is not a text file; if it is, name its `encoding`");
            return Err(io::Error::other(refusal));
        }
        let old = self.partial.len();
        self.partial.make_room(bytes.len() + 1).map_err(io::Error::other)?;
        if self.after_return || self.is_sequence || bytes.contains(&b'\r') {
            for &byte in bytes {
                let is_separator = self.is_sequence && byte == RECORD_SEPARATOR;
                if !(is_separator || self.after_return && byte == b'\n') {
                    self.partial.push(if byte == b'\r' { b'\n' } else { byte });
                }
                self.after_return = byte == b'\r';
            }
        } else {
            self.partial.extend_from_slice(bytes);
        }
        if self.ended && !self.partial.is_empty() {
            self.partial.push(b'\n');
        }
        match self.partial[old..].iter().rposition(|byte| *byte == b'\n') {
            Some(last) => self.release(old + last + 1).map_err(io::Error::other)?,
            None if self.partial.len() > self.longest_line => {
                let megabytes = self.longest_line >> 20;
                let cause = format!("a line is longer than the limit of {megabytes} MiB");
                return Err(io::Error::other(super::limits::exceeded(cause)));
            }
            None => {}
        }
        Ok(())
    }

    /// Hands on the first `count` bytes, which are whole lines.
    fn release(&mut self, count: usize) -> Result<()> {
        let rest = self.partial.split_off(count);
        self.lines = std::mem::replace(&mut self.partial, rest);
        self.consumed = 0;
        if str::from_utf8(&self.lines).is_ok() {
            return Ok(());
        }
        self.used_windows_1252 = true;
        let mut text = Vec::new();
        let mut add = |part: &str| {
            text.make_room(part.len()).map(|()| text.extend_from_slice(part.as_bytes()))
        };
        for line in self.lines.split_inclusive(|byte| *byte == b'\n') {
            match str::from_utf8(line) {
                Ok(line) => add(line)?,
                // One line may be the whole file.
                Err(_) => line
                    .chunks(CHUNK)
                    .try_for_each(|part| add(&WINDOWS_1252.decode_without_bom_handling(part).0))?,
            }
        }
        self.lines = text;
        Ok(())
    }
}

/// Text that starts in ASCII shows UTF-16 by a zero in every other byte.
fn unmarked(start: &[u8]) -> &'static Encoding {
    match start {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    }
}

impl BufRead for Text {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.lines.len() && !self.ended {
            match self.read_chunk() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => outcome?,
            }
        }
        Ok(&self.lines[self.consumed..])
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count;
    }
}

impl Read for Text {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
