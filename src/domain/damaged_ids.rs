//! Recognises ids that a spreadsheet has taken for numbers or dates, and saved in another form.

use std::collections::HashMap;

use chrono::{Datelike, Days, NaiveDate};

use super::text;
use crate::messages::{Message, quote};

/// A spreadsheet keeps this many digits of a number.
const PRECISION: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Damage {
    /// `0301` has become `301`.
    LeadingZeros,
    /// `1.10` has become `1.1`, or `301` has become `301.0`.
    Number,
    /// `971000001` has become `9,71E+08`.
    Rounded,
    /// `1.1` has become `01.jan`.
    Date,
}

/// An id in a file that looks like a damaged form of `original`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DamagedId<'a> {
    pub original: &'a str,
    pub damage: Damage,
}

/// Ids, indexed by what a spreadsheet would turn them into.
#[derive(Default)]
pub struct Originals<'a> {
    by_number: HashMap<String, &'a str>,
    /// In order of their values.
    by_value: Vec<(f64, &'a str)>,
    /// By their two or three parts in ascending order, since a date may reorder them.
    by_date_parts: HashMap<Vec<u32>, &'a str>,
    /// Those of three parts, by their form as a short date such as `01.02.03`.
    by_short_date: HashMap<String, &'a str>,
}

impl DamagedId<'_> {
    pub fn message(self, id: &str) -> Message {
        Message::IdDamaged { id: quote(id), stored: quote(self.original), cause: self.cause() }
    }

    pub fn cause(self) -> Box<Message> {
        Message::IdDamage { damage: self.damage.into() }.into()
    }
}

impl<'a> Originals<'a> {
    pub fn new(ids: impl IntoIterator<Item = &'a str>) -> Self {
        let mut originals = Self::default();
        for id in ids.into_iter().filter(|id| starts_with_digit(id.trim_start_matches('+'))) {
            let exponent_form = || parse_scientific(id).map(|(value, _)| value.to_string());
            if let Some(number) = canonical_number(id).or_else(exponent_form) {
                originals.by_value.extend(number.parse().ok().map(|value| (value, id)));
                originals.by_number.insert(number, id);
            }
            // Where a comma is the decimal mark, a dot separates thousands.
            if let Some((thousands, rest)) =
                id.split_once('.').filter(|(start, rest)| start.len() <= 3 && rest.len() == 3)
            {
                originals.by_number.entry(format!("{thousands}{rest}")).or_insert(id);
            }
            if let Some(parts) = small_parts(id) {
                if let [day, month, year] = parts[..] {
                    originals.by_short_date.insert(format!("{day:02}.{month:02}.{year:02}"), id);
                }
                originals.by_date_parts.insert(sorted(parts), id);
            }
        }
        originals.by_value.sort_by(|one, other| one.0.total_cmp(&other.0));
        originals
    }

    /// The original that `id` may be a damaged form of.
    pub fn find(&self, id: &str) -> Option<DamagedId<'a>> {
        let found =
            |original: &'a str, damage| (original != id).then_some(DamagedId { original, damage });
        let by_number = || {
            let original =
                *self.by_number.get(&canonical_number(id).filter(|_| is_written_as_number(id))?)?;
            found(
                original,
                if has_leading_zero(original) { Damage::LeadingZeros } else { Damage::Number },
            )
        };
        let by_value = || found(self.find_near(parse_rounded(id)?)?, Damage::Rounded);
        let by_date = || found(self.find_by_date(parse_date(id)?)?, Damage::Date);
        let by_short_date = || found(self.by_short_date.get(id)?, Damage::Date);
        by_number().or_else(by_value).or_else(by_date).or_else(by_short_date)
    }

    /// The original that `id` may be as a spreadsheet's count of days. Many ids have five digits, so
    /// this needs other evidence too.
    pub fn find_by_day_number(&self, id: &str) -> Option<DamagedId<'a>> {
        let days = id.parse().ok().filter(|days| (10_000..100_000).contains(days))?;
        let day = NaiveDate::from_ymd_opt(1899, 12, 30)?.checked_add_days(Days::new(days))?;
        let original =
            self.find_by_date(vec![day.day(), day.month(), day.year().unsigned_abs()])?;
        Some(DamagedId { original, damage: Damage::Date })
    }

    fn find_near(&self, (value, tolerance): (f64, f64)) -> Option<&'a str> {
        let first = self.by_value.partition_point(|(other, _)| *other < value - tolerance);
        self.by_value.get(first).filter(|(other, _)| *other <= value + tolerance).map(|(_, id)| *id)
    }

    /// A spreadsheet adds this year to a day and a month, and the first day to a month and a year.
    fn find_by_date(&self, parts: Vec<u32>) -> Option<&'a str> {
        let without = |is_added: fn(u32) -> bool| {
            let mut parts = parts.clone();
            parts.remove(parts.iter().position(|&part| is_added(part))?);
            Some(parts)
        };
        let forms = [Some(parts.clone()), without(|part| part > 1000), without(|part| part == 1)];
        let short = |parts: Vec<u32>| sorted(parts.into_iter().map(|part| part % 100).collect());
        forms.into_iter().flatten().find_map(|parts| self.by_date_parts.get(&short(parts)).copied())
    }
}

