//! The trend of every cell.

use cd_array::{DataArray, Dataset, Region, Result, Values, Variable, bail};

use super::one_level;
use super::trend_steps::{FEW, TrendSteps};
use crate::{CellTrend, TrendKernel, TrendOptions, fdr_threshold};

/// The trend of every cell. Each field has the dimensions of the data, less time.
#[derive(Clone, Debug)]
pub struct TrendMap {
    slope: DataArray,
    ols_slope: DataArray,
    stderr: DataArray,
    p_value: DataArray,
    significant: DataArray,
    n_effective: DataArray,
    n_valid: DataArray,
    extrapolated: DataArray,
    method: &'static str,
    fdr: f64,
}

impl TrendMap {
    pub(super) fn of(array: &DataArray, options: &TrendOptions) -> Result<Self> {
        let steps = TrendSteps::new(array, options)?;
        let map = Self::of_cells(&steps, options)?;
        report(&map.to_dataset(), array.name(), steps.years.len())?;
        Ok(map)
    }

    /// The map of one part of a larger grid, without the errors and notes that concern the whole.
    #[doc(hidden)]
    pub fn of_part(part: &DataArray, options: &TrendOptions) -> Result<Self> {
        let steps = TrendSteps::new(&one_level::prepare(part)?, options)?;
        Self::of_cells(&steps, options)
    }

    /// Gives those errors and notes for the joined `parts` of `array`, and their field test.
    #[doc(hidden)]
    pub fn test_parts(
        array: &DataArray,
        options: &TrendOptions,
        parts: &Dataset,
    ) -> Result<Values> {
        let array = one_level::prepare(array)?;
        report(
            parts,
            array.name(),
            TrendSteps::new(&array, options)?.years.len(),
        )?;
        let p_value = array.with_variable(parts.variable("p_value")?.variable().clone());
        Values::from_shape_vec(p_value.shape(), discoveries(&p_value, options.given_fdr())?)
    }

    fn of_cells(steps: &TrendSteps, options: &TrendOptions) -> Result<Self> {
        let (array, dim) = (&steps.dated.array, &steps.dated.dim);
        let kernel = TrendKernel::new(&steps.years, steps.period, options)?;
        let cells = options.engine.tile(array, dim, |tile| {
            Ok(kernel.fit_cells(tile.values(), tile.cells()))
        })?;

        let grid = array.variable().isel(dim, 0)?;
        let frame = cd_cf::internal::collapsed_in_time(array, grid.clone())?;
        let field = |name: &str, values: Values| {
            let values =
                Variable::new(grid.dims(), values.reshaped(grid.shape())?)?.with_metadata_of(&grid);
            Result::<_>::Ok(steps.describe(frame.with_variable(values), name))
        };
        let each = |name: &str, value: &dyn Fn(&CellTrend) -> f64| {
            field(name, cells.iter().map(value).collect::<Vec<f64>>().into())
        };
        let (fdr, p_value) = (options.given_fdr(), each("p_value", &|cell| cell.p_value)?);
        let significant = field("significant", discoveries(&p_value, fdr)?.into())?
            .with_attr("flag_values", vec![0.0_f32, 1.0])
            .with_attr("flag_meanings", "not_significant significant")
            .with_attr("false_discovery_rate", fdr);
        let extrapolated: Vec<i8> = cells.iter().map(|cell| cell.extrapolated.into()).collect();
        Ok(Self {
            extrapolated: field("extrapolated", extrapolated.into())?
                .with_attr("flag_values", vec![0_i8, 1])
                .with_attr("flag_meanings", "supported extrapolated"),
            slope: each("slope", &|cell| cell.slope * steps.span)?,
            ols_slope: each("ols_slope", &|cell| cell.ols_slope * steps.span)?,
            stderr: each("stderr", &|cell| cell.stderr * steps.span)?,
            n_effective: each("n_effective", &|cell| cell.n_effective)?,
            n_valid: field(
                "n_valid",
                cells
                    .iter()
                    .map(|cell| cell.n_valid as i32)
                    .collect::<Vec<_>>()
                    .into(),
            )?,
            p_value,
            significant,
            method: steps.method,
            fdr,
        })
    }

    /// The slope by the chosen method.
    pub fn slope(&self) -> &DataArray {
        &self.slope
    }

    /// The least-squares slope, with one intercept for each phase of the cycle.
    pub fn ols_slope(&self) -> &DataArray {
        &self.ols_slope
    }

