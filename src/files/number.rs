//! Numbers, as people and spreadsheets write them.

use crate::messages::{Message, quote};

/// Accepts spaces between thousands, decimals that are zero, and exponents.
pub fn parse_integer(text: &str) -> Result<i32, Message> {
    let not_an_integer = || Message::NotAnInteger { text: quote(text) };
    let (sign, rest) = match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => ("-", rest),
        None => ("", text.strip_prefix('+').unwrap_or(text)),
    };
    if let Some(number) =
        text.contains(['e', 'E']).then(|| text.replace(',', ".").parse::<f64>().ok()).flatten()
    {
        return number.to_string().parse().map_err(|_| not_an_integer());
    }
    let is_space = |c: char| c.is_whitespace() || c == '\'';
    let digits = match rest.split_once(['.', ',']) {
        Some((ones, decimals)) if decimals.len() == 3 && (1..=3).contains(&ones.len()) => {
            return Err(Message::IntegerAmbiguous { text: quote(text) });
        }
        Some((ones, decimals)) if decimals.bytes().all(|byte| byte == b'0') => ones,
        Some(_) => return Err(not_an_integer()),
        None => rest,
    };
    let groups: Vec<_> = digits.split(is_space).collect();
    let is_grouped = groups.len() == 1
        || groups[0].len() <= 3 && groups[1..].iter().all(|group| group.len() == 3);
    let digits = groups.concat();
    if !is_grouped || digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(not_an_integer());
    }
    format!("{sign}{digits}").parse().map_err(|_| Message::IntegerTooLarge { text: quote(text) })
}

/// Any number, with a dot or a comma before its decimals and spaces between its thousands.
pub fn parse_decimal(text: &str) -> Option<f64> {
    let is_part = |c: char| c.is_ascii_digit() || c.is_whitespace() || matches!(c, '.' | ',' | '-');
    text.chars()
        .all(is_part)
        .then(|| text.replace(char::is_whitespace, "").replace(',', ".").parse().ok())?
}

/// `301` for `301.0`. Some programs write a column of whole numbers so if it has an empty cell, as a
/// column of parents does.
pub fn without_decimal_zero(text: &str) -> &str {
    text.strip_suffix(".0").filter(|digits| digits.parse::<i64>().is_ok()).unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::parse_integer;

    #[test]
    fn the_usual_spellings_are_read() {
        for text in [
            "1200",
            "1 200",
            "1\u{a0}200",
            "1\u{202f}200",
            "+1200",
            "1200.0",
            "1 200,00",
            "1.200E+03",
        ] {
            assert_eq!(parse_integer(text), Ok(1200), "{text}");
        }
        assert_eq!(parse_integer("\u{2212}7"), Ok(-7));
    }

    #[test]
    fn doubtful_ones_are_refused() {
        for text in ["1.200", "1,000", "1.5", "12 00", "1e-3", "", "-", "1 200 kr", "9999999999"] {
            assert!(parse_integer(text).is_err(), "{text}");
        }
    }
}
