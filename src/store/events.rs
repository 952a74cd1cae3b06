//! The event log.

use std::{collections::HashMap, sync::Arc};

use orgtree_entity::{node_event, revision};
use sea_orm::{ColumnTrait, EntityTrait, FromQueryResult, QueryFilter, QuerySelect, Value};

use super::{
    Db, MAX_SOUGHT_IDS, Reader, Result, StoreError, Transaction,
    node_format::{from_event_json, to_event_json},
};
use crate::domain::{
    ChangeKind, Node, NodeId, OrgId, Profile, Revision, User, UserId,
    events::{Event, EventScope, LogPosition, RevisionInfo, Transition},
};

/// A page ends at this many events or bytes, whichever comes first. That bounds a reader's memory.
const PAGE_EVENTS: usize = 500;
const PAGE_BYTES: usize = 1024 * 1024;

const AFTER_AND_UNTIL: &str = "(revision, ordinal) > ($2, $3) AND revision <= $4";
const ACTOR_COLUMNS: &str =
    "subject, orgtree_profiles.name AS actor_name, orgtree_profiles.email AS actor_email";

pub struct EventPage {
    pub events: Vec<Arc<Event>>,
    pub bytes: usize,
    pub may_have_more: bool,
}

/// Which state to read for a span of revisions: from before its first change, or after its last.
#[derive(Clone, Copy)]
pub enum SpanEnd {
    First,
    Last,
}

impl<C: Reader> Db<C> {
    /// The first events after `(revision, ordinal)`, up to and including the revision `until`.
    pub async fn load_events(
        &self,
        org: OrgId,
        after: (i32, i32),
        until: i32,
    ) -> Result<EventPage> {
        let values = vec![org.0.into(), after.0.into(), after.1.into(), until.into()];
        self.load_event_page(AFTER_AND_UNTIL, "revision, ordinal", values).await
    }

    /// As [`Self::load_events`], but the database skips most of those that the scope does not select.
    pub async fn load_likely_events(
        &self,
        org: OrgId,
        (after, until): ((i32, i32), i32),
        scope: &EventScope,
    ) -> Result<EventPage> {
        let mut condition = AFTER_AND_UNTIL.to_owned();
        let mut values = vec![org.0.into(), after.0.into(), after.1.into(), until.into()];
        if let Some(kinds) = &scope.kinds {
            let words = kinds.iter().map(|kind| format!(", '{}'", <&str>::from(kind)));
            condition += &format!(" AND kind IN (''{})", words.collect::<String>());
        }
        if let Some(tops) = scope.tops().filter(|tops| (1..=MAX_SOUGHT_IDS).contains(&tops.len())) {
            // A state names all its ancestors, in its path or in its lineage. SQL may have written
            // the path in capitals or without hyphens, so only an id's last group is looked for.
            let names_top = |top: &NodeId| {
                values
                    .push(format!("%{}%", top.to_string().rsplit('-').next().unwrap_or("")).into());
                let like = if self.is_postgres() { r#"COLLATE "C" ILIKE"# } else { "LIKE" };
                format!("state_before {like} ${0} OR state_after {like} ${0}", values.len())
            };
            let tests: Vec<_> = tops.iter().map(names_top).collect();
            condition += &format!(" AND ({})", tests.join(" OR "));
        }
        self.load_event_page(&condition, "revision, ordinal", values).await
    }

    /// By revision, the number of events other than `PathChanged`, from `from` to `until`.
    pub async fn count_changes(
        &self,
        org: OrgId,
        (from, until): (i32, i32),
    ) -> Result<HashMap<i32, usize>> {
        let counts: Vec<(i32, i64)> = node_event::Entity::find()
            .select_only()
            .column(node_event::Column::Revision)
            .column_as(node_event::Column::Ordinal.count(), "count")
            .filter(node_event::Column::OrganizationId.eq(org.0))
            .filter(node_event::Column::Revision.between(from, until))
            .filter(node_event::Column::Kind.ne(<&str>::from(ChangeKind::PathChanged)))
            .group_by(node_event::Column::Revision)
            .into_tuple()
            .all(&self.0)
            .await?;
        Ok(counts.into_iter().map(|(revision, count)| (revision, count as usize)).collect())
    }

    /// The latest `count` revisions up to and including `until`, newest first, each with its number
    /// of events.
    pub async fn load_latest_revisions(
        &self,
        org: OrgId,
        until: i32,
        count: usize,
    ) -> Result<Vec<(RevisionInfo, usize)>> {
        let sql = format!(
            "SELECT page.*, {ACTOR_COLUMNS}, (
                SELECT ordinal FROM node_events WHERE organization_id = $1 AND revision = page.revision
                ORDER BY ordinal DESC LIMIT 1
            ) AS last_ordinal
            FROM (
                SELECT * FROM revisions WHERE organization_id = $1 AND revision <= $2
                ORDER BY revision DESC LIMIT $3
            ) AS page {joins}
            ORDER BY page.revision DESC",
            joins = self.join_actor()
        );
        let with_size = |row: sea_orm::QueryResult| {
            let last: Option<i32> = row.try_get("", "last_ordinal")?;
            Ok((
                revision_info_from_row(&row)?,
                last.map_or(0, |last| last.unsigned_abs() as usize + 1),
            ))
        };
        let values = vec![org.0.into(), until.into(), (count as i64).into()];
        self.query_raw(sql, values).await?.into_iter().map(with_size).collect()
    }

