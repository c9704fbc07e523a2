//! When a light may be passed.

/// From and to, in seconds after the departure.
pub type Green = [f64; 2];

/// Times that differ by less than this differ by rounding.
pub const ROUNDING_S: f64 = 1e-7;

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

    /// The green within `window` that is nearest to committing and crossing at these times, and by how much that is
    /// too late for it. Below 0 it is too early.
    pub fn nearest(&self, window: Green, [commits_s, crosses_s]: [f64; 2]) -> (Green, f64) {
        let time_s = crosses_s.clamp(window[0] + ROUNDING_S, window[1] - ROUNDING_S);
        let late_s =
            |green: Green| if crosses_s > green[1] { crosses_s - green[1] } else { (commits_s - green[0]).min(0.0) };
        let around = [self.green_until(time_s), self.green_from(time_s)].into_iter().flatten();
        // A vehicle is too early for no green that the window starts with.
        let missed =
            around.map(|green| (green, if green[0] == window[0] { late_s(green).max(0.0) } else { late_s(green) }));
        let missed =
            missed.map(|(green, late_s)| (green, if green[1] == window[1] { late_s.min(0.0) } else { late_s }));
        missed.min_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or((window, 0.0))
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
