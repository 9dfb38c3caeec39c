//! The command, as a user runs it.

mod capacity;
mod cover;
mod existing;
mod formats;
mod gis;
mod globe;
mod inputs;
mod limits;
mod manual;
#[cfg(target_os = "linux")]
mod memory;
mod networks;
mod output;
mod repair;
mod roads;
mod rollout;
mod sites;
mod solids;
mod spellings;
mod sphere;
mod stream;
mod streets;
mod sweep;
mod trips;
mod verdicts;
mod verify;
mod weber;
mod within;
mod written_trips;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use serde_json::Value;

const TOWNS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/samples/new_england_towns.csv");

/// Five customers on a line, whose best two sites are B and E, at a cost of 6.
const LINE: &str = "name,x,y,weight\nA,0,0,1\nB,1,0,1\nC,2,0,1\nD,10,0,1\nE,14,0,2\n";

/// The warning that the core claimed more than the verifier proves.
const OVERCLAIM: &str = "the solver claimed more than is proven";

/// A folder to run the command in.
struct Desk(tempfile::TempDir);

#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        let (out, err) = (text(output.stdout), text(output.stderr));
        // An abort has no exit code.
        let Some(code) = output.status.code() else { panic!("{}: {err}", output.status) };
        Self { code, out, err }
    }
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With a copy of each file in a folder of `tests`.
    fn of_folder(name: &str) -> Self {
        let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests").join(name);
        std::fs::read_dir(folder).unwrap().map(Result::unwrap).fold(Self::new(), |desk, file| {
            desk.with(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap())
        })
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Arguments are split at spaces, but not within single quotes.
    fn command(&self, line: &str) -> Command {
        let parts = line.split('\'').enumerate();
        let words = parts.flat_map(|(at, part)| {
            if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() }
        });
        let mut command = Command::new(env!("CARGO_BIN_EXE_minisum"));
        command.args(words.map(|word| if word == "TOWNS" { TOWNS } else { word }));
        command
            .current_dir(self.0.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command
    }

    /// Runs the command, whose solver must claim no more than is proven.
    fn pipe(&self, line: &str, input: &str) -> Run {
        let run = self.pipe_unguarded(line, input);
        assert!(!run.err.contains(OVERCLAIM), "{line}: {}", run.err);
        run
    }

    fn pipe_unguarded(&self, line: &str, input: &str) -> Run {
        let mut child = self.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The command may well end before it has read everything.
            scope.spawn(move || drop(stdin.write_all(input.as_bytes())));
            child.wait_with_output().unwrap()
        });
        Run::from(output)
    }

    fn run(&self, line: &str) -> Run {
        self.pipe(line, "")
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --json")).json()
    }

    /// Runs `verify` on a result.
    fn verify(&self, file: &str, result: &Value) -> Run {
        self.pipe(&format!("verify {file} -"), &result.to_string())
    }
}

impl Run {
    #[track_caller]
    fn json(&self) -> Value {
        serde_json::from_str(&self.done().out).unwrap()
    }

    #[track_caller]
    fn done(&self) -> &Self {
        assert_eq!(self.code, 0, "{self:?}");
        self
    }

    #[track_caller]
    fn prints(&self, words: &[&str]) {
        assert!(
            words.iter().all(|word| self.done().out.contains(word)),
            "{words:?} in {}",
            self.out
        );
    }

    #[track_caller]
    fn fails(&self, code: i32, words: &[&str]) {
        assert!(
            self.code == code && words.iter().all(|word| self.err.contains(word)),
            "{words:?} in {self:?}"
        );
    }
}

#[track_caller]
fn assert_close(found: &Value, expected: f64) {
    let error = found.as_f64().unwrap() - expected;
    assert!(error.abs() <= 1e-9 * expected.abs(), "{found} is not {expected}");
}