    /// The node's latest events in the revisions `from` to `until`, both included, newest first.
    pub async fn load_node_events(
        &self,
        org: OrgId,
        node: NodeId,
        (from, until): (i32, i32),
    ) -> Result<EventPage> {
        let values = vec![org.0.into(), node.0.into(), from.into(), until.into()];
        self.load_event_page("node_id = $2 AND revision BETWEEN $3 AND $4", "revision DESC", values)
            .await
    }

    /// For each node that changed after the revision `after`, up to and including `until`, its
    /// state at one end of that span. `None` where it did not exist.
    pub async fn load_node_states(
        &self,
        org: OrgId,
        (after, until): (i32, i32),
        end: SpanEnd,
    ) -> Result<Vec<(NodeId, Option<Arc<Node>>)>> {
        let (column, extreme) = match end {
            SpanEnd::First => ("state_before", "min"),
            SpanEnd::Last => ("state_after", "max"),
        };
        // Each state is found by the whole primary key, which no other index can serve. A lookup by
        // node would depend on the statistics, and read all the revision's events where they are old.
        let sql = format!(
            "SELECT node_id, (
                SELECT {column} FROM node_events WHERE organization_id = $1
                    AND revision = changed.place >> 32 AND ordinal = changed.place & 4294967295
            ) AS state
            FROM (
                SELECT node_id, {extreme}(revision * 4294967296 + ordinal) AS place FROM node_events
                WHERE organization_id = $1 AND revision > $2 AND revision <= $3
                GROUP BY node_id
            ) AS changed"
        );
        let statement = self.statement(sql, vec![org.0.into(), after.into(), until.into()]);
        let state = |row: sea_orm::QueryResult| {
            let (id, json) = (NodeId(row.try_get("", "node_id")?), row.try_get("", "state")?);
            let event_state = from_event_json(id, Option::<String>::as_deref(&json))?;
            Ok((id, event_state.map(|event_state| event_state.node)))
        };
        self.0.query_as(statement, state).await?.into_iter().collect()
    }

    /// Whether more than `count` events have been logged after the revision.
    pub async fn has_more_events_than(&self, org: OrgId, after: i32, count: u64) -> Result<bool> {
        let beyond = node_event::Entity::find()
            .select_only()
            .column(node_event::Column::Revision)
            .filter(node_event::Column::OrganizationId.eq(org.0))
            .filter(node_event::Column::Revision.gt(after))
            .offset(count);
        Ok(beyond.into_tuple::<i32>().one(&self.0).await?.is_some())
    }

    /// It stops counting at `limit`.
    pub async fn count_events_after(
        &self,
        org: OrgId,
        after: LogPosition,
        limit: usize,
    ) -> Result<usize> {
        let sql = format!(
            "SELECT count(*) FROM (
                SELECT 1 FROM node_events WHERE organization_id = $1 AND (revision, ordinal) > ($2, $3)
                ORDER BY revision, ordinal LIMIT {limit}
            ) AS later"
        );
        let values = vec![org.0.into(), after.revision.number.into(), after.ordinal.into()];
        let row = self.query_raw(sql, values).await?.pop();
        Ok(row.map_or(Ok(0), |row| row.try_get_by_index::<i64>(0))? as usize)
    }

    /// Joins what [`ACTOR_COLUMNS`] needs to the rows `page` and their `actor_id`.
    fn join_actor(&self) -> String {
        let profile =
            "(orgtree_profiles.organization_id, user_id) = (page.organization_id, actor_id)";
        let joins = [("users", "id = actor_id"), ("orgtree_profiles", profile)];
        joins.map(|(table, condition)| self.join_by_key(table, condition)).join(" ")
    }

    pub(super) async fn load_event_page(
        &self,
        condition: &str,
        order: &str,
        values: Vec<Value>,
    ) -> Result<EventPage> {
        let revisions = self.join_by_key(
            "revisions",
            "(revisions.organization_id, revisions.revision) = (page.organization_id, page.revision)",
        );
        let actor = self.join_actor();
        let sql = format!(
            "SELECT page.*, token, occurred_at, actor_id, reason, revisions.name, locale, time_zone,
                {ACTOR_COLUMNS}
            FROM (
                SELECT *, sum(bytes) OVER (ORDER BY {order}) - bytes AS bytes_before FROM (
                    SELECT * FROM node_events WHERE organization_id = $1 AND {condition}
                    ORDER BY {order} LIMIT {PAGE_EVENTS}
                ) AS events
            ) AS page {revisions} {actor}
            WHERE bytes_before < {PAGE_BYTES} ORDER BY bytes_before"
        );
        let (mut events, mut bytes) = (Vec::<Arc<Event>>::new(), 0);
        for row in self.query_raw(sql, values).await? {
            let event = node_event::Model::from_query_result(&row, "")?;
            let info = match events.last().map(|last| &last.info) {
                Some(same) if same.revision.number == event.revision => same.clone(),
                _ => Arc::new(revision_info_from_row(&row)?),
            };
            bytes += event.bytes.unsigned_abs() as usize;
            let (ordinal, transition) = (event.ordinal, transition_from_row(&event)?);
            events.push(Arc::new(Event { info, ordinal, transition }));
        }
        Ok(EventPage {
            may_have_more: events.len() == PAGE_EVENTS || bytes >= PAGE_BYTES,
            events,
            bytes,
        })
    }
}

