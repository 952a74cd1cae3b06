//! The database migrations of the orgtree server. One set serves SQLite and PostgreSQL.
//!
//! A released migration is never edited, and none refers to the entities, which describe today's
//! tables. A new table's name starts with `orgtree_`, since a database that is in use may be shared
//! with other applications.
//!
//! Apply them with `orgtree migrate`: this crate has no interface for other programs.

mod dialect;
mod m0001_trees;
mod m0002_outside_writes;
mod m0003_events;
mod m0004_activities;
mod m0005_foreign_key_indexes;
mod m0006_more_outside_writes;
mod m0007_history_limits;
mod m0008_profiles;
mod m0009_changed_grants;
mod m0010_access;
mod m0011_audit_triggers;
mod m0012_time_zones;
mod m0013_corrections;
mod m0014_periods;
mod m0015_affiliations;
mod m0016_audit_affiliates;
mod m0017_plans;
mod m0018_webhooks;

use sea_orm_migration::prelude::*;

#[doc(hidden)]
pub use sea_orm_migration::MigratorTrait;

#[doc(hidden)]
pub struct Migrator;

impl MigratorTrait for Migrator {
    fn migrations() -> Vec<Box<dyn MigrationTrait>> {
        vec![
            Box::new(m0001_trees::Migration),
            Box::new(m0002_outside_writes::Migration),
            Box::new(m0003_events::Migration),
            Box::new(m0004_activities::Migration),
            Box::new(m0005_foreign_key_indexes::Migration),
            Box::new(m0006_more_outside_writes::Migration),
            Box::new(m0007_history_limits::Migration),
            Box::new(m0008_profiles::Migration),
            Box::new(m0009_changed_grants::Migration),
            Box::new(m0010_access::Migration),
            Box::new(m0011_audit_triggers::Migration),
            Box::new(m0012_time_zones::Migration),
            Box::new(m0013_corrections::Migration),
            Box::new(m0014_periods::Migration),
            Box::new(m0015_affiliations::Migration),
            Box::new(m0016_audit_affiliates::Migration),
            Box::new(m0017_plans::Migration),
            Box::new(m0018_webhooks::Migration),
        ]
    }

    /// Other services may keep their own migrations in the same database.
    fn migration_table_name() -> DynIden {
        "orgtree_migrations".into_iden()
    }
}
