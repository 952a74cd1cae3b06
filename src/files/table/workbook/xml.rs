//! Reads the XML inside a workbook, one tag or text at a time.

use std::io::BufRead;

use quick_xml::{
    Reader,
    escape::unescape,
    events::{BytesStart, Event},
};

use super::{Result, damaged};

pub enum Item {
    Start(Element),
    Text(String),
    End(String),
}

pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
}

impl Element {
    fn new(start: &BytesStart<'_>) -> Result<Self> {
        let mut attributes = Vec::new();
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute.map_err(damaged)?;
            let value = unescape(&attribute.value).map_err(damaged)?;
            attributes.push((attribute.key.0.into(), value.into()));
        }
        Ok(Self { name: start.name().0.into(), attributes })
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// A number of repeats, which is at least 1.
    pub fn count(&self, name: &str) -> u32 {
        self.get(name).and_then(|number| number.parse().ok()).unwrap_or(1).max(1)
    }
}

pub struct Xml<R> {
    reader: Reader<R>,
    buffer: Vec<u8>,
}

impl<R: BufRead> Xml<R> {
    pub fn new(source: R) -> Self {
        let mut reader = Reader::from_reader(source);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new() }
    }

    pub fn next(&mut self) -> Result<Item> {
        self.buffer.clear();
        Ok(match self.reader.read_event_into(&mut self.buffer).map_err(damaged)? {
            Event::Start(start) => Item::Start(Element::new(&start)?),
            Event::End(end) => Item::End(end.name().0.into()),
            Event::Text(text) => Item::Text(text.xml10_content().into()),
            Event::GeneralRef(name) => {
                Item::Text(unescape(&format!("&{};", &*name)).map_err(damaged)?.into())
            }
            Event::Eof => return Err(damaged("it is cut short")),
            _ => Item::Text(String::new()),
        })
    }
}
