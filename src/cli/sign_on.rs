//! The settings that say whose tokens a server trusts.

use anyhow::Result;

use super::{UsageError, settings::SecretSetting};
use crate::auth::{Authenticator, Provider, PublicClient};

#[derive(clap::Args)]
#[command(next_help_heading = "Sign-on")]
pub struct SignOn {
    #[command(flatten)]
    secret: SecretSetting,
    /// Accept the tokens of this OpenID provider
    #[arg(long, env = "ORGTREE_OIDC_ISSUER", value_name = "URL")]
    oidc_issuer: Option<String>,
    /// The `aud` that the provider's tokens must have
    #[arg(long, env = "ORGTREE_OIDC_AUDIENCE", value_name = "AUDIENCE")]
    oidc_audience: Option<String>,
    /// The public client at that provider, with which the console and the playground sign users in
    #[arg(long, env = "ORGTREE_OIDC_CLIENT_ID", value_name = "ID")]
    oidc_client_id: Option<String>,
    /// The scopes that they ask for [default: openid profile email]
    #[arg(long, env = "ORGTREE_OIDC_SCOPE", value_name = "SCOPES")]
    oidc_scope: Option<String>,
    /// Subjects who may create organizations and administer them all, separated by commas
    #[arg(long, env = "ORGTREE_OPERATORS", value_delimiter = ',', value_name = "SUBJECTS")]
    operators: Vec<String>,
}

/// Treats an empty variable as unset.
fn non_empty(setting: &Option<String>) -> Option<&str> {
    setting.as_deref().filter(|text| !text.is_empty())
}

impl SignOn {
    pub fn authenticator(&self) -> Result<Authenticator> {
        let provider = match (non_empty(&self.oidc_issuer), non_empty(&self.oidc_audience)) {
            (None, None) => None,
            (Some(issuer), Some(audience)) => {
                Some(Provider::start(issuer, audience).map_err(|cause| {
                    UsageError(format!("ORGTREE_OIDC_ISSUER is not usable: {cause:#}"))
                })?)
            }
            _ => {
                let message = "set both ORGTREE_OIDC_ISSUER and ORGTREE_OIDC_AUDIENCE, or neither. \
                    Without an audience, a token for any other application would do";
                return Err(UsageError(message.into()).into());
            }
        };
        let client = non_empty(&self.oidc_client_id).map(|id| PublicClient {
            client_id: id.into(),
            scope: non_empty(&self.oidc_scope).unwrap_or("openid profile email").into(),
        });
        if client.is_some() && provider.is_none() {
            return Err(UsageError(
                "ORGTREE_OIDC_CLIENT_ID needs ORGTREE_OIDC_ISSUER. Set that too".into(),
            )
            .into());
        }
        let secret = (provider.is_none() || self.secret.is_given()).then(|| self.secret.required());
        Ok(Authenticator::new(secret.transpose()?, provider, &self.operators)
            .with_public_client(client))
    }
}
