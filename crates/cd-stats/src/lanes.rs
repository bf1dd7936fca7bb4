//! Several series side by side, one in each lane of a SIMD vector.
//!
//! No operation mixes lanes, so a series gives the same bits whichever series lie beside it.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

use pulp::Simd;

/// The number of series worked on at once. One step of them fills a cache line.
pub(crate) const LANES: usize = 8;

/// One value of each series: one AVX-512 register, two of AVX2, or more of a narrower set.
///
/// The operations become single instructions only inside [`vectorized!`].
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct Lanes<S> {
    pub(crate) each: [f64; LANES],
    simd: S,
}

/// Compiles a block for the instruction set of `simd`.
macro_rules! vectorized {
    ($simd:expr, $body:block) => {
        $crate::lanes::run(
            $simd,
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// The bound makes the closure `FnOnce` from birth. Any other kind is called through a shim that
/// lacks the instruction set, and then every operation is a function call.
#[inline(always)]
pub(crate) fn run<S: Simd, R>(simd: S, body: impl FnOnce() -> R) -> R {
    simd.vectorize(body)
}

/// Applies an expression to each register of the named operands.
macro_rules! by_register {
    ($first:ident $(, $operand:ident)* => |$simd:ident| $value:expr) => {{
        let ($simd, mut result) = ($first.simd, $first);
        let mut i = 0;
        while i < LANES / S::F64_LANES {
            let $first = S::as_simd_f64s(&$first.each).0[i];
            $(let $operand = S::as_simd_f64s(&$operand.each).0[i];)*
            S::as_mut_simd_f64s(&mut result.each).0[i] = $value;
            i += 1;
        }
        result
    }};
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S, each: [f64; LANES]) -> Self {
        Self { each, simd }
    }

    #[inline(always)]
    pub(crate) fn splat(simd: S, value: f64) -> Self {
        let result = Self::new(simd, [0.0; LANES]);
        by_register!(result => |simd| {
            let _ = result;
            simd.splat_f64s(value)
        })
    }

    /// `self · b + c`, fused where the processor can.
    #[inline(always)]
    pub(crate) fn mul_add(self, b: Self, c: Self) -> Self {
        let a = self;
        by_register!(a, b, c => |simd| simd.mul_add_e_f64s(a, b, c))
    }

    /// `self − a · b`, fused where the processor can.
    #[inline(always)]
    pub(crate) fn less_product(self, a: Self, b: Self) -> Self {
        let c = self;
        by_register!(a, b, c => |simd| simd.negate_mul_add_e_f64s(a, b, c))
    }

    #[inline(always)]
    pub(crate) fn abs(self) -> Self {
        let a = self;
        by_register!(a => |simd| simd.abs_f64s(a))
    }

    #[inline(always)]
    pub(crate) fn min(self, b: Self) -> Self {
        let a = self;
        by_register!(a, b => |simd| simd.min_f64s(a, b))
    }

    #[inline(always)]
    pub(crate) fn max(self, b: Self) -> Self {
        let a = self;
        by_register!(a, b => |simd| simd.max_f64s(a, b))
    }

    /// `yes` where `self ≤ limit`, and `no` elsewhere and at NaN.
    #[inline(always)]
    pub(crate) fn if_at_most(self, limit: Self, yes: Self, no: Self) -> Self {
        let a = self;
        by_register!(a, limit, yes, no => |simd| {
            simd.select_f64s(simd.less_than_or_equal_f64s(a, limit), yes, no)
        })
    }

    /// `yes` where `self` is finite, and `no` elsewhere.
    #[inline(always)]
    pub(crate) fn if_finite(self, yes: Self, no: Self) -> Self {
        self.abs()
            .if_at_most(Self::splat(self.simd, f64::MAX), yes, no)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $name for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, b: Self) -> Self {
                let a = self;
                by_register!(a, b => |simd| simd.$instruction(a, b))
            }
        }
    };
}
operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);
operator!(Div, div, div_f64s);

impl<S: Simd> AddAssign for Lanes<S> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

/// The power of two at or below `largest`. Dividing by it is exact, and brings values to a size
/// at which their squares neither overflow nor vanish.
pub(crate) fn unit_for(largest: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(largest.to_bits() & EXPONENT).max(f64::MIN_POSITIVE)
}

/// Every instruction set that this processor has, the portable one first.
#[cfg(test)]
pub(crate) fn instruction_sets() -> Vec<pulp::Arch> {
    let mut sets = vec![pulp::Arch::Scalar];
    #[cfg(target_arch = "x86_64")]
    sets.extend(pulp::x86::V3::try_new().map(pulp::Arch::V3));
    sets.push(pulp::Arch::new());
    sets.dedup_by_key(|set| std::mem::discriminant(set));
    sets
}