    /// The standard error of [`ols_slope`](Self::ols_slope), or of Theil-Sen's slope.
    pub fn stderr(&self) -> &DataArray {
        &self.stderr
    }

    /// The two-sided p-value of that slope, for each cell by itself.
    pub fn p_value(&self) -> &DataArray {
        &self.p_value
    }

    /// 1 where the cell passes the field test (Benjamini-Hochberg; Wilks 2016), 0 where it does
    /// not, and missing where it has no trend. Each horizontal map is tested by itself.
    pub fn significant(&self) -> &DataArray {
        &self.significant
    }

    /// The number of independent values that the test counts.
    pub fn n_effective(&self) -> &DataArray {
        &self.n_effective
    }

    /// The number of valid values, after any averaging.
    pub fn n_valid(&self) -> &DataArray {
        &self.n_valid
    }

    /// 1 where STL had to extrapolate across a gap longer than its windows, which can throw
    /// [`slope`](Self::slope) far off. [`ols_slope`](Self::ols_slope) is sound there.
    pub fn extrapolated(&self) -> &DataArray {
        &self.extrapolated
    }

    /// The method that gave [`slope`](Self::slope), in words.
    pub fn method(&self) -> &str {
        self.method
    }

    /// The false discovery rate of the field test.
    pub fn fdr(&self) -> f64 {
        self.fdr
    }

    /// All the fields, under the names of their methods.
    pub fn to_dataset(&self) -> Dataset {
        let tests = [
            &self.stderr,
            &self.p_value,
            &self.significant,
            &self.n_effective,
            &self.n_valid,
            &self.extrapolated,
        ];
        [&self.slope, &self.ols_slope]
            .into_iter()
            .chain(tests)
            .cloned()
            .collect()
    }
}

fn report(map: &Dataset, name: &str, steps: usize) -> Result<()> {
    let count = |name: &str, test: fn(&f64) -> bool| {
        Result::<_>::Ok(
            map.variable(name)?
                .to_vec()?
                .into_iter()
                .filter(test)
                .count(),
        )
    };
    let fitted = count("slope", |slope| slope.is_finite())?;
    let n_valid = map.variable("n_valid")?.to_vec::<i32>()?;
    match n_valid.into_iter().max().unwrap_or(0) {
        0 => bail!(
            EmptySelection,
            "every value of `{name}` is missing in the selection"
        ),
        most if fitted == 0 => bail!(
            TooShort,
            "no cell has enough valid values: the most is {most} of {steps}, and a cell needs two \
             periods and its least share of the steps"
        ),
        _ => {}
    }
    if let sparse @ 1.. = count("n_valid", |&valid| valid > 0.0)? - fitted {
        log::warn!("{sparse} cells have too few valid values, and are missing");
    }
    if let far @ 1.. = count("extrapolated", |&flag| flag != 0.0)? {
        log::warn!(
            "{far} cells have gaps too long for STL; the variable `extrapolated` marks them"
        );
    }
    if let few @ 1.. = count("n_effective", |&effective| effective < FEW)? {
        log::warn!(
            "{few} of {fitted} cells have under {FEW} effective values, where the test is too liberal"
        );
    }
    Ok(())
}

/// The field test on each horizontal map of `p_values`.
pub(super) fn discoveries(p_values: &DataArray, rate: f64) -> Result<Vec<f32>> {
    let horizontal = cd_cf::internal::horizontal_dims(p_values)?;
    let (shape, values) = (p_values.shape(), p_values.to_vec::<f64>()?);
    let offsets = |within: bool| {
        let spanned = |dim: &String| (horizontal.is_empty() || horizontal.contains(dim)) == within;
        let region = p_values
            .dims()
            .iter()
            .zip(shape)
            .map(|(dim, &len)| 0..if spanned(dim) { len } else { 1 });
        region.collect::<Region>().offsets(&Region::strides(shape))
    };
    let (cells, mut flags) = (offsets(true), vec![f32::NAN; values.len()]);
    for map in offsets(false) {
        let own: Vec<f64> = cells.iter().map(|cell| values[map + cell]).collect();
        let threshold = fdr_threshold(&own, rate)?;
        for (cell, p) in cells.iter().zip(own).filter(|(_, p)| !p.is_nan()) {
            flags[map + cell] = threshold.is_some_and(|threshold| p <= threshold).into();
        }
    }
    Ok(flags)
}
