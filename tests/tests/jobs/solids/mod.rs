//! Weber points of solids.

mod board;
mod closed_forms;
mod forged;
mod integration;
mod lattice;
mod mending;
mod prisms;
mod shapes;

use minisum::show::Show;
use minisum::weber::{Options, solid};
use minisum::{Report, Status};

use shapes::Shape;

/// An answer that the verifier found optimal.
struct Optimum {
    site: [f64; 3],
    cost: f64,
    report: Report,
    warnings: String,
}

impl Optimum {
    /// For a shape that may need mending.
    #[track_caller]
    fn of_mended(shape: &Shape) -> Self {
        let solid = shape.read().unwrap();
        let answer = solid::solve(&solid, &Options::default()).unwrap();
        let (report, warnings) = (answer.report().clone(), answer.warnings().iter());
        let warnings = String::from_iter(warnings.map(|warning| format!("{warning}\n")));
        assert!(report.verified, "{:?}", answer.verdict());
        assert_eq!(report.status, Some(Status::Optimal), "{report:?}");
        assert!(!warnings.contains("the solver claimed"), "{warnings}");
        Self { site: answer.site(), cost: report.cost.unwrap(), report, warnings }
    }

    #[track_caller]
    fn of(shape: &Shape) -> Self {
        let optimum = Self::of_mended(shape);
        assert_eq!(optimum.warnings, "");
        optimum
    }

    /// The closed forms of x, y, z and the cost.
    #[track_caller]
    fn forms(&self) -> [&str; 4] {
        ["x", "y", "z", "cost"].map(|key| self.report.extra["exact"][key]["text"].as_str().unwrap())
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(minisum_tests::close(found, expected), "{found} is not {expected}");
}
