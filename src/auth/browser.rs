//! What the pages need to know to sign a user in at the provider.

use serde::Serialize;

use super::{Authenticator, provider::parse_trusted_url};

/// The pages' registration at the provider. It has no secret.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct PublicClient {
    pub client_id: String,
    pub scope: String,
    /// The parameter in which they ask for the audience, if it is not `audience`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub audience_parameter: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct BrowserSignIn {
    authorization_endpoint: String,
    token_endpoint: String,
    audience: String,
    /// The claim that has it, if that is not `aud`.
    #[serde(skip_serializing_if = "Option::is_none")]
    audience_claim: Option<String>,
    #[serde(flatten)]
    client: PublicClient,
    /// The one other origin that the pages may call.
    #[serde(skip)]
    pub token_origin: String,
}

impl Authenticator {
    pub fn with_public_client(self, public_client: Option<PublicClient>) -> Self {
        Self { public_client, ..self }
    }

    /// `None` without a client, and until the provider has answered. It never waits for that.
    pub fn browser_sign_in(&self) -> Option<BrowserSignIn> {
        let (provider, client) = self.provider.as_ref().zip(self.public_client.clone())?;
        let Some(metadata) = provider.known() else {
            provider.request_fetch();
            return None;
        };
        let endpoint = |url: &Option<String>| parse_trusted_url(url.as_ref()?).ok();
        let token_endpoint = endpoint(&metadata.discovery.token_endpoint)?;
        Some(BrowserSignIn {
            authorization_endpoint: endpoint(&metadata.discovery.authorization_endpoint)?.into(),
            token_origin: token_endpoint.origin().ascii_serialization(),
            token_endpoint: token_endpoint.into(),
            audience: provider.claims.audiences.first()?.clone(),
            audience_claim: Some(provider.claims.audience_claim.clone())
                .filter(|claim| claim != "aud"),
            client,
        })
    }
}
