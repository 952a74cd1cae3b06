//! Cursors for paging. They are opaque to clients, and give only a position, never any rights.
//!
//! Each is URL-safe base64 of a letter for its kind, its organization's id, and its own fields.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use chrono::DateTime;
use serde::de::DeserializeOwned;
use uuid::Uuid;

use super::{Error, ErrorCode, OrgView, Result};
use crate::{
    domain::{
        Grant, GrantId, HistoryScope, NodeId, OrgId, Revision, VisibleNode,
        activity::{Activity, ChangePosition, parse_date},
        audit::AuditPosition,
        paging::PassedNodes,
    },
    messages::Message,
    store::ActivityKey,
};

/// A position in a list of nodes: a node's id, and a hash of its path, which shows whether the node
/// has moved. The two other fields follow if they are there.
pub struct NodeCursor {
    pub node: NodeId,
    /// The cursors of release 0.1.0 lack it.
    pub passed: Option<PassedNodes>,
    /// `None` if the list was not that of any revision.
    pub revision: Option<Revision>,
}

impl NodeCursor {
    const KIND: u8 = b'n';

    pub fn write(node: VisibleNode<'_>, passed: PassedNodes, org: &OrgView) -> String {
        let (id, path) = (node.id().0.into_bytes(), fingerprint(node.path().as_bytes()));
        let mut fields = [&id[..], &path, &passed.0.to_be_bytes()].concat();
        if org.matches_its_revision() {
            fields.extend(write_revision(org.organization().revision));
        }
        encode(Self::KIND, org.organization().id, &fields)
    }

    /// Fails with `STALE` if the cursor's node has moved or is gone.
    pub fn read(cursor: &str, org: &OrgView) -> Result<Self> {
        let fields = decode(Self::KIND, org.organization().id, cursor)?;
        let (id, rest) = fields.split_first_chunk().ok_or_else(malformed)?;
        let (path, rest) = rest.split_first_chunk().ok_or_else(malformed)?;
        let (passed, rest) = match rest.split_first_chunk() {
            Some((passed, rest)) => (Some(PassedNodes(u64::from_be_bytes(*passed))), rest),
            None => (None, rest),
        };
        let revision = match read_revision(rest) {
            Some((revision, [])) => Some(revision),
            None if rest.is_empty() => None,
            _ => return Err(malformed()),
        };
        let node = org.view().get(NodeId(Uuid::from_bytes(*id)));
        let node = node.filter(|node| fingerprint(node.path().as_bytes()) == *path);
        Ok(Self { node: node.ok_or_else(Self::stale)?.id(), passed, revision })
    }

    pub fn stale() -> Error {
        let message = Message::CursorStale;
        Error::new(ErrorCode::Stale, message)
    }
}

/// A position in the event log. Integrations store these for years, so the layout must not change.
///
/// It identifies its event by the node, because an ordinal would reveal how many events are hidden.
#[derive(Clone, Copy)]
pub struct EventCursor {
    pub revision: Revision,
    /// The node of the last event that was read. `None` after the whole revision.
    pub node: Option<NodeId>,
}

impl EventCursor {
    const KIND: u8 = b'e';

    pub fn after(revision: Revision) -> Self {
        Self { revision, node: None }
    }

    pub fn write(self, organization: OrgId, scope: ScopeFingerprint) -> String {
        let mut fields = [&write_revision(self.revision)[..], &scope.0].concat();
        fields.extend(self.node.iter().flat_map(|node| node.0.into_bytes()));
        encode(Self::KIND, organization, &fields)
    }

    pub fn read(cursor: &str, organization: OrgId, scope: ScopeFingerprint) -> Result<Self> {
        let fields = decode(Self::KIND, organization, cursor)?;
        let (revision, rest) = read_revision(&fields).ok_or_else(malformed)?;
        let (fingerprint, node) = rest.split_first_chunk().ok_or_else(malformed)?;
        let node = match node {
            [] => None,
            id => Some(NodeId(Uuid::from_slice(id).map_err(|_| malformed())?)),
        };
        if *fingerprint != scope.0 {
            return Err(Error::resync(Message::CursorOfOtherRights));
        }
        Ok(Self { revision, node })
    }
}

/// A hash of the scope that a cursor was given under. The scope must not be empty.
#[derive(Clone, Copy)]
pub struct ScopeFingerprint([u8; 8]);

impl ScopeFingerprint {
    /// A scope that shows all of the past is hashed by its roots alone, as stored cursors have it.
    pub fn new(scope: &HistoryScope) -> Self {
        let mut bytes = Vec::new();
        for (root, from) in scope.subtrees() {
            bytes.extend(root.iter().flat_map(|root| root.0.into_bytes()));
            bytes.extend((from != 0).then(|| from.to_be_bytes()).into_iter().flatten());
        }
        Self(fingerprint(&bytes))
    }
}

/// A position in the list of one node's activities.
pub struct ActivityCursor;

impl ActivityCursor {
    const KIND: u8 = b'a';

    pub fn write(organization: OrgId, source: &str, activity: &Activity) -> String {
        let key = serde_json::json!([activity.occurred_on, source, activity.external_id]);
        encode(Self::KIND, organization, key.to_string().as_bytes())
    }

    pub(super) fn read(cursor: &str, organization: OrgId) -> Result<ActivityKey> {
        let (day, source, id): (String, _, _) =
            read_activity_key(Self::KIND, organization, cursor)?;
        Ok((parse_date(&day).map_err(|_| malformed())?, source, id))
    }
}

/// A position in the trace of corrections and deletions.
pub struct ChangeCursor;

impl ChangeCursor {
    const KIND: u8 = b'c';

