//! LDAP's distinguished names, such as `OU=Troms,OU=Nord,DC=example,DC=org` (RFC 4514).

/// The names from the top down, without the domain and the country. `None` if the text is no such name.
pub fn parse_names(text: &str) -> Option<Vec<String>> {
    let (mut names, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let (attribute, after) = rest.split_once('=')?;
        let attribute = attribute.trim();
        if attribute.is_empty() || !attribute.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            return None;
        }
        let (value, after) = read_value(after.trim_start())?;
        if !["dc", "c"].iter().any(|outer| attribute.eq_ignore_ascii_case(outer)) {
            names.push(value);
        }
        rest = after;
    }
    names.reverse();
    Some(names)
}

/// One value without its escapes, and the text after its comma.
fn read_value(text: &str) -> Option<(String, &str)> {
    let (mut value, mut is_quoted, mut at) = (Vec::new(), false, 0);
    while let Some(&byte) = text.as_bytes().get(at) {
        at += 1;
        match byte {
            b',' if !is_quoted => break,
            b'"' if is_quoted || value.is_empty() => is_quoted = !is_quoted,
            b'\\' => {
                let pair = text
                    .get(at..at + 2)
                    .filter(|pair| pair.bytes().all(|digit| digit.is_ascii_hexdigit()));
                let coded = pair.and_then(|pair| u8::from_str_radix(pair, 16).ok());
                value.push(coded.or(text.as_bytes().get(at).copied())?);
                at += if coded.is_some() { 2 } else { 1 };
            }
            _ => value.push(byte),
        }
    }
    let value = String::from_utf8(value).ok().filter(|value| !value.trim().is_empty())?;
    Some((value, text.get(at..)?))
}

#[cfg(test)]
mod tests {
    use super::parse_names;

    #[test]
    fn names_are_read_from_the_top_down_without_their_escapes() {
        let cases: [(_, &[&str]); 5] = [
            ("OU=Troms, ou=Nord,DC=example,DC=org", &["Nord", "Troms"]),
            (r"OU=Mo\, Rana,O=\C3\98st,c=NO", &["Øst", "Mo, Rana"]),
            (r#"CN="Mo, Rana",OU=A=B"#, &["A=B", "Mo, Rana"]),
            ("DC=example,DC=org", &[]),
            ("", &[]),
        ];
        for (text, names) in cases {
            assert_eq!(parse_names(text).unwrap(), names, "{text}");
        }
        for text in ["Nord", "OU=Mo, Rana", "OU=", r"OU=A\", r"OU=\ff", "a b=c"] {
            assert_eq!(parse_names(text), None, "{text}");
        }
    }
}
