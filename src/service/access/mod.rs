//! Who gets in, and how: callers, grants, keys and invitations. Also the audit log and erasure.

pub mod accept;
pub mod audit;
pub mod caller;
pub mod erasure;
pub mod grant_list;
pub mod grants;
pub mod invitations;
pub mod keys;
mod offer;
pub mod profiles;
