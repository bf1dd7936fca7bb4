//! The catalogue of one folder on a THREDDS data server.

use cd_array::Result;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use crate::download::address::Address;
use crate::download::http::Page;

/// The files that can be downloaded from a folder, and the catalogues of the folders in it.
pub(super) struct Catalogue {
    pub(super) files: Vec<Address>,
    pub(super) folders: Vec<Address>,
}

/// The value of an attribute, whatever the prefix of its namespace.
fn attribute(tag: &BytesStart<'_>, name: &str) -> Option<String> {
    let mut all = tag.attributes().flatten();
    let found = all.find(|attribute| attribute.key.local_name().as_ref() == name)?;
    Some(
        found
            .normalized_value(XmlVersion::Implicit1_0)
            .ok()?
            .into_owned(),
    )
}

impl Catalogue {
    pub(super) fn read(page: &Page) -> Result<Self> {
        let broken = || page.unexpected("THREDDS catalogue");
        let mut reader = quick_xml::Reader::from_reader(&page.body[..]);
        let (mut service, mut paths, mut folders) = (None, Vec::new(), Vec::new());
        loop {
            match reader.read_event().map_err(|_| broken())? {
                Event::Start(tag) | Event::Empty(tag) => match tag.local_name().as_ref() {
                    "service" => {
                        let kind = attribute(&tag, "serviceType").unwrap_or_default();
                        if kind.eq_ignore_ascii_case("HTTPServer") {
                            service = attribute(&tag, "base");
                        }
                    }
                    "dataset" => paths.extend(attribute(&tag, "urlPath")),
                    "catalogRef" => {
                        let link = attribute(&tag, "href").ok_or_else(broken)?;
                        folders.push(page.address.join(&link)?);
                    }
                    _ => {}
                },
                Event::End(tag) if tag.local_name().as_ref() == "catalog" => break,
                Event::Eof => return Err(broken()),
                _ => {}
            }
        }
        let file = |path: &String| match &service {
            Some(base) => page.address.join(base)?.below(path.trim_start_matches('/')),
            None => Err(page.unexpected("service for downloading whole files")),
        };
        let files = paths.iter().map(file).collect::<Result<_>>()?;
        Ok(Self { files, folders })
    }
}
