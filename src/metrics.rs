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
    pub direct_operations: Counter,
    pub resolver_operations: Counter,
    pub tree_lookups: CacheLookups,
    pub event_lookups: CacheLookups,
    pub response_lookups: CacheLookups,
    pub cache_bytes: Family<Labels<1>, Gauge>,
    pub connections: Family<Labels<1>, Gauge>,
    pub subscribers: Gauge,
    pub subscriber_lag: Gauge,
    pub event_delay_seconds: Histogram,
    pub plans_applied: Counter,
    pub plans_failed: Counter,
    pub webhooks: Family<Labels<1>, Gauge>,
    pub webhook_posts_delivered: Counter,
    pub webhook_posts_failed: Counter,
    pub webhook_delay_seconds: Histogram,
    pub webhooks_disabled: Counter,
    registry: Registry,
}

/// One cache's counters.
pub struct CacheLookups {
    hits: Counter,
    misses: Counter,
}

impl CacheLookups {
    fn new(family: &Family<Labels<2>, Counter>, cache: &'static str) -> Self {
        let counter = |result| family.get_or_create_owned(&[("cache", cache), ("result", result)]);
        Self { hits: counter("hit"), misses: counter("miss") }
    }

    pub fn count(&self, is_hit: bool) {
        if is_hit { &self.hits } else { &self.misses }.inc();
    }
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
        // Every request counts in these two, so their counters are looked up only once.
        let operations: Family<Labels<1>, Counter> = add(
            to,
            "operations",
            "Queries and mutations, by the path that ran them",
            Family::default(),
        );
        let lookups = add(to, "cache_lookups", "Hits and misses, by cache", Family::default());
        let plans: Family<Labels<1>, Counter> = add(
            to,
            "scheduled_plans",
            "Plans that this server has run at their time, by result",
            Family::default(),
        );
        let posts: Family<Labels<1>, Counter> =
            add(to, "webhook_posts", "POSTs of events to webhooks, by result", Family::default());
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
            direct_operations: operations.get_or_create_owned(&[("path", "direct")]),
            resolver_operations: operations.get_or_create_owned(&[("path", "resolvers")]),
            tree_lookups: CacheLookups::new(&lookups, "tree"),
            event_lookups: CacheLookups::new(&lookups, "event"),
            response_lookups: CacheLookups::new(&lookups, "response"),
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
            plans_applied: plans.get_or_create_owned(&[("result", "applied")]),
            plans_failed: plans.get_or_create_owned(&[("result", "failed")]),
            webhooks: add(
                to,
                "webhooks",
                "Enabled webhooks: working and failing",
                Family::default(),
            ),
            webhook_posts_delivered: posts.get_or_create_owned(&[("result", "delivered")]),
            webhook_posts_failed: posts.get_or_create_owned(&[("result", "failed")]),
            webhook_delay_seconds: add(
                to,
                "webhook_delay_seconds",
                "Time from a POST's first event until its receiver has taken it",
                durations(),
            ),
            webhooks_disabled: add(
                to,
                "webhooks_disabled",
                "Webhooks that this server has disabled",
                Counter::default(),
            ),
            registry,
        }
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
