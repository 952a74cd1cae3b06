//! Accepting connections, timing them out, and stopping. `axum::serve` has no timeouts.

use std::{
    convert::Infallible,
    io::{self, IoSlice},
    pin::{Pin, pin},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    task::{Context, Poll, ready},
    time::Duration,
};

use axum::{
    Router,
    http::{StatusCode, header},
    serve::Listener,
};
use hyper::{
    server::conn::http1,
    service::{Service, service_fn},
};
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use tokio::{
    io::{AsyncRead, AsyncWrite, ReadBuf},
    net::{TcpListener, TcpStream},
    time::{self, Sleep},
};
use tracing::Instrument;

use super::{App, body::DrainOnDrop, negotiation::Media, observe::Observed, router};

/// How long running requests may take to be answered once the server is told to stop. A write that
/// takes longer is still finished.
const SHUTDOWN_GRACE: Duration = Duration::from_secs(25);
const STREAM_SHUTDOWN_GRACE: Duration = Duration::from_secs(2);

/// Serves until `stop`, and then until the open connections have ended.
pub async fn serve(mut listener: TcpListener, app: App, stop: impl Future<Output = ()>) {
    let app = Arc::new(app);
    let (routes, mut stop) = (router(app.clone()), pin!(stop));
    loop {
        tokio::select! {
            (stream, _) = Listener::accept(&mut listener) => {
                app.connections.spawn(serve_connection(stream, routes.clone(), app.clone()));
            }
            () = &mut stop => break,
        }
    }
    drop(listener);
    tracing::info!("stopping");
    app.stopping.cancel();
    app.connections.close();
    app.connections.wait().await;
}

async fn serve_connection(stream: TcpStream, routes: Router, app: Arc<App>) {
    stream.set_nodelay(true).ok();
    let (is_stream, timeout) = (Arc::new(AtomicBool::new(false)), app.settings.timeout);
    let socket = Socket { stream, timeout, is_stream: is_stream.clone(), stalled: None };
    let routes = TowerToHyperService::new(routes);
    let (metrics, is_stream) = (&app.service.metrics, &is_stream);
    let service = service_fn(|request| {
        let observed = Observed::start(&request);
        let response = routes.call(DrainOnDrop::wrap(request, timeout));
        async move {
            let Ok(mut response) = response.instrument(observed.span.clone()).await;
            let is_sse = response.headers().get(header::CONTENT_TYPE)
                == Some(&Media::EventStream.content_type());
            is_stream
                .store(is_sse || response.status() == StatusCode::SWITCHING_PROTOCOLS, Relaxed);
            observed.finish(&mut response, metrics);
            Ok::<_, Infallible>(response)
        }
    });
    // The timeout for reading headers also ends a connection that is idle between requests.
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(timeout);
    let mut connection =
        pin!(builder.serve_connection(TokioIo::new(socket), service).with_upgrades());
    if app.stopping.run_until_cancelled(&mut connection).await.is_none() {
        connection.as_mut().graceful_shutdown();
        let grace = if is_stream.load(Relaxed) { STREAM_SHUTDOWN_GRACE } else { SHUTDOWN_GRACE };
        time::timeout(grace, connection).await.ok();
    }
}

/// A TCP stream whose writes time out when they make no progress. Otherwise a client could hold a
/// response in memory by not reading it. Subscriptions are exempt, since they hold very little.
struct Socket {
    stream: TcpStream,
    timeout: Duration,
    is_stream: Arc<AtomicBool>,
    stalled: Option<Pin<Box<Sleep>>>,
}

impl AsyncRead for Socket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Socket {
    fn poll_write(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(cx, slices);
        if written.is_ready() || self.is_stream.load(Relaxed) {
            self.stalled = None;
            return written;
        }
        let timeout = self.timeout;
        ready!(
            self.stalled.get_or_insert_with(|| Box::pin(time::sleep(timeout))).as_mut().poll(cx)
        );
        Poll::Ready(Err(io::ErrorKind::TimedOut.into()))
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(cx)
    }
}
