//! The parts of dates, as arrays.

use cd_array::{DataArray, Result, Values, Variable};

use super::{DAY, DateTime, TimeAxis};

/// A part of a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateField {
    /// The year.
    Year,
    /// The month, from 1.
    Month,
    /// The day of the month, from 1.
    Day,
    /// The day of the year in the axis' own calendar, from 1.
    DayOfYear,
    /// The hour, from 0.
    Hour,
    /// The minute, from 0.
    Minute,
    /// The whole second, from 0.
    Second,
}

impl TimeAxis {
    /// Whether the steps stand for all years: by their bounds, or by lying in year 0 of a real calendar.
    pub fn is_climatology(&self) -> bool {
        let in_year_zero = self
            .extent()
            .is_some_and(|dates| [dates.start(), dates.end()].map(|date| date.year()) == [0; 2]);
        self.climatology_extent().is_some() || (in_year_zero && self.calendar().has_leap_years())
    }

    /// One part of each step's date, along the time coordinate.
    ///
    /// ```
    /// use cd_array::Variable;
    /// use cd_cf::{DateField, TimeAxis};
    ///
    /// let time = Variable::new(["t"], vec![59.5, 360.0])?
    ///     .with_attr("units", "days since 2001-01-01")
    ///     .with_attr("calendar", "360_day");
    /// let axis = TimeAxis::from_coordinate("t", &time.into())?;
    /// assert_eq!(axis.field(DateField::Day)?.to_vec::<i32>()?, [30, 1]);
    /// assert_eq!(axis.field(DateField::DayOfYear)?.to_vec::<i32>()?, [60, 1]);
    /// assert_eq!(axis.field(DateField::Hour)?.to_vec::<i32>()?, [12, 0]);
    /// # Ok::<(), cd_array::Error>(())
    /// ```
    #[doc(alias = "calendar")]
    pub fn field(&self, field: DateField) -> Result<DataArray> {
        let part = |(date, &instant): (DateTime, &i64)| {
            let seconds = date.millisecond_of_day() / 1000;
            let value = match field {
                DateField::Year => date.year().into(),
                DateField::Month => date.month().into(),
                DateField::Day => date.day().into(),
                DateField::DayOfYear => {
                    (instant - self.calendar().month_start(12 * i64::from(date.year()))) / DAY + 1
                }
                DateField::Hour => seconds / 3600,
                DateField::Minute => seconds / 60 % 60,
                DateField::Second => seconds % 60,
            };
            value as i32
        };
        let (time, parts) = (
            self.to_coordinate()?,
            self.dates().into_iter().zip(self.instants()).map(part),
        );
        let values = Variable::new(
            time.dims(),
            Values::from_shape_vec(time.shape(), parts.collect())?,
        )?;
        let name = format!("{field:?}").to_lowercase().replace("ofy", "_of_y");
        DataArray::from_variable(name, values).with_coord(self.name(), time)
    }
}
