//! Every number that the method is tuned by, with its reason.
//!
//! "Fitted" ones gave the fewest iterations on `tests/data/cases-full` and on real roads. The ratio to IPOPT is timed on
//! other problems.

// The start.

/// The first barrier of a start from a rough guess.
pub const COLD_BARRIER: f64 = 0.1;
/// The first barrier of a start from a λ that is e times smaller or larger.
pub const WARM_BARRIER: f64 = 1e-2;
/// A solution for a λ that is further off than this factor is no better a start than cruising.
pub const MOST_WARM_FACTOR: f64 = 5.0;
/// The slack of a friction circle or of the least speed starts at no less than this many √μ, as a share of its limit.
/// Values from 0.3 to 1 do about equally well.
pub const FIRST_CLEARANCE: f64 = 0.45;
/// Means along the road are taken over about this many nodes.
pub const SAMPLES: usize = 512;
/// The share of the energy's cost that counts in the scale. It keeps slacks above rounding error where time is nearly free.
pub const SCALE_ENERGY_SHARE: f64 = 1e-3;
/// The scale follows the cost of time no lower than this share of its first value, where slacks would be rounding error.
pub const LEAST_SCALE_SHARE: f64 = 1e-4;
/// The scale follows the cost of time upwards only to within this factor, which keeps the last barrier low.
pub const MOST_SCALE_LAG: f64 = 30.0;

// Newton's system.

/// The problem is not convex, so a step's curvature is kept above this share of its time's.
pub const LEAST_CURVATURE: f64 = 0.02;
/// A negative curvature is replaced by this share of its size, so that steps stay where the expansion holds.
pub const MIRRORED: f64 = 0.5;
/// Added to the pivot of a step's price, in units of w²/scale. Elimination loses about ε over this of a node's curvature.
pub const REGULARISATION: f64 = 1e-13;
/// The curvature that keeps a node in place.
pub const PINNING_CURVATURE: f64 = 1e60;
/// No product of a share's slack and its multiplier counts as less than this share of the last barrier. Any lower, and
/// shares leave their bounds too readily.
pub const LEAST_PRODUCT_SHARE: f64 = 0.55;
/// Bounds that are closer than this share leave a node no choice.
pub const PINNED: f64 = 1e-9;
/// The ceiling is raised by this share where it only repeats a limit of force, which keeps the prices unique.
/// With a limit on jerk it is not: the ceiling then takes some of the price of power, which makes the proof closer.
pub const SPARE_HEADROOM: f64 = 1e-3;
/// Limits are widened by this share of the grip, so that a road that only just suffices has an inside.
pub const WIDENING: f64 = 1e-10;
/// A coupling below this is dropped before it becomes a subnormal number, which is slow.
pub const NEGLIGIBLE: f64 = 1e-60;
/// The greatest θ that leaves 1 − θ above 0.
pub const BELOW_ONE: f64 = 1.0 - f64::EPSILON;

// The length of a step.

/// No slack or multiplier falls below this share of itself in one iteration. Values from 0.03 to 0.1 do about equally well.
pub const KEPT: f64 = 0.06;
/// One iteration takes w no lower than this share of itself, since 1/v is far from its parabola beyond that.
pub const LEAST_W_SHARE: f64 = 0.3;
/// The expansion holds while no w changes by more than about this share. After a longer step, the next is shortened.
pub const TRUSTED_MOVE: f64 = 0.35;
/// A bold step trusts the expansion this many times as far.
pub const BOLDNESS: f64 = 2.0;
/// A step is never shortened to less than this, since most of the road has no need of it. A careful one may be to its cube.
pub const LEAST_LENGTH: f64 = 0.3;
/// In one iteration a weight grows by at most this factor, and a cap's multiplier falls by at most it.
/// Time and energy go with about the cube root of a weight, so their tangents hold that far.
pub const MOST_GROWTH: f64 = 4.0;
/// For the same reason, the price of time before a light falls towards 0 by at most this share of itself.
pub const MOST_PRICE_FALL: f64 = 0.75;
/// It may go further by this share of the price at the end of the road, so that it can change its sign.
pub const PRICE_LEEWAY: f64 = 0.02;

// The rule for the barrier.

/// A bold barrier is this share of the last, times the root of how far the step moved. Fitted.
pub const MOVE_WEIGHT: f64 = 0.24;
/// To that share it adds these times the most that was cut off a θ: without jerk, and with it. Fitted.
pub const CLIP_WEIGHTS: [f64; 2] = [0.11, 0.4];
/// With jerk it also adds this times the logarithm of how far a step ran past a bound. Fitted.
pub const FALL_WEIGHT: f64 = 0.04;
/// The share is at least this. A faster fall leaves slacks too far from the central path.
pub const LEAST_BARRIER_SHARE: f64 = 0.04;
/// It is at most these. With jerk, a plan comes off a wrong limit only node by node, so the barrier may rise.
pub const MOST_BARRIER_SHARES: [f64; 2] = [0.8, 2.0];
/// The barrier stays above this times the square of the move, or slacks jam on the error of the linearisation. Fitted.
pub const ERROR_WEIGHT: f64 = 0.018;
/// That raises it by no more than this factor, so that one wild step does not undo the solve.
pub const MOST_ERROR_RISE: f64 = 10.0;
/// What the running totals count for in the mean complementarity.
pub const TOTALS_SHARE: f64 = 0.09;
/// Nearly all solves end within this many iterations. Of the rest, most are going in circles around a corner between
/// two limits. So from then on the corners are rounded, and the central path is followed down again with care.
pub const BOLD_ITERATIONS: usize = 30;
/// A solve that is below this barrier by then has only a few places left to settle, and need not go far back.
pub const NEARLY_DONE: f64 = 1e-5;
/// Where the careful iterations begin: as a rule, and if nearly done. A rounded corner is √μ wide, as a share of the limit.
pub const CAREFUL_BARRIERS: [f64; 2] = [1e-2, 1e-6];
/// A careful barrier is this share of the last after a whole step, and this after a shortened one.
pub const CAREFUL_SHARES: [f64; 2] = [0.3, 0.9];

