//! Erasing a person, or keys of metadata, from an organization and from its past.
//!
//! Rows are changed and none of the log's is deleted, so revisions and cursors stay valid.

use std::{collections::HashSet, sync::Arc};

use chrono::Utc;
use uuid::Uuid;

use crate::{
    domain::{
        Change, Grant, Node, NodeId, Permission, Problem, User, UserId, UserKind,
        audit::{AuditAction, AuditEntry, Cause},
        rules, warnings,
    },
    messages::Message,
    service::{
        Batch, OrgView, Refusable, Result,
        snapshot::Snapshot,
        write::{WriteOperation, transaction::WriteTx},
    },
};

/// The keys are kept in the audit log.
const MAX_KEY_BYTES: usize = 64 * 1024;

pub struct Erasure {
    /// The number of stored records that were changed.
    pub affected: u64,
    pub warnings: Vec<Problem>,
}

pub struct EraseUser(pub UserId);

impl WriteOperation for EraseUser {
    type Output = Erasure;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.view().require(Permission::ManageAccess, None)?;
        Ok(())
    }

    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Erasure>> {
        let (id, grants) = (self.0, &org.snapshot.grants);
        let not_found = || Err(vec![Problem::not_found("userId", Message::PersonNotFound)]);
        let found = tx.db.load_user(org.organization().id, id).await?.map(|known| known.user);
        let Some(user) = found.filter(|user| UserKind::of(&user.subject) == UserKind::Person)
        else {
            return Ok(not_found());
        };
        if !tx.caller.is_operator()
            && let Err(problem) = rules::last_admin(grants, |grant| grant.user_id == id)
        {
            return Ok(Err(vec![problem.with_field("userId")]));
        }
        let mut meta = tx.revision_meta(None).await?;
        let mut next = tx.next_snapshot();

        // Her grants go first: their locks keep other servers from storing her profile again.
        let own = grants.all().filter(|grant| grant.user_id == id).collect();
        let describe =
            |grant: &Grant| AuditEntry::grant_deleted(grant, meta.actor).with_cause(Cause::Erasure);
        let revoked = tx.revoke_grants(&mut next, own, describe).await?;
        let mut affected =
            revoked.len() as u64 + erase_from_invitations(tx, &user, meta.actor).await?;

        let stand_in =
            tx.db.find_or_create_user(&User::subject_of_stand_in(Uuid::new_v4())).await?;
        let nodes = replace_in_memory(&mut next, id, stand_in);
        affected += tx.db.replace_user(org.organization(), (id, stand_in), nodes).await?;
        if affected == 0 {
            return Ok(not_found());
        }
        meta.actor = meta.actor.map(|actor| if actor == id { stand_in } else { actor });
        let entry = AuditEntry {
            user: Some(stand_in),
            ..AuditEntry::new(AuditAction::UserErased, meta.actor)
        };
        tx.log(vec![entry.with_detail("affected", affected)]).await?;
        tx.mark_as_erasure();
        tx.record(next, &meta, None).await?;

        let mut warnings = warnings::api_keys_remain(grants.in_force(Utc::now()), id, org.view());
        let webhooks = tx.db.load_webhooks(org.organization().id).await?;
        warnings.extend(warnings::webhooks_remain(&webhooks, stand_in, org.view()));
        tx.db.delete_user_if_unknown(id).await?;
        Ok(Ok(Erasure { affected, warnings }))
    }
}

/// Revokes those that she has made, and clears the notes that name her. Gives their number.
async fn erase_from_invitations(tx: &WriteTx, user: &User, actor: Option<UserId>) -> Result<u64> {
    let (mut own, mut naming_her) = (Vec::new(), Vec::new());
    for invitation in tx.delete_expired_invitations().await? {
        if invitation.maker_id == user.id {
            let entry = AuditEntry::invitation_revoked(&invitation, actor);
            own.push((invitation.id, entry.with_cause(Cause::Erasure)));
        } else if invitation.note.is_some_and(|note| user.is_named_in(&note)) {
            naming_her.push(invitation.id);
        }
    }
    Ok(tx.revoke_invitations(own).await? + tx.db.clear_notes(naming_her).await?)
}

