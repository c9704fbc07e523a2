//! The solvers as the values of a flag.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::planner::Solver;

impl ValueEnum for Solver {
    fn value_variants<'a>() -> &'a [Self] {
        &[Self::Exact, Self::Dp, Self::Conic]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Exact => "Optimal, in linear time",
            Self::Dp => "The paper's dynamic programme: approximate, and quadratic at worst",
            Self::Conic => "Clarabel, a general conic solver: optimal, but slow",
        };
        Some(PossibleValue::new(<&'static str>::from(*self)).help(help))
    }
}