/// The careful pace needs about 60 on a hard problem. After this many, it is wandering where the cost is flat.
pub const FREE_ITERATIONS: usize = 80;
/// From then on each w is held back by a curvature: its first value, its growth in an iteration, and its last.
/// That brings the solve to rest at a plan within some twenty iterations.
pub const RESTRAINT: [f64; 3] = [1e-3, 1.5, 1e4];
/// Time itself has a curvature of about 3 in that unit, so a solve that ends under this little has converged.
pub const HARMLESS_RESTRAINT: f64 = 1.0;

// The end.

/// The last barrier of a solve. Any higher, and the bound has to search at most nodes.
pub const FINE_BARRIER: f64 = 2e-8;
/// That of a rough one: good to about 1e-4, in half of the iterations. The profile may still break a limit by a little.
pub const ROUGH_BARRIER: f64 = 1e-4;
/// A rough solve that is only for a bound or a ranking ends at this move. A few nodes may swing by less for many iterations.
pub const ROUGH_MOVE: f64 = 0.1;
/// What a whole step leaves of the equations that are not linear is about this times the square of its move.
pub const STILL_WEIGHT: f64 = 4.0;
/// A circle's breach counts for this share, since few steps have one and the repair takes what is left.
pub const CIRCLE_WEIGHT: f64 = 0.01;
/// A barrier counts as the last within this factor, since the scale moves a little with each iteration.
pub const BARRIER_SLACK: f64 = 1.1;
/// The mean complementarity of the running totals may then still be this many times the barrier.
pub const TOTALS_LAG: f64 = 5.0;
/// One that is not at rest after this many, under the whole restraint, has demands that it cannot meet.
pub const MOST_ITERATIONS: usize = 200;
/// Weights beyond these are a hundred times what any λ gives.
pub const MOST_TIME_WEIGHT: f64 = 1e9;
/// The same, in s/J.
pub const MOST_ENERGY_WEIGHT: f64 = 1e4;

// Running totals.

/// Bounds are tightened by this share, which covers the rounding of the account that checks them.
pub const BOUND_MARGIN: f64 = 1e-10;
/// A cap with a penalty may be passed by this share, which is more than a poor tangent at a light costs.
pub const MOST_EXCESS_SHARE: f64 = 0.1;
/// A mark with a penalty may be this early, which is more than a poor tangent at a light is off by.
pub const MOST_EARLY_S: f64 = 20.0;
/// With marks, what the equations of time may leave unmet, in all. Caps leave room for it.
pub const UNMET_S: f64 = 1e-4;
/// The barrier of a cap, and those of all the joints together, are this share of those of all the steps.
pub const TOTALS_BARRIER_SHARE: f64 = 0.1;
/// The bound of a stop divides by what a second there costs, so that is taken to be at least this.
pub const LEAST_STANDING_WEIGHT: f64 = 1e-12;
/// The most solves that cut segments where the charge breaks a bound. Two or three nearly always do.
pub const MOST_PASSES: usize = 12;
/// After a rough solve, the charge may still move by about this share of the battery.
pub const ROUGH_CHARGE_SHARE: f64 = 1e-3;
/// A spill inside a segment that costs less than this share of the battery is rounding error.
pub const SPILL_SHARE: f64 = 1e-12;
/// The charge is lowest where the braking for a stop begins. It is bounded at every node this near to one from the start.
pub const BRAKING_M: f64 = 500.0;
/// On a fine grid only so many are, since each costs as much as a segment.
pub const MOST_BRAKING_STEPS: usize = 250;

// Long roads.

/// The most steps of a segment. A block of them fills about the second-level cache.
pub const LONGEST_SEGMENT: usize = 192;
/// What is left between two cuts is made up of segments of this many steps, and then of single steps.
pub const SHORT_SEGMENT: usize = 12;
/// A stretch of this many steps stays near enough to the processor that asking for its memory only costs time.
pub const MOST_CACHED_STEPS: usize = 6000;
/// How far a window reaches into each of its neighbours. It is at least as many steps too.
pub const OVERLAP_M: f64 = 2000.0;
/// A window's own part is at least this many times as long, so the overlaps add a twelfth to the work.
pub const OVERLAPS_IN_WINDOW: usize = 24;
/// The most that a seam may cost, as a share of what the barrier leaves of a window's cost.
pub const SEAM_SHARE: f64 = 0.1;
/// The pace is that of the worst block outside this share of them.
pub const LAGGING_SHARE: f64 = 0.3;
/// A block lags if its next barrier would be this many times as high.
pub const LAG: f64 = 1.5;
/// At the last barrier, blocks settle by themselves once no more than this share of them has yet to.
pub const SETTLING_SHARE: f64 = 0.6;
/// A block that needs more turns than this holds the others back after all.
pub const MOST_TURNS: usize = 16;