/// The damage that an id shows by itself, with no original to compare it with.
pub fn evident_damage(id: &str) -> Option<Damage> {
    let has_month_name =
        || id.split(is_date_mark).any(|part| text::month_from_name(part).is_some());
    match () {
        () if id.contains('+') && parse_scientific(id).is_some() => Some(Damage::Rounded),
        () if id.len() <= 7 && has_month_name() && parse_date(id).is_some() => Some(Damage::Date),
        () => None,
    }
}

/// Whether an id is only digits, without a leading zero, and short enough to be kept exactly. Its
/// original can then only be one with leading zeros or decimal zeros.
pub fn is_plain_integer(id: &str) -> bool {
    id.len() <= PRECISION && is_digits(id) && !has_leading_zero(id)
}

/// Whether a spreadsheet could have written this id.
pub fn may_be_damaged(id: &str) -> bool {
    canonical_number(id).is_some() && is_written_as_number(id)
        || parse_scientific(id).is_some()
        || parse_date(id).is_some()
        || id.len() == 8 && small_parts(id).is_some()
}

/// The number without a plus sign, marks between its thousands or needless zeros, and with a dot before its decimals.
fn canonical_number(id: &str) -> Option<String> {
    let mut id = id.strip_prefix('+').unwrap_or(id).replace(char::is_whitespace, "");
    if id.matches(',').count() > 1 && id.split(',').skip(1).all(|group| group.len() == 3) {
        id = id.replace(',', "");
    }
    let (whole, decimals) = id.split_once(['.', ',']).unwrap_or((&id, "0"));
    if !is_digits(whole) || !is_digits(decimals) {
        return None;
    }
    let whole =
        Some(whole.trim_start_matches('0')).filter(|digits| !digits.is_empty()).unwrap_or("0");
    Some(match decimals.trim_end_matches('0') {
        "" => whole.into(),
        decimals => format!("{whole}.{decimals}"),
    })
}

/// A spreadsheet writes neither `0301` nor `1.10`, but may write `301.0`.
fn is_written_as_number(id: &str) -> bool {
    let decimals = id.split_once(['.', ',']).map_or("", |(_, decimals)| decimals);
    !has_leading_zero(id)
        && (!decimals.ends_with('0') || decimals.bytes().all(|digit| digit == b'0'))
}

/// The value of a number that has lost digits, and how far the original may be from it.
fn parse_rounded(id: &str) -> Option<(f64, f64)> {
    if id.len() > PRECISION && is_digits(id) && id.ends_with('0') && !has_leading_zero(id) {
        return Some((id.parse().ok()?, 10f64.powi((id.len() - PRECISION) as i32)));
    }
    parse_scientific(id)
}

fn parse_scientific(id: &str) -> Option<(f64, f64)> {
    let (mantissa, exponent) = id.split_once(['E', 'e'])?;
    canonical_number(mantissa)?;
    let decimals = mantissa.split_once(['.', ',']).map_or(0, |(_, decimals)| decimals.len());
    let last_digit = exponent.parse::<i8>().ok()? as i32 - decimals as i32;
    Some((id.replace(',', ".").parse().ok()?, 10f64.powi(last_digit) / 2.0))
}

/// The parts of what is clearly written as a date: with a month's name, or with a full year. A
/// time of day after it is ignored.
fn parse_date(id: &str) -> Option<Vec<u32>> {
    let date =
        id.split_once(' ').filter(|(_, time)| time.contains(':')).map_or(id, |(date, _)| date);
    let words: Vec<_> = date.split(is_date_mark).filter(|word| !word.is_empty()).take(4).collect();
    let is_year = |word: &&str| word.parse().is_ok_and(|year: u32| (1900..2100).contains(&year));
    let is_date = match words.len() {
        2 => words.iter().filter(|word| is_digits(word)).count() == 1,
        3 => words.iter().any(|word| is_year(word) || !is_digits(word)),
        _ => false,
    };
    let part = |word: &&str| match is_digits(word) {
        true => word.parse().ok().filter(|number| *number < 100 || is_year(word)),
        false => text::month_from_name(word),
    };
    is_date.then(|| words.iter().map(part).collect())?
}

