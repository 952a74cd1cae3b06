//! Sorts names by an organization's locale, independently of the database's collation.

use std::sync::Arc;

use icu_collator::{CollatorBorrowed, options::CollatorOptions};
use icu_locale_core::Locale;

use crate::{
    domain::{Problem, text},
    messages::{Message, quote},
};

/// The default sorts by code point. It is used when SQL has stored a locale that is not valid.
#[derive(Clone, Default)]
pub struct Collator(Option<Arc<CollatorBorrowed<'static>>>);

impl Collator {
    pub fn new(tag: &str) -> Result<Self, Problem> {
        let locale = tag.parse::<Locale>().ok().filter(|_| tag.len() <= text::MAX_LENGTH);
        let collator = locale.and_then(|locale| {
            CollatorBorrowed::try_new(locale.into(), CollatorOptions::default()).ok()
        });
        collator
            .map(|collator| Self(Some(Arc::new(collator))))
            .ok_or_else(|| Problem::invalid("locale", Message::NotALocale { tag: quote(tag) }))
    }

    /// Bytes that compare as the names do.
    pub fn sort_key(&self, name: &str) -> Arc<[u8]> {
        let Some(collator) = &self.0 else { return name.as_bytes().into() };
        let mut key = Vec::with_capacity(name.len() * 2);
        let Ok(()) = collator.write_sort_key_to(name, &mut key);
        key.into()
    }
}
