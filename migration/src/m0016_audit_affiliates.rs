//! Makes the audit triggers of `m0011_audit_triggers` anew, so that they know `with_affiliates`.
//!
//! SQL that changes only that column is then logged too, and the entries say which grants have it.

use sea_orm_migration::prelude::*;

use crate::dialect::Dialect;

#[derive(DeriveMigrationName)]
pub(crate) struct Migration;

/// The columns of a grant that decide who may do what.
const COLUMNS: [&str; 9] = [
    "id",
    "organization_id",
    "user_id",
    "role",
    "node_id",
    "history_from",
    "expires_at",
    "key_hash",
    "with_affiliates",
];

const DETAIL: &str = r#"{"withAffiliates":true}"#;

#[async_trait::async_trait]
impl MigrationTrait for Migration {
    async fn up(&self, manager: &SchemaManager) -> Result<(), DbErr> {
        let sql = match Dialect::of(manager) {
            Dialect::Postgres => postgres_function(),
            Dialect::Sqlite => sqlite_triggers(),
        };
        manager.get_connection().execute_unprepared(&sql).await.map(drop)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Came,
    Went,
}

/// Logs each row of the query `grants`. One that had expired is logged as an expiry, at that time.
/// On PostgreSQL the statement is a template for `format`, whose argument is the schema.
fn log_grants(sql: Dialect, change: Change, grants: &str, cause: &str) -> String {
    let (schema, greatest, new_id) = match sql {
        Dialect::Postgres => ("%1$I.", "greatest", "gen_random_uuid()"),
        Dialect::Sqlite => ("", "max", "randomblob(16)"),
    };
    let microseconds = |time: &str| match sql {
        Dialect::Postgres => format!("(extract(epoch FROM {time}) * 1000000)::bigint"),
        Dialect::Sqlite => {
            format!("CAST(round((julianday({time}) - 2440587.5) * 86400000) AS integer) * 1000")
        }
    };
    let now = microseconds(if sql == Dialect::Postgres { "clock_timestamp()" } else { "'now'" });
    let expiry = microseconds("changed.expires_at");
    let has_expired = format!("coalesce({expiry} <= {now}, false)");
    let (of_grant, of_key, is_logged) = match change {
        Change::Came => ("grant_created", "api_key_created", format!("NOT {has_expired}")),
        Change::Went => ("grant_deleted", "api_key_revoked", "true".into()),
    };
    let mut last = format!(
        "(SELECT max(occurred_at_us) FROM {schema}orgtree_audit_log
        WHERE organization_id = changed.organization_id)"
    );
    if sql == Dialect::Postgres {
        // The window makes every lookup run before the first insert. Otherwise each would have to
        // pass all the rows that this statement has added.
        last = format!("max({last}) OVER (PARTITION BY organization_id)");
    }
    format!(
        "INSERT INTO {schema}orgtree_audit_log (organization_id, occurred_at_us, id, action, cause,
            user_id, role, node_id, target_id, expires_at, detail)
        SELECT organization_id,
            CASE WHEN {has_expired} THEN {expiry} ELSE {greatest}({now}, coalesce({last} + 1, 0)) END,
            {new_id},
            CASE WHEN key_hash IS NULL THEN '{of_grant}' ELSE '{of_key}' END,
            CASE WHEN {has_expired} THEN 'expiry' ELSE '{cause}' END,
            (SELECT id FROM {schema}users WHERE id = changed.user_id),
            role, node_id, id, expires_at, CASE WHEN with_affiliates THEN '{DETAIL}' END
        FROM ({grants}) AS changed
        WHERE {is_logged}
            AND EXISTS (SELECT 1 FROM {schema}organizations WHERE id = changed.organization_id)"
    )
}

/// It runs as its owner, so that a script needs rights only on the table that it writes.
fn postgres_function() -> String {
    let log = |change, grants: &str, cause| {
        let statement = log_grants(Dialect::Postgres, change, grants, cause);
        format!("EXECUTE format($sql${statement}$sql$, TG_TABLE_SCHEMA) USING NEW.id;")
    };
    let columns = COLUMNS.join(", ");
    let only_in =
        |one, other| format!("SELECT {columns} FROM {one} EXCEPT SELECT {columns} FROM {other}");
    let of_user = "SELECT * FROM %1$I.grants
        WHERE user_id = $1 AND coalesce(expires_at > clock_timestamp(), true)";
    format!(
        "CREATE OR REPLACE FUNCTION orgtree_audit_outside_write() RETURNS trigger LANGUAGE plpgsql
        SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET enable_seqscan = off SET jit = off
        AS $$ BEGIN
            IF TG_TABLE_NAME = 'users' THEN {} {}
            ELSIF TG_OP = 'INSERT' THEN {}
            ELSIF TG_OP = 'UPDATE' THEN {} {}
            ELSIF TG_OP = 'DELETE' THEN {}
            ELSE {}
            END IF;
            RETURN NULL;
        END $$;",
        log(Change::Went, of_user, "subject_changed"),
        log(Change::Came, of_user, "subject_changed"),
        log(Change::Came, "SELECT * FROM new_rows", "sql"),
        log(Change::Went, &only_in("old_rows", "new_rows"), "sql"),
        log(Change::Came, &only_in("new_rows", "old_rows"), "sql"),
        log(Change::Went, "SELECT * FROM old_rows", "sql"),
        log(Change::Went, "SELECT * FROM %1$I.grants", "sql"),
    )
}

/// These fire for the write path too, which then replaces their entries with its own.
fn sqlite_triggers() -> String {
    let log =
        |change, grants: &str, cause| log_grants(Dialect::Sqlite, change, grants, cause) + ";";
    let [old, new] = ["OLD", "NEW"].map(|row| {
        format!("SELECT {}", COLUMNS.map(|column| format!("{row}.{column} AS {column}")).join(", "))
    });
    let (went, came) = (log(Change::Went, &old, "sql"), log(Change::Came, &new, "sql"));
    let differs = COLUMNS.map(|column| format!("OLD.{column} IS NOT NEW.{column}")).join(" OR ");
    let of_user = "SELECT * FROM grants
        WHERE user_id = NEW.id AND coalesce(julianday(expires_at) > julianday('now'), true)";
    format!(
        "DROP TRIGGER IF EXISTS orgtree_audit_insert; DROP TRIGGER IF EXISTS orgtree_audit_update;
        DROP TRIGGER IF EXISTS orgtree_audit_delete; DROP TRIGGER IF EXISTS orgtree_audit_subject;
        CREATE TRIGGER orgtree_audit_insert AFTER INSERT ON grants BEGIN {came} END;
        CREATE TRIGGER orgtree_audit_update AFTER UPDATE ON grants WHEN {differs}
            BEGIN {went} {came} END;
        CREATE TRIGGER orgtree_audit_delete AFTER DELETE ON grants BEGIN {went} END;
        CREATE TRIGGER orgtree_audit_subject AFTER UPDATE OF subject ON users
            WHEN OLD.subject <> NEW.subject BEGIN {} {} END;",
        log(Change::Went, of_user, "subject_changed"),
        log(Change::Came, of_user, "subject_changed"),
    )
}