/// Does to a snapshot what `replace_user` does to the rows. Gives the nodes that she created.
fn replace_in_memory(snapshot: &mut Snapshot, user: UserId, stand_in: UserId) -> Vec<NodeId> {
    let created_by = Some(stand_in);
    let created = snapshot.tree.nodes().filter(|node| node.created_by == Some(user));
    let nodes: Vec<_> =
        created.map(|node| Arc::new(Node { created_by, ..Node::clone(node) })).collect();
    snapshot.tree = snapshot.tree.with_states(nodes.iter().map(|node| (node.id, Some(node))));

    let given = snapshot.grants.all().filter(|grant| grant.created_by == Some(user));
    let grants: Vec<_> = given.map(|grant| Grant { created_by, ..grant.clone() }).collect();
    let ids: Vec<_> = grants.iter().map(|grant| grant.id).collect();
    snapshot.grants = Arc::new(snapshot.grants.with_changes(&ids, grants));
    nodes.iter().map(|node| node.id).collect()
}

pub struct EraseMetadata {
    /// It may have been deleted, or be only in a plan. `None` for all nodes.
    pub node_id: Option<NodeId>,
    pub keys: Arc<HashSet<String>>,
}

impl WriteOperation for EraseMetadata {
    type Output = Erasure;

    fn precheck(&self, org: &OrgView) -> std::result::Result<(), Problem> {
        org.view().require(Permission::Update, None)?;
        let bytes: usize = self.keys.iter().map(|key| key.len() + 1).sum();
        if !(1..=MAX_KEY_BYTES).contains(&bytes) {
            let message = Message::ErasedKeysInvalid { kib: MAX_KEY_BYTES / 1024 };
            return Err(Problem::invalid("keys", message));
        }
        Ok(())
    }

    /// Today's nodes change in an ordinary revision, so that mirrors follow. Its events are then
    /// rewritten with all the earlier ones.
    async fn apply(&self, tx: &mut WriteTx, org: &OrgView) -> Result<Refusable<Erasure>> {
        let id = org.organization().id;
        let plans = self.erase_from_plans(tx).await?;
        if let Some(node) =
            self.node_id.filter(|&node| org.view().get(node).is_none() && plans == 0)
            && tx.db.load_node_events(id, node, (0, i32::MAX)).await?.events.is_empty()
        {
            return Ok(Err(vec![Problem::node_not_found("nodeId", node)]));
        }
        tx.mark_as_erasure();
        let changes = self.plan_changes(&org.snapshot);
        let nodes = changes.len() as u64;
        if nodes > 0 {
            let batch = Batch { changes, reason: Some("Erasure".into()), ..Batch::default() };
            let errors = batch.run(tx, org).await?.errors;
            if !errors.is_empty() {
                return Ok(Err(errors));
            }
        }
        let erase = |node: &Node| node.without_metadata_keys(&self.keys);
        let events = tx.db.rewrite_metadata_in_events(id, self.node_id, erase).await?;
        let affected = nodes + events + plans;

        let mut keys: Vec<_> = self.keys.iter().map(String::as_str).collect();
        keys.sort_unstable();
        let meta = tx.revision_meta(None).await?;
        let entry = AuditEntry {
            node_id: self.node_id,
            ..AuditEntry::new(AuditAction::MetadataErased, meta.actor)
        };
        tx.log(vec![entry.with_detail("keys", keys).with_detail("affected", affected)]).await?;
        if nodes == 0 && events > 0 {
            tx.record(tx.next_snapshot(), &meta, Some(&[])).await?;
        }
        tx.commit_on_finish();
        Ok(Ok(Erasure { affected, warnings: Vec::new() }))
    }
}

impl EraseMetadata {
    /// Gives the number of plans that were changed.
    async fn erase_from_plans(&self, tx: &WriteTx) -> Result<u64> {
        let mut changed = 0;
        for mut plan in tx.db.load_plans(tx.snapshot.organization.id, None).await? {
            if let Some(erased) =
                plan.changes.without_metadata_keys(plan.id, self.node_id, &self.keys)
            {
                plan.changes = erased;
                plan.raise_version();
                tx.db.update_plan(&plan).await?;
                changed += 1;
            }
        }
        Ok(changed)
    }

    fn plan_changes(&self, org: &Snapshot) -> Arc<[Change]> {
        let chosen = org.tree.nodes().filter(|node| self.node_id.is_none_or(|id| id == node.id));
        (chosen.filter(|node| node.without_metadata_keys(&self.keys).is_some()))
            .map(|node| Change::EraseMetadata { id: node.id, keys: self.keys.clone() })
            .collect()
    }
}
