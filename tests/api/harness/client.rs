//! An HTTP client that sends every request with the same token, or with none.

use std::time::Duration;

use serde_json::{Value, json};
use ureq::{Agent, Body, http};

#[derive(Clone)]
pub struct Client {
    url: String,
    token: Option<String>,
    agent: Agent,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: http::HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {}", self.text()))
    }
}

impl Client {
    pub fn new(url: &str, token: Option<String>) -> Self {
        let config = Agent::config_builder()
            .http_status_as_error(false)
            .proxy(None)
            .timeout_global(Some(Duration::from_secs(300)));
        Self { url: url.into(), token, agent: config.build().into() }
    }

    /// Runs an operation and returns its `data`. Panics if it has `errors`.
    #[track_caller]
    pub fn data(&self, query: &str, variables: Value) -> Value {
        let mut response = self.graphql(query, variables);
        assert!(response.get("errors").is_none(), "{query} failed: {}", response["errors"]);
        response["data"].take()
    }

    /// Runs an operation and returns the code of its first error. Panics if there is none.
    #[track_caller]
    pub fn error_code(&self, query: &str, variables: Value) -> String {
        let response = self.graphql(query, variables);
        let code = response["errors"][0]["extensions"]["code"].as_str();
        code.unwrap_or_else(|| panic!("{query} gave no error with a code: {response}")).into()
    }

    /// Returns the whole GraphQL response, including any `errors`.
    #[track_caller]
    pub fn graphql(&self, query: &str, variables: Value) -> Value {
        let body = json!({ "query": query, "variables": variables }).to_string();
        self.post_graphql(&body).json()
    }

    pub fn post_graphql(&self, body: &str) -> Reply {
        self.send("POST", "/graphql", &[("content-type", "application/json")], body.as_bytes())
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, &[], b"")
    }

    pub fn send(&self, method: &str, path: &str, headers: &[(&str, &str)], body: &[u8]) -> Reply {
        self.try_send(method, path, headers, body).unwrap()
    }

    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Reply, ureq::Error> {
        let (parts, mut body) = self.send_streaming(method, path, headers, body)?.into_parts();
        let body = body.with_config().limit(u64::MAX).read_to_vec()?;
        Ok(Reply { status: parts.status.as_u16(), headers: parts.headers, body })
    }

    /// Sends a request, and leaves the body of its response unread.
    pub(super) fn send_streaming(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<http::Response<Body>, ureq::Error> {
        let mut request =
            http::Request::builder().method(method).uri(format!("{}{path}", self.url));
        if let Some(token) = &self.token {
            request = request.header("authorization", format!("Bearer {token}"));
        }
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        self.agent.run(request.body(body)?)
    }
}

/// One field of each object in a list, as text.
#[track_caller]
pub fn field_values(list: &Value, field: &str) -> Vec<String> {
    let items = list.as_array().unwrap_or_else(|| panic!("not a list: {list}"));
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    items.iter().map(|item| text(&item[field])).collect()
}

#[track_caller]
pub fn node_names(nodes: &Value) -> Vec<String> {
    field_values(nodes, "name")
}
