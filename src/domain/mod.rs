//! Trees, the changes made to them, the rules that those must keep, and who may see what.
//!
//! Everything here is a function of its arguments: no async, no I/O and no clock.

mod access;
pub mod activity;
mod change;
mod enums;
pub mod events;
mod ids;
pub mod import;
pub mod integrity;
mod organization;
mod problem;
pub mod rules;
pub mod search;
pub mod text;
mod tree;

pub use self::{
    access::{Grant, Rights, Scope, View, VisibleNode},
    change::{BatchContext, BatchResult, Change, Diff, Patch, Target, validate_batch},
    enums::{ChangeKind, Language, NodeStatus, NodeType, Role},
    ids::{GrantId, NodeId, OrgId, UserId},
    organization::{Organization, Revision, User},
    problem::{Problem, ProblemCode},
    tree::{Collator, Fields, Metadata, Node, Tree},
};
