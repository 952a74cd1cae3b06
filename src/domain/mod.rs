//! Trees, the changes made to them, the rules that those must keep, and who may see what.
//!
//! Everything here is a function of its arguments: no async, no I/O and no clock.

pub mod activity;
mod alphabet;
mod change;
mod diff;
mod draft;
mod enums;
pub mod event;
mod ids;
pub mod import;
pub mod integrity;
mod metadata;
mod node;
mod organization;
mod places;
mod problem;
mod rights;
pub mod rules;
pub mod search;
pub mod text;
mod tree;
mod view;

pub use alphabet::Alphabet;
pub use change::{Change, Patch, Target};
pub use diff::Diff;
pub use draft::{Circumstances, Verdict, judge};
pub use enums::{ChangeKind, Language, NodeStatus, NodeType, Role};
pub use ids::{GrantId, NodeId, OrgId, UserId};
pub use metadata::Metadata;
pub use node::{Fields, Node};
pub use organization::{Organization, Revision, User};
pub use problem::{Problem, ProblemCode};
pub use rights::{Grant, Rights, Scope};
pub use tree::Tree;
pub use view::{Seen, View};
