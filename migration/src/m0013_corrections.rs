//! Who gave each activity its values and when, and the trace of corrections and deletions.
//!
//! Activities name a recorder, and only the recorder names a user. So they need no index or foreign
//! key for it, and an erasure changes none of them. The trace has no foreign key either, since PostgreSQL
//! would check it for every row of a large correction.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

const VALUES: [&str; 6] = ["node_id", "kind", "occurred_on", "count", "participants", "minutes"];

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (db, sql) = (manager.get_connection(), Dialect::of(manager));
        for statements in [recorders, changes, trigger] {
            db.execute_unprepared(&statements(sql)).await?;
        }
        Ok(())
    }
}

/// A user may get several, so that her first recordings need not wait for each other.
fn recorders(sql: Dialect) -> String {
    format!(
        "CREATE TABLE orgtree_recorders (
            {organization_id} NOT NULL REFERENCES organizations (id) ON DELETE CASCADE,
            {id} NOT NULL,
            {user_id} NOT NULL REFERENCES users (id) ON DELETE CASCADE,
            PRIMARY KEY (organization_id, id)
        );
        CREATE INDEX orgtree_recorders_user ON orgtree_recorders (user_id, organization_id);
        ALTER TABLE activities ADD COLUMN {recorded_at_us};
        ALTER TABLE activities ADD COLUMN {recorder_id}",
        organization_id = sql.uuid("organization_id"),
        id = sql.uuid("id"),
        user_id = sql.uuid("user_id"),
        recorded_at_us = sql.long("recorded_at_us"),
        recorder_id = sql.uuid("recorder_id"),
    )
}

/// The `new_` columns are null after a deletion.
fn changes(sql: Dialect) -> String {
    let [old, new] = [("old", " NOT NULL"), ("new", "")].map(|(side, constraint)| {
        let types =
            [Dialect::uuid, Dialect::text, Dialect::date, Dialect::int, Dialect::int, Dialect::int];
        let columns = VALUES.iter().zip(types);
        let columns =
            columns.map(|(name, define)| define(sql, &format!("{side}_{name}")) + constraint);
        columns.collect::<Vec<_>>().join(", ")
    });
    format!(
        "CREATE TABLE orgtree_activity_changes (
            {organization_id} NOT NULL,
            {occurred_at_us} NOT NULL,
            {source} NOT NULL,
            {external_id} NOT NULL,
            {recorder_id},
            {old},
            {old_recorded_at_us},
            {old_recorder_id},
            {new},
            PRIMARY KEY (organization_id, occurred_at_us, external_id, source)
        )",
        organization_id = sql.uuid("organization_id"),
        occurred_at_us = sql.long("occurred_at_us"),
        source = sql.ordered_text("source"),
        external_id = sql.ordered_text("external_id"),
        recorder_id = sql.uuid("recorder_id"),
        old_recorded_at_us = sql.long("old_recorded_at_us"),
        old_recorder_id = sql.uuid("old_recorder_id"),
    )
}

/// Clears the recorder of an activity that SQL changes, so that nobody is named for values that she
/// did not give. The server always sets a new time with new values.
fn trigger(sql: Dialect) -> String {
    let [old, new] =
        ["OLD", "NEW"].map(|row| VALUES.map(|name| format!("{row}.{name}")).join(", "));
    let is_by_sql = format!("OLD.recorded_at_us = NEW.recorded_at_us AND ({old}) <> ({new})");
    match sql {
        Dialect::Postgres => format!(
            "CREATE FUNCTION orgtree_clear_recorder() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                NEW.recorded_at_us = NULL;
                NEW.recorder_id = NULL;
                RETURN NEW;
            END $$;
            CREATE TRIGGER clear_recorder BEFORE UPDATE ON activities FOR EACH ROW WHEN ({is_by_sql})
                EXECUTE FUNCTION orgtree_clear_recorder()"
        ),
        Dialect::Sqlite => format!(
            "CREATE TRIGGER orgtree_clear_recorder AFTER UPDATE ON activities WHEN {is_by_sql} BEGIN
                UPDATE activities SET recorded_at_us = NULL, recorder_id = NULL WHERE rowid = NEW.rowid;
            END"
        ),
    }
}
