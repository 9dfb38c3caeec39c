//! A stream's state as portable bytes.
//!
//! All numbers are little-endian. `docs/stream.md` gives the layout. No index is stored: each is
//! built again from checked records, so no bytes can make a restored stream unsound.

use crc::{CRC_32_ISO_HDLC, Crc};

use super::codec::{Decoder, Encoder};
use super::history::History;
use super::metric::{Known, Metric, StreamMetric};
use super::quadtree::Quadtree;
use super::rules::{FixedRule, Rules};
use super::sites::Sites;
use super::{Error, Model, Options, Placement, Rule, RuleState, Stream};
use crate::fixed::FixedMetric;
use crate::{OutOfMemory, Point, Real};

const MAGIC: [u8; 6] = *b"MINSUM";
const VERSION: u16 = 1;

/// The magic, the version, the length, the customers, the sites and the rule's records.
const HEAD: usize = 32;

/// A table would cost a device a kilobyte.
type CrcTable = crc::Table<{ cfg!(feature = "std") as usize }>;

static CHECKSUM: Crc<u32, CrcTable> = Crc::<u32, CrcTable>::new(&CRC_32_ISO_HDLC);

/// What a whole, unchanged snapshot says about itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Summary {
    bytes: usize,
    customers: u64,
    sites: usize,
    records: usize,
}

impl Summary {
    /// Checks the snapshot at the start of `bytes`. Whatever follows it is ignored.
    pub fn of(bytes: &[u8]) -> Result<Self, Error> {
        let mut from = Decoder(bytes);
        Decoder::require(from.array::<u8, 6>()? == MAGIC)?;
        let ([version], [len, customers]) = (from.array::<u16, 1>()?, from.array::<u64, 2>()?);
        let [sites, records] = from.array::<u32, 2>()?.map(|count| count as usize);
        let whole = usize::try_from(len).ok().and_then(|len| bytes.get(..len));
        let (body, stated) = whole.and_then(<[u8]>::split_last_chunk).ok_or(Error::Damaged)?;
        Decoder::require(body.len() >= HEAD && CHECKSUM.checksum(body).to_le_bytes() == *stated)?;
        if version != VERSION {
            return Err(Error::Version(version));
        }
        Ok(Self { bytes: body.len() + 4, customers, sites, records })
    }

    /// How long the snapshot is.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// How many customers had been served.
    pub fn customers(&self) -> u64 {
        self.customers
    }

    /// How many sites were open.
    pub fn sites(&self) -> usize {
        self.sites
    }

    /// How many squares had been split, or how many customers were remembered.
    pub fn records(&self) -> usize {
        self.records
    }
}

/// The options that a snapshot was made with. Of the candidates it holds only a checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings<T> {
    /// The cost of a site.
    pub open_cost: T,
    /// The rule.
    pub rule: Rule,
    /// The model.
    pub model: Model,
    /// Where the quadtree puts its sites.
    pub placement: Placement,
    /// The threshold, as a multiple of the opening cost.
    pub threshold: T,
    /// The sphere's radius, if distance is along great circles.
    pub radius: Option<T>,
    /// Whether distance is |dx| + |dy|.
    pub is_manhattan: bool,
    /// The known region.
    pub bounds: Option<[Point<T>; 2]>,
    /// The seed of Meyerson's rule.
    pub seed: u64,
}

