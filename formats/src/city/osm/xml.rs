//! Reads `.osm`, as the API, Overpass and JOSM write it.

use std::path::Path;

use dustcart_streets::earth;
use dustcart_streets::osm::{Extract, Member, Profile, Tags};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::InputError;
use crate::notation::{Parsed, shortened};

/// A node, way or relation whose end has not been met yet.
#[derive(Default)]
struct Element {
    id: i64,
    deleted: bool,
    position: [i32; 2],
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    /// Where Overpass's `out geom` puts the nodes.
    located: Vec<(i64, [i32; 2])>,
    members: Vec<(String, bool, i64)>,
}

pub(super) fn read(path: &Path, text: &str, profiles: &[Profile]) -> Result<Extract, InputError> {
    let mut reader = Reader::from_str(text);
    parse(&mut reader, profiles).map_err(|cause| {
        let read = &text.as_bytes()[..text.len().min(reader.buffer_position() as usize)];
        let line = 1 + read.iter().filter(|&&byte| byte == b'\n').count();
        InputError::at(path, line, format!("{cause}; export the map again as OpenStreetMap XML"))
    })
}

fn parse(reader: &mut Reader<&[u8]>, profiles: &[Profile]) -> Parsed<Extract> {
    reader.config_mut().expand_empty_elements = true;
    let (mut extract, mut element) = (Extract::default(), Element::default());
    loop {
        match reader.read_event().map_err(|error| error.to_string())? {
            Event::Start(start) if start.name().0 == "remark" => {
                let remark = reader.read_text(start.name()).map_err(|error| error.to_string())?;
                if remark.contains("error") {
                    let remark = shortened(remark.trim());
                    return Err(format!(
                        "the download is incomplete, for Overpass says \"{remark}\"; raise its timeout or maxsize, or ask for less"
                    ));
                }
            }
            Event::Start(start) => element.open(&start)?,
            Event::End(end) if end.name().0 == "osm" => return Ok(extract),
            Event::End(end) if matches!(end.name().0, "node" | "way" | "relation") => {
                std::mem::take(&mut element).close(end.name().0, &mut extract, profiles);
            }
            Event::Eof => return Err("the file ends with no </osm>, so it is cut short or is no map".into()),
            _ => {}
        }
    }
}

struct Attributes(Vec<(String, String)>);

impl Attributes {
    fn of(start: &BytesStart) -> Result<Self, quick_xml::Error> {
        let mut all = Vec::new();
        for attribute in start.attributes().with_checks(false) {
            let attribute = attribute?;
            all.push((attribute.key.0.into(), attribute.normalized_value(XmlVersion::Implicit1_0)?.into()));
        }
        Ok(Self(all))
    }

    fn text(&self, key: &str) -> &str {
        self.0.iter().find(|attribute| attribute.0 == key).map_or("", |attribute| &attribute.1)
    }

    /// In ten-millionths of a degree.
    fn position(&self, node: i64) -> Parsed<[i32; 2]> {
        let position = [self.number("lon")?, self.number("lat")?];
        if !earth::is_on_earth(position) {
            return Err(format!("node {node} is not on the Earth"));
        }
        Ok(position.map(|degrees| (degrees * 1e7).round() as i32))
    }

    fn number<T: std::str::FromStr>(&self, key: &str) -> Parsed<T> {
        self.text(key).trim().parse().map_err(|_| format!("{key} is missing or is not a number"))
    }
}

impl Element {
    fn open(&mut self, start: &BytesStart) -> Parsed<()> {
        let (name, attributes) = (start.name().0, Attributes::of(start).map_err(|error| error.to_string())?);
        match name {
            "node" | "way" | "relation" => {
                let deleted = attributes.text("action") == "delete" || attributes.text("visible") == "false";
                *self = Self { id: attributes.number("id")?, deleted, ..Self::default() };
            }
            "tag" => self.tags.push((attributes.text("k").into(), attributes.text("v").into())),
            "nd" if !attributes.text("ref").is_empty() => {
                let node = attributes.number("ref")?;
                self.nodes.push(node);
                if !attributes.text("lat").is_empty() {
                    self.located.push((node, attributes.position(node)?));
                }
            }
            // A relation's members repeat their shapes without ids.
            "nd" if self.members.is_empty() && !attributes.text("lat").is_empty() => {
                return Err(format!(
                    "way {} has no ids for its nodes; end the Overpass query with \"out geom\"",
                    self.id
                ));
            }
            "member" => {
                let is_node = attributes.text("type") == "node";
                self.members.push((attributes.text("role").into(), is_node, attributes.number("ref")?));
            }
            _ => {}
        }
        if name == "node" && !self.deleted {
            self.position = attributes.position(self.id)?;
        }
        Ok(())
    }

    fn close(self, name: &str, extract: &mut Extract, profiles: &[Profile]) {
        let tags: Vec<(&str, &str)> = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        match name {
            _ if self.deleted => {}
            "node" => extract.add_node(self.id, self.position, Tags(&tags), profiles),
            "way" => extract.add_way(self.id, self.nodes.into_iter(), self.located.into_iter(), Tags(&tags), profiles),
            _ => {
                let members =
                    self.members.iter().map(|(role, is_node, id)| Member { role, is_node: *is_node, id: *id });
                extract.add_relation(members, Tags(&tags), profiles);
            }
        }
    }
}
