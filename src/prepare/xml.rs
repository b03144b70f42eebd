//! XML as a small tree. A DTD is refused, so no entity is ever expanded.

use crate::limits::XMP_DEPTH;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

#[derive(Debug, Clone, Default)]
pub(super) struct Element {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    /// It counts only where there are no children: XMP never mixes the two.
    pub text: String,
}

impl Element {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub fn with(mut self, name: &str, value: &str) -> Self {
        self.attributes.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The first element of a document. The error is the cause, in words.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self::read(&mut reader).map_err(|cause| {
            let read = &text.as_bytes()[..text.len().min(reader.buffer_position() as usize)];
            let hint =
                if cause.contains("escaping") || cause.contains("reference") { "; write each & as &amp;" } else { "" };
            format!("{cause} (line {}){hint}", read.split(|byte| *byte == b'\n').count())
        })
    }

    fn read(reader: &mut Reader<&[u8]>) -> Result<Self, String> {
        let mut open = Vec::<Self>::new();
        loop {
            let more = match reader.read_event().map_err(|error| error.to_string())? {
                Event::Start(_) if open.len() >= XMP_DEPTH => return Err("it is nested too deeply".to_owned()),
                Event::Start(start) => {
                    open.push(Self::opened(&start)?);
                    continue;
                }
                Event::End(_) => {
                    match (open.pop(), open.last_mut()) {
                        (Some(done), Some(parent)) => parent.children.push(done),
                        (done, _) => return done.ok_or_else(|| "it closes an element that is not open".to_owned()),
                    }
                    continue;
                }
                Event::Text(text) => text.xml10_content().into_owned(),
                Event::CData(text) => text.xml10_content().into_owned(),
                Event::GeneralRef(name) => quick_xml::escape::unescape(&format!("&{};", &*name))
                    .map_err(|error| error.to_string())?
                    .into_owned(),
                Event::DocType(_) => return Err("it has a DOCTYPE, which XMP does not allow".to_owned()),
                Event::Eof => return Err("it ends too early, or is not XML".to_owned()),
                _ => continue,
            };
            open.last_mut().into_iter().for_each(|element| element.text.push_str(&more));
        }
    }

    fn opened(start: &BytesStart<'_>) -> Result<Self, String> {
        let mut element = Self::new(start.name().0);
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|error| error.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
            element = element.with(attribute.key.0, &value);
        }
        Ok(element)
    }

    pub fn write(&self, out: &mut String) {
        out.extend(["<", &self.name]);
        for (name, value) in &self.attributes {
            out.extend([" ", name, "=\"", &escaped(value).replace('\n', "&#xA;").replace('\t', "&#x9;"), "\""]);
        }
        out.push('>');
        if self.children.is_empty() {
            out.push_str(&escaped(&self.text));
        }
        self.children.iter().for_each(|child| child.write(out));
        out.extend(["</", &self.name, ">"]);
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\r', "&#xD;")
}
