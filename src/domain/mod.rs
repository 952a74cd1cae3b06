//! Trees, the changes made to them, the rules that those must keep, and who may see what.
//!
//! Everything here is a function of its arguments: no async, no I/O and no clock.

mod access;
pub mod activity;
pub mod audit;
mod change;
pub mod damaged_ids;
pub mod events;
mod ids;
pub mod import;
pub mod integrity;
pub mod json;
mod organization;
pub mod paging;
pub mod periods;
pub mod plans;
mod problem;
pub mod rules;
pub mod search;
#[cfg(test)]
pub mod testing;
pub mod text;
mod time_zone;
mod tree;
mod user;
pub mod warnings;
pub mod webhooks;

pub use self::{
    access::{
        AccessSecret, ApiKey, Denied, GiverLimits, Grant, Grants, HistoryLimitSearch, HistoryScope,
        Invitation, Permission, Rights, Role, SECRET_BYTES, Scope, ScopedRole, SecretHash,
        SecretKind, View, VisibleNode, check_expiry, choose_invitation_expiry,
    },
    change::{
        BatchContext, BatchResult, Change, ChangeKind, Consequences, Diff, Target,
        find_stale_values, revert, validate_batch,
    },
    ids::{GrantId, InvitationId, NodeId, OrgId, PeriodId, PlanId, RecorderId, UserId, WebhookId},
    json::Json,
    organization::{Organization, Revision},
    problem::{Problem, ProblemCode},
    time_zone::{TimeZone, format_instant},
    tree::{
        Collator, FieldValue, Fields, Metadata, Node, NodeStatus, NodeType, Patch, Tree,
        next_sort_order,
    },
    user::{KnownUser, Profile, User, UserKind},
};

/// A map whose clones share all that is unchanged. The default hasher took a third of a traversal.
type PersistentMap<K, V> =
    imbl::GenericHashMap<K, V, foldhash::quality::RandomState, imbl::shared_ptr::DefaultSharedPtr>;
