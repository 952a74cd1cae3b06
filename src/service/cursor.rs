//! Cursors for paging. They are opaque to clients, and give only a position, never any rights.
//!
//! Each is URL-safe base64 of a letter for its kind, its organization's id, and its own fields.

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD as BASE64};
use uuid::Uuid;

use super::{Error, ErrorCode, OrgView, Result};
use crate::{
    domain::{
        NodeId, OrgId, Revision, Scope, VisibleNode,
        activity::{Activity, parse_date},
    },
    messages::Message,
    store::ActivityKey,
};

/// A node's id and a hash of its path, which shows whether the node has moved.
pub struct NodeCursor;

impl NodeCursor {
    const KIND: u8 = b'n';

    pub fn write(node: VisibleNode<'_>, org: &OrgView) -> String {
        let fields = [&node.id().0.as_bytes()[..], &fingerprint(node.path().as_bytes())].concat();
        encode(Self::KIND, org.organization().id, &fields)
    }

    /// The cursor's node. Fails with `STALE` if it has moved or is gone.
    pub fn read(cursor: &str, org: &OrgView) -> Result<NodeId> {
        let fields = decode(Self::KIND, org.organization().id, cursor)?;
        let (id, path_fingerprint) = fields
            .split_first_chunk()
            .filter(|(_, path_fingerprint)| path_fingerprint.len() == 8)
            .ok_or_else(malformed)?;
        let node = org.view().get(NodeId(Uuid::from_bytes(*id)));
        let node = node.filter(|node| fingerprint(node.path().as_bytes()) == path_fingerprint);
        node.map(|node| node.id()).ok_or_else(Self::stale)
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
        let Revision { number, token } = self.revision;
        let mut fields = [&number.to_be_bytes()[..], &token.to_be_bytes(), &scope.0].concat();
        fields.extend(self.node.iter().flat_map(|node| node.0.into_bytes()));
        encode(Self::KIND, organization, &fields)
    }

    pub fn read(cursor: &str, organization: OrgId, scope: ScopeFingerprint) -> Result<Self> {
        let fields = decode(Self::KIND, organization, cursor)?;
        let (number, rest) = fields.split_first_chunk().ok_or_else(malformed)?;
        let (token, rest) = rest.split_first_chunk().ok_or_else(malformed)?;
        let (fingerprint, node) = rest.split_first_chunk().ok_or_else(malformed)?;
        let node = match node {
            [] => None,
            id => Some(NodeId(Uuid::from_slice(id).map_err(|_| malformed())?)),
        };
        if *fingerprint != scope.0 {
            return Err(Error::resync(Message::CursorOfOtherRights));
        }
        let (number, token) = (i32::from_be_bytes(*number), i64::from_be_bytes(*token));
        Ok(Self { revision: Revision { number, token }, node })
    }
}

/// A hash of the scope that a cursor was given under. The scope must not be empty.
#[derive(Clone, Copy)]
pub struct ScopeFingerprint([u8; 8]);

impl ScopeFingerprint {
    pub fn new(scope: &Scope) -> Self {
        Self(fingerprint(&scope.roots().flat_map(|top| top.0.into_bytes()).collect::<Vec<_>>()))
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
        let fields = decode(Self::KIND, organization, cursor)?;
        let (day, source, id): (String, String, String) =
            serde_json::from_slice(&fields).map_err(|_| malformed())?;
        let day = parse_date(&day).ok().filter(|_| !source.contains('\0') && !id.contains('\0'));
        Ok((day.ok_or_else(malformed)?, source, id))
    }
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
    use crate::domain::{Permission, Rights};

    const ORGANIZATION: OrgId = OrgId(Uuid::from_u128(1));

    fn event_cursor(node: Option<NodeId>) -> String {
        let cursor = EventCursor { revision: Revision { number: 7, token: -2 }, node };
        cursor.write(
            ORGANIZATION,
            ScopeFingerprint::new(&Rights::unlimited().scope(Permission::ReadHistory)),
        )
    }

    /// Integrations have these stored.
    #[test]
    fn the_layout_of_an_event_cursor_is_fixed() {
        assert_eq!(event_cursor(None), "ZQAAAAAAAAAAAAAAAAAAAAEAAAAH__________6ES83woV4WDQ");
    }

    /// Any damaged text that is accepted must be exactly the cursor that it decodes to.
    #[test]
    fn damaged_cursors() {
        let scope = ScopeFingerprint::new(&Rights::unlimited().scope(Permission::ReadHistory));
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
