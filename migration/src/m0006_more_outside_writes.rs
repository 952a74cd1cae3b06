//! Makes the triggers on outside writes fire for every session and role, and for a user's subject.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

/// It runs as its owner, so that a script needs rights only on the table that it writes.
///
/// The update is made even when the mark is there: its row lock keeps a server from clearing the
/// mark before this transaction's rows can be read. `orgtree.marked` lists the organizations that
/// the transaction has marked, which spares a bulk load from repeating it for every row.
///
/// A script locks a node and then its organization, and a server does the opposite. The server soon
/// gives way, so the script only has to try again if PostgreSQL picks it to end the deadlock.
const POSTGRES_FUNCTION: &str = "
    CREATE OR REPLACE FUNCTION orgtree_mark_written_outside() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    DECLARE
        marked text := coalesce(current_setting('orgtree.marked', true), '');
        affected uuid[];
        organization uuid;
    BEGIN
        IF TG_OP = 'TRUNCATE' THEN
            EXECUTE format('UPDATE %I.organizations SET written_outside = true', TG_TABLE_SCHEMA);
            RETURN NULL;
        ELSIF TG_TABLE_NAME = 'users' THEN
            EXECUTE format('SELECT array_agg(DISTINCT organization_id) FROM %I.grants
                WHERE user_id IN ($1, $2)', TG_TABLE_SCHEMA) INTO affected USING OLD.id, NEW.id;
        ELSIF TG_TABLE_NAME = 'organizations' THEN
            -- The row may replace one that was marked, and its nodes may have come first.
            marked := set_config('orgtree.marked', replace(marked, NEW.id::text, ''), true);
            EXECUTE format('SELECT ARRAY[$1] FROM %I.organization_hierarchy_nodes
                WHERE organization_id = $1 LIMIT 1', TG_TABLE_SCHEMA) INTO affected USING NEW.id;
        ELSE
            affected := ARRAY[OLD.organization_id, NEW.organization_id];
        END IF;

        FOREACH organization IN ARRAY coalesce(affected, '{}') LOOP
            CONTINUE WHEN organization IS NULL OR strpos(marked, organization::text) > 0;
            FOR attempt IN 1..3 LOOP
                BEGIN
                    EXECUTE format('UPDATE %I.organizations SET written_outside = true
                        WHERE id = $1', TG_TABLE_SCHEMA) USING organization;
                    EXIT;
                EXCEPTION WHEN deadlock_detected THEN
                    IF attempt = 3 THEN
                        RAISE;
                    END IF;
                END;
            END LOOP;
            marked := set_config('orgtree.marked', marked || organization::text, true);
        END LOOP;
        IF TG_OP = 'DELETE' THEN
            RETURN OLD;
        END IF;
        RETURN NEW;
    END $$";

/// Each statement of a script takes this advisory lock, shared, before it locks any row. A server that
/// has had to give way takes it alone, so that a busy script cannot keep it from ever writing.
const POSTGRES_PAUSE: &str = "
    CREATE FUNCTION orgtree_wait_if_paused() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        FOR attempt IN 1..3 LOOP
            BEGIN
                PERFORM pg_catalog.pg_advisory_xact_lock_shared(1869768564, 1);
                EXIT;
            EXCEPTION WHEN deadlock_detected THEN
                IF attempt = 3 THEN
                    RAISE;
                END IF;
            END;
        END LOOP;
        RETURN NULL;
    END $$;
    CREATE TRIGGER wait_if_paused BEFORE INSERT OR UPDATE OR DELETE ON organization_hierarchy_nodes
        WHEN (current_setting('orgtree.write_path', true) IS DISTINCT FROM 'on')
        EXECUTE FUNCTION orgtree_wait_if_paused();
    CREATE TRIGGER wait_if_paused BEFORE INSERT OR UPDATE OR DELETE ON grants
        WHEN (current_setting('orgtree.write_path', true) IS DISTINCT FROM 'on')
        EXECUTE FUNCTION orgtree_wait_if_paused()";

/// An ordinary trigger does not fire under `session_replication_role = replica`.
const POSTGRES_TRIGGERS: &str = "
    CREATE TRIGGER written_outside AFTER INSERT OR UPDATE OF id, subject OR DELETE ON users
        FOR EACH ROW WHEN (current_setting('orgtree.write_path', true) IS DISTINCT FROM 'on')
        EXECUTE FUNCTION orgtree_mark_written_outside();
    CREATE TRIGGER written_outside AFTER INSERT ON organizations
        FOR EACH ROW EXECUTE FUNCTION orgtree_mark_written_outside();
    ALTER TABLE users ENABLE ALWAYS TRIGGER written_outside;
    ALTER TABLE organizations
        ENABLE ALWAYS TRIGGER written_outside, ENABLE ALWAYS TRIGGER announce;
    ALTER TABLE organization_hierarchy_nodes ENABLE ALWAYS TRIGGER wait_if_paused,
        ENABLE ALWAYS TRIGGER written_outside, ENABLE ALWAYS TRIGGER truncated_outside;
    ALTER TABLE grants ENABLE ALWAYS TRIGGER wait_if_paused,
        ENABLE ALWAYS TRIGGER written_outside, ENABLE ALWAYS TRIGGER truncated_outside";

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let sql = match Dialect::of(manager) {
            Dialect::Postgres => {
                format!("{POSTGRES_FUNCTION}; {POSTGRES_PAUSE}; {POSTGRES_TRIGGERS}")
            }
            Dialect::Sqlite => sqlite_triggers(),
        };
        manager.get_connection().execute_unprepared(&sql).await.map(drop)
    }
}

fn sqlite_triggers() -> String {
    let of_users = |ids| format!("SELECT organization_id FROM grants WHERE user_id IN ({ids})");
    let with_nodes =
        "SELECT organization_id FROM organization_hierarchy_nodes WHERE organization_id = NEW.id";
    let triggers = [
        ("users_insert", "INSERT ON users", of_users("NEW.id")),
        ("users_update", "UPDATE OF id, subject ON users", of_users("OLD.id, NEW.id")),
        ("users_delete", "DELETE ON users", of_users("OLD.id")),
        ("organizations_insert", "INSERT ON organizations", with_nodes.into()),
    ];
    let trigger = |(name, event, organizations): (&str, &str, String)| {
        format!(
            "CREATE TRIGGER {name}_outside AFTER {event} BEGIN
                UPDATE organizations SET written_outside = true WHERE id IN ({organizations});
            END;"
        )
    };
    triggers.map(trigger).concat()
}
