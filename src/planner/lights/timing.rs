//! When a light may be passed.

/// From and to, in seconds after the departure.
pub type Green = [f64; 2];

#[derive(Debug, Clone, PartialEq)]
pub enum Timing {
    /// One green, which comes again after each cycle.
    Cyclic { green: Green, cycle_s: f64 },
    /// In order. After the last it stays red.
    Listed(Vec<Green>),
}

impl Timing {
    /// The green that holds at `time_s`, or else the next.
    #[inline]
    pub fn green_from(&self, time_s: f64) -> Option<Green> {
        match self {
            Self::Cyclic { green, cycle_s } => {
                let cycles = ((time_s - green[1]) / cycle_s).ceil();
                Some(green.map(|end_s| end_s + cycles * cycle_s))
            }
            Self::Listed(greens) => greens.get(greens.partition_point(|green| green[1] < time_s)).copied(),
        }
    }

    /// The green that holds at `time_s`, or else the one before.
    pub fn green_until(&self, time_s: f64) -> Option<Green> {
        match self {
            Self::Cyclic { green, cycle_s } => {
                let cycles = ((time_s - green[0]) / cycle_s).floor();
                Some(green.map(|end_s| end_s + cycles * cycle_s))
            }
            Self::Listed(greens) => greens[..greens.partition_point(|green| green[0] <= time_s)].last().copied(),
        }
    }

    /// Without `margin_s` at both ends of each green. `None` if that leaves none.
    pub fn narrowed(&self, margin_s: f64) -> Option<Self> {
        let narrowed =
            |&[from_s, to_s]: &Green| Some([from_s + margin_s, to_s - margin_s]).filter(|[from_s, to_s]| from_s < to_s);
        match self {
            Self::Cyclic { green, cycle_s } => Some(Self::Cyclic { green: narrowed(green)?, cycle_s: *cycle_s }),
            Self::Listed(greens) => Some(Vec::from_iter(greens.iter().filter_map(narrowed)))
                .filter(|kept| !kept.is_empty())
                .map(Self::Listed),
        }
    }
}
