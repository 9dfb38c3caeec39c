//! Which place a result means by an id, a name, an index or coordinates.

use std::collections::HashSet;

use serde_json::Value;

use super::Site;
use super::directory::Directory;
use crate::Error;
use crate::space::Point;

/// How many places an error lists.
const LISTED: usize = 20;

/// What customers or candidates are called. They count from 0.
pub trait Names: Sync {
    /// How many places there are.
    fn count(&self) -> usize;

    /// The id of a place, which need not be unique.
    fn id(&self, index: usize) -> &str;

    /// Its name for people, if it has one besides its id.
    fn name(&self, _index: usize) -> Option<&str> {
        None
    }

    /// Its coordinates, if they are known. A candidate must have those that distances are from.
    fn point(&self, _index: usize) -> Option<Point> {
        None
    }

    /// The line of its file that it is on, for errors.
    fn line(&self, _index: usize) -> Option<u64> {
        None
    }
}

impl dyn Names + '_ {
    /// What to call a place: its name if it has one, or else its id.
    pub fn label(&self, index: usize) -> &str {
        self.name(index).filter(|name| !name.is_empty()).unwrap_or_else(|| self.id(index))
    }

    /// The one place that `name` means: an id, a name, `#index` from 0, or coordinates `x,y`.
    pub fn find(&self, name: &str) -> Result<usize, Error> {
        Ok(self.find_all(&[name.to_owned()])?[0])
    }

    /// The places that these names mean, in the order given and without repeats.
    pub fn find_all(&self, names: &[String]) -> Result<Vec<usize>, Error> {
        let names = names.iter().map(|name| name.trim());
        let point = |name: &str| {
            let (x, y) = name.split_once(',')?;
            Some([x.trim().parse().ok()?, y.trim().parse().ok()?])
        };
        let directory = Directory::new(self, names.clone(), names.clone().filter_map(point));
        let find = |name: &str| match directory.called(name) {
            [] => {
                let index = name.strip_prefix('#').and_then(|index| index.parse().ok());
                let by_point = || directory.position(point(name)?);
                index
                    .filter(|it| *it < self.count())
                    .or_else(by_point)
                    .ok_or_else(|| self.none(name))
            }
            found => self.only(name, found),
        };
        let mut places = names.map(find).collect::<Result<Vec<_>, _>>()?;
        let mut seen = HashSet::new();
        places.retain(|place| seen.insert(*place));
        Ok(places)
    }

    /// A problem's existing sites: those that its option `existing` names, and then those that its
    /// input has `marked`, without repeats.
    pub fn find_existing(&self, names: &[String], marked: &[usize]) -> Result<Vec<usize>, Error> {
        if let Some(index) = marked.iter().find(|&&index| index >= self.count()) {
            return Err(Error::Input(format!("there is no candidate {index}")));
        }
        let mut sites = self.find_all(names)?;
        let mut seen: HashSet<_> = sites.iter().copied().collect();
        sites.extend(marked.iter().filter(|&&site| seen.insert(site)));
        Ok(sites)
    }

    /// The place that a site names, or `None` for bare coordinates at which there is none. An
    /// unknown or ambiguous name is an error, and so are keys that disagree.
    pub fn find_site(&self, site: &Site) -> Result<Option<usize>, Error> {
        self.find_sites(std::slice::from_ref(site)).next().unwrap_or(Ok(None))
    }

    /// As [`find_site`](#method.find_site), for each.
    pub(crate) fn find_sites(
        &self,
        sites: &[Site],
    ) -> impl Iterator<Item = Result<Option<usize>, Error>> {
        let unindexed = sites.iter().filter(|site| site.index.is_none());
        let ids = unindexed.clone().filter_map(|site| site.id.as_deref());
        let points = unindexed.filter(|site| site.id.is_none()).filter_map(Site::point);
        let directory = Directory::new(self, ids.chain(sites.iter().filter_map(alias)), points);
        sites.iter().map(move |site| self.look_up(site, &directory))
    }

    fn look_up(&self, site: &Site, directory: &Directory) -> Result<Option<usize>, Error> {
        let is_there = |index| site.point().is_none_or(|point| self.point(index) == Some(point));
        let index = match (site.index, site.id.as_deref()) {
            (Some(index), _) if index >= self.count() => {
                let last = self.count().saturating_sub(1);
                return Err(Error::Sites(format!(
                    "index {index} is past the last candidate, {last}"
                )));
            }
            (Some(index), _) => index,
            (None, Some(id)) => {
                let named = directory.called(id);
                let placed = named.iter().find(|&&index| site.point().is_some() && is_there(index));
                placed.map_or_else(|| self.only(id, named), |index| Ok(*index))?
            }
            (None, None) => return Ok(site.point().and_then(|point| directory.position(point))),
        };
        let id = self.id(index);
        // Where places have no names, another solver may give one that means no other place.
        let is_known =
            |name: &&str| self.name(index).is_some() || !directory.called(name).is_empty();
        let mut names = site.id.as_deref().into_iter().chain(alias(site).filter(is_known));
        match (names.find(|name| *name != id && *name != self.label(index)), site.point()) {
            (Some(other), _) => {
                Err(Error::Sites(format!("candidate {index} is {id:?}, not {other:?}")))
            }
            (_, Some([x, y])) if !is_there(index) => {
                let has =
                    if self.point(index).is_some() { "is" } else { "has no coordinates, so is" };
                Err(Error::Sites(format!("candidate {index}, {id:?}, {has} not at ({x}, {y})")))
            }
            _ => Ok(Some(index)),
        }
    }

    /// The single entry of `found`, or an error that lists them.
    fn only(&self, name: &str, found: &[usize]) -> Result<usize, Error> {
        match found {
            [] => Err(self.none(name)),
            [only] => Ok(*only),
            [first, ..] => {
                let rows: Vec<_> = found.iter().take(LISTED).map(|&i| self.describe(i)).collect();
                Err(Error::Sites(format!(
                    "{name:?} matches {} rows: {}{}; choose one by its index, as in '#{first}'",
                    found.len(),
                    rows.join(", "),
                    if found.len() > LISTED { ", …" } else { "" },
                )))
            }
        }
    }

    fn describe(&self, index: usize) -> String {
        let line = self.line(index).map(|line| format!(" on line {line}"));
        let point = self.point(index).map(|[x, y]| format!(" at ({x}, {y})"));
        format!("#{index}{}{}", line.unwrap_or_default(), point.unwrap_or_default())
    }

    fn none(&self, name: &str) -> Error {
        let lower = name.to_lowercase();
        let labels = (0..self.count()).map(|index| self.label(index));
        let like = labels.filter(|label| label.to_lowercase().starts_with(&lower)).take(3);
        let like = Vec::from_iter(like.map(|label| format!("{label:?}"))).join(" or ");
        let hint = if like.is_empty() { like } else { format!("; did you mean {like}?") };
        Error::Sites(format!("no candidate is called {name:?}{hint}"))
    }
}

/// The name that a site has beside its id.
fn alias(site: &Site) -> Option<&str> {
    site.extra.get("name").and_then(Value::as_str)
}
