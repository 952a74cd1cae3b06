//! The arguments of a command that works on one organization.

use anyhow::Result;

use super::settings::DatabaseSettings;
use crate::{
    messages::Translator,
    service::{Caller, Lookup, OrgView, Service},
};

/// Flatten it last into a command's arguments, since what follows it gets the help's heading "Database".
#[derive(clap::Args)]
pub struct OrganizationArgs {
    /// The organization
    #[arg(long = "org", value_name = "SLUG", display_order = 0)]
    pub slug: String,
    #[command(flatten)]
    pub database: DatabaseSettings,
}

impl OrganizationArgs {
    /// Opens the database, runs `work` on the organization, and closes the database again.
    pub async fn run<T>(
        &self,
        work: impl AsyncFnOnce(&Service, OrgView) -> Result<T>,
    ) -> Result<T> {
        let with_organization = async |service: &Service| {
            work(service, find_organization(service, &self.slug).await?).await
        };
        self.database.with_service(with_organization).await
    }
}

/// The error lists the slugs that the database has.
pub async fn find_organization(service: &Service, slug: &str) -> Result<OrgView> {
    if let Some(org) = service.view(&Caller::Command, Lookup::Slug(slug.into())).await? {
        return Ok(org);
    }
    let all = service.organizations_without_trees(&Caller::Command).await?;
    let slugs: Vec<_> = all.iter().take(20).map(|org| org.organization().slug.as_str()).collect();
    let known = if slugs.is_empty() { "none".into() } else { slugs.join(", ") };
    anyhow::bail!(
        "there is no organization {}. This database has: {known}",
        Translator::for_command_line().quoted(slug)
    )
}
