//! Integration tests: each starts the built `orgtree` binary on a database of its own.
//!
//! That database is SQLite, or PostgreSQL when `ORGTREE_TEST_DATABASE_URL` names a server on which
//! the tests may create databases.

mod access;
mod activity;
mod budget;
mod cache;
mod commands;
mod demo;
mod direct_path;
mod direct_sql;
mod events;
mod graphql;
mod harness;
mod import_export;
mod languages;
mod leaks;
mod model;
mod periods;
mod reads;
mod reorganise;
mod rights;
mod rules;
mod samples;
mod trees;
mod webhooks;