impl Transaction {
    pub async fn insert_events(
        &self,
        org: OrgId,
        revision: i32,
        transitions: &[Transition],
    ) -> Result<()> {
        let rows = (0..transitions.len()).map(|index| {
            let ordinal = i32::try_from(index).unwrap_or(i32::MAX);
            to_row(org, (revision, ordinal), &transitions[index])
        });
        self.insert_rows(rows).await.map(drop)
    }
}

pub(super) fn to_row(
    org: OrgId,
    (revision, ordinal): (i32, i32),
    Transition { id, kind, before, after }: &Transition,
) -> node_event::Model {
    let [before, after] = [before, after].map(|state| state.as_ref().map(to_event_json));
    let bytes: usize = before.iter().chain(&after).map(String::len).sum();
    node_event::Model {
        organization_id: org.0,
        revision,
        ordinal,
        node_id: id.0,
        kind: <&str>::from(kind).into(),
        bytes: i32::try_from(bytes).unwrap_or(i32::MAX),
        state_before: before,
        state_after: after,
    }
}

fn transition_from_row(row: &node_event::Model) -> Result<Transition> {
    let id = NodeId(row.node_id);
    Ok(Transition {
        id,
        kind: row.kind.parse().map_err(|cause| StoreError::unreadable("event's kind", cause))?,
        before: from_event_json(id, row.state_before.as_deref())?,
        after: from_event_json(id, row.state_after.as_deref())?,
    })
}

fn revision_info_from_row(row: &sea_orm::QueryResult) -> Result<RevisionInfo> {
    let revision = revision::Model::from_query_result(row, "")?;
    let profile =
        Profile { name: row.try_get("", "actor_name")?, email: row.try_get("", "actor_email")? };
    let actor = revision.actor_id.zip(row.try_get::<Option<String>>("", "subject")?);
    Ok(RevisionInfo {
        revision: Revision { number: revision.revision, token: revision.token },
        time: revision.occurred_at,
        actor: actor.map(|(id, subject)| User { id: UserId(id), subject, profile }),
        reason: revision.reason,
    })
}
