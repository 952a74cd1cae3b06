//! Who gave an activity its values, and the trace that a correction or a deletion leaves.

use chrono::{DateTime, TimeDelta, Utc};

use super::Activity;
use crate::domain::{RecorderId, View};

/// When an activity was recorded, corrected or deleted, and by whom.
#[derive(Clone, Copy, Debug)]
pub struct Recording {
    pub at: DateTime<Utc>,
    /// `None` for a command.
    pub by: Option<RecorderId>,
}

#[derive(Clone, Debug)]
pub struct StoredActivity {
    pub source: String,
    pub values: Activity,
    /// `None` if its values are from release 0.1.0, or from SQL.
    pub recording: Option<Recording>,
}

/// A correction, or with no `after` a deletion.
pub struct ActivityChange {
    pub recording: Recording,
    pub before: StoredActivity,
    pub after: Option<Activity>,
}

/// A change without the sides that the caller may not see.
pub struct VisibleChange {
    pub position: ChangePosition,
    pub recording: Recording,
    pub before: Option<StoredActivity>,
    pub after: Option<StoredActivity>,
}

/// What changes are ordered by: microseconds since 1970, external id and source.
pub type ChangePosition = (i64, String, String);

impl Recording {
    /// This recording, but later than the stored one, which a server with a faster clock may have made.
    pub fn after(self, stored: &StoredActivity) -> Self {
        let earliest = stored
            .recording
            .and_then(|last| last.at.checked_add_signed(TimeDelta::microseconds(1)));
        Self { at: earliest.map_or(self.at, |earliest| earliest.max(self.at)), ..self }
    }
}

impl ActivityChange {
    pub fn position(&self) -> ChangePosition {
        let StoredActivity { source, values, .. } = &self.before;
        (self.recording.at.timestamp_micros(), values.external_id.clone(), source.clone())
    }

    /// `None` if neither side is on a node in the view's scope.
    pub fn restrict_to(self, view: &View) -> Option<VisibleChange> {
        let (position, Self { recording, before, after }) = (self.position(), self);
        // A node that is newer than the change has only taken the id of one that was deleted.
        let is_visible = |side: &StoredActivity| {
            let node = view.get(side.values.node_id).filter(|node| node.in_scope());
            view.shows_every_node() || node.is_some_and(|node| node.created_at() <= recording.at)
        };
        let source = before.source.clone();
        let after =
            after.map(|values| StoredActivity { source, values, recording: Some(recording) });
        let [before, after] = [Some(before), after].map(|side| side.filter(is_visible));
        (before.is_some() || after.is_some()).then_some(VisibleChange {
            position,
            recording,
            before,
            after,
        })
    }
}
