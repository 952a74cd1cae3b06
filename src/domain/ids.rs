//! Ids. All are UUIDs, and each kind has its own type so that they cannot be mixed up.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

use crate::messages::{Message, quote};

macro_rules! id {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        pub struct $name(pub Uuid);

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }

        impl FromStr for $name {
            type Err = Message;

            fn from_str(text: &str) -> Result<Self, Message> {
                parse(text).map(Self)
            }
        }
    )*};
}

id!(OrgId, NodeId, UserId, GrantId, InvitationId, PeriodId, PlanId, RecorderId, WebhookId);

fn parse(text: &str) -> Result<Uuid, Message> {
    Uuid::try_parse(text).map_err(|_| Message::NotAnId { text: quote(text) })
}
