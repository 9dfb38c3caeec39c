//! Names the keys that no check reads.

use super::Verdict;
use crate::locate::Certificate;
use crate::result::{Claims, Job};

impl Verdict {
    /// Holds a site's keys that repeat a coordinate against it, and notes what no job reads.
    pub(super) fn check_other_keys(&mut self, claims: &Claims) {
        self.unchecked.extend(claims.remarks.keys().chain(&claims.unread).cloned());
        self.unchecked.extend(claims.verified.map(|_| "verified".to_owned()));
        let has_candidates = !matches!(claims.job, Job::Weber(_) | Job::Solid(_));
        let mut clash = None;
        for (at, site) in claims.sites.iter().enumerate() {
            for (key, value) in &site.extra {
                match site.repeats(key, value) {
                    Some(true) => {}
                    Some(false) => _ = clash.get_or_insert((at, key, value)),
                    None if key == "z" && matches!(claims.job, Job::Solid(_)) => {}
                    None => self.note_site_key(key),
                }
            }
            for (key, is_given) in [("index", site.index.is_some()), ("id", site.id.is_some())] {
                if is_given && !has_candidates {
                    self.note_site_key(key);
                }
            }
        }
        if let Some((at, key, value)) = clash {
            self.reject(format!("sites: site #{at} has {key} {value}, which is not where it is"));
        }
    }

    fn note_site_key(&mut self, key: &str) {
        self.leave_unchecked(format!("sites[].{key}"));
    }

    /// Notes a proof for sites anywhere, in a problem that has no use for it.
    pub(super) fn note_idle_parts(&mut self, key: &str, proof: &Certificate, is_anywhere: bool) {
        if proof.plane.is_some() && !is_anywhere {
            self.leave_unchecked(format!("{key}.plane"));
        }
    }
}
