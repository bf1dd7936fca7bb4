//! Variables whose values stand for meanings (CF section 3.5).

use cd_array::{Attribute, DType, DataArray, Result, Values, bail, error};

/// One meaning: it holds where the bits of `mask` equal `value`, or with no value where any is set.
#[derive(Clone, Copy, Debug)]
struct Test {
    mask: Option<i128>,
    value: Option<i128>,
}

/// The meanings of a variable of flags.
///
/// A test gives 1 where it holds, 0 where it does not, and a gap where the flag is missing, which
/// is what [`DataArray::keep_where`] takes.
///
/// ```
/// use cd_array::DataArray;
/// use cd_cf::Keys;
///
/// let quality = DataArray::new("qc", ["n"], vec![0_i8, 1, 2, 3])?
///     .with_attr("flag_masks", vec![1_i8, 2])
///     .with_attr("flag_meanings", "low_battery icing");
/// assert_eq!(quality.cf().flags()?.is("icing")?.to_vec::<f64>()?, [0.0, 0.0, 1.0, 1.0]);
/// # Ok::<(), cd_array::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Flags {
    array: DataArray,
    meanings: Vec<String>,
    tests: Vec<Test>,
    /// The count of bit patterns in the flags' type, by which a negative number is taken as unsigned.
    patterns: i128,
}

/// Whole numbers, exact to 64 bits. Gaps and fractions are `None`.
fn whole(values: Values) -> Result<Vec<Option<i128>>> {
    Ok(match values {
        Values::I64(array) => array.iter().map(|&value| Some(value.into())).collect(),
        Values::U64(array) => array.iter().map(|&value| Some(value.into())).collect(),
        other => other
            .into_vec::<f64>()?
            .into_iter()
            .map(|value| (value.fract() == 0.0).then_some(value as i128))
            .collect(),
    })
}

fn listed(attribute: &Attribute) -> Result<Vec<i128>> {
    let values = attribute
        .text()
        .map_or(attribute.values().clone(), |_| attribute.numbers().into());
    let numbers: Option<Vec<i128>> = whole(values)?.into_iter().collect();
    numbers.ok_or_else(|| error!(Metadata, "flags must be whole numbers, not {attribute}"))
}

impl Flags {
    pub(crate) fn of(array: &DataArray) -> Result<Self> {
        let (name, attrs) = (array.name(), array.attrs());
        let (masks, values) = (attrs.get("flag_masks"), attrs.get("flag_values"));
        let (Some(meanings), Some(typed)) = (attrs.get("flag_meanings"), masks.or(values)) else {
            bail!(
                Metadata,
                "`{name}` holds no flags: it needs `flag_meanings`, and `flag_values` or `flag_masks`"
            );
        };
        let meanings: Vec<String> = meanings
            .values()
            .texts()
            .flat_map(|text| {
                text.split_whitespace()
                    .map(str::to_owned)
                    .collect::<Vec<_>>()
            })
            .collect();
        let (masks, values) = (
            masks.map(listed).transpose()?,
            values.map(listed).transpose()?,
        );
        if let Some(numbers) = masks
            .iter()
            .chain(&values)
            .find(|numbers| numbers.len() != meanings.len())
        {
            bail!(
                Metadata,
                "`{name}` has {} flag meanings for {} values or masks",
                meanings.len(),
                numbers.len()
            );
        }
        let patterns = 1 << (8 * typed.dtype().size().min(8));
        let at = |numbers: &Option<Vec<i128>>, place: usize| {
            numbers
                .as_ref()
                .map(|numbers| unsigned(numbers[place], patterns))
        };
        let tests = (0..meanings.len())
            .map(|place| Test {
                mask: at(&masks, place),
                value: at(&values, place),
            })
            .collect();
        Ok(Self {
            array: array.clone(),
            meanings,
            tests,
            patterns,
        })
    }

    /// The meanings, in the file's order.
    pub fn meanings(&self) -> &[String] {
        &self.meanings
    }

    /// Where `meaning` holds. The error for an unknown one lists them all.
    pub fn is(&self, meaning: &str) -> Result<DataArray> {
        self.is_any(&[meaning])
    }

    /// Where any of `meanings` holds.
    #[doc(alias = "isin")]
    pub fn is_any(&self, meanings: &[impl AsRef<str>]) -> Result<DataArray> {
        self.test(meanings, true)
    }

    /// Where none of `meanings` holds.
    pub fn is_none_of(&self, meanings: &[impl AsRef<str>]) -> Result<DataArray> {
        self.test(meanings, false)
    }

    fn test(&self, meanings: &[impl AsRef<str>], wanted: bool) -> Result<DataArray> {
        let meanings: Vec<&str> = meanings.iter().map(AsRef::as_ref).collect();
        if let Some(unknown) = meanings
            .iter()
            .find(|meaning| !self.meanings.iter().any(|own| own == *meaning))
        {
            bail!(
                UnknownName,
                "`{}` has no flag `{unknown}`; choose from: {}",
                self.array.name(),
                self.meanings.join(", ")
            );
        }
        let chosen = self
            .meanings
            .iter()
            .zip(&self.tests)
            .filter(|(own, _)| meanings.contains(&own.as_str()));
        let (tests, patterns): (Vec<Test>, _) =
            (chosen.map(|(_, test)| *test).collect(), self.patterns);
        let holds = move |flag: i128| {
            let flag = unsigned(flag, patterns);
            tests.iter().any(|test| {
                let bits = test.mask.map_or(flag, |mask| flag & mask);
                test.value.map_or(bits != 0, |value| bits == value)
            })
        };
        let found = self.array.map_blocks(DType::F32, move |values| {
            let shape = values.shape().to_vec();
            let each = whole(values)?
                .into_iter()
                .map(|flag| flag.map_or(f32::NAN, |flag| f32::from(holds(flag) == wanted)));
            Values::from_shape_vec(&shape, each.collect())
        })?;
        let mut found = self.array.with_variable(found);
        let words = meanings.join(" or ").replace('_', " ");
        let long_name = if wanted {
            words
        } else {
            format!("not {words}")
        };
        *found.attrs_mut() = [("long_name", long_name.as_str()), ("units", "1")]
            .into_iter()
            .collect();
        Ok(found)
    }
}

/// NetCDF's classic types are signed, so the top bit of a flag reads as a negative number.
fn unsigned(number: i128, patterns: i128) -> i128 {
    if number < 0 {
        number + patterns
    } else {
        number
    }
}
