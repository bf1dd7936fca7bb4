//! The spellings of one date.

use cd_cf::internal::DAY;

/// The names of the months in English, German, French, Spanish, Italian, Portuguese, Dutch and
/// the Scandinavian languages. Any start of three letters or more stands for one.
const MONTHS: [&str; 12] = [
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt marts",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus augusti",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro desember",
];
const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Words that stand between the fields of a date, as in `1st of May` and `1950M01`.
const FILLERS: [&str; 13] = [
    "st", "nd", "rd", "th", "of", "at", "de", "er", "m", "t", "年", "月", "日",
];

/// The number of the month that is called `name`.
pub(super) fn month_by_name(name: &str) -> Option<u8> {
    let name = name.trim_end_matches('.').to_lowercase();
    let fits = |names: &str| names.split(' ').any(|full| full.starts_with(&name));
    let mut months = (1..).zip(MONTHS).filter(|(_, names)| fits(names));
    let (month, _) = months.next().filter(|_| name.chars().count() >= 3)?;
    months.next().is_none().then_some(month)
}

/// The means of three months, by the month in their middle.
const RUNNING_SEASONS: [&str; 12] = [
    "DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ",
];

/// The number of the month in the middle of a season such as `DJF`.
pub(super) fn middle_month(season: &str) -> Option<u8> {
    let mut months = (1..).zip(RUNNING_SEASONS);
    let (month, _) = months.find(|(_, name)| name.eq_ignore_ascii_case(season))?;
    Some(month)
}

/// A time of day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Clock {
    /// Since midnight; `24:00` is a whole day.
    pub(super) millisecond: i64,
    /// Milliseconds by which the zone is ahead of UTC.
    pub(super) zone: i64,
}

/// What one cell says, before its neighbours settle what it leaves open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Written {
    /// Digits with a decimal mark: 1950.042.
    DecimalYear(f64),
    Year(i32),
    Month(i32, u8),
    Day(i32, u8, u8, Clock),
    /// The year, and the two numbers before it, of which either may be the month.
    Unordered(i32, u8, u8, Clock),
    /// A date whose year has two digits.
    Centuryless,
}

/// Whether `cell` is a date, or a number that could be a year of our times.
pub(super) fn is_time(cell: &str) -> bool {
    parse(cell).is_some()
}

pub(super) fn parse(cell: &str) -> Option<Written> {
    if cell.len() > 60 {
        return None;
    }
    let (whole, fraction) = cell.split_once(['.', ',']).unwrap_or((cell, ""));
    if is_digits(whole) && (fraction.is_empty() || is_digits(fraction)) {
        return match (whole.len(), fraction) {
            (_, "") => packed(whole),
            (4, _) => {
                let year = cell.replace(',', ".").parse().ok()?;
                packed(whole).and(Some(Written::DecimalYear(year)))
            }
            // `01.1950` is a month, but `1.1950` and `10.1950` could be measurements.
            (2, _) if whole.starts_with('0') => fields(cell),
            _ => None,
        };
    }
    let (day, clock) = without_clock(cell)?;
    let written = if is_digits(day) {
        packed(day)
    } else {
        fields(day)
    };
    match (written?, clock) {
        (written, None) | (written @ Written::Centuryless, _) => Some(written),
        (Written::Day(year, month, day, _), Some(clock)) => {
            Some(Written::Day(year, month, day, clock))
        }
        (Written::Unordered(year, a, b, _), Some(clock)) => {
            Some(Written::Unordered(year, a, b, clock))
        }
        _ => None,
    }
}

