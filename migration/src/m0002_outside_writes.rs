//! Triggers that mark an organization whose nodes or grants were written by anything but the
//! server's write path, so that no server answers from a tree that it holds in memory.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

/// The update is made even when the mark is there: its row lock keeps a server from clearing the
/// mark before this transaction's rows can be read. `orgtree.marked` spares a bulk load from
/// repeating it for every row.
const POSTGRES_FUNCTION: &str = "
    CREATE FUNCTION orgtree_mark_written_outside() RETURNS trigger
    LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
    DECLARE
        organization uuid;
    BEGIN
        IF TG_OP = 'TRUNCATE' THEN
            UPDATE organizations SET written_outside = true;
            RETURN NULL;
        END IF;
        FOREACH organization IN ARRAY ARRAY[OLD.organization_id, NEW.organization_id] LOOP
            IF organization::text <> coalesce(current_setting('orgtree.marked', true), '') THEN
                UPDATE organizations SET written_outside = true WHERE id = organization;
                PERFORM set_config('orgtree.marked', organization::text, true);
            END IF;
        END LOOP;
        IF TG_OP = 'DELETE' THEN
            RETURN OLD;
        END IF;
        RETURN NEW;
    END $$";

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let db = manager.get_connection();
        let triggers = match Dialect::of(manager) {
            Dialect::Postgres => {
                db.execute_unprepared(POSTGRES_FUNCTION).await?;
                postgres_triggers
            }
            Dialect::Sqlite => sqlite_triggers,
        };
        for table in ["organization_hierarchy_nodes", "grants"] {
            db.execute_unprepared(&triggers(table)).await?;
        }
        Ok(())
    }
}

/// The write path sets `orgtree.write_path` for its own transaction.
fn postgres_triggers(table: &str) -> String {
    format!(
        "CREATE TRIGGER written_outside BEFORE INSERT OR UPDATE OR DELETE ON {table} FOR EACH ROW
            WHEN (current_setting('orgtree.write_path', true) IS DISTINCT FROM 'on')
            EXECUTE FUNCTION orgtree_mark_written_outside();
        CREATE TRIGGER truncated_outside BEFORE TRUNCATE ON {table}
            EXECUTE FUNCTION orgtree_mark_written_outside()"
    )
}

/// These fire for the write path too. It is SQLite's only writer, and clears the mark as it commits.
fn sqlite_triggers(table: &str) -> String {
    let operations = [
        ("insert", "NEW.organization_id"),
        ("update", "OLD.organization_id, NEW.organization_id"),
        ("delete", "OLD.organization_id"),
    ];
    let trigger = |(operation, organizations): (&str, &str)| {
        format!(
            "CREATE TRIGGER {table}_{operation}_outside AFTER {operation} ON {table} BEGIN
                UPDATE organizations SET written_outside = true
                WHERE id IN ({organizations}) AND NOT written_outside;
            END;"
        )
    };
    operations.map(trigger).concat()
}
