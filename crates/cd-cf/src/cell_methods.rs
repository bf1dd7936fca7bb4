//! Reading the attribute `cell_methods` (CF section 7.3).

use cd_array::Attributes;

/// One step, such as `lat: lon: mean where land (comment: integral)`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Step<'a> {
    pub(crate) names: Vec<&'a str>,
    pub(crate) method: &'a str,
    /// What stands in parentheses, less any `interval` and the word `comment`.
    pub(crate) comment: &'a str,
}

pub(crate) fn parse(attrs: &Attributes) -> Vec<Step<'_>> {
    let (mut rest, mut steps) = (
        attrs.text("cell_methods").unwrap_or_default(),
        Vec::<Step<'_>>::new(),
    );
    while !rest.is_empty() {
        let end = rest.find([' ', ':', '(']).unwrap_or(rest.len());
        let (word, mark) = (&rest[..end], rest[end..].chars().next());
        rest = rest.get(end + 1..).unwrap_or_default();
        match steps.last_mut() {
            Some(step) if mark == Some(':') && step.method.is_empty() => step.names.push(word),
            _ if mark == Some(':') => steps.push(Step {
                names: vec![word],
                ..Step::default()
            }),
            Some(step) if step.method.is_empty() => step.method = word,
            _ => {}
        }
        if mark == Some('(') {
            let inside;
            (inside, rest) = rest.split_once(')').unwrap_or((rest, ""));
            if let Some(step) = steps.last_mut() {
                step.comment = inside.rsplit("comment:").next().unwrap_or(inside).trim();
            }
        }
    }
    steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_keep_their_names_methods_and_comments() {
        let text =
            "area: time:mean where land lat: sum (interval: 1 degree comment: integral) z: point(";
        let attrs = Attributes::from_iter([("cell_methods", text)]);
        let steps = parse(&attrs);
        let read: Vec<_> = steps
            .iter()
            .map(|s| (s.names.join(" "), s.method, s.comment))
            .collect();
        let wanted = [
            ("area time", "mean", ""),
            ("lat", "sum", "integral"),
            ("z", "point", ""),
        ];
        assert_eq!(
            read,
            wanted.map(|(names, method, comment)| (names.to_owned(), method, comment))
        );
    }
}
