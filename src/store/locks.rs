//! The locks that transactions take on PostgreSQL. On SQLite a write transaction already excludes
//! all other writers, and a read needs none.
//!
//! An organization's lock is an advisory lock, which recorders of activity share. A lock on its row
//! would not do, since there new sharers pass a writer that is waiting. A writer that is alone locks
//! the row too, which keeps scripts out.
//!
//! A script that writes with SQL locks a node's row, and then its trigger locks the organization's.
//! The server does the opposite. So once the server holds a lock, it waits only briefly for more. It
//! then gives way, by rolling back and starting over, before PostgreSQL would abort either of them.

use std::time::Duration;

use orgtree_entity::organization;
use sea_orm::{ConnectionTrait, EntityTrait};

use super::{OrgRow, Result, Transaction};
use crate::domain::OrgId;

/// Less than the second after which PostgreSQL looks for a deadlock.
const GIVE_WAY_AFTER: Duration = Duration::from_millis(500);
/// A reader loses nothing by giving way, and should not slow a script down.
const READER_GIVES_WAY_AFTER: Duration = Duration::from_millis(10);
/// Scripts in other organizations are paused too, so this is short.
const PAUSE_TIMEOUT: Duration = Duration::from_secs(2);
/// The advisory lock that `orgtree_wait_if_paused` waits for.
const PAUSE_KEY: &str = "1869768564, 1";

/// How a transaction that locks an organization behaves beside scripts.
#[derive(Clone, Copy, PartialEq)]
pub enum Priority {
    /// A reader that records outside writes.
    Low,
    Normal,
    /// A writer that has given way. It keeps scripts from starting new statements until it ends.
    High,
}

impl Transaction {
    /// The lock still lets others insert rows that refer to the organization.
    pub async fn lock_organization(&self, id: OrgId, priority: Priority) -> Result<Option<OrgRow>> {
        if self.is_postgres() {
            let mut script = vec!["SET LOCAL orgtree.write_path = 'on'".to_owned()];
            if priority == Priority::High {
                script.push(set_lock_timeout(PAUSE_TIMEOUT));
                script.push(format!("SELECT pg_advisory_xact_lock({PAUSE_KEY})"));
            }
            script.push(format!("SELECT pg_advisory_xact_lock({})", lock_key(id)));
            script.push(format!("SELECT FROM organizations WHERE id = '{id}' FOR NO KEY UPDATE"));
            script.push(set_lock_timeout(match priority {
                Priority::Low => READER_GIVES_WAY_AFTER,
                Priority::Normal | Priority::High => GIVE_WAY_AFTER,
            }));
            self.0.execute_unprepared(&script.join("; ")).await?;
        }
        Ok(organization::Entity::find_by_id(id.0).one(&self.0).await?.map(OrgRow::from))
    }

    /// Shares the organization's lock. Only for PostgreSQL.
    pub async fn share_organization(&self, id: OrgId) -> Result<()> {
        let (key, timeout) = (lock_key(id), set_lock_timeout(GIVE_WAY_AFTER));
        self.0
            .execute_unprepared(&format!("SELECT pg_advisory_xact_lock_shared({key}); {timeout}"))
            .await?;
        Ok(())
    }

    /// As [`Self::share_organization`], but false if a writer has the lock alone or waits for that.
    pub async fn try_share_organization(&self, id: OrgId) -> Result<bool> {
        let sql = "SELECT set_config('lock_timeout', $1, true) WHERE pg_try_advisory_xact_lock_shared($2)";
        let values = vec![GIVE_WAY_AFTER.as_millis().to_string().into(), lock_key(id).into()];
        Ok(!self.query_raw(sql.into(), values).await?.is_empty())
    }

    /// A table that is truncated or restored looks empty to a transaction that has read anything
    /// before that. With these locks it waits instead, and starts reading afterwards.
    pub(super) async fn lock_tables_for_reading(&self) -> Result<()> {
        if self.is_postgres() {
            let lock = "LOCK organizations, organization_hierarchy_nodes, grants, users, \
                revisions, node_events IN ACCESS SHARE MODE";
            let script = format!("{}; {lock}", set_lock_timeout(GIVE_WAY_AFTER));
            self.0.execute_unprepared(&script).await?;
        }
        Ok(())
    }

    /// The deferred checks lock rows, and so may give way. The commit itself may queue behind other
    /// commits, and must not.
    pub async fn commit(self) -> Result<()> {
        let script = match self.is_postgres() {
            true => "SET CONSTRAINTS ALL IMMEDIATE; SET LOCAL lock_timeout = 0; COMMIT",
            false => "COMMIT",
        };
        Ok(self.0.end(script).await?)
    }
}

/// Two organizations with the same key would only wait for each other.
fn lock_key(id: OrgId) -> i64 {
    let (high, low) = id.0.as_u64_pair();
    ((high.rotate_left(32) ^ low) >> 1).cast_signed()
}

fn set_lock_timeout(timeout: Duration) -> String {
    format!("SET LOCAL lock_timeout = {}", timeout.as_millis())
}
