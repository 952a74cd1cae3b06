//! The arguments of a command that works on one organization.

use anyhow::Result;

use super::settings::DatabaseSettings;
use crate::{
    messages::Translator,
    service::{Caller, Lookup, OrgView, Service},
};

#[derive(clap::Args)]
pub struct OrganizationArgs {
    #[command(flatten)]
    pub database: DatabaseSettings,
    // Without this, the flags that follow in the help would stand under the heading "Database".
    #[command(flatten, next_help_heading = None)]
    pub org: Slug,
}

#[derive(clap::Args)]
pub struct Slug {
    /// The organization
    #[arg(long = "org", value_name = "SLUG")]
    pub slug: String,
}

impl OrganizationArgs {
    /// Opens the database, runs `work` on the organization, and closes the database again.
    pub async fn run<T>(
        &self,
        work: impl AsyncFnOnce(&Service, OrgView) -> Result<T>,
    ) -> Result<T> {
        let with_organization = async |service: &Service| {
            work(service, find_organization(service, &self.org.slug).await?).await
        };
        self.database.with_service(with_organization).await
    }
}

/// The error lists the slugs that the database has.
pub async fn find_organization(service: &Service, slug: &str) -> Result<OrgView> {
    if let Some(org) = service.load_view(&Caller::Command, Lookup::Slug(slug.into())).await? {
        return Ok(org);
    }
    let all = service.list_organizations_without_trees(&Caller::Command).await?;
    let slugs: Vec<_> = all.iter().take(20).map(|org| org.organization().slug.as_str()).collect();
    let known = if slugs.is_empty() { "none".into() } else { slugs.join(", ") };
    anyhow::bail!(
        "there is no organization {}. This database has: {known}",
        Translator::for_command_line().quoted(slug)
    )
}
