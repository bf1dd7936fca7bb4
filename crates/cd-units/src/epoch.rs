//! The date after `since`, in the standard calendar.

/// The first day of the Gregorian calendar. The standard one is Julian before it.
const REFORM: (i64, i64, i64) = (1582, 10, 15);
const LAST_JULIAN_DAY: (i64, i64, i64) = (1582, 10, 4);

#[derive(Clone, Debug)]
pub(crate) struct Epoch {
    pub(crate) text: String,
    /// The Julian day number. Whole days stay apart from seconds, so that no fraction is lost.
    day: i64,
    /// Since that day's midnight in UTC.
    seconds: f64,
    pub(crate) is_gregorian: bool,
}

impl Epoch {
    /// Reads `1970`, `1970-1-1 6:00 -3:30`, `1970-01-01T06:00:00Z`, `19700101T0600` and the like.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (date, rest) = text.split_at(text.find([' ', 'T']).unwrap_or(text.len()));
        let date = read_date(date)?;
        let rest = rest.strip_prefix('T').unwrap_or(rest).trim();
        let clock_end = rest.find(|c: char| !c.is_ascii_digit() && !":.".contains(c));
        let (clock, zone) = rest.split_at(clock_end.unwrap_or(rest.len()));
        let zone = match zone.trim() {
            "" | "Z" | "UTC" | "GMT" => 0.0,
            // UDUNITS takes a signed number straight after the date for a clock, not a zone.
            _ if clock.is_empty() => return None,
            zone => match zone.strip_prefix('-') {
                Some(west) => -read_clock(west)?,
                None => read_clock(zone.strip_prefix('+').unwrap_or(zone))?,
            },
        };
        let clock = if clock.is_empty() {
            0.0
        } else {
            read_clock(clock)?
        };
        Some(Self {
            text: text.into(),
            day: day_number(date)?,
            seconds: clock - zone,
            is_gregorian: date >= REFORM,
        })
    }

    pub(crate) fn seconds_after(&self, other: &Self) -> f64 {
        ((self.day - other.day) * 86_400) as f64 + (self.seconds - other.seconds)
    }
}

fn whole(digits: &str) -> Option<i64> {
    let plain = digits.len() <= 8 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| plain)
}

fn read_date(text: &str) -> Option<(i64, i64, i64)> {
    let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
    let parts: Vec<i64> = text.split('-').map(whole).collect::<Option<_>>()?;
    let (year, month, day) = match (parts.as_slice(), text.len()) {
        (&[year], ..=4) => (year, 1, 1),
        (&[packed], 6) => (packed / 100, packed % 100, 1),
        (&[packed], 8) => (packed / 10_000, packed / 100 % 100, packed % 100),
        (&[year, month], _) => (year, month, 1),
        (&[year, month, day], _) => (year, month, day),
        _ => return None,
    };
    Some((sign * year, month, day))
}

/// The seconds in `6`, `6:30`, `06:30:15.5`, `0630` or `063015.5`.
fn read_clock(text: &str) -> Option<f64> {
    let (text, fraction) = text.split_once('.').unwrap_or((text, ""));
    let parts: Vec<i64> = text.split(':').map(whole).collect::<Option<_>>()?;
    let (hour, minute, second) = match (parts.as_slice(), text.len(), fraction) {
        (&[hour], ..=2, "") => (hour, 0, 0),
        (&[packed], 4, "") => (packed / 100, packed % 100, 0),
        (&[packed], 6, _) => (packed / 10_000, packed / 100 % 100, packed % 100),
        (&[hour, minute], _, "") => (hour, minute, 0),
        (&[hour, minute, second], ..) => (hour, minute, second),
        _ => return None,
    };
    let fraction = format!("0.{fraction}")
        .parse()
        .ok()
        .filter(|part: &f64| *part < 1.0)?;
    (hour < 24 && minute < 60 && second <= 60)
        .then(|| (hour * 3600 + minute * 60 + second) as f64 + fraction)
}

/// The Julian day number of a date that the calendar has.
fn day_number(date @ (year, month, day): (i64, i64, i64)) -> Option<i64> {
    if year == 0 || !(1..=12).contains(&month) || (date > LAST_JULIAN_DAY && date < REFORM) {
        return None;
    }
    // The year before 1 is written -1.
    let year = year + i64::from(year < 0);
    let day_before = |month: i64| {
        // Years that start in March end with their leap day.
        let (years, month) = (year + 4800 - i64::from(month < 3), (month + 9) % 12);
        let julian = 365 * years + years.div_euclid(4) + (153 * month + 2) / 5 - 32_083;
        julian
            - if date >= REFORM {
                years / 100 - years / 400 - 38
            } else {
                0
            }
    };
    let days = 1..=day_before(month + 1) - day_before(month);
    days.contains(&day).then(|| day_before(month) + day)
}