/// The parts of an id that a spreadsheet may take for a date.
fn small_parts(id: &str) -> Option<Vec<u32>> {
    let part = |word: &str| {
        let number =
            word.parse().ok().filter(|number| *number < 100 || (1900..2100).contains(number));
        number.map(|number: u32| number % 100)
    };
    let parts: Vec<_> = id.split(['.', '-', '/']).take(4).map(part).collect::<Option<_>>()?;
    let has_month = parts.iter().take(2).any(|part| (1..=12).contains(part));
    let is_date_already = parse_date(id).is_some() && id.len() == 10;
    ((2..=3).contains(&parts.len()) && has_month && !is_date_already).then_some(parts)
}

fn sorted(mut parts: Vec<u32>) -> Vec<u32> {
    parts.sort_unstable();
    parts
}

fn is_date_mark(c: char) -> bool {
    matches!(c, '.' | '-' | '/' | ' ')
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn has_leading_zero(text: &str) -> bool {
    text.strip_prefix('0').is_some_and(starts_with_digit)
}

#[cfg(test)]
mod tests {
    use super::{Damage::*, *};

    fn damage(original: &str, id: &str) -> Option<Damage> {
        Originals::new([original]).find(id).map(|found| found.damage)
    }

    #[test]
    fn what_spreadsheets_write_is_recognised() {
        let cases = [
            ("0301", "301", LeadingZeros),
            ("0301", "301.0", LeadingZeros),
            ("01.10", "1,1", LeadingZeros),
            ("000", "0", LeadingZeros),
            ("1.10", "1.1", Number),
            ("1.1", "1,1", Number),
            ("301", "301.0", Number),
            ("971 000 001", "971000001", Number),
            ("971000001", "971,000,001", Number),
            ("1.100", "1100", Number),
            ("+47", "47", Number),
            ("12E3", "12000", Number),
            ("12E3", "1,20E+04", Rounded),
            ("971000001", "9,71E+08", Rounded),
            ("123456789012", "1.23457E+11", Rounded),
            ("1234567890123456789", "1234567890123450000", Rounded),
            ("1.1", "01.jan", Date),
            ("1.2", "1-Feb", Date),
            ("1-2", "2-Jan", Date),
            ("3.45", "mar.45", Date),
            ("3.45", "1945-03-01", Date),
            ("1.2", "2026-02-01", Date),
            ("1/2", "1/2/2026", Date),
            ("1.2.3", "01.02.2003", Date),
            ("1.2.3", "01.02.03", Date),
            ("1.2.3", "2003-02-01 00:00:00", Date),
        ];
        for (original, id, expected) in cases {
            assert_eq!(damage(original, id), Some(expected), "{original} as {id}");
            assert!(may_be_damaged(id), "{id}");
        }
    }

    #[test]
    fn other_ids_are_left_alone() {
        let cases = [
            ("301", "301"),
            ("301", "0301"),
            ("0301", "3010"),
            ("1.1", "1.10"),
            ("1.2", "2.1"),
            ("1.2.3", "1.3.2"),
            ("1.2", "1.2.1"),
            ("11.01.02", "11.02.01"),
            ("11.01", "11.01.01"),
            ("2026-01-02", "2026-02-01"),
            ("A01", "A1"),
            ("972000001", "9,71E+08"),
            ("1234567890123456789", "1234567890123456788"),
        ];
        for (original, id) in cases {
            assert_eq!(damage(original, id), None, "{original} as {id}");
        }
    }

    #[test]
    fn a_count_of_days_is_traced_to_its_date() {
        let originals = Originals::new(["1.2"]);
        assert_eq!(originals.find_by_day_number("46054").map(|found| found.original), Some("1.2"));
        assert_eq!(originals.find_by_day_number("46055"), None);
    }

    #[test]
    fn damaged_text_is_no_trouble() {
        let samples =
            ["9,71E+08", "01.jan", "2003-02-01 00:00:00", "0301.10", "1234567890123450000"];
        crate::fuzz::run(20_000, &samples.map(str::as_bytes), |bytes| {
            let id = String::from_utf8_lossy(bytes);
            let originals = Originals::new(samples.into_iter().chain([&*id]));
            assert!(
                originals.find(&id).is_none_or(|found| found.original != id && may_be_damaged(&id))
            );
            evident_damage(&id);
        });
    }
}
