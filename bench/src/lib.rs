//! What the benchmarks share.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use serde_json::Value;

/// A file of the public benchmark data.
pub fn data(path: &str) -> PathBuf {
    let folder = std::env::var_os("MINISUM_DATA").expect("set MINISUM_DATA to the benchmark data");
    PathBuf::from(folder).join(path)
}

/// An instance of TSPLIB, by its name.
pub fn tsplib(name: &str) -> PathBuf {
    data(&format!("tsplib/{name}.tsp"))
}

/// Whether the command line asks for this part of a benchmark. Naming none asks for all.
pub fn wanted(part: &str) -> bool {
    let names: Vec<_> = std::env::args().skip(1).filter(|name| !name.starts_with('-')).collect();
    names.is_empty() || names.iter().any(|name| name == part)
}

/// What `work` returns, and the seconds that it took.
pub fn timed<R>(work: impl FnOnce() -> R) -> (R, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The fields of each row of a file of the data, without its header.
pub fn rows(path: &str) -> Vec<Vec<String>> {
    let text = std::fs::read_to_string(data(path)).expect("the data is readable");
    text.lines().skip(1).map(|line| line.split(',').map(String::from).collect()).collect()
}

/// A field that holds a number.
pub fn number(field: &str) -> f64 {
    field.parse().expect("a number")
}

/// The mean of some figures.
pub fn mean(figures: &[f64]) -> f64 {
    figures.iter().sum::<f64>() / figures.len() as f64
}

/// The greatest of some figures.
pub fn most(figures: &[f64]) -> f64 {
    figures.iter().copied().fold(f64::MIN, f64::max)
}

/// A temporary file with this content.
pub fn file(content: &str) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().expect("a temporary file").into_temp_path();
    std::fs::write(&path, content).expect("room for a temporary file");
    path
}

/// One whole process of the command.
pub struct Run {
    /// What it printed.
    pub result: Value,
    /// By the clock on the wall.
    pub seconds: f64,
    /// Its peak resident memory, as last seen while it ran. It is 0 where Linux is not there to ask.
    pub megabytes: f64,
}

/// The bytes beyond which a run's certificate is not kept.
const LARGE_RESULT: usize = 1 << 24;

static COMMAND: LazyLock<PathBuf> = LazyLock::new(|| {
    let build =
        Command::new(env!("CARGO")).args(["build", "-q", "--release", "-p", "minisum"]).status();
    assert!(build.is_ok_and(|status| status.success()), "the command does not build");
    let own = std::env::current_exe().expect("the benchmark's path");
    own.ancestors().nth(2).expect("the release folder").join("minisum")
});

impl Run {
    /// Runs `minisum command file flags --json`. It must succeed.
    pub fn new(command: &str, file: &Path, flags: &str) -> Self {
        let mut process = Command::new(&*COMMAND);
        process.arg(command).arg(file).args(flags.split_whitespace()).arg("--json");
        let start = Instant::now();
        let child = process.stdout(Stdio::piped()).spawn().expect("the command starts");
        let status = format!("/proc/{}/status", child.id());
        let peak = move || {
            std::thread::sleep(Duration::from_millis(20));
            let text = std::fs::read_to_string(&status).ok()?;
            text.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse::<f64>().ok()
        };
        let watcher = std::thread::spawn(move || std::iter::from_fn(peak).last().unwrap_or(0.0));
        let output = child.wait_with_output().expect("the command ends");
        let seconds = start.elapsed().as_secs_f64();
        assert!(output.status.success(), "{command} {} {flags} failed", file.display());
        let mut text = String::from_utf8(output.stdout).expect("a result");
        // A large certificate would take gigabytes as a tree of values. It is the last key.
        if let Some(at) = text.find("\"certificate\"").filter(|_| text.len() > LARGE_RESULT) {
            text.replace_range(at.., "\"certificate\": null}");
        }
        let result = serde_json::from_str(&text).expect("a result");
        Self { result, seconds, megabytes: watcher.join().unwrap_or(0.0) / 1000.0 }
    }

    /// The number at a JSON pointer, or NaN.
    pub fn figure(&self, pointer: &str) -> f64 {
        self.result.pointer(pointer).and_then(Value::as_f64).unwrap_or(f64::NAN)
    }

    /// How far the cost is above a reference, in percent.
    pub fn above(&self, reference: f64) -> f64 {
        100.0 * (self.figure("/cost") / reference - 1.0)
    }

    /// The certified gap, in percent.
    pub fn gap(&self) -> f64 {
        100.0 * (1.0 - self.figure("/lower_bound") / self.figure("/cost"))
    }

    /// Whether the answer is optimal, and was verified to be.
    pub fn is_proven(&self) -> bool {
        self.result["status"] == "optimal" && self.result["verified"] == true
    }

    /// Prints a row of a table with the columns of [`Run::HEAD`].
    pub fn show(&self, name: &str) {
        let (Self { seconds, megabytes, .. }, cost, gap) = (self, self.figure("/cost"), self.gap());
        println!("| {name} | {seconds:.2} | {megabytes:.0} | {cost:.6e} | {gap:.3} |");
    }

    /// The heading of that table.
    pub const HEAD: &str = "\n| Run | s | MB | Cost | Gap, % |\n|---|---|---|---|---|";
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    /// From 0 to below 1.
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ z >> 31) >> 11) as f64 / (1_u64 << 53) as f64
    }

    /// A point that is normally distributed around another.
    pub fn around(&mut self, [x, y]: [f64; 2], deviation: f64) -> [f64; 2] {
        let radius = deviation * (-2.0 * (1.0 - self.uniform()).ln()).sqrt();
        let (sin, cos) = (std::f64::consts::TAU * self.uniform()).sin_cos();
        [x + radius * cos, y + radius * sin]
    }
}

/// Towns as `[longitude, latitude]`, to be drawn by population.
pub struct Towns(Vec<([f64; 2], f64)>);

impl Towns {
    /// The rows of a file of towns that hold some text.
    pub fn of(path: &str, text: &str) -> Self {
        let mut total = 0.0;
        let town = |row: Vec<String>| {
            let [latitude, longitude, population] =
                row.last_chunk().expect("three figures").each_ref().map(|it| number(it));
            total += population;
            ([longitude, latitude], total)
        };
        Self(rows(path).into_iter().filter(|row| row.join(",").contains(text)).map(town).collect())
    }

    /// A point near a town.
    pub fn draw(&self, random: &mut Random, deviation: f64) -> [f64; 2] {
        let ticket = random.uniform() * self.0[self.0.len() - 1].1;
        random.around(self.0[self.0.partition_point(|town| town.1 <= ticket)].0, deviation)
    }
}
