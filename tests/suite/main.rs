//! Every integration test is in this one binary, because each binary links Polars anew.

mod bends;
mod commands;
mod experiments;
mod exports;
mod heights;
mod mutations;
mod planner;
mod reference;
mod release_command;
mod release_library;
mod route_files;
mod shipped;
mod support;
mod trips;
