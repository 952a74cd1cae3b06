//! The settings that say whose tokens a server trusts.

use anyhow::Result;

use super::{UsageError, settings::SecretSetting};
use crate::auth::{Authenticator, ClaimSettings, Provider, PublicClient};

#[derive(clap::Args)]
#[command(next_help_heading = "Sign-on")]
pub struct SignOn {
    #[command(flatten)]
    secret: SecretSetting,
    /// Accept the tokens of this OpenID provider
    #[arg(long, env = "ORGTREE_OIDC_ISSUER", value_name = "URL")]
    oidc_issuer: Option<String>,
    /// The audience that the provider's tokens must have, or several, separated by commas
    #[arg(long, env = "ORGTREE_OIDC_AUDIENCE", value_name = "AUDIENCE")]
    oidc_audience: Option<String>,
    /// The claim that has the audience [default: aud]
    #[arg(long, env = "ORGTREE_OIDC_AUDIENCE_CLAIM", value_name = "CLAIM")]
    oidc_audience_claim: Option<String>,
    /// The claim that says who the user is. Choose it before the first grant [default: sub]
    #[arg(long, env = "ORGTREE_OIDC_SUBJECT_CLAIM", value_name = "CLAIM")]
    oidc_subject_claim: Option<String>,
    /// The public client at that provider, with which the console and the playground sign users in
    #[arg(long, env = "ORGTREE_OIDC_CLIENT_ID", value_name = "ID")]
    oidc_client_id: Option<String>,
    /// The scopes that they ask for [default: openid profile email]
    #[arg(long, env = "ORGTREE_OIDC_SCOPE", value_name = "SCOPES")]
    oidc_scope: Option<String>,
    /// The parameter in which they ask for the audience: audience, resource or none [default: audience]
    #[arg(long, env = "ORGTREE_OIDC_AUDIENCE_PARAMETER", value_name = "NAME")]
    oidc_audience_parameter: Option<String>,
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
                Some(Provider::start(issuer, self.claim_settings(audience)?).map_err(|cause| {
                    UsageError(format!("ORGTREE_OIDC_ISSUER is not usable: {cause:#}"))
                })?)
            }
            _ => {
                let message = "set both ORGTREE_OIDC_ISSUER and ORGTREE_OIDC_AUDIENCE, or neither. \
                    Without an audience, a token for any other application would do";
                return Err(UsageError(message.into()).into());
            }
        };
        let audience_parameter = non_empty(&self.oidc_audience_parameter);
        if audience_parameter.is_some_and(|name| !["audience", "resource", "none"].contains(&name))
        {
            let message = "ORGTREE_OIDC_AUDIENCE_PARAMETER must be audience, resource or none";
            return Err(UsageError(message.into()).into());
        }
        let client = non_empty(&self.oidc_client_id).map(|id| PublicClient {
            client_id: id.into(),
            scope: non_empty(&self.oidc_scope).unwrap_or("openid profile email").into(),
            audience_parameter: audience_parameter.map(String::from),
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

    fn claim_settings(&self, audience: &str) -> Result<ClaimSettings, UsageError> {
        let listed = audience.split(',').map(str::trim).filter(|one| !one.is_empty());
        let mut audiences: Vec<String> = listed.map(String::from).collect();
        if audiences.is_empty() {
            return Err(UsageError("ORGTREE_OIDC_AUDIENCE names no audience".into()));
        }
        // It may also be one audience that has a comma in it.
        audiences.push(audience.into());
        Ok(ClaimSettings {
            audiences,
            audience_claim: non_empty(&self.oidc_audience_claim).unwrap_or("aud").into(),
            subject_claim: non_empty(&self.oidc_subject_claim).unwrap_or("sub").into(),
        })
    }
}
