//! City scenarios, read from small files written for each test.

mod bad_input;
mod containers;
mod door_to_door;
mod fleets;
mod folder;
mod fractions;
mod gis;
mod kerbs;
mod links;
mod matrices;
mod operations;
mod optional;
mod route_tables;
mod street_rules;
mod tables;
