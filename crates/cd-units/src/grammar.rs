//! The UDUNITS grammar, by recursive descent.
//!
//! ```text
//! unit    = product [("@" | "after" | "from" | "ref" | "since") (number | date)]
//! product = power {[" " | "." | "*" | "·" | "-" | "/" | "per"] power}
//! power   = base [["^" | "**"] integer | superscript]
//! base    = number | word | "(" unit ")"
//! ```

use std::ops::Range;

use cd_array::{Error, Result, bail, error};

use crate::epoch::Epoch;
use crate::expression::{Base, Expression, Factor, SUPERSCRIPT_DIGITS};
use crate::logarithm::Logarithm;
use crate::measure::Dimension;
use crate::registry::UnitRegistry;
use crate::spellings;

const MAX_LENGTH: usize = 256;
const MAX_NESTING: usize = 16;
pub(crate) const MAX_EXPONENT: i32 = 255;

/// How words are understood.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Plain,
    /// `M` is a metre and `S` a second.
    Capitals,
    /// `C` and `F` are degrees.
    Temperatures,
}

pub(crate) struct Parsed {
    pub(crate) expression: Expression,
    /// UDUNITS would refuse the text, or read it otherwise.
    pub(crate) respelled: bool,
    /// The date that the expression counts from.
    pub(crate) epoch: Option<Epoch>,
}

pub(crate) fn parse(registry: &UnitRegistry, text: &str, reading: Reading) -> Result<Parsed> {
    if text.len() > MAX_LENGTH {
        let start: String = text.chars().take(24).collect();
        bail!(
            Units,
            "cannot read the unit {start:?}...: it is longer than {MAX_LENGTH} bytes"
        );
    }
    let mut parser = Parser {
        registry,
        text,
        reading,
        position: 0,
        respelled: false,
        epoch: None,
    };
    let expression = parser.unit(0)?;
    if !parser.rest().is_empty() {
        return Err(parser.unexpected());
    }
    Ok(Parsed {
        expression,
        respelled: parser.respelled,
        epoch: parser.epoch,
    })
}

/// The length of the decimal number that `text` starts with; 0 if there is none.
pub(crate) fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let digits = |at: usize| {
        at + bytes[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit())
            .count()
    };
    let mut end = digits(sign(0));
    if bytes.get(end) == Some(&b'.') {
        end = digits(end + 1);
    }
    if !bytes[..end].iter().any(u8::is_ascii_digit) {
        return 0;
    }
    if matches!(bytes.get(end), Some(b'e' | b'E')) && digits(sign(end + 1)) > sign(end + 1) {
        end = digits(sign(end + 1));
    }
    end
}

pub(crate) fn is_letter(c: char) -> bool {
    c.is_alphabetic() || "_%°℃℉".contains(c)
}

fn leading_word(text: &str) -> &str {
    &text[..text.find(|c| !is_letter(c)).unwrap_or(text.len())]
}

struct Parser<'a> {
    registry: &'a UnitRegistry,
    text: &'a str,
    reading: Reading,
    position: usize,
    respelled: bool,
    epoch: Option<Epoch>,
}

impl<'a> Parser<'a> {
    fn unit(&mut self, depth: usize) -> Result<Expression> {
        self.skip_spaces();
        let mut expression = Expression {
            factors: vec![self.power(depth)?],
            shift: None,
        };
        loop {
            let spaced = self.skip_spaces();
            if self.rest().is_empty() || self.rest().starts_with(')') {
                return Ok(expression);
            }
            let start = self.position;
            if self.eat("@") || self.eat_keyword(&["since", "after", "from", "ref"]) {
                if expression
                    .measure()
                    .is_some_and(|unit| unit.dimension == Dimension::TIME)
                {
                    self.epoch = Some(self.date(start, depth)?);
                    return Ok(expression);
                }
                self.skip_spaces();
                expression.shift = Some(self.number()?);
                self.skip_spaces();
                return Ok(expression);
            }
            let divides = self.eat("/") || self.eat_keyword(&["per"]);
            if !divides {
                self.multiplication(spaced)?;
            }
            self.skip_spaces();
            expression.factors.push(Factor {
                divides,
                ..self.power(depth)?
            });
        }
    }

    /// The rest of the text as a date. Its keyword began at `keyword`.
    fn date(&mut self, keyword: usize, depth: usize) -> Result<Epoch> {
        let end = self.text.len();
        if depth > 0 {
            return Err(self.fault(
                keyword..end,
                "makes it a date, which cannot be part of a product",
            ));
        }
        self.skip_spaces();
        if self.rest().is_empty() {
            return Err(self.unexpected());
        }
        let epoch = Epoch::parse(self.rest()).ok_or_else(|| {
            self.fault(self.position..end, "is not a date of the standard calendar")
        })?;
        self.position = end;
        Ok(epoch)
    }

    /// Passes over the sign between two factors, if there is one.
    fn multiplication(&mut self, spaced: bool) -> Result<()> {
        let (start, rest) = (self.position, self.rest());
        let number = start..start + number_length(rest);
        // UDUNITS reads `s -1` as minus one second and `m2.5` as half a square metre.
        if !number.is_empty() && rest.starts_with(['-', '+']) {
            return Err(self.fault(
                number,
                "stands alone; write a power directly after its unit, as in s-1",
            ));
        }
        if !number.is_empty() && !spaced {
            return Err(self.fault(number, "cannot follow here; powers are whole numbers"));
        }
        if ["*", ".", "·", "-"].iter().any(|sign| self.eat(sign)) {
            self.respelled |= spaced || self.rest().starts_with(char::is_whitespace);
        } else if !spaced && rest.starts_with(is_letter) {
            // To UDUNITS, `m2s` is one unknown word.
            let stem = self.text[..start].trim_end_matches(|c: char| c.is_ascii_digit());
            self.respelled |= stem.ends_with(is_letter) || stem.ends_with(['^', '*', '-']);
        }
        Ok(())
    }

