//! orgtree is a GraphQL server for the organization trees of many tenants.
//!
//! Its interfaces are the GraphQL schema, the routes and the command line; see the README. The
//! library has only [`run`], so that everything behind those can change.
//!
//! ```text
//! graphql http cli files   translate requests and files; know no SQL and no rules
//!       \    |    /
//!         service          transactions, the trees in memory, event streams
//!        /       \
//!   domain       store     domain: trees, changes, rules and rights. No async, I/O or clock
//! ```
//!
//! Every layer reports to callers with the types of `messages`. `docs/architecture.md` has the map.

// The resolvers' futures nest as deep as the schema does.
#![recursion_limit = "256"]

mod auth;
mod cache;
mod cli;
mod domain;
mod files;
#[cfg(test)]
mod fuzz;
mod graphql;
mod http;
mod messages;
mod metrics;
mod service;
mod store;

pub use cli::run;

/// For the requests that the server itself makes.
const USER_AGENT: &str = concat!("orgtree/", env!("CARGO_PKG_VERSION"));