/// As [`parse`], for a cell that is known to hold a date.
pub(super) fn parse_known(cell: &str) -> Option<Written> {
    let month_and_year = cell
        .split_once('.')
        .is_some_and(|(_, year)| year.len() == 4);
    parse(cell).or_else(|| fields(cell).filter(|_| month_and_year))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `1950`, `195001`, `19500131`, and so on down to the second.
fn packed(digits: &str) -> Option<Written> {
    let year = digits.get(..4)?.parse().ok();
    let year = year.filter(|year| (1000..3000).contains(year))?;
    let pair = |at: usize| digits.get(at..at + 2)?.parse::<u8>().ok();
    let month = || pair(4).filter(|month| (1..=12).contains(month));
    match digits.len() {
        4 => Some(Written::Year(year)),
        6 => Some(Written::Month(year, month()?)),
        8 | 10 | 12 | 14 => {
            let [hour, minute, second] = [8, 10, 12].map(|at| pair(at).unwrap_or(0));
            let clock = clock(&format!("{hour}:{minute}:{second}"))?;
            let day = pair(6).filter(|day| (1..=31).contains(day))?;
            Some(Written::Day(year, month()?, day, clock))
        }
        _ => None,
    }
}

/// The part of `cell` before its time of day, and that time if it has one.
fn without_clock(cell: &str) -> Option<(&str, Option<Clock>)> {
    let after_digit = |&(at, _): &(usize, &str)| cell[..at].ends_with(|c: char| c.is_ascii_digit());
    let marked = cell.match_indices('T').find(after_digit).map(|(at, _)| at);
    let (end, start) = match (marked, cell.find(':')) {
        (Some(at), _) => (at, at + 1),
        (None, Some(colon)) => {
            let hour = cell[..colon].trim_end_matches(|c: char| c.is_ascii_digit());
            (hour.len(), hour.len())
        }
        (None, None) => return Some((cell.trim_end_matches('Z'), None)),
    };
    Some((
        cell[..end].trim_end_matches([' ', '_', ',']),
        Some(clock(&cell[start..])?),
    ))
}

/// `6:30`, `06:30:15.5`, `0630` or `6:30 PM`, with `Z`, `UTC` or an offset.
pub(super) fn clock(text: &str) -> Option<Clock> {
    let text = text.to_lowercase();
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.".contains(c));
    let (time, rest) = text.split_at(end.unwrap_or(text.len()));
    let mut millisecond = sexagesimal(time)?;
    let mut rest = rest.trim_start();
    for (word, start) in [("am", 0), ("pm", DAY / 2)] {
        if let Some(after) = rest.strip_prefix(word) {
            (millisecond < DAY * 13 / 24).then_some(())?;
            (millisecond, rest) = (millisecond % (DAY / 2) + start, after.trim_start());
        }
    }
    let named = ["utc", "gmt", "z"]
        .iter()
        .find_map(|z| rest.strip_prefix(z));
    let zone = match named.unwrap_or(rest).trim().split_at_checked(1) {
        None if named.unwrap_or(rest).trim().is_empty() => 0,
        Some(("+", offset)) => sexagesimal(offset)?,
        Some(("-", offset)) => -sexagesimal(offset)?,
        _ => return None,
    };
    Some(Clock { millisecond, zone })
}

/// The milliseconds in hours, minutes and seconds, up to a day.
fn sexagesimal(text: &str) -> Option<i64> {
    let fields: Vec<&str> = match text.len() {
        4 | 6 if is_digits(text) => (0..text.len())
            .step_by(2)
            .map(|at| &text[at..at + 2])
            .collect(),
        _ => text.split(':').collect(),
    };
    let mut total = 0.0;
    for (place, field) in fields.iter().enumerate() {
        let (unit, limit) = *[(3_600_000.0, 25.0), (60_000.0, 60.0), (1000.0, 60.0)].get(place)?;
        let value = field
            .parse::<f64>()
            .ok()
            .filter(|_| place == 2 || is_digits(field));
        total += unit * value.filter(|value| (0.0..limit).contains(value))?;
    }
    Some(total.round() as i64).filter(|&total| total <= DAY)
}

/// A date of two or three fields, each a number or the name of a month.
fn fields(text: &str) -> Option<Written> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let (mut numbers, mut named): (Vec<&str>, Option<u8>) = (Vec::new(), None);
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let alike = |c: char| match first {
            '0'..='9' => c.is_ascii_digit(),
            _ => first.is_alphabetic() && c.is_alphabetic(),
        };
        let end = rest.find(|c| !alike(c)).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(end.max(first.len_utf8()));
        if first.is_ascii_digit() {
            numbers.push(token);
        } else if !first.is_alphabetic() {
            let mark = first.is_whitespace() || "-/.,_'\u{2010}\u{2011}\u{2013}".contains(first);
            mark.then_some(())?;
        } else if let Some(month) = month_by_name(token) {
            named.replace(month).is_none().then_some(())?;
        } else {
            let word = token.to_lowercase();
            let weekday = word.len() >= 3 && WEEKDAYS.split(' ').any(|day| day.starts_with(&word));
            (weekday || FILLERS.contains(&word.as_str())).then_some(())?;
        }
    }
    let year = |text: &str| {
        let year = text
            .parse::<i32>()
            .ok()
            .filter(|_| (4..=6).contains(&text.len()));
        year.map(|year| sign * year)
    };
    let small = |text: &str, most: u8| {
        let number = text.parse().ok().filter(|_| text.len() <= 2);
        number.filter(|number| (1..=most).contains(number))
    };
    // Numbers with only spaces or commas between them are cells of their own.
    let joined = text.contains(|c: char| !c.is_ascii_digit() && !c.is_whitespace() && c != ',');
    let (short, midnight) = (numbers.iter().all(|n| n.len() <= 2), Clock::default());
    Some(match (named, &numbers[..]) {
        (Some(_), [_] | [_, _]) if short => Written::Centuryless,
        (Some(month), [y]) => Written::Month(year(y)?, month),
        (Some(month), [y, d]) if y.len() > 2 => {
            Written::Day(year(y)?, month, small(d, 31)?, midnight)
        }
        (Some(month), [d, y]) => Written::Day(year(y)?, month, small(d, 31)?, midnight),
        (None, _) if !joined || text.contains(',') => return None,
        (None, [_, _, _]) if short => Written::Centuryless,
        (None, [y, m]) if y.len() > 2 && !text.contains('.') => {
            Written::Month(year(y)?, small(m, 12)?)
        }
        (None, [m, y]) => Written::Month(year(y)?, small(m, 12)?),
        (None, [y, m, d]) if y.len() > 2 => {
            Written::Day(year(y)?, small(m, 12)?, small(d, 31)?, midnight)
        }
        (None, [a, b, y]) => Written::Unordered(year(y)?, small(a, 31)?, small(b, 31)?, midnight),
        _ => return None,
    })
}
