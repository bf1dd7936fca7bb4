//! The caller's keywords, which arrive as the command's options would: as text.

use std::any::type_name;
use std::fmt::Display;
use std::str::FromStr;

use cd_array::error;
use climate_diagnostics::Result;
use pyo3::prelude::*;

/// Names and values. A name may occur several times.
#[derive(FromPyObject)]
pub(crate) struct Keywords(Vec<(String, String)>);

impl Keywords {
    pub(crate) fn texts<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        let own = self.0.iter().filter(move |(key, _)| key == name);
        own.map(|(_, text)| text.as_str())
    }

    pub(crate) fn text<'a>(&'a self, name: &'a str) -> Option<&'a str> {
        self.texts(name).next()
    }

    pub(crate) fn is_set(&self, name: &str) -> bool {
        self.text(name) == Some("true")
    }

    pub(crate) fn get<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>> {
        self.text(name).map(|text| parse(name, text)).transpose()
    }

    /// The values of a keyword that is a list of numbers.
    pub(crate) fn list<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<Vec<T>>> {
        let each = |text: &str| text.split(',').map(|one| parse(name, one.trim())).collect();
        self.text(name).map(each).transpose()
    }

    /// The entries of a keyword that maps dimensions to values.
    pub(crate) fn pairs<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Vec<(String, T)>> {
        let pair = |text: &str| match text.split_once('=') {
            Some((key, value)) => Ok((key.trim().to_owned(), parse(name, value.trim())?)),
            None => Err(error!(
                InvalidArgument,
                "{name}: `{text}` names no dimension"
            )),
        };
        self.texts(name).map(pair).collect()
    }

    /// `options` with the keyword applied through `set`, if it was given.
    pub(crate) fn set<O, T: FromStr<Err: Display>>(
        &self,
        options: O,
        name: &str,
        set: impl FnMut(O, T) -> O,
    ) -> Result<O> {
        Ok(self.get(name)?.into_iter().fold(options, set))
    }
}

fn parse<T: FromStr<Err: Display>>(name: &str, text: &str) -> Result<T> {
    text.parse().map_err(|cause| match type_name::<T>() {
        "usize" | "u32" | "i32" => error!(
            InvalidArgument,
            "{name}: `{text}` is no whole number in range"
        ),
        "f64" => error!(InvalidArgument, "{name}: `{text}` is no number"),
        _ => error!(InvalidArgument, "{name}: {cause}"),
    })
}
