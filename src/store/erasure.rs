//! Rewriting what is stored about a person, in the past too.
//!
//! The log may be of any length, so it is rewritten a window at a time. No statement then runs for
//! long, and none gives more than a page.

use std::sync::Arc;

use orgtree_entity::{node, node_event};
use sea_orm::Value;

use super::{Result, Transaction, bulk::values_of, events::to_row};
use crate::domain::{
    Node, NodeId, OrgId, Organization, UserId,
    events::{Event, EventState, Transition},
};

const EVENTS_PER_WINDOW: usize = 2_000;
const REVISIONS_PER_WINDOW: i32 = 10_000;
const IN_WINDOW: &str = "(revision, ordinal) > ($2, $3) AND (revision, ordinal) <= ($4, $5)";

/// These two list every column that refers to a user. Each of their tables has `organization_id`.
const REPLACED_AT_ONCE: [(&str, &str); 9] = [
    ("grants", "created_by"),
    ("orgtree_invitations", "created_by"),
    ("orgtree_audit_log", "actor_id"),
    ("orgtree_audit_log", "user_id"),
    ("orgtree_recorders", "user_id"),
    ("orgtree_periods", "closed_by"),
    ("orgtree_periods", "reopened_by"),
    ("orgtree_plans", "saved_by"),
    ("orgtree_webhooks", "created_by"),
];
const OTHER_REFERENCES: [(&str, &str); 4] = [
    ("organization_hierarchy_nodes", "created_by"),
    ("revisions", "actor_id"),
    ("grants", "user_id"),
    ("orgtree_profiles", "user_id"),
];

/// An event's revision and ordinal.
type Position = (i32, i32);
const LOG_END: Position = (i32::MAX, i32::MAX);

impl Transaction {
    /// Puts the stand-in wherever the organization names the user, and deletes its profile of her.
    /// She must have no grant left in it, and `nodes` must be those that she created. Gives the number
    /// of rows that were changed.
    pub async fn replace_user(
        &self,
        org: &Organization,
        (user, stand_in): (UserId, UserId),
        nodes: Vec<NodeId>,
    ) -> Result<u64> {
        let rows = nodes.into_iter().map(|id| vec![id.0.into(), stand_in.0.into()]);
        let columns = [node::Column::Id, node::Column::CreatedBy];
        let mut changed = self.update_rows(node::Entity, &columns, rows).await?;

        let ids = || vec![org.id.0.into(), user.0.into(), stand_in.0.into()];
        for (table, column) in REPLACED_AT_ONCE {
            let sql = format!(
                "UPDATE {table} SET {column} = $3 WHERE organization_id = $1 AND {column} = $2"
            );
            changed += self.execute_raw(&sql, ids()).await?;
        }
        for first in (0..=org.revision.number).step_by(REVISIONS_PER_WINDOW as usize) {
            let sql = "UPDATE revisions SET actor_id = $3
                WHERE organization_id = $1 AND actor_id = $2 AND revision BETWEEN $4 AND $5";
            let span = vec![first.into(), first.saturating_add(REVISIONS_PER_WINDOW - 1).into()];
            changed += self.execute_raw(sql, [ids(), span].concat()).await?;
        }
        changed += self.replace_creator_in_events(org.id, user, stand_in).await?;
        let sql = "DELETE FROM orgtree_profiles WHERE organization_id = $1 AND user_id = $2";
        Ok(changed + self.execute_raw(sql, vec![org.id.0.into(), user.0.into()]).await?)
    }

    /// Deletes the user's own row, unless any organization refers to her. It may lock that row, so
    /// call it just before the commit.
    pub async fn delete_user_if_unknown(&self, user: UserId) -> Result<()> {
        let references = REPLACED_AT_ONCE.iter().chain(&OTHER_REFERENCES).map(|(table, column)| {
            format!(" AND NOT EXISTS (SELECT 1 FROM {table} WHERE {column} = $1)")
        });
        let if_unknown = format!("FROM users WHERE id = $1{}", references.collect::<String>());
        if self.is_postgres() {
            // The first lock makes two organizations that erase her at once take turns. The second
            // waits for those who are adding a row about her, which the delete then sees.
            let take_turns = "SELECT 1 FROM users WHERE id = $1 FOR NO KEY UPDATE".to_owned();
            for sql in [take_turns, format!("SELECT 1 {if_unknown} FOR UPDATE")] {
                self.query_raw(sql, vec![user.0.into()]).await?;
            }
        }
        self.execute_raw(&format!("DELETE {if_unknown}"), vec![user.0.into()]).await.map(drop)
    }

