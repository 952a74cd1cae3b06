//! A receiver on loopback, and the mutations of webhooks as any caller.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::mpsc,
    thread,
    time::Duration,
};

use serde_json::{Value, json};

use super::{Client, Org, Server, access::create};

pub const WEBHOOK_FIELDS: &str =
    "id url subtree kinds enabled cursor backlog failingSince lastError
    nextAttemptAt lastDeliveredAt createdBy { subject kind }";

impl Server {
    /// One whose webhooks may post to a [`Receiver`].
    pub fn start_for_webhooks() -> Self {
        Self::start_with(&[("ORGTREE_WEBHOOK_ALLOW", "127.0.0.1")])
    }
}

/// Answers each POST with 204.
pub struct Receiver {
    pub port: u16,
    pub url: String,
    bodies: mpsc::Receiver<Value>,
}

impl Receiver {
    pub fn start() -> Self {
        let (listener, (sender, bodies)) =
            (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
        let port = listener.local_addr().unwrap().port();
        thread::spawn(move || {
            listener
                .incoming()
                .filter_map(|stream| take_post(stream.ok()?))
                .try_for_each(|body| sender.send(body))
        });
        Self { port, url: format!("http://127.0.0.1:{port}"), bodies }
    }

    #[track_caller]
    pub fn next_body(&self) -> Value {
        self.bodies.recv_timeout(Duration::from_secs(60)).unwrap()
    }
}

/// `None` if the server has gone meanwhile.
fn take_post(mut stream: TcpStream) -> Option<Value> {
    let mut reader = BufReader::new(&stream);
    let head: Vec<_> =
        reader.by_ref().lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let length = head.iter().find_map(|line| line.strip_prefix("content-length: "))?;
    let body = serde_json::from_reader(reader.take(length.parse().ok()?)).ok()?;
    stream.write_all(b"HTTP/1.1 204 No Content\r\nconnection: close\r\n\r\n").ok().map(|()| body)
}

#[track_caller]
pub fn create_webhook(org: &Org, caller: &Client, input: Value) -> Value {
    let selection = format!("secret webhook {{ {WEBHOOK_FIELDS} }}");
    create(org, caller, ("webhookCreate", "WebhookCreateInput"), input, &selection)
}

/// `created` is the payload of [`create_webhook`].
#[track_caller]
pub fn update_webhook(caller: &Client, created: &Value, mut input: Value) -> Value {
    input["id"] = created["webhook"]["id"].clone();
    let query = format!(
        "mutation($input: WebhookUpdateInput!) {{
            webhookUpdate(input: $input) {{ secret webhook {{ {WEBHOOK_FIELDS} }} userErrors {{ code field message }} }}
        }}"
    );
    caller.data(&query, json!({ "input": input }))["webhookUpdate"].take()
}

/// `field` is `webhookRotateSecret` or `webhookDelete`.
#[track_caller]
pub fn act_on_webhook(caller: &Client, created: &Value, field: &str) -> Value {
    let query = format!(
        "mutation($id: ID!) {{ {field}(id: $id) {{ secret webhook {{ url }} userErrors {{ code field message }} }} }}"
    );
    caller.data(&query, json!({ "id": created["webhook"]["id"] }))[field].take()
}
