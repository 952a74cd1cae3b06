//! Checking the stored rows: against the rules, and against the event log.

use super::{build_tree, load_logged_tree};
use crate::{
    domain::{OrgId, Permission, Problem, integrity},
    service::{Caller, OrgView, Result, Service, poll_off_worker, write::transaction::WriteTx},
    store::{Lane, UnreadableRow},
};

impl Service {
    /// What is wrong with the stored rows. It reads them anew, and ignores the tree in memory.
    pub async fn check_integrity<'a>(&self, org: &'a OrgView) -> Result<&'a [Problem]> {
        org.view().require(Permission::Update, None)?;
        let check = || poll_off_worker(self.find_problems(org.organization().id));
        Ok(org.integrity.get_or_try_init(check).await?)
    }

    async fn find_problems(&self, id: OrgId) -> Result<Vec<Problem>> {
        let db = self.store.in_lane(Lane::History).begin_read().await?;
        let Some(org_row) = db.load_org_rows(&[id]).await?.pop() else { return Ok(Vec::new()) };
        let rows = build_tree(&org_row.organization, db.load_nodes(id).await?);
        // Rows that a trigger has marked are about to be logged.
        let logged = match org_row.written_outside {
            true => rows.clone(),
            false => load_logged_tree(&db, &org_row.organization).await?,
        };
        drop(db);
        Ok([integrity::find_problems(&rows), integrity::find_unlogged(&logged, &rows)].concat())
    }

    /// Has the next reader log how the rows differ from the log, as if a trigger had noticed them.
    pub(in crate::service) async fn mark_written_outside(&self, id: OrgId) -> Result<()> {
        self.spawn_with_retries(move |service, attempt| async move {
            let wait = (service.settings.lock_timeout, attempt.priority);
            let Some(tx) = WriteTx::begin(&service, &Caller::Command, id, wait).await? else {
                return Ok(());
            };
            tx.db.mark_written_outside(id).await?;
            Ok(tx.db.commit().await?)
        })
        .await
    }

    /// For the command line, as are the two below: they are about the whole database.
    pub async fn list_slugs(&self) -> Result<Vec<(OrgId, String)>> {
        Ok(self.store.list_slugs().await?)
    }

    pub async fn find_unreadable_rows(&self, limit: usize) -> Result<Vec<UnreadableRow>> {
        Ok(self.store.find_unreadable_rows(limit).await?)
    }

    pub async fn find_setup_warnings(&self) -> Result<Vec<String>> {
        Ok(self.store.find_setup_warnings().await?)
    }
}