    /// Replaces each past state for which `rewrite` gives another: of one node, or of all. Only states
    /// with metadata are tried. Gives the number of events that were changed.
    pub async fn rewrite_metadata_in_events(
        &self,
        org: OrgId,
        node: Option<NodeId>,
        rewrite: impl Fn(&Node) -> Option<Node>,
    ) -> Result<u64> {
        let mut changed = 0;
        if let Some(node) = node {
            let mut until = i32::MAX;
            loop {
                let page = self.load_node_events(org, node, (0, until)).await?;
                changed += self.rewrite_events(org, &page.events, &rewrite).await?;
                match page.events.last().filter(|_| page.may_have_more) {
                    Some(last) => until = last.info.revision.number - 1,
                    None => return Ok(changed),
                }
            }
        }
        let has_metadata = r#"LIKE '%"metadata":"%'"#;
        let condition =
            format!("{IN_WINDOW} AND (state_before {has_metadata} OR state_after {has_metadata})");
        let mut after = (0, -1);
        while after != LOG_END {
            let (end, values) = self.find_window(org, after).await?;
            let page = self.load_event_page(&condition, "revision, ordinal", values).await?;
            changed += self.rewrite_events(org, &page.events, &rewrite).await?;
            let last = page.events.last().filter(|_| page.may_have_more);
            after = last.map_or(end, |last| (last.info.revision.number, last.ordinal));
        }
        Ok(changed)
    }

    async fn rewrite_events(
        &self,
        org: OrgId,
        events: &[Arc<Event>],
        rewrite: &impl Fn(&Node) -> Option<Node>,
    ) -> Result<u64> {
        use node_event::Column::{
            Bytes, Ordinal, OrganizationId, Revision, StateAfter, StateBefore,
        };
        let columns = [OrganizationId, Revision, Ordinal, Bytes, StateBefore, StateAfter];
        let mut rows = Vec::new();
        for event in events {
            let mut has_changed = false;
            let Transition { id, kind, before, after } = &event.transition;
            let [before, after] = [before, after].map(|state| {
                let state = state.as_ref()?;
                let rewritten = rewrite(&state.node).inspect(|_| has_changed = true);
                let node = rewritten.map_or_else(|| state.node.clone(), Arc::new);
                Some(EventState { node, ..state.clone() })
            });
            if has_changed {
                let transition = Transition { id: *id, kind: *kind, before, after };
                let row = to_row(org, (event.info.revision.number, event.ordinal), &transition);
                rows.push(values_of(&row, &columns));
            }
        }
        self.update_rows(node_event::Entity, &columns, rows.into_iter()).await
    }

    /// The text that is replaced cannot be in a name or in metadata, where its quotes are escaped. All
    /// ids are equally long, so `bytes` stays right.
    async fn replace_creator_in_events(&self, org: OrgId, old: UserId, new: UserId) -> Result<u64> {
        let [old, new] = [old, new].map(|id| format!(r#""created_by":"{id}""#));
        let sql = format!(
            "UPDATE node_events
            SET state_before = replace(state_before, $6, $7), state_after = replace(state_after, $6, $7)
            WHERE organization_id = $1 AND {IN_WINDOW} AND (state_before LIKE $8 OR state_after LIKE $8)"
        );
        let (mut after, mut changed) = ((0, -1), 0);
        while after != LOG_END {
            let (end, mut values) = self.find_window(org, after).await?;
            values.extend([&old, &new, &format!("%{old}%")].map(Value::from));
            changed += self.execute_raw(&sql, values).await?;
            after = end;
        }
        Ok(changed)
    }

    /// The last event of the window that follows `after`, and the values for [`IN_WINDOW`].
    async fn find_window(&self, org: OrgId, after: Position) -> Result<(Position, Vec<Value>)> {
        let sql = format!(
            "SELECT revision, ordinal FROM node_events
            WHERE organization_id = $1 AND (revision, ordinal) > ($2, $3)
            ORDER BY revision, ordinal LIMIT 1 OFFSET {EVENTS_PER_WINDOW}"
        );
        let start = vec![org.0.into(), after.0.into(), after.1.into()];
        let last = self.query_raw(sql, start.clone()).await?.pop();
        let end = last.map_or(Ok(LOG_END), |row| row.try_get_many_by_index())?;
        Ok((end, [start, vec![end.0.into(), end.1.into()]].concat()))
    }
}
