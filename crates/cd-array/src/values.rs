//! An n-dimensional array whose element type is known at run time.

use std::fmt;

use ndarray::{Array, Array1, ArrayD, Axis, Dimension, IxDyn};
use num_traits::{AsPrimitive, NumCast};

use crate::{Region, Result, bail, error};

mod sealed {
    pub trait Sealed {}
}

/// A type that [`Values`] can hold.
pub trait Element: sealed::Sealed + Clone + Default + PartialEq + Send + Sync + 'static {
    /// The run-time name of the type.
    const DTYPE: DType;
    #[doc(hidden)]
    fn wrap(array: ArrayD<Self>) -> Values;
    #[doc(hidden)]
    fn unwrap(values: Values) -> Result<ArrayD<Self>, Values>;
    #[doc(hidden)]
    fn view(values: &Values) -> Option<&ArrayD<Self>>;
}

/// An [`Element`] other than text.
pub trait Number: Element + Copy + PartialOrd + 'static {
    /// The nearest `f64`.
    fn as_f64(self) -> f64;
}

macro_rules! element_types {
    ($($variant:ident $type:ty, $name:literal;)+) => {
        /// The element type of [`Values`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum DType {
            $(#[doc = concat!("`", stringify!($type), "`")] $variant,)+
        }

        impl DType {
            /// The bytes that one element takes in memory (for text, without its characters).
            pub fn size(self) -> usize {
                match self { $(Self::$variant => size_of::<$type>(),)+ }
            }
        }

        impl fmt::Display for DType {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)+ })
            }
        }

        /// Values in memory, in their stored type.
        #[derive(Clone, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum Values {
            $(#[doc = concat!("An array of `", stringify!($type), "`.")] $variant(ArrayD<$type>),)+
        }

        impl Values {
            /// The element type.
            pub fn dtype(&self) -> DType {
                match self { $(Self::$variant(_) => DType::$variant,)+ }
            }
        }

        $(
            impl sealed::Sealed for $type {}
            impl Element for $type {
                const DTYPE: DType = DType::$variant;
                fn wrap(array: ArrayD<Self>) -> Values {
                    Values::$variant(array)
                }
                fn unwrap(values: Values) -> Result<ArrayD<Self>, Values> {
                    match values { Values::$variant(array) => Ok(array), other => Err(other) }
                }
                fn view(values: &Values) -> Option<&ArrayD<Self>> {
                    match values { Values::$variant(array) => Some(array), _ => None }
                }
            }
        )+
    };
}

element_types! {
    F32 f32, "f32"; F64 f64, "f64";
    I8 i8, "i8"; I16 i16, "i16"; I32 i32, "i32"; I64 i64, "i64";
    U8 u8, "u8"; U16 u16, "u16"; U32 u32, "u32"; U64 u64, "u64";
    Text String, "text";
}

macro_rules! numbers {
    ($($type:ty)+) => { $(impl Number for $type {
        #[inline]
        fn as_f64(self) -> f64 {
            self.as_()
        }
    })+ };
}
numbers!(f32 f64 i8 i16 i32 i64 u8 u16 u32 u64);

/// Evaluates `$numeric` with `$T` as the Rust type of a numeric [`DType`], or else `$text`.
#[doc(hidden)]
#[macro_export]
#[rustfmt::skip]
macro_rules! with_number {
    ($dtype:expr, $T:ident => $numeric:expr, $text:expr) => {
        match $dtype {
            $crate::DType::F32 => { type $T = f32; $numeric }
            $crate::DType::F64 => { type $T = f64; $numeric }
            $crate::DType::I8 => { type $T = i8; $numeric }
            $crate::DType::I16 => { type $T = i16; $numeric }
            $crate::DType::I32 => { type $T = i32; $numeric }
            $crate::DType::I64 => { type $T = i64; $numeric }
            $crate::DType::U8 => { type $T = u8; $numeric }
            $crate::DType::U16 => { type $T = u16; $numeric }
            $crate::DType::U32 => { type $T = u32; $numeric }
            $crate::DType::U64 => { type $T = u64; $numeric }
            _ => $text,
        }
    };
}

/// Evaluates `$numeric` on the array inside numeric values, or `$text` on the array of text.
#[rustfmt::skip]
macro_rules! with_array {
    ($values:expr, $array:ident => $any:expr) => { with_array!($values, $array => $any, $array => $any) };
    ($values:expr, $array:ident => $numeric:expr, $texts:pat => $text:expr) => {
        match $values {
            Values::F32($array) => $numeric, Values::F64($array) => $numeric,
            Values::I8($array) => $numeric, Values::I16($array) => $numeric,
            Values::I32($array) => $numeric, Values::I64($array) => $numeric,
            Values::U8($array) => $numeric, Values::U16($array) => $numeric,
            Values::U32($array) => $numeric, Values::U64($array) => $numeric,
            Values::Text($texts) => $text,
        }
    };
}

impl DType {
    /// Whether the type can hold NaN.
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// The type of values computed from this one: `f32` stays, and all others become `f64`.
    #[must_use]
    pub fn to_float(self) -> Self {
        if self == Self::F32 { self } else { Self::F64 }
    }
}

impl Values {
    /// Values of `shape` from `elements` in row-major order. Fails if their number differs.
    pub fn from_shape_vec<T: Element>(shape: &[usize], elements: Vec<T>) -> Result<Self> {
        let count = elements.len();
        ArrayD::from_shape_vec(shape, elements)
            .map(T::wrap)
            .map_err(|_| error!(Mismatch, "{count} values do not fill the shape {shape:?}"))
    }

