//! The LaTeX for a typeset unit.

use crate::expression::SUPERSCRIPT_DIGITS;

/// Math-mode LaTeX for the Unicode form of a unit.
pub(crate) fn from_unicode(text: &str) -> String {
    let lowered = |c: char| match SUPERSCRIPT_DIGITS.iter().position(|digit| *digit == c) {
        Some(digit) => char::from_digit(digit as u32, 10),
        None => (c == '⁻').then_some('-'),
    };
    let mut latex = String::new();
    let characters: Vec<char> = text.chars().collect();
    for run in characters.chunk_by(|&a, &b| lowered(a).is_some() && lowered(b).is_some()) {
        match run.iter().map(|&c| lowered(c)).collect::<Option<String>>() {
            Some(power) => latex.push_str(&format!("^{{{power}}}")),
            None => match command(run[0]) {
                Some(command) => latex.push_str(command),
                None => latex.push(run[0]),
            },
        }
    }
    let spaced = ["per", "since", "re"].iter().fold(latex, |latex, word| {
        latex.replace(&format!(r"\,{word}\,"), &format!(r"\ {word}\ "))
    });
    format!(r"\mathrm{{{spaced}}}")
}

fn command(c: char) -> Option<&'static str> {
    Some(match c {
        ' ' => r"\,",
        '°' => r"{{}^{\circ}}",
        'µ' | 'μ' => r"{\mu}",
        'Ω' => r"{\Omega}",
        'π' => r"{\pi}",
        'Å' => r"{\mathring{A}}",
        '×' => r"{\times}",
        '₀' => "_{0}",
        '%' => r"\%",
        '_' => r"\_",
        '-' => "{-}",
        ':' => "{:}",
        _ => return None,
    })
}