    pub fn write(organization: OrgId, position: &ChangePosition) -> String {
        encode(Self::KIND, organization, serde_json::json!(position).to_string().as_bytes())
    }

    pub(super) fn read(cursor: &str, organization: OrgId) -> Result<ChangePosition> {
        read_activity_key(Self::KIND, organization, cursor)
    }
}

/// A day or a time, and the two texts that name an activity. PostgreSQL would refuse a text with a NUL.
fn read_activity_key<T: DeserializeOwned>(
    kind: u8,
    organization: OrgId,
    cursor: &str,
) -> Result<(T, String, String)> {
    let key: Option<(T, String, String)> =
        serde_json::from_slice(&decode(kind, organization, cursor)?).ok();
    key.filter(|(_, one, other)| !one.contains('\0') && !other.contains('\0')).ok_or_else(malformed)
}

/// A position in the list of grants: a subject and a grant's id.
pub struct GrantCursor;

impl GrantCursor {
    const KIND: u8 = b'g';

    pub fn write(organization: OrgId, grant: &Grant) -> String {
        encode(
            Self::KIND,
            organization,
            &[grant.id.0.as_bytes(), grant.subject.as_bytes()].concat(),
        )
    }

    pub(super) fn read(cursor: &str, organization: OrgId) -> Result<(String, GrantId)> {
        let fields = decode(Self::KIND, organization, cursor)?;
        let (id, subject) = fields.split_first_chunk().ok_or_else(malformed)?;
        let subject = str::from_utf8(subject).map_err(|_| malformed())?;
        Ok((subject.into(), GrantId(Uuid::from_bytes(*id))))
    }
}

/// A position in the audit log.
pub struct AuditCursor;

impl AuditCursor {
    const KIND: u8 = b'l';

    pub fn write(organization: OrgId, AuditPosition { time, id }: AuditPosition) -> String {
        encode(
            Self::KIND,
            organization,
            &[&time.timestamp_micros().to_be_bytes()[..], id.as_bytes()].concat(),
        )
    }

    pub(super) fn read(cursor: &str, organization: OrgId) -> Result<AuditPosition> {
        let fields = decode(Self::KIND, organization, cursor)?;
        let (time, id) = fields.split_first_chunk().ok_or_else(malformed)?;
        let time =
            DateTime::from_timestamp_micros(i64::from_be_bytes(*time)).ok_or_else(malformed)?;
        Ok(AuditPosition { time, id: Uuid::from_slice(id).map_err(|_| malformed())? })
    }
}

fn write_revision(Revision { number, token }: Revision) -> Vec<u8> {
    [&number.to_be_bytes()[..], &token.to_be_bytes()].concat()
}

/// The revision, and the bytes after it.
fn read_revision(bytes: &[u8]) -> Option<(Revision, &[u8])> {
    let (number, rest) = bytes.split_first_chunk()?;
    let (token, rest) = rest.split_first_chunk()?;
    Some((
        Revision { number: i32::from_be_bytes(*number), token: i64::from_be_bytes(*token) },
        rest,
    ))
}

/// A hash that is the same in every release, which the standard library's hashes are not.
pub(super) fn fingerprint(bytes: &[u8]) -> [u8; 8] {
    Uuid::new_v5(&Uuid::nil(), bytes).as_u64_pair().1.to_be_bytes()
}

pub(super) fn encode(kind: u8, organization: OrgId, fields: &[u8]) -> String {
    BASE64.encode([&[kind][..], organization.0.as_bytes(), fields].concat())
}

pub(super) fn decode(kind: u8, organization: OrgId, cursor: &str) -> Result<Vec<u8>> {
    let bytes = BASE64.decode(cursor).map_err(|_| malformed())?;
    let rest = bytes.strip_prefix(&[kind]).and_then(|rest| rest.split_first_chunk());
    match rest.ok_or_else(malformed)? {
        (id, fields) if id == organization.0.as_bytes() => Ok(fields.to_vec()),
        _ => Err(Error::bad_input(Message::CursorOfOtherOrganization)),
    }
}

pub(super) fn malformed() -> Error {
    Error::bad_input(Message::CursorMalformed)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::Rights;

    const ORGANIZATION: OrgId = OrgId(Uuid::from_u128(1));

    fn event_cursor(node: Option<NodeId>) -> String {
        let cursor = EventCursor { revision: Revision { number: 7, token: -2 }, node };
        cursor.write(ORGANIZATION, ScopeFingerprint::new(&Rights::unlimited().history_scope()))
    }

    /// Integrations have these stored.
    #[test]
    fn the_layout_of_an_event_cursor_is_fixed() {
        assert_eq!(event_cursor(None), "ZQAAAAAAAAAAAAAAAAAAAAEAAAAH__________6ES83woV4WDQ");
    }

    /// Any damaged text that is accepted must be exactly the cursor that it decodes to.
    #[test]
    fn damaged_cursors() {
        let scope = ScopeFingerprint::new(&Rights::unlimited().history_scope());
        let activity = encode(ActivityCursor::KIND, ORGANIZATION, br#"["2026-12-31","crm","a1"]"#);
        let samples = [event_cursor(None), event_cursor(Some(NodeId(Uuid::max()))), activity];
        crate::fuzz::run(20_000, &samples.each_ref().map(String::as_bytes), |bytes| {
            let text = String::from_utf8_lossy(bytes);
            if let Ok(cursor) = EventCursor::read(&text, ORGANIZATION, scope) {
                assert_eq!(cursor.write(ORGANIZATION, scope), text);
            }
            if let Ok((_, source, id)) = ActivityCursor::read(&text, ORGANIZATION) {
                assert!(!source.contains('\0') && !id.contains('\0'));
            }
        });
    }
}
