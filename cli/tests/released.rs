//! The files and flags of each release in `tests/released`, against today's command.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A release, with a copy of its files for the command to work in.
struct Release {
    original: PathBuf,
    copy: TempDir,
}

impl Release {
    fn all() -> Vec<Self> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/released");
        let all: Vec<_> = entries(&folder).filter(|path| path.is_dir()).map(Self::open).collect();
        assert!(!all.is_empty());
        all
    }

    fn open(original: PathBuf) -> Self {
        let copy = tempfile::tempdir().unwrap();
        for file in entries(&original).filter(|path| path.is_file()) {
            let bytes = fs::read(&file).unwrap();
            fs::write(copy.path().join(file.file_name().unwrap()), bytes).unwrap();
        }
        Self { original, copy }
    }

    fn read(&self, file: &str) -> Value {
        serde_json::from_slice(&fs::read(self.original.join(file)).unwrap()).unwrap()
    }

    /// A section of `index.json`.
    fn index(&self, section: &str) -> Vec<(String, Value)> {
        let rows = self.read("index.json")[section].as_object().unwrap().clone();
        assert!(!rows.is_empty());
        rows.into_iter().collect()
    }

    fn run(&self, line: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_minisum"));
        command.args(line.split_whitespace()).current_dir(self.copy.path()).output().unwrap()
    }

    #[track_caller]
    fn succeed(&self, line: &str) -> Vec<u8> {
        let output = self.run(line);
        assert!(output.status.success(), "{}: {line}: {output:?}", self.original.display());
        output.stdout
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_slice(&self.succeed(&format!("{line} --json"))).unwrap()
    }

    /// Whether the command gets past its arguments, and as far as finding its input empty.
    fn accepts(&self, command: &str, arguments: &str) -> bool {
        let required = match command {
            "verify" => "00-median.json",
            "stream" if !arguments.starts_with("--open-cost ") => "--open-cost 1",
            _ => "",
        };
        fs::write(self.copy.path().join("empty.csv"), "").unwrap();
        let output = self.run(&format!("{command} empty.csv {required} {arguments}"));
        let message = String::from_utf8_lossy(&output.stderr);
        output.status.code() == Some(2) && message.starts_with("error: empty.csv")
    }
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
}

/// The path of every key, such as `.sites[].x`.
fn keys(value: &Value, path: &str) -> BTreeSet<String> {
    match value {
        Value::Array(items) => {
            items.iter().flat_map(|item| keys(item, &format!("{path}[]"))).collect()
        }
        Value::Object(fields) => fields
            .iter()
            .flat_map(|(key, value)| {
                let path = format!("{path}.{key}");
                keys(value, &path).into_iter().chain([path])
            })
            .collect(),
        _ => BTreeSet::new(),
    }
}

/// What may follow a flag: each of its choices, or an example, with any flag that it depends on.
fn examples(command: &str, flag: &str) -> &'static [&'static str] {
    match (command, flag) {
        ("rollout", "--method") => &["mwd", "greedy", "checkpoints", "mettu-plaxton", "best"],
        ("stream", "--method") => &["quadtree", "meyerson", "fotakis", "savings"],
        ("centdian", "--method") => &["quick", "default", "exact", "lp-top", "lp-bottom"],
        (_, "--method") => &["quick", "default", "exact"],
        (_, "--against") => &["sites", "plane"],
        (_, "--bounds") => &["-1,-1,1,1"],
        (_, "--decimal") => &["point", "comma", ".", ","],
        (_, "--delimiter") => &[";"],
        (_, "--distance") => &["straight", "geodesic"],
        (_, "--encoding") => &["utf-8"],
        (_, "--format") => &[
            "csv", "points", "edges", "matrix", "xlsx", "geojson", "jsonl", "wkt", "tsplib",
            "orlib",
        ],
        (_, "--gap") => &["0.01", "1%"],
        (_, "--metric") => &["euclidean", "manhattan", "great-circle", "att"],
        (_, "--model") => &["region", "customers", "fixed --candidates sites.csv"],
        (_, "--place") => &["centre", "center", "mean", "last"],
        (_, "--round") => &["none", "floor", "nearest", "up", "ceil"],
        (_, "--unit") => &["km", "m", "mi"],
        (_, "--allowed") => &["ell.wkt"],
        (_, "--candidates" | "--nodes" | "--weights" | "--node-weights") => &["sites.csv"],
        (_, "--output" | "-o") => &["out.json", "out.csv", "out.geojson", "out.svg"],
        (_, "--state") => &["new.snapshot"],
        (_, "--existing" | "--from" | "--id" | "--lat" | "--length" | "--lon" | "--name")
        | (_, "--open-costs" | "--sheet" | "--to" | "--weight" | "--wkt" | "--x" | "--y") => &["a"],
        (_, "--center-weight" | "--factor" | "--open-cost" | "--rotate" | "--threshold")
        | (_, "--time-limit") => &["2.5"],
        (
            _,
            "--max-remembered" | "--max-sites" | "--orientations" | "--seed" | "--sites" | "-p",
        )
        | (_, "--steps" | "--threads") => &["4"],
        _ => &[""],
    }
}

/// The other spellings of a flag, which `index.json` does not list.
fn aliases(flag: &str) -> &'static [&'static str] {
    match flag {
        "--nodes" => &["--weights", "--node-weights"],
        "--output" => &["-o"],
        "--sites" | "--steps" => &["-p"],
        _ => &[],
    }
}

#[test]
fn every_stored_result_verifies() {
    for release in Release::all() {
        for (result, line) in release.index("results") {
            let input = line.as_str().unwrap().split(' ').nth(1).unwrap();
            release.succeed(&format!("verify {input} {result}"));
        }
    }
}

#[test]
fn the_command_that_wrote_a_result_still_gives_its_keys() {
    for release in Release::all() {
        for (result, line) in release.index("results") {
            let stored = keys(&release.read(&result), "");
            let today = keys(&release.json(line.as_str().unwrap()), "");
            let lost: Vec<_> = stored.difference(&today).collect();
            assert!(lost.is_empty(), "{line} no longer gives {lost:?}");
        }
    }
}

#[test]
fn every_snapshot_resumes_to_the_same_end() {
    for release in Release::all() {
        for (snapshot, end) in release.index("snapshots") {
            let flags = end["flags"].as_str().unwrap();
            let result = release.json(&format!("stream rest.csv {flags} --state {snapshot}"));
            assert_eq!(end["sites"], result["sites"].as_array().unwrap().len(), "{snapshot}");
            assert_eq!(end["arrival_cost"], result["arrival_cost"], "{snapshot}");
        }
    }
}

#[test]
fn every_flag_is_still_accepted() {
    let mut refused = Vec::new();
    for release in Release::all() {
        for (command, flags) in release.index("flags") {
            let flags = flags.as_str().unwrap().split(' ');
            for flag in flags.flat_map(|flag| aliases(flag).iter().copied().chain([flag])) {
                if flag == "--help" {
                    release.succeed(&format!("{command} --help"));
                    continue;
                }
                for value in examples(&command, flag) {
                    if !release.accepts(&command, &format!("{flag} {value}")) {
                        refused.push(format!("{command} {flag} {value}"));
                    }
                }
            }
        }
    }
    assert!(refused.is_empty(), "{refused:#?}");
}

#[test]
fn an_unknown_flag_or_value_does_not_count_as_accepted() {
    for release in Release::all() {
        for arguments in ["--no-such-flag", "--method no-such-method", "--seed"] {
            assert!(!release.accepts("median", arguments), "{arguments}");
        }
    }
}
