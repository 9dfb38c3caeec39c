//! The two kinds of certificate that a problem with capacities may have.

use minisum_verifier::Error;
use minisum_verifier::capacity::Certificate;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use crate::{Report, Result};

#[derive(Clone, Debug)]
pub(crate) enum Proof<C> {
    /// A job's own certificate. It ignores any capacities, which only raise the optimum.
    Plain(C),
    Tree(Certificate),
}

impl<C: DeserializeOwned> Proof<C> {
    /// The certificate of a result, if it has one.
    pub(crate) fn of(report: &Report) -> Result<Option<Self>> {
        #[derive(Deserialize)]
        struct Kind {
            tree: Option<IgnoredAny>,
        }
        Ok(match report.certificate() {
            Ok(Some(Kind { tree: Some(_) })) => report.certificate()?.map(Self::Tree),
            _ => report.certificate()?.map(Self::Plain),
        })
    }

    pub(crate) fn plain(self) -> Option<C> {
        if let Self::Plain(certificate) = self { Some(certificate) } else { None }
    }

    /// Adds it to the list of its kind, among a result's claims.
    pub(crate) fn add_to(
        self,
        plain: &mut Vec<Result<C, Error>>,
        trees: &mut Vec<Result<Certificate, Error>>,
    ) {
        match self {
            Self::Plain(certificate) => plain.push(Ok(certificate)),
            Self::Tree(certificate) => trees.push(Ok(certificate)),
        }
    }
}
