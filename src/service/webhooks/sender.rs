//! Signs and sends one POST. This is the only code that connects to an address that a tenant has chosen.

use std::{error::Error, io, sync::Arc, time::Duration};

use chrono::Utc;
use reqwest::{Client, header, redirect::Policy};
use tokio::sync::OnceCell;

use super::{
    payload::Post,
    resolver::{AddressNotAllowed, Resolver},
};
use crate::{
    USER_AGENT,
    domain::webhooks::{AddressPolicy, Failure, POST_TIMEOUT, Webhook, parse_retry_after},
    service::run_blocking,
};

/// Less than the five seconds after which Node.js and Apache close an idle connection.
const IDLE_TIMEOUT: Duration = Duration::from_secs(4);

#[derive(Default)]
pub struct Sender {
    pub(super) policy: Arc<AddressPolicy>,
    /// One for each scheme, since they may reach different addresses. Each is made when it is first used.
    http: OnceCell<Client>,
    https: OnceCell<Client>,
}

impl Sender {
    pub fn new(policy: AddressPolicy) -> Self {
        Self { policy: policy.into(), ..Self::default() }
    }

    /// The answer's body is never read.
    pub(super) async fn send(&self, webhook: &Webhook, post: Post) -> Result<(), Failure> {
        // The resolver never sees an address that is written out, and the policy may have changed.
        let url = self.policy.parse_url(&webhook.url).map_err(|_| Failure::AddressNotAllowed)?;
        let (client, now) = (self.client(url.scheme() == "https").await?, Utc::now());
        let request = client
            .post(url)
            .header(header::CONTENT_TYPE, "application/json")
            .header("webhook-signature", webhook.secrets.sign(&post.id, now, &post.body))
            .header("webhook-id", post.id)
            .header("webhook-timestamp", now.timestamp())
            .body(post.body);
        let response = request.send().await.map_err(|error| classify(&error))?;
        if response.status().is_success() {
            return Ok(());
        }
        let retry_after = response.headers().get(header::RETRY_AFTER);
        let retry_after =
            retry_after.and_then(|value| parse_retry_after(value.to_str().ok()?, Utc::now()));
        Err(Failure::Status { code: response.status().as_u16(), retry_after })
    }

    async fn client(&self, is_https: bool) -> Result<&Client, Failure> {
        let build = async || {
            // A proxy would look up the name itself, unchecked.
            let mut builder = Client::builder()
                .no_proxy()
                .dns_resolver(Resolver { policy: self.policy.clone(), is_https })
                .redirect(Policy::none())
                .timeout(POST_TIMEOUT)
                .user_agent(USER_AGENT)
                .pool_idle_timeout(IDLE_TIMEOUT);
            if !is_https {
                builder = builder.tls_certs_only([]);
            }
            // It reads the system's certificates.
            let built = run_blocking(|| builder.build()).await.map_err(|_| Failure::Tls)?;
            built.map_err(|cause| {
                tracing::warn!(?cause, "cannot post to webhooks over https");
                Failure::Tls
            })
        };
        if is_https { &self.https } else { &self.http }.get_or_try_init(build).await
    }
}

fn classify(error: &reqwest::Error) -> Failure {
    let causes = || std::iter::successors(error.source(), |&cause| next_cause(cause));
    if causes().any(|cause| cause.is::<AddressNotAllowed>()) {
        Failure::AddressNotAllowed
    } else if error.is_timeout() {
        Failure::Timeout
    } else if error.is_dns() {
        Failure::Dns
    } else if causes().any(|cause| cause.is::<rustls::Error>()) {
        Failure::Tls
    } else {
        Failure::Connection
    }
}

/// The `source` of an `io::Error` skips the error that it wraps.
fn next_cause<'a>(error: &'a (dyn Error + 'static)) -> Option<&'a (dyn Error + 'static)> {
    match error.downcast_ref::<io::Error>() {
        Some(error) => Some(error.get_ref()?),
        None => error.source(),
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use super::*;

    /// `send` refuses this name before any lookup, so the clients are asked directly.
    #[tokio::test]
    async fn a_name_that_leads_to_an_address_that_is_not_allowed_gets_no_connection() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let (sender, port) = (Sender::default(), listener.local_addr().unwrap().port());
        for scheme in ["http", "https"] {
            let client = sender.client(scheme == "https").await.unwrap();
            let sent = client.post(format!("{scheme}://localhost:{port}")).send().await;
            assert_eq!(classify(&sent.unwrap_err()), Failure::AddressNotAllowed);
        }
        listener.set_nonblocking(true).unwrap();
        assert_eq!(listener.accept().unwrap_err().kind(), io::ErrorKind::WouldBlock);
    }
}
