//! Queries on real engines: SQLite always, and PostgreSQL where it is installed.

#![cfg(all(test, unix))]

mod agreement;
mod clusters;
mod engines;
mod generator;
mod mapping;
mod safety;
mod server;
mod statements;
