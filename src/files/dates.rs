//! Dates as people and spreadsheets write them.

use chrono::NaiveDate;

use super::file_problem;
use crate::{
    domain::{Problem, text::month_from_name},
    messages::{Message, quote},
};

#[derive(Clone, Copy, PartialEq, Debug, clap::ValueEnum)]
#[derive(strum::EnumString, strum::IntoStaticStr, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
pub enum Order {
    /// 31/12/2026
    Dmy,
    /// 12/31/2026
    Mdy,
}

/// Reads the dates of one file.
pub struct Dates {
    order: Order,
    /// Whether an option gave the order. Only then are two-digit years accepted.
    is_given: bool,
    pub note: Option<Message>,
}

enum DateParts {
    /// Year, month, day.
    YearMonthDay(u32, u32, u32),
    /// Day and month in some order, and the year.
    DayOrMonthFirst { first: u32, second: u32, year: u32, has_dots: bool },
}

impl Dates {
    /// Works out the order of day and month. With dots the day is first. With `/` or `-`, some date
    /// in the file must have a day above 12 to show it.
    pub fn detect<'a>(
        cells: impl Iterator<Item = (usize, &'a str)>,
        given: Option<Order>,
    ) -> Result<Self, Problem> {
        if let Some(order) = given {
            return Ok(Self { order, is_given: true, note: None });
        }
        let (mut day_first, mut month_first, mut ambiguous) = (None, None, None);
        for cell in cells {
            if let Some(DateParts::DayOrMonthFirst {
                first,
                second,
                year: 100..,
                has_dots: false,
            }) = split_date(cell.1)
            {
                let evidence = match (first, second) {
                    (13..=31, ..=12) => &mut day_first,
                    (..=12, 13..=31) => &mut month_first,
                    (..=12, ..=12) if first != second => &mut ambiguous,
                    _ => continue,
                };
                evidence.get_or_insert(cell);
            }
        }
        let (order, note) = match (day_first, month_first, ambiguous) {
            (Some((_, one)), Some((line, other)), _) => {
                let message =
                    Message::DateOrdersMixed { month_first: quote(other), day_first: quote(one) };
                return Err(file_problem(line, message));
            }
            (None, None, Some((line, date))) => {
                let message = Message::DateOrderUnknown { date: quote(date) };
                return Err(file_problem(line, message));
            }
            (None, Some((_, date)), _) => {
                (Order::Mdy, Some(Message::NoteMonthFirst { date: quote(date) }))
            }
            (day_first, None, _) => {
                (Order::Dmy, day_first.map(|(_, date)| Message::NoteDayFirst { date: quote(date) }))
            }
        };
        Ok(Self { order, is_given: false, note })
    }

    /// A time of day after the date is ignored.
    pub fn parse(&self, text: &str) -> Result<NaiveDate, Message> {
        let (year, month, day) = match split_date(text) {
            None => return Err(Message::NotADate { text: quote(text) }),
            Some(DateParts::YearMonthDay(year, month, day)) => (year, month, day),
            Some(DateParts::DayOrMonthFirst { year: ..100, .. }) if !self.is_given => {
                return Err(Message::YearTooShort { text: quote(text) });
            }
            Some(DateParts::DayOrMonthFirst { first, second, year, has_dots }) => {
                let year = if year < 100 { year + 2000 } else { year };
                match self.order == Order::Dmy || has_dots && !self.is_given {
                    true => (year, second, first),
                    false => (year, first, second),
                }
            }
        };
        let date = NaiveDate::from_ymd_opt(year.cast_signed(), month, day).filter(|_| year >= 1000);
        date.ok_or_else(|| Message::DateDoesNotExist { text: quote(text) })
    }
}

/// Whether a text is a date with a full year, in either order of day and month.
pub fn has_full_date(text: &str) -> bool {
    let (year, first, second) = match split_date(text) {
        Some(DateParts::YearMonthDay(year, month, day)) => (year, month, day),
        Some(DateParts::DayOrMonthFirst { first, second, year, .. }) => (year, first, second),
        None => return false,
    };
    (1800..2200).contains(&year) && (1..=12).contains(&first.min(second)) && first.max(second) <= 31
}

fn split_date(text: &str) -> Option<DateParts> {
    let date = match text.find(':') {
        Some(colon) => {
            text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).strip_suffix([' ', 'T'])?
        }
        None => text,
    };
    let is_gap = |c: char| c.is_whitespace() || "./-,".contains(c);
    let parts: Vec<_> = date.split(is_gap).filter(|part| !part.is_empty()).take(4).collect();
    let digits = |part: &str, lengths: &[usize]| {
        let fits = lengths.contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit());
        part.parse::<u32>().ok().filter(|_| fits)
    };
    let (short, long) = (|part| digits(part, &[1, 2]), |part| digits(part, &[4]));
    match parts[..] {
        [compact] => {
            let number =
                digits(compact, &[8]).filter(|number| (1900..2200).contains(&(number / 10_000)))?;
            Some(DateParts::YearMonthDay(number / 10_000, number / 100 % 100, number % 100))
        }
        [year, month, day] if year.len() == 4 && month_from_name(year).is_none() => {
            Some(DateParts::YearMonthDay(
                long(year)?,
                short(month).or(month_from_name(month))?,
                short(day)?,
            ))
        }
        [first, second, year] => match (month_from_name(first), month_from_name(second)) {
            (Some(month), _) => Some(DateParts::YearMonthDay(long(year)?, month, short(second)?)),
            (_, Some(month)) => Some(DateParts::YearMonthDay(long(year)?, month, short(first)?)),
            _ => {
                let (first, second, year) = (short(first)?, short(second)?, digits(year, &[2, 4])?);
                Some(DateParts::DayOrMonthFirst {
                    first,
                    second,
                    year,
                    has_dots: date.contains('.'),
                })
            }
        },
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use chrono::Datelike;

    use super::*;

    /// Any date that is accepted has its day in the text, and is read the same when written as ISO
    /// 8601.
    #[test]
    fn damaged_dates() {
        let samples = [
            "2026-12-31",
            "31.12.2026 10:00",
            "12/31/26",
            "1. mai 2026",
            "20261231",
            "2026-01-02T03:04Z",
        ];
        crate::fuzz::run(20_000, &samples.map(str::as_bytes), |bytes| {
            let text = String::from_utf8_lossy(bytes);
            crate::files::number::parse_integer(&text).ok();
            for order in [None, Some(Order::Mdy)] {
                let Ok(dates) = Dates::detect([(1, &*text)].into_iter(), order) else { continue };
                let Ok(date) = dates.parse(&text) else { continue };
                assert!(text.contains(&date.day().to_string()));
                assert_eq!(dates.parse(&date.to_string()), Ok(date));
            }
        });
    }
}
