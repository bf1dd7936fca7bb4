//! Which failures are tried again, and when.

use std::time::{Duration, Instant, SystemTime};

use cd_array::{Error, Result, error};

use super::Downloader;

/// Back-off grows no further.
const LONGEST_BACKOFF: Duration = Duration::from_secs(60);
/// A server that asks for more patience is left for another day.
const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(900);

/// How one attempt went wrong.
pub(super) enum Failure {
    /// Another may succeed, though not before the time that the server has asked for.
    Passing(Error, Option<Duration>),
    /// Another would go the same way.
    Lasting(Error),
}

pub(super) type Attempt<T> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Lasting(error)
    }
}

/// The wait in a `Retry-After` header: seconds, or a date.
pub(super) fn retry_after(header: &str, now: SystemTime) -> Option<Duration> {
    let seconds = header.trim().parse().ok().map(Duration::from_secs);
    seconds.or_else(|| {
        let date = httpdate::parse_http_date(header.trim()).ok()?;
        Some(date.duration_since(now).unwrap_or_default())
    })
}

impl Downloader {
    /// The wait after `earlier` others: each is twice the last.
    pub(super) fn backoff_after(&self, earlier: u32) -> Duration {
        let doubled = self.backoff.saturating_mul(2_u32.saturating_pow(earlier));
        doubled.min(LONGEST_BACKOFF.max(self.backoff))
    }

    /// Sleeps, unless or until the caller cancels.
    pub(super) fn pause(&self, wait: Duration) -> Result<()> {
        let start = Instant::now();
        loop {
            self.check_cancelled()?;
            match wait.checked_sub(start.elapsed()) {
                Some(left) => std::thread::sleep(left.min(Duration::from_millis(100))),
                None => return Ok(()),
            }
        }
    }

    /// Waits for the next attempt after `failures` in a row, or gives up with `error`.
    pub(super) fn wait_to_retry(
        &self,
        error: Error,
        asked: Option<Duration>,
        failures: u32,
    ) -> Result<()> {
        let asked = asked.unwrap_or_default();
        if asked > LONGEST_RETRY_AFTER {
            let minutes = asked.as_secs().div_ceil(60);
            return Err(error!(
                Limit,
                "{error}, and asks to be left alone for {minutes} minutes"
            ));
        }
        match failures {
            1 if self.retries == 0 => return Err(error),
            _ if failures > self.retries => {
                let message = format!("{error} (tried {failures} times)");
                return Err(Error::new(error.kind(), message));
            }
            _ => {}
        }
        let wait = self.backoff_after(failures - 1).max(asked);
        log::warn!("{error}; trying again in {:.0} s", wait.as_secs_f64());
        self.pause(wait)
    }

    /// Repeats `attempt` while its failures may pass.
    pub(super) fn retrying<T>(&self, mut attempt: impl FnMut() -> Attempt<T>) -> Result<T> {
        let mut failures = 0_u32;
        loop {
            failures = failures.saturating_add(1);
            match attempt() {
                Ok(done) => return Ok(done),
                Err(Failure::Lasting(error)) => return Err(error),
                Err(Failure::Passing(error, asked)) => {
                    self.wait_to_retry(error, asked, failures)?;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_up_to_a_minute() {
        let waits = [0, 1, 2, 6, 500].map(|n| Downloader::new().backoff_after(n).as_secs());
        assert_eq!(waits, [1, 2, 4, 60, 60]);
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let wait = |header| retry_after(header, SystemTime::UNIX_EPOCH + Duration::from_secs(20));
        assert_eq!(wait("7"), Some(Duration::from_secs(7)));
        assert_eq!(wait("Thu, 01 Jan 1970 00:01:00 GMT").unwrap().as_secs(), 40);
        assert_eq!(wait("Thu, 01 Jan 1970 00:00:00 GMT"), Some(Duration::ZERO));
        assert_eq!(wait("soon"), None);
    }
}
