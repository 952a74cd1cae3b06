//! What is allowed, but may not be meant. A warning never stops a write.
//!
//! Those about a batch of changes to nodes are in `change/draft/warnings.rs`.

use chrono::{Datelike, Months, NaiveDate};

use super::{
    Grant, NodeStatus, Permission, Problem, ProblemCode as Code, UserId, View, VisibleNode, text,
    webhooks::Webhook,
};
use crate::messages::{Message, quote};

const FIRST_LIKELY_YEAR: i32 = 1990;

/// A subject is compared exactly, so one that was pasted with a space matches nobody.
pub fn subject_unlikely(subject: &str) -> Option<Problem> {
    let is_invisible = |c: char| c != ' ' && text::is_blank(c.encode_utf8(&mut [0; 4]));
    (subject.trim() != subject || subject.contains(is_invisible)).then(|| {
        let message = Message::SubjectUnlikely { subject: quote(subject) };
        Problem::new(Code::SubjectUnlikely, message).with_field("subject")
    })
}

/// One for each key that `maker` has made and that the caller manages.
pub fn api_keys_remain<'a>(
    in_force: impl Iterator<Item = &'a Grant>,
    maker: UserId,
    view: &View,
) -> Vec<Problem> {
    let mut keys: Vec<_> = in_force
        .filter(|grant| grant.key.is_some() && grant.created_by == Some(maker))
        .filter(|key| view.allows(Permission::ManageAccess, key.node_id))
        .collect();
    keys.sort_by_key(|key| (key.holder(), key.id));
    let warn = |key: &Grant| {
        let message = Message::ApiKeyRemains { name: quote(key.holder()) };
        Problem { node_id: key.node_id, ..Problem::new(Code::ApiKeyRemains, message) }
    };
    keys.into_iter().map(warn).collect()
}

/// One for each enabled webhook that `maker` has made, if the caller manages webhooks.
pub fn webhooks_remain(webhooks: &[Webhook], maker: UserId, view: &View) -> Vec<Problem> {
    let own = webhooks
        .iter()
        .filter(|webhook| webhook.created_by == Some(maker) && webhook.delivery.enabled);
    let warn = |webhook: &Webhook| {
        Problem::new(
            Code::WebhookRemains,
            Message::WebhookRemains { origin: quote(&webhook.origin()) },
        )
    };
    own.filter(|_| view.allows(Permission::ManageAccess, None)).map(warn).collect()
}

pub fn node_archived(node: VisibleNode<'_>) -> Option<Problem> {
    (node.effective_status() == NodeStatus::Archived).then(|| {
        let message = Message::ActivityOnArchivedNode { node: quote(node.name()) };
        Problem::new(Code::NodeArchived, message).with_field("nodeId").with_node(node.id())
    })
}

pub fn date_unlikely(date: NaiveDate, today: NaiveDate) -> Option<Problem> {
    let message = if date.year() < FIRST_LIKELY_YEAR {
        Message::DateLongAgo { date, year: FIRST_LIKELY_YEAR.to_string() }
    } else if date > today.checked_add_months(Months::new(12))? {
        Message::DateFarAhead { date }
    } else {
        return None;
    };
    Some(Problem::new(Code::DateUnlikely, message).with_field("occurredOn"))
}

pub fn period_not_over(last_day: NaiveDate, today: NaiveDate) -> Option<Problem> {
    (last_day >= today).then(|| {
        Problem::new(Code::DateUnlikely, Message::PeriodNotOver { to: last_day }).with_field("to")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subject_is_unlikely_with_a_space_at_an_end_or_an_invisible_character() {
        for subject in ["kari ", " kari", "kari\u{a0}n", "\u{feff}kari", "ka\u{200b}ri"] {
            assert!(subject_unlikely(subject).is_some(), "{subject:?}");
        }
        for subject in ["kari", "auth0|17", "Kari Ås", "kari@example.org"] {
            assert_eq!(subject_unlikely(subject), None);
        }
    }

    #[test]
    fn a_date_is_unlikely_before_1990_and_over_a_year_ahead() {
        let is_unlikely =
            |date: &str| date_unlikely(date.parse().unwrap(), "2028-02-29".parse().unwrap());
        let dates = ["1989-12-31", "1990-01-01", "2029-02-28", "2029-03-01"];
        assert_eq!(dates.map(|date| is_unlikely(date).is_some()), [true, false, false, true]);
    }
}
