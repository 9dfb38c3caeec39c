//! Follows the quotes of text with separators, ahead of the parser, which forgives every fault.

use std::io::{self, Read};

use crate::Error;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Start,
    Plain,
    Quoted,
    /// After a quote that ends the cell or is the first of a pair.
    Closed,
}

impl State {
    #[inline]
    fn after(self, byte: u8, ends_cell: bool) -> Self {
        match (self, byte) {
            (Self::Start, b' ') => Self::Start,
            (Self::Start | Self::Closed, b'"') => Self::Quoted,
            (Self::Quoted, b'"') => Self::Closed,
            (Self::Quoted, _) => Self::Quoted,
            _ if ends_cell => Self::Start,
            _ => Self::Plain,
        }
    }
}

/// Whether a text ends within quotes, whichever of the usual separators it has.
pub(super) fn is_open(text: &str) -> bool {
    let next = |state: State, byte| state.after(byte, b"\t;|,\n".contains(&byte));
    text.contains('"') && text.bytes().fold(State::Start, next) == State::Quoted
}

/// Drops the spaces at the start of a cell, which would hide its quotes from the parser, and fails
/// at a quote that swallows the lines after it.
pub(super) struct Tidy<R> {
    text: R,
    separator: u8,
    state: State,
    line: u64,
    /// The line on which the last quoted cell began.
    opened: u64,
    is_faulty: bool,
}

impl<R> Tidy<R> {
    /// The text starts on this line.
    pub(super) fn new(text: R, separator: u8, line: u64) -> Self {
        Self { text, separator, state: State::Start, line, opened: line, is_faulty: false }
    }
}

pub(super) fn not_closed(line: u64) -> Error {
    Error::new("a quote is not closed").at_line(line)
}

impl<R: Read> Read for Tidy<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.is_faulty {
            let (count, mut kept) = (self.text.read(buffer)?, 0);
            if count == 0 && self.state != State::Quoted {
                return Ok(0);
            }
            self.is_faulty = count == 0;
            for at in 0..count {
                let byte = buffer[at];
                let next = self.state.after(byte, byte == self.separator || byte == b'\n');
                match (self.state, next) {
                    (State::Start, State::Start) if byte == b' ' => continue,
                    (State::Start, State::Quoted) => self.opened = self.line,
                    // This quote was meant to open a cell of a later row.
                    (State::Closed, State::Plain) if self.opened < self.line && byte != b' ' => {
                        self.is_faulty = true;
                        break;
                    }
                    _ => {}
                }
                self.state = next;
                self.line += u64::from(byte == b'\n');
                buffer[kept] = byte;
                kept += 1;
            }
            // The rows before a fault are handed on first.
            if kept > 0 {
                return Ok(kept);
            }
        }
        Err(io::Error::other(not_closed(self.opened)))
    }
}
