//! What the server counts, for Prometheus. Every label is one of a few fixed words, so nothing here
//! tells of a tenant.

use prometheus_client::{
    encoding::text::encode,
    metrics::{
        counter::Counter,
        family::Family,
        gauge::Gauge,
        histogram::{Histogram, exponential_buckets},
    },
    registry::{Metric, Registry},
};

type Labels<const N: usize> = [(&'static str, &'static str); N];

type Status = [(&'static str, u16); 1];

pub struct Metrics {
    pub requests: Family<(Labels<1>, Status), Counter>,
    pub request_seconds: Family<Labels<1>, Histogram, fn() -> Histogram>,
    pub errors: Family<Labels<1>, Counter>,
    operations: Family<Labels<1>, Counter>,
    cache_lookups: Family<Labels<2>, Counter>,
    pub cache_bytes: Family<Labels<1>, Gauge>,
    pub connections: Family<Labels<1>, Gauge>,
    pub subscribers: Gauge,
    pub subscriber_lag: Gauge,
    pub event_delay_seconds: Histogram,
    registry: Registry,
}

/// From a tenth of a millisecond to about two minutes.
fn durations() -> Histogram {
    Histogram::new(exponential_buckets(0.000_125, 4.0, 11))
}

impl Metrics {
    pub fn new() -> Self {
        fn add<M: Metric + Clone>(registry: &mut Registry, name: &str, help: &str, metric: M) -> M {
            registry.register(name, help, metric.clone());
            metric
        }
        let mut registry = Registry::with_prefix("orgtree");
        let to = &mut registry;
        Self {
            requests: add(to, "http_requests", "Requests, by route and status", Family::default()),
            request_seconds: add(
                to,
                "http_request_duration_seconds",
                "Time until a response starts, by route",
                Family::new_with_constructor(durations as fn() -> Histogram),
            ),
            errors: add(
                to,
                "errors",
                "HTTP responses with errors, by the first one's code",
                Family::default(),
            ),
            operations: add(
                to,
                "operations",
                "Queries and mutations, by the path that ran them",
                Family::default(),
            ),
            cache_lookups: add(to, "cache_lookups", "Hits and misses, by cache", Family::default()),
            cache_bytes: add(
                to,
                "cache_bytes",
                "Estimated memory in use, by cache",
                Family::default(),
            ),
            connections: add(
                to,
                "database_connections",
                "The pool: busy, idle and max",
                Family::default(),
            ),
            subscribers: add(to, "subscribers", "Open subscriptions", Gauge::default()),
            subscriber_lag: add(
                to,
                "subscriber_lag_revisions",
                "How far behind the slowest subscription is",
                Gauge::default(),
            ),
            event_delay_seconds: add(
                to,
                "event_delay_seconds",
                "Time from a change until a subscription takes its last event",
                durations(),
            ),
            registry,
        }
    }

    pub fn count_operation(&self, path: &'static str) {
        self.operations.get_or_create(&[("path", path)]).inc();
    }

    pub fn count_cache_lookup(&self, cache: &'static str, is_hit: bool) {
        let result = if is_hit { "hit" } else { "miss" };
        self.cache_lookups.get_or_create(&[("cache", cache), ("result", result)]).inc();
    }

    pub fn set(gauges: &Family<Labels<1>, Gauge>, label: (&'static str, &'static str), value: u64) {
        gauges.get_or_create(&[label]).set(value.cast_signed());
    }

    pub fn to_text(&self) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        encode(&mut text, &self.registry).ok();
        text
    }
}