    /// One value with no dimensions.
    pub fn scalar<T: Element>(value: T) -> Self {
        T::wrap(ArrayD::from_elem(IxDyn(&[]), value))
    }

    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        with_array!(self, array => array.shape())
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.shape().iter().product()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The array, if its elements are of type `T`.
    pub fn as_array<T: Element>(&self) -> Option<&ArrayD<T>> {
        T::view(self)
    }

    /// The values as an array of `T` in row-major layout, without a copy if they are that already.
    ///
    /// Numbers convert to other numeric types. Text to numbers or back is an error, and so is a
    /// value that an integer type cannot hold exactly.
    pub fn into_array<T: Element>(self) -> Result<ArrayD<T>> {
        T::unwrap(self.cast(T::DTYPE)?.into_row_major())
            .map_err(|other| error!(Mismatch, "expected {}, found {}", T::DTYPE, other.dtype()))
    }

    /// As [`into_array`](Self::into_array), flattened in row-major order.
    pub fn into_vec<T: Element>(self) -> Result<Vec<T>> {
        let array = self.into_array::<T>()?;
        let len = array.len();
        let (mut elements, offset) = array.into_raw_vec_and_offset();
        elements.drain(..offset.unwrap_or(0));
        elements.truncate(len);
        Ok(elements)
    }

    /// Converts to another type, by the rules of [`into_array`](Self::into_array).
    pub fn cast(self, dtype: DType) -> Result<Self> {
        if self.dtype() == dtype {
            return Ok(self);
        }
        let wide: ArrayD<f64> = match self {
            Self::F64(array) => array,
            other => with_array!(other, array => array.mapv(AsPrimitive::<f64>::as_),
                _ => bail!(Unsupported, "the values are text, but numbers are needed")),
        };
        match dtype {
            DType::F64 => Ok(Self::F64(wide)),
            DType::F32 => Ok(Self::F32(wide.mapv(|value| value as f32))),
            _ => with_number!(dtype, T => exactly::<T>(&wide),
                bail!(Unsupported, "the values are numbers, but text is needed")),
        }
    }

    /// The same elements in another shape. Fails if their number differs.
    pub fn reshaped(self, shape: &[usize]) -> Result<Self> {
        if self.shape() == shape {
            return Ok(self);
        }
        let found = self.shape().to_vec();
        with_array!(self.into_row_major(), array => array.into_shape_with_order(shape).map(Self::from))
            .map_err(|_| error!(Mismatch, "values of shape {found:?} do not fill {shape:?}"))
    }

    /// A copy of the elements in `region`. Fails if the region leaves the array.
    pub fn take(&self, region: &Region) -> Result<Self> {
        with_array!(self, array => {
            region.take(array.as_standard_layout().as_slice().unwrap_or_default(), self.shape())
        })
    }

    /// Reorders the axes: axis `i` of the result is axis `order[i]` of these values.
    pub(crate) fn permuted(self, order: &[usize]) -> Self {
        with_array!(self, array => Self::from(array.permuted_axes(order))).into_row_major()
    }

    /// Joins `parts`, which must agree in type and in their other axes, along `axis`.
    pub(crate) fn joined(mut parts: Vec<Self>, axis: usize) -> Result<Self> {
        fn join<T: Element>(_: &ArrayD<T>, parts: &[Values], axis: usize) -> Option<Values> {
            let views = parts.iter().map(|part| Some(T::view(part)?.view()));
            let whole = ndarray::concatenate(Axis(axis), &views.collect::<Option<Vec<_>>>()?);
            Some(T::wrap(whole.ok()?).into_row_major())
        }
        match parts.len() {
            0 | 1 => parts.pop(),
            _ => with_array!(&parts[0], first => join(first, &parts, axis)),
        }
        .ok_or_else(|| error!(Mismatch, "the pieces of an array differ in type or shape"))
    }

    /// An array of `shape`, of which one length must be zero.
    pub(crate) fn empty(dtype: DType, shape: &[usize]) -> Result<Self> {
        with_number!(dtype, T => Self::from_shape_vec::<T>(shape, Vec::new()),
            Self::from_shape_vec::<String>(shape, Vec::new()))
    }

    /// Each element as text, in row-major order, with no more digits than its type carries.
    pub fn texts(&self) -> Box<dyn Iterator<Item = String> + '_> {
        with_array!(self, array => Box::new(array.iter().map(|value| format!("{value:?}"))),
            array => Box::new(array.iter().cloned()))
    }

    fn into_row_major(self) -> Self {
        with_array!(self, array => match array.is_standard_layout() {
            true => Self::from(array),
            false => Self::from(array.as_standard_layout().into_owned()),
        })
    }
}

fn exactly<T: Number + NumCast>(wide: &ArrayD<f64>) -> Result<Values> {
    let narrow = wide.iter().map(|&value| {
        <T as NumCast>::from(value)
            .filter(|narrow| narrow.as_f64() == value)
            .ok_or_else(|| error!(Unsupported, "{} cannot hold the value {value}", T::DTYPE))
    });
    Values::from_shape_vec(wide.shape(), narrow.collect::<Result<Vec<T>>>()?)
}

impl<T: Element, D: Dimension> From<Array<T, D>> for Values {
    fn from(array: Array<T, D>) -> Self {
        T::wrap(array.into_dyn())
    }
}

impl<T: Element> From<Vec<T>> for Values {
    fn from(elements: Vec<T>) -> Self {
        Array1::from(elements).into()
    }
}
