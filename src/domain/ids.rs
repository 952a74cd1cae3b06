//! Ids. All are UUIDs, and each kind is its own type so that none is taken for another.

use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};
use uuid::Uuid;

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
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                parse(text).map(Self)
            }
        }
    )*};
}

id!(OrgId, NodeId, UserId, GrantId);

fn parse(text: &str) -> Result<Uuid, String> {
    Uuid::try_parse(text).map_err(|_| {
        let text = super::text::quote(text);
        format!("{text} is not an id. Give a UUID, such as 67e55044-10b1-426f-9247-bb680e5fe0c8.")
    })
}
