//! The log of what happened to each node in each revision.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

/// Tells the replicas that an organization has changed. Without a revision it means "look again".
const POSTGRES_ANNOUNCEMENT: &str = "
CREATE FUNCTION orgtree_announce() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('orgtree', NEW.id || CASE
        WHEN NEW.written_outside THEN ''
        ELSE ' ' || NEW.revision || ' ' || NEW.revision_token
    END);
    RETURN NULL;
END $$;
CREATE TRIGGER announce AFTER UPDATE ON organizations
    FOR EACH ROW EXECUTE FUNCTION orgtree_announce()";

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let (db, sql) = (manager.get_connection(), Dialect::of(manager));
        db.execute_unprepared(&node_events(sql)).await?;
        if sql == Dialect::Postgres {
            db.execute_unprepared(POSTGRES_ANNOUNCEMENT).await?;
        }
        // The next reader then logs the nodes that are already there.
        db.execute_unprepared("UPDATE organizations SET written_outside = true").await?;
        Ok(())
    }
}

/// No foreign keys: events outlive their nodes, and only the write path adds any. `bytes` is the
/// size of the two states, so that a page can be bounded without reading them.
fn node_events(sql: Dialect) -> String {
    format!(
        "CREATE TABLE node_events (
            {organization_id} NOT NULL,
            {revision} NOT NULL,
            {ordinal} NOT NULL,
            {node_id} NOT NULL,
            {kind} NOT NULL,
            {bytes} NOT NULL,
            {state_before},
            {state_after},
            PRIMARY KEY (organization_id, revision, ordinal)
        );
        CREATE UNIQUE INDEX uq_node_events_node ON node_events (node_id, organization_id, revision)",
        organization_id = sql.uuid("organization_id"),
        revision = sql.int("revision"),
        ordinal = sql.int("ordinal"),
        node_id = sql.uuid("node_id"),
        kind = sql.text("kind"),
        bytes = sql.int("bytes"),
        state_before = sql.text("state_before"),
        state_after = sql.text("state_after"),
    )
}
