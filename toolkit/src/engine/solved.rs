//! The last step of choosing sites: the check, the figures that it allows, and the report.

use minisum_verifier::result::Claims;

use super::{exact, figures};
use crate::base::Watch;
use crate::{Instance, Message, Report, Result, Verdict};

/// A result, and what its check found.
pub(crate) struct Solved {
    pub(crate) report: Report,
    pub(crate) verdict: Option<Verdict>,
    pub(crate) warnings: Vec<Message>,
}

impl Solved {
    /// Adds the solver's cost and bound to the claims, which are checked if there is a `checker`.
    pub(crate) fn new(
        instance: &Instance,
        mut claims: Claims,
        (cost, bound): (f64, Option<f64>),
        checker: Option<&minisum_verifier::Instance>,
        watch: &mut Watch,
    ) -> Result<Self> {
        let check = |checker| {
            watch.start_check();
            exact::verify_in(checker, instance, &claims)
        };
        let verdict = checker.map(check).transpose()?;
        let warnings = figures::claim(&mut claims, (cost, bound), verdict.as_ref());
        Ok(Self { report: exact::report(claims, verdict.as_ref())?, verdict, warnings })
    }
}
