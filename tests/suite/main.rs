//! Every integration test is in this one binary, because each binary links Polars anew.

mod architecture;
mod battery;
mod bends;
mod commands;
mod experiments;
mod exports;
mod formats;
mod full_model;
mod goals;
mod heights;
mod library;
mod maps;
mod measured;
mod misreads;
mod mutations;
mod planner;
mod reference;
mod release_ca0582b;
mod release_command;
mod release_e38d288;
mod route_files;
mod shipped;
mod support;
mod trips;
mod vehicles;
mod weather;
