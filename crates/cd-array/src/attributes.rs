//! Named metadata, kept in order.

use std::fmt;

use indexmap::IndexMap;

use crate::{DType, Element, Number, Values};

/// The value of one attribute: one or more numbers or texts.
#[derive(Clone, Debug, PartialEq)]
pub struct Attribute(Values);

impl Attribute {
    /// The element type.
    pub fn dtype(&self) -> DType {
        self.0.dtype()
    }

    /// The elements, along one axis.
    pub fn values(&self) -> &Values {
        &self.0
    }

    /// The text, or the first of several.
    pub fn text(&self) -> Option<&str> {
        self.0.as_array::<String>()?.first().map(String::as_str)
    }

    /// All numbers. Text counts if every word of it is a number, as some writers store them.
    pub fn numbers(&self) -> Vec<f64> {
        match self.text() {
            None => self.0.clone().into_vec().ok(),
            Some(text) => text
                .split([' ', ','])
                .filter(|word| !word.is_empty())
                .map(|word| word.trim_end_matches(['f', 'F']).parse().ok())
                .collect(),
        }
        .unwrap_or_default()
    }

    /// The first of [`numbers`](Self::numbers).
    pub fn number(&self) -> Option<f64> {
        self.numbers().first().copied()
    }
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.texts().collect::<Vec<_>>().join(", "))
    }
}

impl<T: Element> From<Vec<T>> for Attribute {
    fn from(elements: Vec<T>) -> Self {
        Self(elements.into())
    }
}

impl<T: Number> From<T> for Attribute {
    fn from(number: T) -> Self {
        vec![number].into()
    }
}

impl From<String> for Attribute {
    fn from(text: String) -> Self {
        vec![text].into()
    }
}

impl From<&str> for Attribute {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// Attributes by name, in the order in which they were set.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Attributes(IndexMap<String, Attribute>);

impl Attributes {
    /// No attributes.
    pub fn new() -> Self {
        Self::default()
    }

    /// The attribute called `name`.
    pub fn get(&self, name: &str) -> Option<&Attribute> {
        self.0.get(name)
    }

    /// The text of an attribute without its padding, unless nothing else is there.
    pub fn text(&self, name: &str) -> Option<&str> {
        let text = self.get(name)?.text()?;
        Some(text.trim_matches(|c: char| c.is_whitespace() || c == '\0')).filter(|t| !t.is_empty())
    }

    /// The first number of an attribute.
    pub fn number(&self, name: &str) -> Option<f64> {
        self.get(name)?.number()
    }

    /// Adds or replaces an attribute.
    pub fn set(&mut self, name: impl Into<String>, value: impl Into<Attribute>) {
        self.0.insert(name.into(), value.into());
    }

    /// Adds `text` to the end of an attribute, after `separator` if it already holds some.
    pub fn append(&mut self, name: &str, separator: &str, text: &str) {
        let joined = match self.text(name) {
            Some(earlier) => format!("{earlier}{separator}{text}"),
            None => text.to_owned(),
        };
        self.set(name, joined);
    }

    /// Takes an attribute out.
    pub fn remove(&mut self, name: &str) -> Option<Attribute> {
        self.0.shift_remove(name)
    }

    /// Keeps the attributes whose names pass `keep`.
    pub fn retain(&mut self, mut keep: impl FnMut(&str) -> bool) {
        self.0.retain(|name, _| keep(name));
    }

    /// The names and values in order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Attribute)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// Whether there are no attributes.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<K: Into<String>, V: Into<Attribute>> FromIterator<(K, V)> for Attributes {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        Self(
            pairs
                .into_iter()
                .map(|(name, value)| (name.into(), value.into()))
                .collect(),
        )
    }
}
