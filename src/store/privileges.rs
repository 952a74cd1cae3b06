//! Who else may write orgtree's tables on PostgreSQL, and whether the triggers notice it.

use sea_orm::{ConnectionTrait, DatabaseTransaction};

use super::{Db, Result, Store, tables::table_names};

/// The name of the role in an `aclexplode` row.
const GRANTEE: &str = "CASE grantee WHEN 0 THEN 'PUBLIC' ELSE grantee::regrole::text END";

/// The functions that notice outside writes. They run as their owner.
const TRIGGER_FUNCTIONS: &str =
    "to_regproc('orgtree_mark_written_outside'), to_regproc('orgtree_audit_outside_write')";

impl Db<DatabaseTransaction> {
    pub(super) async fn list_existing_tables(&self) -> Result<Vec<String>> {
        let sql = "SELECT name FROM unnest($1) AS name WHERE to_regclass(name) IS NOT NULL";
        self.query_texts(sql, vec![table_names().into()]).await
    }

    /// Takes back what default privileges have given to other roles: on the tables that were not
    /// among `existing`, and on the functions that run as their owner.
    pub(super) async fn leave_new_objects_to_owner(&self, existing: &[String]) -> Result<()> {
        let mut created = table_names();
        created.retain(|name| !existing.contains(name));
        let sql = format!(
            "SELECT format('REVOKE ALL ON TABLE %s FROM %s', oid::regclass, {GRANTEE})
            FROM pg_class, aclexplode(relacl)
            WHERE oid IN (SELECT to_regclass(unnest($1))) AND grantee <> relowner
            UNION
            SELECT format('REVOKE ALL ON FUNCTION %s FROM %s', oid::regprocedure, {GRANTEE})
            FROM pg_proc, aclexplode(coalesce(proacl, acldefault('f', proowner)))
            WHERE oid IN ({TRIGGER_FUNCTIONS}) AND grantee <> proowner"
        );
        for revoke in self.query_texts(&sql, vec![created.into()]).await? {
            self.0.execute_unprepared(&revoke).await?;
        }
        Ok(())
    }
}

impl Store {
    /// What an operator should know about how the database is set up, each with its cure.
    pub async fn find_setup_warnings(&self) -> Result<Vec<String>> {
        if !self.is_postgres() {
            return Ok(Vec::new());
        }
        let other_writers = format!(
            "SELECT format(
                'the role %1$s can write %2$s, past all rights. Unless it must, run: \
                 REVOKE ALL ON %2$s FROM %1$s',
                {GRANTEE}, string_agg(DISTINCT oid::regclass::text, ', ')
            )
            FROM pg_class, LATERAL (
                SELECT relacl AS acl UNION ALL SELECT attacl FROM pg_attribute WHERE attrelid = oid
            ) AS lists, aclexplode(acl)
            WHERE oid IN (SELECT to_regclass(unnest($1)))
                AND privilege_type IN ('INSERT', 'UPDATE', 'DELETE', 'TRUNCATE')
                AND grantee NOT IN (relowner, quote_ident(current_user)::regrole)
            GROUP BY grantee ORDER BY 1"
        );
        let skipped_triggers = format!(
            "SELECT format(
                'the trigger %2$s on %1$s does not always fire, so a write may go unnoticed. Run: \
                 ALTER TABLE %1$s ENABLE ALWAYS TRIGGER %2$s',
                tgrelid::regclass, tgname
            )
            FROM pg_trigger
            WHERE tgrelid IN (SELECT to_regclass(unnest($1))) AND tgenabled <> 'A'
                AND tgfoid IN ({TRIGGER_FUNCTIONS})
            ORDER BY 1"
        );
        let mut warnings = Vec::new();
        for sql in [&other_writers, &skipped_triggers] {
            warnings.extend(self.query_texts(sql, vec![table_names().into()]).await?);
        }
        Ok(warnings)
    }
}
