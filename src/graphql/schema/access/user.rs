//! Users.

use async_graphql::{Context, Enum, ID, Object};

use crate::{
    domain,
    graphql::{
        execution::{
            context::{request, service},
            list::List,
        },
        schema::{page_size, tree::filter::parse_search_text},
    },
    service::{OrgView, OwnUser, Result},
};

pub struct User(pub OwnUser);

impl From<domain::User> for User {
    fn from(domain::User { id, subject, profile }: domain::User) -> Self {
        Self(OwnUser { id: Ok(id), subject, profile })
    }
}

pub async fn find_people(
    ctx: &Context<'_>,
    org: &OrgView,
    text: &str,
    first: i32,
) -> Result<List<User>> {
    let (text, size) = (parse_search_text(text)?, page_size(first)?);
    let (people, rows) = service(ctx).await?.find_people(org, text.as_ref()).await?;
    request(ctx).budget.spend_on_table("people", Some(org.organization().id), rows)?;
    Ok(people.into_iter().take(size).map(User::from).collect())
}

/// A person or a system that calls the API.
#[Object]
impl User {
    async fn id(&self) -> Result<ID> {
        self.0.id.clone().map(ID::from)
    }

    async fn kind(&self) -> UserKind {
        domain::UserKind::of(&self.0.subject).into()
    }

    /// The `sub` claim of the user's tokens. The server makes one up for a key and for a stand-in.
    async fn subject(&self) -> &str {
        &self.0.subject
    }

    /// From the latest token with which the user, holding a grant, addressed this organization. For an
    /// API key, its name.
    async fn name(&self) -> Option<&str> {
        self.0.profile.name.as_deref()
    }

    /// As `name`.
    async fn email(&self) -> Option<&str> {
        self.0.profile.email.as_deref()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Enum)]
#[graphql(remote = "crate::domain::UserKind")]
enum UserKind {
    /// Anyone who calls with a token.
    Person,
    ApiKey,
    /// The anonymous stand-in that `userErase` has put in someone's place.
    Erased,
}
