//! The SeaORM entities of the orgtree server: its tables as they are today.
//!
//! They change with the tables, so this crate has no interface for other programs.
#![doc(hidden)]

pub mod activity;
pub mod activity_change;
pub mod audit_entry;
pub mod grant;
pub mod invitation;
pub mod node;
pub mod node_event;
pub mod organization;
pub mod period;
pub mod period_sum;
pub mod plan;
pub mod profile;
pub mod recorder;
pub mod revision;
pub mod user;
pub mod webhook;
