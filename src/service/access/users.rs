//! Users' names and addresses, taken from their tokens.

use std::{sync::Arc, time::Duration};

use crate::{
    domain::User,
    service::{Identity, Result, Service},
};

/// By subject, the name and address that were last stored.
pub type Profiles = moka::sync::Cache<String, (Option<String>, Option<String>)>;

pub fn profiles() -> Profiles {
    Profiles::builder().max_capacity(50_000).time_to_live(Duration::from_secs(3_600)).build()
}

impl Service {
    /// The caller's user, with the name and address of its token if that has them.
    pub async fn user(&self, identity: &Identity) -> Result<User> {
        let stored = self.store.user(&identity.subject).await?;
        let user = User {
            name: identity.name.clone().or(stored.name.clone()),
            email: identity.email.clone().or(stored.email.clone()),
            ..stored.clone()
        };
        if user != stored {
            self.store.update_user(&user).await?;
        }
        Ok(user)
    }

    /// Stores what is new in a token. A request never fails over that, nor waits long for it.
    pub async fn store_profile(&self, identity: &Arc<Identity>) {
        let profile = (identity.name.clone(), identity.email.clone());
        if profile == (None, None)
            || self.profiles.get(&identity.subject).as_ref() == Some(&profile)
        {
            return;
        }
        self.profiles.insert(identity.subject.clone(), profile);
        let (service, identity) = (self.clone(), identity.clone());
        let storing = self.transactions.spawn(async move {
            if service.user(&identity).await.is_err() {
                service.profiles.invalidate(&identity.subject);
            }
        });
        tokio::time::timeout(Duration::from_millis(500), storing).await.ok();
    }
}
