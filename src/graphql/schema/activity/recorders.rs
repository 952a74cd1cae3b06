//! The users behind the recordings on one page. They are loaded together, once a field asks for one.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use async_graphql::Context;
use tokio::sync::OnceCell;

use crate::{
    domain::{self, OrgId, RecorderId, activity::Recording},
    graphql::{
        execution::context::service,
        schema::{Nullable, access::user::User, nullable},
    },
};

pub struct Recorders {
    pub organization: OrgId,
    ids: HashSet<RecorderId>,
    users: OnceCell<HashMap<RecorderId, domain::User>>,
}

impl Recorders {
    pub fn new(
        organization: OrgId,
        recordings: impl Iterator<Item = Option<Recording>>,
    ) -> Arc<Self> {
        let ids = recordings.filter_map(|recording| recording?.by).collect();
        Arc::new(Self { organization, ids, users: OnceCell::new() })
    }

    pub async fn find_user(
        &self,
        ctx: &Context<'_>,
        recording: Option<Recording>,
    ) -> Nullable<User> {
        let id = recording?.by?;
        nullable(async {
            let load =
                || async { service(ctx).await?.load_recorders(self.organization, &self.ids).await };
            Ok(self.users.get_or_try_init(load).await?.get(&id).cloned().map(User::from))
        })
        .await
    }
}
