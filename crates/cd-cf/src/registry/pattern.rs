//! Names with `*` for any text.

/// What each `*` of `pattern` stands for in `name`, if it fits. Each takes as much as it can, and at
/// least one character.
pub(super) fn captures(pattern: &str, name: &str) -> Option<Vec<String>> {
    let pieces: Vec<&str> = pattern.split('*').collect();
    let [first, middle @ .., last] = &pieces[..] else {
        return (pattern == name).then(Vec::new);
    };
    let (mut rest, mut found) = (name.strip_prefix(first)?.strip_suffix(last)?, Vec::new());
    for piece in middle.iter().rev() {
        let start = rest[..rest.char_indices().last()?.0].rfind(piece)?;
        found.push(rest[start + piece.len()..].to_owned());
        rest = &rest[..start];
    }
    found.push(Some(rest).filter(|rest| !rest.is_empty())?.to_owned());
    found.reverse();
    Some(found)
}

/// `pattern` with its `*`s replaced in turn. Those beyond the captures stay.
pub(super) fn filled(pattern: &str, captures: &[String]) -> String {
    let mut captures = captures.iter().map(String::as_str);
    let mut pieces = pattern.split('*');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        text + captures.next().unwrap_or("*") + piece
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stars_capture_from_the_right() {
        assert_eq!(captures("d*_d*", "du_dx_dy").unwrap(), ["u_dx", "y"]);
        assert_eq!(captures("*_sq", "θ_sq").unwrap(), ["θ"]);
        assert_eq!(captures("*_sq", "_sq"), None);
        assert_eq!(captures("a*a", "a"), None);
        assert_eq!(filled("*_by_*", &["u".into()]), "u_by_*");
    }
}
