//! Seaography over orgtree's table of nodes, without authentication or logging.
//!
//! Usage: `seaography PORT DATABASE_URL`

mod entities;

use std::{env, error::Error, sync::LazyLock};

use axum::{Json, Router, extract::State, routing::post, serve::ListenerExt};
use sea_orm::{ConnectOptions, Database};
use seaography::{
    Builder, BuilderContext,
    async_graphql::{Request, Response, dynamic::Schema},
};
use tokio::net::TcpListener;

use self::entities::{counted_node, dated_node, linked_node, node};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

static CONTEXT: LazyLock<BuilderContext> = LazyLock::new(BuilderContext::default);

/// One for each of wrk's connections.
const POOL: u32 = 16;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let [_, port, url] = &env::args().collect::<Vec<_>>()[..] else {
        return Err("Usage: seaography PORT DATABASE_URL".into());
    };
    let mut options = ConnectOptions::new(url);
    options.min_connections(POOL).max_connections(POOL);
    options.sqlx_logging(false).test_before_acquire(false);
    let database = Database::connect(options).await?;

    let mut builder = Builder::new(&CONTEXT, database.clone());
    seaography::register_entity!(builder, node, mutation: false);
    seaography::register_entity!(builder, dated_node, mutation: false);
    seaography::register_entity!(builder, counted_node, mutation: false);
    seaography::register_entity!(builder, linked_node, mutation: false);
    let schema = builder.schema_builder().data(database).finish()?;

    let listener = TcpListener::bind(format!("127.0.0.1:{port}")).await?;
    let listener = listener.tap_io(|socket| drop(socket.set_nodelay(true)));
    let routes = Router::new().route("/graphql", post(answer)).with_state(schema);
    println!("Listening");
    Ok(axum::serve(listener, routes).await?)
}

async fn answer(State(schema): State<Schema>, Json(request): Json<Request>) -> Json<Response> {
    Json(schema.execute(request).await)
}
