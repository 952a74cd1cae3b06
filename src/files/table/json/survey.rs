//! Looks through JSON for where its rows may be, and for the lists inside those.

use indexmap::{IndexMap, IndexSet};
use serde_json::value::RawValue;

use super::{
    DEFAULT_CHILDREN, EVERY_KEY, MAX_NESTING, Object, Rows, find_rows, holds_children, is_list,
    is_object, is_text, items, only_list, parse_object,
};
use crate::files::table::{Options, ReadOptions};

/// How many wrappers deep rows are looked for.
const MAX_WRAPPERS: usize = 4;
/// How many places for the rows are tried, and how many choices of children for each.
const MAX_PLACES: usize = 6;
const MAX_CHILDREN_CHOICES: usize = 8;
const MAX_LISTS: usize = 50;

/// The lists that rows have under one key.
#[derive(Clone, Default)]
pub struct NestedList {
    pub key: String,
    /// Whether the options read it as children.
    pub is_read: bool,
    /// Whether its items have lists under the same key.
    pub is_recursive: bool,
    /// Whether its items have the same keys as the row that holds them.
    pub is_like_its_row: bool,
    /// Whether its items are texts, and not objects.
    pub holds_texts: bool,
    /// The keys of the lists in which it was found. `None` stands for the top rows.
    found_in: IndexSet<Option<String>>,
}

/// The options for each place where the rows may be, with each choice of lists as their children.
pub fn possible_options(text: &str, read_options: &ReadOptions<'_>) -> Vec<Options> {
    let given = read_options.options;
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let Some(Ok(top)) = values.next() else { return Vec::new() };
    let mut places = vec![given.rows.clone()];
    if given.rows.is_none() && values.next().is_none() {
        find_places(top, "", 0, &mut places);
    }
    let (mut all, mut seen) = (Vec::new(), Vec::new());
    for rows in places {
        let options = Options { rows, ..given.clone() };
        let Ok(rows) = find_rows(top, &ReadOptions { options: &options, ..*read_options }) else {
            continue;
        };
        let (Rows::Listed(value) | Rows::Keyed(value)) = rows;
        let place = (value.get().as_ptr(), matches!(rows, Rows::Keyed(_)));
        if seen.contains(&place) || seen.len() == MAX_PLACES {
            continue;
        }
        seen.push(place);
        let choices = match given.children.is_empty() {
            true => choices_of_children(&find_lists(&[rows], &options)),
            false => vec![given.children.clone()],
        };
        all.extend(choices.into_iter().map(|children| Options { children, ..options.clone() }));
    }
    if given.children.is_empty() && is_only_keys_and_texts(top, 0) {
        all = vec![Options { children: vec![EVERY_KEY.into()], ..given.clone() }];
    }
    all
}

/// Adds the path of each list of objects, object of objects, and object with a list.
fn find_places(value: &RawValue, path: &str, depth: usize, places: &mut Vec<Option<String>>) {
    let join = |key: &str| if path.is_empty() { key.into() } else { format!("{path}.{key}") };
    if is_list_of_objects(value) && items(value).take(3).all(is_object) {
        return places.push(Some(path.into()));
    }
    let object = parse_object(value).unwrap_or_default();
    if is_object_of_rows(&object) {
        return places.push(Some(join(EVERY_KEY)));
    }
    if object.values().any(|value| is_text(value))
        && object.values().any(|list| is_list_of_objects(list))
    {
        places.push(Some(path.into()));
    }
    let is_inner_node = |value: &RawValue| {
        items(value).next().and_then(parse_object).is_some_and(|item| has_same_keys(&object, &item))
    };
    let numbered = items(value).take(3).enumerate().map(|(index, item)| (index.to_string(), item));
    let inner = object.iter().map(|(key, value)| (key.clone(), *value)).chain(numbered);
    for (key, value) in inner.take(MAX_LISTS).filter(|(_, value)| !is_inner_node(value)) {
        if depth < MAX_WRAPPERS && !key.contains('.') {
            find_places(value, &join(&key), depth + 1, places);
        }
    }
}

fn is_list_of_objects(value: &RawValue) -> bool {
    items(value).next().is_some_and(is_object)
}

/// Whether an object's values are objects with much the same keys.
fn is_object_of_rows(object: &Object<'_>) -> bool {
    let rows: Option<Vec<_>> = object.values().take(5).map(|value| parse_object(value)).collect();
    let is_like = |row: &Object<'_>, first: &Object<'_>| {
        row.keys().any(|key| plain_keys(first).any(|other| other == key))
    };
    rows.is_some_and(|rows| rows.len() > 1 && rows.iter().all(|row| is_like(row, &rows[0])))
}

