//! Finding the commands on the pages.

const PAGES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/pages.rs"));

/// An indented line that starts with `climdiag`. A `\` continues it.
#[derive(Debug, PartialEq)]
pub struct Example {
    /// The page's path from the root of the repository.
    pub page: &'static str,
    /// What follows `climdiag`, split as a shell does.
    pub arguments: Vec<String>,
    /// The next line, where the command has a `$` before it.
    pub prints: Option<String>,
}

/// Every command in order, but for synopses, which have `[OPTIONS]`.
pub fn commands() -> Vec<Example> {
    PAGES
        .iter()
        .flat_map(|(page, text)| on(page, text))
        .collect()
}

fn on(page: &'static str, text: &str) -> Vec<Example> {
    let text = text.replace("\\\n", "");
    let lines: Vec<&str> = text.lines().chain([""]).collect();
    let example = |pair: &[&str]| {
        let (before, command) = pair[0].strip_prefix("    ")?.split_once("climdiag ")?;
        (["", "$ "].contains(&before) && !command.contains("[OPTIONS]")).then(|| Example {
            page,
            arguments: shlex::split(command)
                .unwrap_or_else(|| panic!("a quote is open in {command}")),
            prints: (before == "$ ").then(|| pair[1].trim().to_owned()),
        })
    };
    lines.windows(2).filter_map(example).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn commands_are_told_from_synopses_and_prose() {
        let text = "Run climdiag so:\n    climdiag NAME [OPTIONS]\n    climdiag a \\\n        'b c' # why\n    $ climdiag d\n    1 m";
        let found = super::on("", text)
            .into_iter()
            .map(|own| (own.arguments.join("|"), own.prints));
        assert_eq!(
            found.collect::<Vec<_>>(),
            [("a|b c".into(), None), ("d".into(), Some("1 m".into()))]
        );
    }
}
