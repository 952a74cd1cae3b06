//! The options of the file routes, read from the query string.

mod reader;

use axum::{
    extract::{FromRequestParts, Query},
    http::request::Parts,
    response::Response,
};

use self::reader::{OptionReader, parse_choice, parse_text};
use super::{Rejection, negotiation};
use crate::{
    domain::activity::parse_date,
    files::{activities, export, import, report, table},
    messages::{Message, quote},
};

/// Extracts a route's options, or rejects the request with 400.
pub struct QueryOptions<T>(pub T);

pub trait FromQuery {
    fn read(query: &mut OptionReader) -> Self;
}

impl FromQuery for import::Options {
    fn read(query: &mut OptionReader) -> Self {
        Self {
            auto: query.flag("auto"),
            create: query.flag("create"),
            dry_run: query.flag("dry-run"),
            force: query.flag("force"),
            missing: query.optional("missing", parse_choice).unwrap_or_default(),
            expected_revision: query.optional("expected-revision", parse_revision),
            reading: FromQuery::read(query),
        }
    }
}

impl FromQuery for import::ReadingOptions {
    fn read(query: &mut OptionReader) -> Self {
        Self {
            root: query.optional("root", parse_text),
            columns: query.repeated("column", import::parse_column_choice),
            no_parent: query.repeated("no-parent", parse_text),
            levels: query.list("levels", parse_text),
            level_ids: query.list("level-ids", parse_text),
            fill_down: query.flag("fill-down"),
            path_separator: query.optional("path-separator", import::parse_path_separator),
            ldap: query.flag("ldap"),
            prefix_lengths: query.list("prefix-lengths", import::parse_length),
            indent: query.flag("indent"),
            join_lines: query.flag("join-lines"),
            words: query.repeated("value", import::parse_word_choice),
            types: query.list("types", import::parse_node_type),
            detect_renames: query.flag("detect-renames"),
            table: FromQuery::read(query),
        }
    }
}

impl FromQuery for activities::Options {
    fn read(query: &mut OptionReader) -> Self {
        Self {
            source: query.required("source", parse_text),
            auto: query.flag("auto"),
            dry_run: query.flag("dry-run"),
            force: query.flag("force"),
            replace_from: query.optional("replace-from", parse_date),
            replace_to: query.optional("replace-to", parse_date),
            reading: activities::ReadingOptions {
                columns: query.repeated("column", activities::parse_column_choice),
                node: query.optional("node", parse_text),
                date_order: query.optional("date-order", parse_choice),
                table: FromQuery::read(query),
            },
        }
    }
}

impl FromQuery for table::Options {
    fn read(query: &mut OptionReader) -> Self {
        Self {
            no_header: query.flag("no-header"),
            skip: query.repeated("skip", table::parse_skip),
            empty: query.repeated("empty", parse_text),
            sheet: query.optional("sheet", parse_text),
            all_sheets: query.flag("all-sheets"),
            unmerge: query.flag("unmerge"),
            rows: query.optional("rows", parse_text),
            children: query.repeated("children", parse_text),
            encoding: query.optional("encoding", table::parse_encoding),
            delimiter: query.optional("delimiter", table::parse_delimiter),
        }
    }
}

impl FromQuery for export::Options {
    fn read(query: &mut OptionReader) -> Self {
        Self {
            format: query.optional("format", parse_choice),
            delimiter: query.optional("delimiter", table::parse_delimiter).unwrap_or(b','),
        }
    }
}

impl FromQuery for report::Options {
    fn read(query: &mut OptionReader) -> Self {
        Self {
            from: query.required("from", parse_date),
            to: query.required("to", parse_date),
            as_of: query.optional("as-of", report::parse_as_of),
            closed: query.flag("closed"),
            closing: query.optional("closing", str::parse),
            subtree: query.optional("subtree", parse_text),
            format: query.optional("format", parse_choice),
            delimiter: query.optional("delimiter", table::parse_delimiter).unwrap_or(b','),
        }
    }
}

fn parse_revision(text: &str) -> Result<i32, Message> {
    text.parse().map_err(|_| Message::NotARevision { text: quote(text) })
}

impl<T: FromQuery, S: Sync> FromRequestParts<S> for QueryOptions<T> {
    type Rejection = Response;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Response> {
        let parameters =
            Query::try_from_uri(&parts.uri).map_err(|cause| Message::verbatim(cause.body_text()));
        let options = parameters.and_then(|Query(parameters)| {
            let mut reader = OptionReader::new(parameters);
            let options = T::read(&mut reader);
            reader.finish().map(|()| Self(options))
        });
        let translator = negotiation::translator(&parts.headers);
        options.map_err(|message| Rejection::bad_request(message).into_response(translator))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn assert_same_names<T: FromQuery + clap::Args>() {
        let mut reader = OptionReader::new(Vec::new());
        T::read(&mut reader);
        let command = T::augment_args(clap::Command::new("orgtree"));
        let flags: BTreeSet<_> = command.get_arguments().filter_map(clap::Arg::get_long).collect();
        assert_eq!(flags, reader.known.into_iter().collect());
    }

    #[test]
    fn a_route_has_the_same_options_as_its_command() {
        assert_same_names::<import::Options>();
        assert_same_names::<activities::Options>();
        assert_same_names::<export::Options>();
        assert_same_names::<report::Options>();
    }
}
