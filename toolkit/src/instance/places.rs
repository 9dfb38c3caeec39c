//! A list of named places.

use std::fmt::Write;

use minisum_verifier::result::Names;

use crate::base::memory::{self, Room};
use crate::{Error, Point, Result};

/// Many short strings in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    pub(crate) fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.ends.push(self.text.len());
    }

    pub(crate) fn push_number(&mut self, number: usize) {
        let _ = write!(self.text, "{number}");
        self.ends.push(self.text.len());
    }

    #[inline]
    pub(crate) fn try_push(&mut self, text: &str) -> Result<()> {
        self.make_room(text.len()).map(|()| self.push(text))
    }

    pub(crate) fn try_push_number(&mut self, number: usize) -> Result<()> {
        let digits = number.checked_ilog10().unwrap_or(0) + 1;
        self.make_room(digits as usize).map(|()| self.push_number(number))
    }

    /// For one more text, of this length.
    #[inline]
    fn make_room(&mut self, bytes: usize) -> Result<()> {
        self.text.make_room(bytes)?;
        self.ends.make_room(1)
    }

    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.ends.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        Some(&self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).filter_map(|index| self.get(index))
    }
}

/// Customers or candidates: their ids and, if known, their coordinates.
///
/// ```
/// # use minisum_toolkit as minisum;
/// use minisum::{Point, instance::Places};
///
/// let places = Places::at([Point::new(0.0, 0.0), Point::new(3.0, 4.0)]).named(["A", "B"]);
/// assert_eq!(places.find("B")?, 1);
/// # Ok::<(), minisum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Places {
    pub(crate) ids: Texts,
    /// Names for people, where a file has them besides ids. Otherwise empty.
    pub(crate) names: Texts,
    pub(crate) points: Option<Vec<Point<f64>>>,
    /// The line of its file that each place is on. Empty if unknown.
    pub(crate) lines: Vec<u64>,
}

impl Places {
    /// Places without coordinates, with the ids `1` to `count`.
    pub fn numbered(count: usize) -> Self {
        let mut ids = Texts::default();
        (1..=count).for_each(|number| ids.push_number(number));
        Self { ids, ..Self::default() }
    }

    /// As [`Places::numbered`], for a count that a file states.
    pub(crate) fn try_numbered(count: usize) -> Result<Self> {
        let mut ids = Texts { ends: memory::with_capacity(count)?, ..Texts::default() };
        (1..=count).try_for_each(|number| ids.try_push_number(number))?;
        Ok(Self { ids, ..Self::default() })
    }

    /// Places at these points, with ids that count from `1`.
    pub fn at(points: impl Into<Vec<Point<f64>>>) -> Self {
        let points = points.into();
        let numbered = Self::numbered(points.len());
        Self { points: Some(points), ..numbered }
    }

    /// Replaces the ids.
    #[must_use]
    pub fn named(mut self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.ids = Texts::default();
        ids.into_iter().for_each(|id| self.ids.push(id.as_ref()));
        self
    }

    /// How many places there are.
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id of a place, which need not be unique. It is empty past the last place.
    pub fn id(&self, index: usize) -> &str {
        self.ids.get(index).unwrap_or_default()
    }

    /// What to call a place: its name if it has one, or else its id.
    pub fn label(&self, index: usize) -> &str {
        (self as &dyn Names).label(index)
    }

    /// The coordinates of all places, if they are known.
    pub fn points(&self) -> Option<&[Point<f64>]> {
        self.points.as_deref()
    }

    /// The one place that `name` means: an id, a name, `#index` from 0, or coordinates `x,y`.
    pub fn find(&self, name: &str) -> Result<usize> {
        Ok((self as &dyn Names).find(name)?)
    }

    /// As [`Places::points`], but empty if they are unknown.
    pub(crate) fn coordinates(&self) -> &[Point<f64>] {
        self.points().unwrap_or_default()
    }

    /// The places at these positions.
    pub(crate) fn select(&self, indices: &[usize]) -> Result<Self> {
        let pick = |texts: &Texts| -> Result<_> {
            let mut picked = Texts::default();
            indices.iter().filter_map(|&i| texts.get(i)).try_for_each(|it| picked.try_push(it))?;
            Ok(picked)
        };
        let points = self.points().map(|all| memory::collect(indices.iter().map(|&i| all[i])));
        let mut lines = memory::with_capacity(indices.len().min(self.lines.len()))?;
        lines.extend(indices.iter().filter_map(|&i| self.lines.get(i)));
        Ok(Self {
            ids: pick(&self.ids)?,
            names: pick(&self.names)?,
            points: points.transpose()?,
            lines,
        })
    }

    pub(super) fn validate(&mut self, what: &str, geographic: bool) -> Result<()> {
        if self.is_empty() {
            return Err(Error::new(format!("there are no {what}s")));
        }
        let Some(points) = &mut self.points else { return Ok(()) };
        super::check::same_count(&format!("{what} ids"), self.ids.len(), points.len())?;
        for (index, point) in points.iter_mut().enumerate() {
            *point = super::check::point(*point, geographic)
                .map_err(|error| error.at(format_args!("{what} #{index}")))?;
        }
        Ok(())
    }
}

impl Names for Places {
    fn count(&self) -> usize {
        self.len()
    }

    fn id(&self, index: usize) -> &str {
        self.id(index)
    }

    fn name(&self, index: usize) -> Option<&str> {
        self.names.get(index)
    }

    fn point(&self, index: usize) -> Option<[f64; 2]> {
        self.coordinates().get(index).map(|at| [at.x, at.y])
    }

    fn line(&self, index: usize) -> Option<u64> {
        self.lines.get(index).copied()
    }
}

/// Points as the verifier takes them.
pub(crate) fn pairs(points: &[Point<f64>]) -> Vec<[f64; 2]> {
    points.iter().map(|at| [at.x, at.y]).collect()
}
