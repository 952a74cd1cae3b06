//! A subscription, read as server-sent events.

use std::io::{self, BufRead, BufReader};

use serde_json::{Value, json};
use ureq::BodyReader;

use super::Client;

/// Reads from the socket only on demand, so a test can act as a stalled subscriber.
pub struct Stream {
    body: BufReader<BodyReader<'static>>,
}

impl Client {
    #[track_caller]
    pub fn subscribe(&self, query: &str, variables: Value) -> Stream {
        let body = json!({ "query": query, "variables": variables }).to_string();
        let headers = [("content-type", "application/json"), ("accept", "text/event-stream")];
        let response = self.send_streaming("POST", "/graphql", &headers, body.as_bytes()).unwrap();
        assert_eq!(response.status(), 200, "{query}");
        assert_eq!(response.body().mime_type(), Some("text/event-stream"), "{query}");
        Stream { body: BufReader::new(response.into_body().into_reader()) }
    }
}

impl Stream {
    /// The next GraphQL response; `None` at `complete`, and an error if the connection breaks.
    pub fn try_next_response(&mut self) -> io::Result<Option<Value>> {
        let (mut event, mut data) = (String::new(), String::new());
        loop {
            let mut line = String::new();
            self.body.read_line(&mut line)?;
            let line = line.strip_suffix('\n').ok_or(io::ErrorKind::UnexpectedEof)?;
            match (line.split_once(':'), event.as_str()) {
                (Some(("event", name)), _) => event = name.trim().into(),
                (Some(("data", text)), _) => data += text,
                (None, "next") => return Ok(Some(serde_json::from_str(&data).unwrap())),
                (None, "complete") => return Ok(None),
                _ => {}
            }
        }
    }

    /// The value of the subscription's root field in the next response. Panics on `errors`.
    #[track_caller]
    pub fn next_item(&mut self) -> Value {
        let mut response = self.try_next_response().unwrap().expect("the stream has ended");
        assert!(response.get("errors").is_none(), "the stream failed: {response}");
        response["data"].as_object_mut().unwrap().values_mut().next().unwrap().take()
    }

    /// Asserts that the next response is an error that ends the stream, and returns its code.
    #[track_caller]
    pub fn error_code(mut self) -> String {
        let response =
            self.try_next_response().unwrap().expect("the stream ended without an error");
        assert!(response["data"].is_null(), "expected an error, got {response}");
        assert_eq!(self.try_next_response().unwrap(), None);
        response["errors"][0]["extensions"]["code"].as_str().unwrap().into()
    }
}