    fn power(&mut self, depth: usize) -> Result<Factor> {
        let base = self.base(depth)?;
        Ok(Factor {
            exponent: self.exponent()?,
            ..Factor::of(base)
        })
    }

    fn base(&mut self, depth: usize) -> Result<Base> {
        let start = self.position;
        if self.eat("(") {
            if depth == MAX_NESTING {
                return Err(self.fault(start..start + 1, "is nested too deeply"));
            }
            self.respelled |= self.skip_spaces();
            let group = self.unit(depth + 1)?;
            return match self.eat(")") {
                true => Ok(Base::Group(group)),
                false if self.rest().is_empty() => {
                    Err(self.fault(start..start + 1, "is never closed"))
                }
                false => Err(self.unexpected()),
            };
        }
        if self.rest().starts_with(is_letter) {
            return self.word();
        }
        let number = self.number()?;
        if number <= 0.0 {
            return Err(self.fault(start..self.position, "is not a positive factor"));
        }
        Ok(Base::Number(number))
    }

    fn word(&mut self) -> Result<Base> {
        let start = self.position;
        let word = leading_word(self.rest());
        self.position += word.len();

        if let Some(own) = self.registry.own_word(word) {
            self.respelled = true;
            return Ok(Base::Word(own));
        }
        let after = self.rest().trim_start();
        let pair = spellings::two_words(word, leading_word(after));
        if pair.is_some() {
            self.position = self.text.len() - after.len() + leading_word(after).len();
        }
        let respelling = pair
            .or_else(|| spellings::word(word))
            .or_else(|| match self.reading {
                Reading::Plain => None,
                Reading::Capitals => spellings::capitalised(word),
                Reading::Temperatures => spellings::temperature(word),
            });
        let Some(text) = respelling else {
            let known = self.registry.word(word).map(Base::Word);
            return known.ok_or_else(|| {
                let logarithmic =
                    Logarithm::parse(word).is_some() || ["lg", "ln", "log"].contains(&word);
                let problem = match logarithmic {
                    true => "is logarithmic, and must be the whole unit, as in dBZ or lg(re 1 mW)",
                    false => "is not a known unit",
                };
                self.fault(start..self.position, problem)
            });
        };
        self.respelled = true;
        let mut group = parse(self.registry, text, Reading::Plain)?.expression;
        Ok(match group.factors.len() {
            1 => group.factors.remove(0).base,
            _ => Base::Group(group),
        })
    }

    fn exponent(&mut self) -> Result<i32> {
        let start = self.position;
        let marked = self.eat("^") || self.eat("**");
        let bracketed = marked && self.eat("(");
        let mut digits = String::new();
        let mut length = 0;
        for c in self.rest().chars() {
            let raised = SUPERSCRIPT_DIGITS
                .iter()
                .zip('0'..='9')
                .find(|(digit, _)| **digit == c);
            digits.push(match (c, raised) {
                ('-' | '⁻' | '−', _) if length == 0 => '-',
                ('+', _) if length == 0 => '+',
                ('0'..='9', _) => c,
                (_, Some((_, digit))) => digit,
                _ => break,
            });
            length += c.len_utf8();
        }
        if !digits.ends_with(|c: char| c.is_ascii_digit()) {
            return match marked {
                true => Err(self.fault(start..self.position, "needs a whole number after it")),
                false => Ok(1),
            };
        }
        let written = &self.rest()[..length];
        let raised = written.contains(SUPERSCRIPT_DIGITS);
        if raised && (marked || written.contains(|c: char| c.is_ascii())) {
            return Err(self.fault(
                start..self.position + length,
                "mixes two ways to write a power",
            ));
        }
        self.respelled |= bracketed || written.starts_with(['⁻', '−']);
        self.position += length;
        if bracketed && !self.eat(")") {
            return Err(self.unexpected());
        }
        let power = digits
            .parse()
            .ok()
            .filter(|power| (-MAX_EXPONENT..=MAX_EXPONENT).contains(power));
        power.ok_or_else(|| self.fault(start..self.position, "is too large a power"))
    }

    fn number(&mut self) -> Result<f64> {
        let text = &self.rest()[..number_length(self.rest())];
        let number: f64 = text.parse().map_err(|_| self.unexpected())?;
        let start = self.position;
        self.position += text.len();
        if !number.is_finite() {
            return Err(self.fault(start..self.position, "is out of range"));
        }
        Ok(number)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.rest().starts_with(token);
        self.position += if found { token.len() } else { 0 };
        found
    }

    fn eat_keyword(&mut self, keywords: &[&str]) -> bool {
        let word = leading_word(self.rest());
        keywords
            .iter()
            .any(|keyword| keyword.eq_ignore_ascii_case(word))
            && self.eat(word)
    }

    fn skip_spaces(&mut self) -> bool {
        let before = self.position;
        self.position = self.text.len() - self.rest().trim_start().len();
        self.position > before
    }

    fn unexpected(&self) -> Error {
        match self.rest().chars().next() {
            Some(c) => self.fault(
                self.position..self.position + c.len_utf8(),
                "is not expected",
            ),
            None => error!(
                Units,
                "cannot read the unit {:?}: it ends too early", self.text
            ),
        }
    }

    fn fault(&self, part: Range<usize>, problem: &str) -> Error {
        let text = self.text;
        if part.len() == text.len() {
            return error!(Units, "{text:?} {problem}");
        }
        let column = text[..part.start].chars().count() + 1;
        error!(
            Units,
            "cannot read the unit {text:?}: {:?} at character {column} {problem}", &text[part]
        )
    }
}