impl<T: Real> Settings<T> {
    /// Reads the snapshot at the start of `bytes`. One of another precision than `T` gives
    /// [`Error::OtherOptions`].
    pub fn of(bytes: &[u8]) -> Result<Self, Error> {
        fn nth<V: Copy>(values: &[V], code: u32) -> Result<V, Error> {
            values.get(code as usize).copied().ok_or(Error::Damaged)
        }
        let end = Summary::of(bytes)?.bytes - 4;
        let mut from = Decoder(bytes.get(HEAD..end).unwrap_or_default());
        let [size, rule, model, placement, metric, seed_low, seed_high, _]: [u32; 8] =
            from.array()?;
        if size as usize != size_of::<T>() {
            return Err(Error::OtherOptions);
        }
        let [open_cost, threshold, radius, west, south, east, north]: [T; 7] = from.array()?;
        let (is_manhattan, radius) =
            nth(&[(false, None), (true, None), (false, Some(radius))], metric)?;
        Ok(Self {
            open_cost,
            rule: nth(&[Rule::Quadtree, Rule::Meyerson, Rule::Fotakis, Rule::Savings], rule)?,
            model: nth(&[Model::Region, Model::Customers, Model::Fixed], model)?,
            placement: nth(&[Placement::Centre, Placement::Mean, Placement::Last], placement)?,
            threshold,
            radius,
            is_manhattan,
            bounds: (west <= east).then_some([Point::new(west, south), Point::new(east, north)]),
            seed: u64::from(seed_high) << 32 | u64::from(seed_low),
        })
    }
}

/// The most bytes that a snapshot of a stream with these options can take.
pub const fn snapshot_bytes<T: Real>(options: &Options<T>) -> usize {
    length(options, options.max_sites, options.square_room() + options.history_room())
}

const fn length<T: Real>(options: &Options<T>, sites: usize, records: usize) -> usize {
    let record = match options.rule {
        Rule::Quadtree => Quadtree::stored(options),
        _ => History::<T>::STORED,
    };
    let fixed = HEAD + size_of::<Identity<T>>() + 8 + 4 * size_of::<T>() + 4;
    let sites = sites.saturating_mul(Sites::<T>::STORED);
    fixed.saturating_add(sites).saturating_add(records.saturating_mul(record))
}

/// The options that decisions depend on: the choices, the seed, the candidates and the numbers.
#[derive(PartialEq)]
#[repr(C)]
struct Identity<T>([u32; 7], [u32; 1], [T; 7]);

impl<T: Real> Identity<T> {
    fn of(options: &Options<T>) -> Self {
        let (metric, radius) = match options.metric {
            StreamMetric::Euclidean => (0, T::ZERO),
            StreamMetric::Manhattan => (1, T::ZERO),
            StreamMetric::Sphere(radius) => (2, radius),
        };
        let mut candidates = CHECKSUM.digest();
        for at in options.candidates {
            let mut bytes = [0; 16];
            Encoder(bytes.iter_mut()).all(&[at.x, at.y]);
            candidates.update(&bytes);
        }
        // No valid bounds are upside down, so these stand for none.
        let [low, high] = options.bounds.unwrap_or([Point::new(T::ONE, T::ONE), Point::default()]);
        let (rule, model) = (options.rule as u32, options.chosen_model() as u32);
        let (size, placement, seed) =
            (size_of::<T>() as u32, options.placement as u32, options.seed);
        let (open_cost, threshold) = (options.open_cost, options.chosen_threshold());
        let choices = [size, rule, model, placement, metric, seed as u32, (seed >> 32) as u32];
        let numbers = [open_cost, threshold, radius, low.x, low.y, high.x, high.y];
        Self(choices, [candidates.finalize()], numbers)
    }
}

impl<'m, T: Real> Stream<'m, T> {
    fn records(&self) -> usize {
        match &self.state {
            RuleState::Quadtree(quadtree) => quadtree.len(),
            RuleState::Meyerson(_) => 0,
            RuleState::Fotakis(history) | RuleState::Savings(history) => history.rows.len(),
        }
    }

    /// How many bytes [`Self::snapshot`] would write now.
    pub fn snapshot_len(&self) -> usize {
        length(&self.sites.options, self.sites.len(), self.records())
    }

