//! The upper bound: orgtree's HTTP stack, serving precomputed responses from a hash table.
//!
//! Usage: `stored PORT FILE`, where the file is a JSON object from request bodies to answers.

use std::{collections::HashMap, env, error::Error, fs};

use axum::{
    Router,
    body::Bytes,
    extract::State,
    http::{StatusCode, header::CONTENT_TYPE},
    response::IntoResponse,
    routing::post,
    serve::ListenerExt,
};
use tokio::net::TcpListener;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Answers = HashMap<Bytes, &'static [u8]>;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let [_, port, file] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("Usage: stored PORT FILE".into());
    };
    let texts: HashMap<String, String> = serde_json::from_slice(&fs::read(file)?)?;
    let answers: Answers =
        texts.into_iter().map(|(body, answer)| (body.into(), answer.leak().as_bytes())).collect();

    let listener = TcpListener::bind(format!("127.0.0.1:{port}")).await?;
    let listener = listener.tap_io(|socket| drop(socket.set_nodelay(true)));
    let answers: &Answers = Box::leak(Box::new(answers));
    let routes = Router::new().route("/graphql", post(answer)).with_state(answers);
    println!("Listening");
    Ok(axum::serve(listener, routes).await?)
}

async fn answer(State(answers): State<&'static Answers>, body: Bytes) -> impl IntoResponse {
    let stored = answers.get(&body).ok_or(StatusCode::NOT_FOUND);
    stored.map(|&bytes| ([(CONTENT_TYPE, "application/json")], bytes))
}
