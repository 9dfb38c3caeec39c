//! Where answers and messages go.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use minisum::show::{self, Show};
use minisum::{Deadline, Error, ErrorKind, Message, Result, Verdict};

use super::monitor::Monitor;

/// The flags that say where the answer goes.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Output", about = None, long_about = None)]
pub struct Output {
    /// Print the result as one JSON object, and nothing else
    #[arg(long)]
    pub json: bool,
    /// Also write a .json, .csv, .geojson, .gpkg or .svg file; may repeat
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub files: Vec<PathBuf>,
}

impl Output {
    /// Refuses, before any work is done, a file that cannot be written or is one of `inputs`.
    pub fn check<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
        let inputs: Vec<_> = inputs.into_iter().collect();
        self.files.iter().try_for_each(|file| {
            show::Kind::of(file)?;
            show::check_writable(file, &inputs)
        })
    }

    /// Prints the answer and writes the files. One that fails does not keep back the others.
    pub fn emit(&self, answer: &dyn Show) -> Result<()> {
        let printed = match self.json {
            true => print(|out| answer.report().write(out)),
            false => print_text(&answer.text_spelled(flag)),
        };
        printed.and(self.save(answer))
    }

    /// Writes the files only.
    pub fn save(&self, answer: &dyn Show) -> Result<()> {
        answer.warnings().iter().for_each(warn);
        if self.files.is_empty() {
            return Ok(());
        }
        let monitor = Monitor::start(Deadline::default(), || ());
        let save = |file: &PathBuf| {
            monitor.show(|| format!("writing {}", show::text::safe(&file.to_string_lossy())));
            show::save(answer, file).err()
        };
        let mut errors = Vec::from_iter(self.files.iter().filter_map(save)).into_iter();
        drop(monitor);
        let first = errors.next();
        errors.for_each(|error| print_error("error", &error));
        first.map_or(Ok(()), Err)
    }
}

/// Whether standard output still has a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pipe {
    Open,
    Closed,
}

/// Writes to standard output and flushes it. A closed pipe is no error.
pub fn print_while_open(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Pipe> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Ok(()) => Ok(Pipe::Open),
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Pipe::Closed),
        Err(error) => {
            let error = Error::new(format!("cannot write to standard output: {error}"));
            Err(error.with_kind(ErrorKind::Io))
        }
    }
}

/// As [`print_while_open`], for a command that has nothing more to say.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    print_while_open(write).map(drop)
}

/// Prints lines of text, with any control codes made visible.
pub fn print_text(text: &str) -> Result<()> {
    print(|out| text.lines().try_for_each(|line| writeln!(out, "{}", show::text::safe(line))))
}

/// Writes a line to standard error, with any control codes made visible.
pub fn message(text: impl Display) {
    let _ = writeln!(io::stderr(), "{}", show::text::safe(&text.to_string()));
}

/// Passes a reader's warning on.
pub fn warn(warning: &Message) {
    message(format_args!("warning: {}", warning.spelled(flag)));
}

/// Writes an error to standard error, after a word such as `error`.
pub fn print_error(label: &str, error: &Error) {
    message(format_args!("{label}: {}", error.clone().spelled(flag)));
}

/// The flag for one of the library's options.
pub fn flag(option: &str) -> String {
    if option == "p" { "-p".into() } else { format!("--{}", option.replace('_', "-")) }
}

/// Names each rejected claim on standard error.
pub fn name_rejected(verdict: &Verdict) {
    verdict.rejected().iter().for_each(|claim| message(format_args!("rejected: {claim}")));
}
