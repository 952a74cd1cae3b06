//! Looks up a receiver's name, and gives the HTTP client only the addresses that are allowed. The client
//! connects to just those, so a name cannot answer one thing to the check and another afterwards.

use std::{net::ToSocketAddrs, sync::Arc};

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use tokio::sync::Semaphore;

use crate::domain::webhooks::AddressPolicy;

/// A lookup holds a thread until the system gives up, and transactions need threads too.
static LOOKUPS: Semaphore = Semaphore::const_new(128);

#[derive(Debug, thiserror::Error)]
#[error("none of the name's addresses is allowed")]
pub(super) struct AddressNotAllowed;

pub(super) struct Resolver {
    pub policy: Arc<AddressPolicy>,
    pub is_https: bool,
}

impl Resolve for Resolver {
    fn resolve(&self, name: Name) -> Resolving {
        let (policy, is_https) = (self.policy.clone(), self.is_https);
        Box::pin(async move {
            let turn = LOOKUPS.acquire().await?;
            let look_up = move || {
                let _turn = turn;
                (name.as_str(), 0).to_socket_addrs()
            };
            let found = tokio::task::spawn_blocking(look_up).await??;
            let allowed: Vec<_> =
                found.filter(|found| policy.allows(found.ip(), is_https)).collect();
            if allowed.is_empty() {
                return Err(AddressNotAllowed.into());
            }
            Ok(Box::new(allowed.into_iter()) as Addrs)
        })
    }
}