fn plain_keys<'a>(object: &'a Object<'_>) -> impl Iterator<Item = &'a String> {
    object.iter().filter(|(_, value)| !is_list(value) && !is_object(value)).map(|(key, _)| key)
}

/// Whether a row has plain values, and the item has a key for each of them.
fn has_same_keys(row: &Object<'_>, item: &Object<'_>) -> bool {
    plain_keys(row).next().is_some() && plain_keys(row).all(|key| item.contains_key(key))
}

/// Whether no key has a plain value, so that the keys themselves must be the names.
fn is_only_keys_and_texts(value: &RawValue, nesting: usize) -> bool {
    let below =
        |value: &RawValue| nesting < MAX_NESTING && is_only_keys_and_texts(value, nesting + 1);
    match parse_object(value) {
        Some(object) => object.values().all(|value| value.get() == "null" || below(value)),
        None => {
            is_list(value) && items(value).all(|item| nesting > 0 && is_text(item) || below(item))
        }
    }
}

/// The lists of objects or texts in these rows, and further down in those lists.
pub(super) fn find_lists(tops: &[Rows<'_>], options: &Options) -> Vec<NestedList> {
    let mut lists = IndexMap::new();
    for &rows in tops.iter().filter(|_| options.children != [EVERY_KEY]) {
        let rows: Box<dyn Iterator<Item = &RawValue>> = match rows {
            Rows::Listed(list) if is_list(list) => Box::new(items(list)),
            Rows::Listed(row) => Box::new([row].into_iter()),
            Rows::Keyed(rows) => Box::new(parse_object(rows).unwrap_or_default().into_values()),
        };
        rows.filter_map(parse_object).for_each(|row| add_lists(&row, None, 0, &mut lists));
    }
    let with_choice = |list: NestedList| NestedList {
        is_read: holds_children(&list.key, &options.children),
        ..list
    };
    lists.into_values().map(with_choice).collect()
}

fn add_lists(
    row: &Object<'_>,
    found_in: Option<&str>,
    nesting: usize,
    lists: &mut IndexMap<String, NestedList>,
) {
    for (key, value) in row.iter().filter(|(key, _)| !key.eq_ignore_ascii_case("metadata")) {
        // Children may be wrapped, as in `"sub": { "items": [ … ] }`.
        let wrapper =
            parse_object(value).filter(|wrapper| wrapper.values().all(|inner| !is_text(inner)));
        let value = wrapper
            .and_then(|wrapper| only_list(&wrapper))
            .filter(|list| is_list_of_objects(list))
            .unwrap_or(value);
        let first = items(value).next().filter(|item| is_object(item) || is_text(item));
        let Some(first) = first.filter(|_| lists.len() < MAX_LISTS || lists.contains_key(key))
        else {
            continue;
        };
        let list = lists.entry(key.clone()).or_insert_with(|| NestedList {
            key: key.clone(),
            holds_texts: is_text(first),
            ..NestedList::default()
        });
        list.found_in.insert(found_in.map(String::from));
        if let Some(item) = parse_object(first) {
            list.is_recursive |= item.contains_key(key) || found_in == Some(key);
            list.is_like_its_row |= has_same_keys(row, &item);
        }
        for item in items(value).filter_map(parse_object).filter(|_| nesting < MAX_NESTING) {
            add_lists(&item, Some(key), nesting + 1, lists);
        }
    }
}

/// Each run of keys that leads down from the top rows. The first choice is to
/// read no list.
fn choices_of_children(lists: &[NestedList]) -> Vec<Vec<String>> {
    let mut choices = vec![Vec::<String>::new()];
    let mut lists: Vec<_> = lists.iter().collect();
    lists.sort_by_key(|list| (list.holds_texts, !list.is_recursive));
    // Depth first, so that the likeliest run is followed to its end before the limit is reached.
    fn extend(run: &[String], lists: &[&NestedList], choices: &mut Vec<Vec<String>>) {
        for list in lists.iter().filter(|list| list.found_in.contains(&run.last().cloned())) {
            if choices.len() < MAX_CHILDREN_CHOICES && !run.contains(&list.key) {
                let longer = [run, std::slice::from_ref(&list.key)].concat();
                choices.push(longer.clone());
                extend(&longer, lists, choices);
            }
        }
    }
    extend(&[], &lists, &mut choices);
    let has_default = lists.iter().any(|list| holds_children(&list.key, &[]));
    let spell = |keys: Vec<String>| match &keys[..] {
        [] if has_default => vec![String::new()],
        [key] if key.eq_ignore_ascii_case(DEFAULT_CHILDREN) => Vec::new(),
        _ => keys,
    };
    choices.into_iter().map(spell).collect()
}
