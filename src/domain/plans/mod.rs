//! Plans: batches that are kept for later.

mod changes;
mod footprint;
#[cfg(test)]
mod tests;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use strum::{EnumString, IntoStaticStr};

use super::{NodeId, OrgId, PlanId, Problem, ProblemCode, Tree, UserId, View, check_expiry, text};
use crate::messages::{Language, Message, Translator};

pub use self::{changes::GivenChanges, footprint::Footprint};

/// The most problems that a failed plan keeps.
const MAX_PROBLEMS: usize = 100;

/// Stored as words in `snake_case`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, EnumString, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum PlanStatus {
    Draft,
    Scheduled,
    Applied,
    Failed,
}

pub struct SavedPlan {
    pub id: PlanId,
    pub organization: OrgId,
    pub version: i32,
    pub title: String,
    pub changes: GivenChanges,
    pub footprint: Footprint,
    pub created_at: DateTime<Utc>,
    pub saved_by: Option<UserId>,
    /// The revision that was current when it was last saved.
    pub saved_on: i32,
    pub apply_at: Option<DateTime<Utc>>,
    pub status: PlanStatus,
    /// The revision that was current once it had been applied.
    pub revision: Option<i32>,
    pub problems: Vec<StoredProblem>,
}

/// Why a plan failed. It is kept as text, since later releases may have other messages. This is a stored
/// format: no key may be renamed.
#[derive(Serialize, Deserialize)]
pub struct StoredProblem {
    pub code: ProblemCode,
    pub field: Option<String>,
    pub node_id: Option<NodeId>,
    pub index: Option<usize>,
    pub child_count: Option<usize>,
    en: String,
    nb: String,
}

impl SavedPlan {
    /// Whether each of its changes lies where the caller is an admin. One that has been applied is a part
    /// of the past, which she must be allowed to see too.
    pub fn is_visible(&self, tree: &Tree, view: &View) -> bool {
        let is_in_her_past =
            || self.footprint.is_in_past(&view.rights().history_scope(), self.saved_on);
        self.footprint.is_within(tree, view)
            && (self.status != PlanStatus::Applied || is_in_her_past())
    }

    /// Fails unless it can still be replaced or applied.
    pub fn check_pending(&self, expected_version: Option<i32>) -> Result<(), Problem> {
        let (message, field) = match expected_version {
            _ if self.status == PlanStatus::Applied => (Message::PlanAppliedAlready, "id"),
            Some(expected) if expected != self.version => {
                (Message::PlanVersionStale { version: self.version, expected }, "expectedVersion")
            }
            _ => return Ok(()),
        };
        Err(Problem::new(ProblemCode::Stale, message).with_field(field))
    }

    pub fn mark_applied(&mut self, revision: i32) {
        (self.status, self.revision, self.problems) =
            (PlanStatus::Applied, Some(revision), Vec::new());
        self.raise_version();
    }

    pub fn mark_failed(&mut self, problems: &[Problem]) {
        self.status = PlanStatus::Failed;
        self.problems = problems.iter().take(MAX_PROBLEMS).map(StoredProblem::new).collect();
        self.raise_version();
    }

    pub fn raise_version(&mut self) {
        self.version = self.version.saturating_add(1);
    }
}

impl StoredProblem {
    /// Those who read it may see less than the plan's author, so the holder of an id is not named.
    fn new(problem: &Problem) -> Self {
        let message = match problem.message.clone() {
            Message::ExternalIdTakenBy { id, .. } => Message::ExternalIdTaken { id },
            Message::BufdirUnitIdTakenBy { id, .. } => Message::BufdirUnitIdTaken { id },
            other => other,
        };
        let [en, nb] = [Language::En, Language::Nb]
            .map(|language| Translator::for_api(language).text(&message));
        let Problem { code, field, node_id, index, .. } = *problem;
        Self {
            code,
            field: field.map(String::from),
            node_id,
            index,
            child_count: problem.child_count(),
            en,
            nb,
        }
    }

    pub fn text(&self, language: Language) -> &str {
        match language {
            Language::En => &self.en,
            Language::Nb => &self.nb,
        }
    }
}

pub fn check_title(title: &str) -> Result<(), Problem> {
    if text::is_blank(title) {
        return Err(Problem::invalid("title", Message::FieldBlank { field: "title" }));
    }
    text::check_reason(title).map_err(|problem| problem.with_field("title"))
}

/// Gives the time as it is stored.
pub fn check_apply_at(asked: DateTime<Utc>, now: DateTime<Utc>) -> Result<DateTime<Utc>, Problem> {
    check_expiry(asked, now).map_err(|_| Problem::invalid("applyAt", Message::PlanTimeInvalid))
}
