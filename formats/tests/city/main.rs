//! City scenarios, read from small files written for each test.

mod bad_input;
mod desk;
mod door_to_door;
mod kerbs;
mod links;
mod made_up;
mod operations;
mod route_tables;
mod street_rules;
mod tables;