    /// Writes the state to the start of `buffer`, and returns that part of it.
    ///
    /// The bytes are the same on every machine, and end in a checksum.
    #[inline(never)]
    pub fn snapshot<'b>(&self, buffer: &'b mut [u8]) -> Result<&'b [u8], Error> {
        let short = OutOfMemory { needed: self.snapshot_len(), lent: buffer.len() };
        let whole = buffer.get_mut(..short.needed).ok_or(short)?;
        let (body, checksum) = whole.split_last_chunk_mut().ok_or(short)?;
        let mut out = Encoder(body.iter_mut());
        out.all(&MAGIC);
        out.all(&[VERSION]);
        out.all(&[short.needed as u64, self.sites.customers]);
        out.all(&[self.sites.len() as u32, self.records() as u32]);
        let Identity(choices, candidates, numbers) = Identity::of(&self.sites.options);
        out.all(&choices);
        out.all(&candidates);
        out.all(&numbers);
        let (random, anchor) = match &self.state {
            RuleState::Quadtree(quadtree) => (0, quadtree.anchor()),
            RuleState::Meyerson(random) => (random.state, Point::default()),
            _ => (0, Point::default()),
        };
        out.all(&[random]);
        out.all(&[self.travel[0], self.travel[1], anchor.x, anchor.y]);
        self.sites.save(&mut out);
        match &self.state {
            RuleState::Quadtree(quadtree) => quadtree.save(&mut out),
            RuleState::Meyerson(_) => {}
            RuleState::Fotakis(history) | RuleState::Savings(history) => history.save(&mut out),
        }
        debug_assert!(out.0.len() == 0, "the length counts too much");
        *checksum = CHECKSUM.checksum(body).to_le_bytes();
        Ok(whole)
    }

    /// Continues the stream of a snapshot, as if it had never stopped.
    ///
    /// The options must be those that it was made with, but for the capacities: these only need
    /// to hold it, so a stream can move into more memory.
    pub fn restore(
        options: &Options<'m, T>,
        snapshot: &[u8],
        memory: &'m mut [u8],
    ) -> Result<Self, Error> {
        Self::resume::<Rule, StreamMetric<T>>(options, snapshot, memory)
    }

    /// As [`Self::restore`], but it links only this rule and this metric, as [`Self::fixed`] does.
    /// Either reads the snapshots of both kinds of stream.
    pub fn restore_fixed<R: FixedRule, M: FixedMetric>(
        _rule: R,
        _metric: M,
        options: &Options<'m, T>,
        snapshot: &[u8],
        memory: &'m mut [u8],
    ) -> Result<Self, Error> {
        Self::resume::<R, Known<T, M>>(options, snapshot, memory)
    }

    fn resume<R: Rules, M: Metric<T>>(
        options: &Options<'m, T>,
        snapshot: &[u8],
        memory: &'m mut [u8],
    ) -> Result<Self, Error> {
        Self::start::<R, M>(options, memory, |stream| stream.load::<R, M>(snapshot))
    }

    #[inline(never)]
    fn load<R: Rules, M: Metric<T>>(&mut self, snapshot: &[u8]) -> Result<(), Error> {
        let Summary { bytes, customers, sites, records } = Summary::of(snapshot)?;
        let (options, metric) = (&self.sites.options, M::of(self.sites.metric()));
        let mut from = Decoder(snapshot.get(HEAD..bytes - 4).unwrap_or_default());
        if Identity(from.array()?, from.array()?, from.array()?) != Identity::of(options) {
            return Err(Error::OtherOptions);
        }
        Decoder::require(bytes == length(options, sites, records) && customers < 1 << 63)?;
        if sites > options.max_sites || records > options.square_room() + options.history_room() {
            return Err(Error::TooLarge);
        }
        let ([random], [high, low, x, y]): (_, [T; 4]) = (from.array()?, from.array()?);
        let anchor = Point::new(x, y);
        Decoder::require(high.is_finite() && low.abs() <= high && metric.admits(anchor))?;
        (self.travel, self.sites.customers) = ([high, low], customers);
        self.sites.load(metric, sites, &mut from)?;
        match &mut self.state {
            RuleState::Quadtree(quadtree) if R::has(Rule::Quadtree) => {
                quadtree.start(anchor);
                quadtree.load(metric, &self.sites, records, &mut from)?;
            }
            RuleState::Meyerson(generator) => generator.state = random,
            RuleState::Fotakis(history) | RuleState::Savings(history)
                if R::has(Rule::Fotakis) || R::has(Rule::Savings) =>
            {
                history.load(metric, &self.sites, records, &mut from)?;
            }
            _ => {}
        }
        Ok(())
    }
}
