//! The zip file that holds a workbook's parts, and the XML in them.

use std::io::Read;

use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::{Bytes, Fault};
use crate::input::limits;

pub struct Package(ZipArchive<Bytes>);

impl Package {
    /// Unpacks it into nothing first, since the sizes that it declares may be false.
    pub fn open(bytes: Bytes) -> Result<Self, Fault> {
        let mut archive = ZipArchive::new(bytes)?;
        let ensure =
            |bytes| limits::UNPACKED_BYTES.ensure_within("", bytes).map_err(Fault::TooLarge);
        let mut total = 0;
        for index in 0..archive.len() {
            let part = archive.by_index(index)?;
            ensure(part.size().saturating_add(total))?;
            let mut part = part.take(limits::UNPACKED_BYTES.most + 1 - total);
            total += std::io::copy(&mut part, &mut std::io::sink())?;
            ensure(total)?;
        }
        Ok(Self(archive))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.index_for_name(name).is_some()
    }

    /// Empty if there is no such part.
    pub fn part(&mut self, name: &str) -> Result<Vec<u8>, Fault> {
        let mut bytes = Vec::new();
        if self.has(name) {
            self.0.by_name(name)?.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    /// The part that the workbook's part, such as `workbook.xml`, refers to by an id.
    pub fn related(&mut self, workbook: &str, id: &str) -> Result<Vec<u8>, Fault> {
        let mut target = String::new();
        each_element(&self.part(&format!("xl/_rels/{workbook}.rels"))?, |name, element| {
            if name == "Relationship" && attribute(element, "Id").as_deref() == Some(id) {
                target = attribute(element, "Target").unwrap_or_default();
            }
        })?;
        self.part(&target.strip_prefix('/').map_or(format!("xl/{target}"), String::from))
    }
}

/// Hands over each element's name without its prefix, and its start.
pub fn each_element(xml: &[u8], mut take: impl FnMut(&str, &BytesStart<'_>)) -> Result<(), Fault> {
    let mut reader = quick_xml::Reader::from_reader(xml);
    loop {
        match reader.read_event()? {
            Event::Start(element) | Event::Empty(element) => {
                take(element.local_name().as_ref(), &element)
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// By its name, with or without its prefix.
pub fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut attributes = element.attributes();
    let mut all = attributes.with_checks(false).flatten();
    let found =
        all.find(|own| own.key.as_ref() == name || own.key.local_name().as_ref() == name)?;
    Some(quick_xml::escape::unescape(&found.value).ok()?.into())
}

pub fn count(element: &BytesStart<'_>, name: &str) -> Option<u32> {
    attribute(element, name)?.parse().ok()
}
