//! Given drives: logs and standard cycles, what they cost, and the vehicle that fits them.

mod bare_units;
mod calibrate;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod epa;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod epa_cycles;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod epa_fit;
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
mod epa_score;
mod fit;
mod headings;
mod log;
mod long_form;
mod parameters;
mod plausible;
mod read;
mod replay;
mod rivals;
mod signal;
mod speeds;
mod table;

pub use self::calibrate::{Calibration, Estimate, Prediction, calibrate};
#[cfg(feature = "cli")]
pub(crate) use self::epa::{TestCar, TestCars};
pub use self::headings::{LogOptions, Sign};
pub use self::log::DriveLog;
pub use self::replay::{BestPlan, Replay, ReplayOptions};
pub use self::speeds::SpeedProfile;
