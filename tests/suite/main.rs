//! Every integration test is in this one binary, because each binary links Polars anew.

mod planner;
