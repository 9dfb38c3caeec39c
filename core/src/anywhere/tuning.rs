//! The numbers that set how hard the search for sites anywhere tries.
//!
//! Each is a judgement, and its comment says what it trades. Changing one changes results.

/// The rounds that kicks may take for each site, at an effort of 100.
pub(super) const ROUNDS: u64 = 1000;
/// The same for one site alone, whose cost has few local optima, and in a plane only one.
pub(super) const ROUNDS_ALONE: u64 = 64;
/// The visits to customers that end them sooner, since a round visits all.
pub(super) const VISITS: u64 = 40_000_000;
/// One kick in this many moves a site within its own region. The others move one between regions.
pub(super) const LOCAL_ONE_IN: usize = 3;
/// The most steps toward a geometric median. It is a guard: they end once the cost stops falling.
pub(super) const MEDIAN_STEPS: usize = 200;
/// A new site climbs from the best customer of each of so many parts of the plane, as what it saves
/// has many local maxima.
pub(super) const CLIMBS: usize = 32;
