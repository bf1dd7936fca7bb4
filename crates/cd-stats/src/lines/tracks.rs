//! Linking the points of successive steps into lines.

use cd_array::{Result, bail};
use ndarray::Array2;

/// How [`track_lines`] links points. By default every point gets a track, however far it has moved.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct TrackOptions {
    seeds: Vec<f64>,
    count: Option<usize>,
    max_jump: Option<f64>,
    period: Option<f64>,
}

impl TrackOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Follows only the lines that start nearest these places, one track for each.
    pub fn seeds(self, seeds: impl Into<Vec<f64>>) -> Self {
        Self {
            seeds: seeds.into(),
            ..self
        }
    }

    /// Keeps at most this many tracks; points that find none free are left out.
    #[doc(alias = "ntrack")]
    pub fn count(self, count: usize) -> Self {
        Self {
            count: Some(count),
            ..self
        }
    }

    /// A line that would have to move further than this in one step ends instead.
    #[doc(alias = "sep")]
    pub fn max_jump(self, distance: f64) -> Self {
        Self {
            max_jump: Some(distance),
            ..self
        }
    }

    /// Places that are this far apart are the same, as longitudes are at 360.
    pub fn period(self, period: f64) -> Self {
        Self {
            period: Some(period),
            ..self
        }
    }

    /// The most tracks that can be needed, where no step has more than `points`.
    pub(crate) fn capacity(&self, points: usize) -> Result<usize> {
        let positive = |value: &f64| *value > 0.0;
        if self.count == Some(0)
            || !self.max_jump.iter().chain(&self.period).all(positive)
            || !self.seeds.iter().all(|seed| seed.is_finite())
        {
            bail!(
                InvalidArgument,
                "tracking needs finite seeds, and a count, a longest jump and a period above zero"
            );
        }
        // A line that ends leaves its track empty for a step, so that it is not drawn on into the next.
        let needed = if self.max_jump.is_some() {
            2 * points
        } else {
            points
        };
        let needed = if self.seeds.is_empty() {
            needed
        } else {
            self.seeds.len()
        };
        Ok(self.count.map_or(needed, |count| count.min(needed)))
    }

    fn distance(&self, a: f64, b: f64) -> f64 {
        match self.period {
            Some(period) => ((a - b + period / 2.0).rem_euclid(period) - period / 2.0).abs(),
            None => (a - b).abs(),
        }
    }
}

/// For each step, the number of the point that each of `capacity` tracks takes.
pub(crate) fn link<'a>(
    steps: impl Iterator<Item = &'a [f64]>,
    capacity: usize,
    options: &TrackOptions,
) -> Vec<Vec<Option<usize>>> {
    let seeded = !options.seeds.is_empty();
    let mut last: Vec<Option<f64>> = (0..capacity)
        .map(|track| options.seeds.get(track).copied())
        .collect();
    let each = steps.map(|places| {
        let points = || (0..places.len()).filter(|&point| places[point].is_finite());
        let pairs = last
            .iter()
            .enumerate()
            .filter_map(|(track, last)| Some((track, (*last)?)));
        let mut pairs: Vec<(f64, usize, usize)> = pairs
            .flat_map(|(track, last)| {
                points().map(move |point| (options.distance(last, places[point]), track, point))
            })
            .collect();
        pairs.retain(|pair| options.max_jump.is_none_or(|longest| pair.0 <= longest));
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut taken, mut placed) = (vec![None; capacity], vec![false; places.len()]);
        for (_, track, point) in pairs {
            if taken[track].is_none() && !placed[point] {
                (taken[track], placed[point]) = (Some(point), true);
            }
        }
        let free = (0..capacity).filter(|&track| last[track].is_none());
        for (track, point) in free.zip(points().filter(|&point| !placed[point])) {
            taken[track] = Some(point);
        }
        // A seeded track waits for its line to come back.
        for (last, point) in last.iter_mut().zip(&taken) {
            *last = point.map(|point| places[point]).or(last.filter(|_| seeded));
        }
        taken
    });
    each.collect()
}

/// Links the places that were found at successive steps into lines, nearest pairs first.
///
/// The result has a row for each step and a column for each track, and holds the number of the point
/// that the track takes at that step, so that values can follow their places. Missing places are
/// passed over. Fails for options that are not positive or finite.
///
/// ```
/// use cd_stats::{TrackOptions, track_lines};
///
/// let jets = [vec![30.0], vec![-40.0, 32.0], vec![-38.0]];
/// let tracks = track_lines(&jets, &TrackOptions::new())?;
/// assert_eq!(tracks.column(0).to_vec(), [Some(0), Some(1), None]);
/// assert_eq!(tracks.column(1).to_vec(), [None, Some(0), Some(0)]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[doc(alias = "linetrack")]
pub fn track_lines(
    steps: &[impl AsRef<[f64]>],
    options: &TrackOptions,
) -> Result<Array2<Option<usize>>> {
    let most = steps
        .iter()
        .map(|step| step.as_ref().len())
        .max()
        .unwrap_or(0);
    let rows = link(
        steps.iter().map(AsRef::as_ref),
        options.capacity(most)?,
        options,
    );
    let used = rows
        .iter()
        .filter_map(|row| row.iter().rposition(Option::is_some))
        .max();
    Ok(Array2::from_shape_fn(
        (rows.len(), used.map_or(0, |last| last + 1)),
        |(step, track)| rows[step][track],
    ))
}
