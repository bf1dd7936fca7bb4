//! Amounts of memory, and how much the machine has.

use std::fmt;
use std::str::FromStr;

use cd_array::{Error, Result, bail};
use sysinfo::{ProcessRefreshKind, ProcessesToUpdate, System};

/// The memory of a machine that does not say.
const ASSUMED: u64 = 4_000_000_000;

/// An amount of memory. It parses from `512MB`, `1.5 GiB` or a plain number of bytes.
///
/// ```
/// let budget: cd_chunking::Bytes = "256MB".parse()?;
/// assert_eq!(budget.get(), 256_000_000);
/// assert_eq!(budget.to_string(), "256 MB");
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bytes(usize);

impl Bytes {
    /// The number of bytes.
    pub fn get(self) -> usize {
        self.0
    }
}

impl From<usize> for Bytes {
    fn from(bytes: usize) -> Self {
        Self(bytes)
    }
}

impl FromStr for Bytes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_lowercase();
        let number = lower.trim_end_matches(char::is_alphabetic);
        let unit = lower[number.len()..].trim_end_matches('b');
        let (prefix, base) = unit
            .strip_suffix('i')
            .map_or((unit, 1000.0_f64), |p| (p, 1024.0));
        let power = ["", "k", "m", "g", "t"]
            .iter()
            .position(|&known| known == prefix);
        match (number.trim().parse::<f64>(), power) {
            (Ok(number), Some(power)) if number.is_finite() && number > 0.0 => {
                Ok(Self((number * base.powi(power as i32)) as usize))
            }
            _ => bail!(
                InvalidArgument,
                "`{text}` is not an amount of memory such as 512MB or 4GB"
            ),
        }
    }
}

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let power = (self.0.max(1).ilog10() / 3).min(4);
        let number = self.0 as f64 / 1000_f64.powi(power as i32);
        let digits = usize::from(power > 0 && number < 10.0);
        f.pad(&format!(
            "{number:.digits$} {}",
            ["B", "kB", "MB", "GB", "TB"][power as usize]
        ))
    }
}

/// The memory that this process may use. The limit of its container or batch job counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(alias = "get_system_memory_info")]
pub struct SystemMemory {
    total: Bytes,
    available: Bytes,
}

impl SystemMemory {
    /// Asks the operating system. Where it gives no answer, 4 GB are assumed.
    pub fn measure() -> Self {
        let Ok(mut system) = System::new() else {
            return Self {
                total: Bytes(ASSUMED as usize),
                available: Bytes(ASSUMED as usize),
            };
        };
        system.refresh_memory();
        let own = sysinfo::get_current_pid().ok().and_then(|pid| {
            let nothing = ProcessRefreshKind::nothing().without_tasks();
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, nothing);
            system.process(pid)?.cgroup_limits()
        });
        let known = |bytes: u64| if bytes == 0 { ASSUMED } else { bytes };
        let (mut total, mut available) = (
            known(system.total_memory()),
            known(system.available_memory()),
        );
        for group in own
            .into_iter()
            .chain(system.cgroup_limits())
            .filter(|g| g.total_memory > 0)
        {
            total = total.min(group.total_memory);
            // A group's free memory leaves out its page cache, which gives way when asked.
            available = available.min(group.total_memory.saturating_sub(group.rss));
        }
        let bytes = |bytes: u64| Bytes(usize::try_from(bytes).unwrap_or(usize::MAX));
        Self {
            total: bytes(total),
            available: bytes(available),
        }
    }

    /// All of it.
    pub fn total(&self) -> Bytes {
        self.total
    }

    /// What is not in use now.
    pub fn available(&self) -> Bytes {
        self.available
    }
}
