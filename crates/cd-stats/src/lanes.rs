//! Several series side by side, one in each lane of a SIMD vector.

/// The power of two at or below `largest`. Dividing by it is exact, and brings values to a size
/// at which their squares neither overflow nor vanish.
pub(crate) fn unit_for(largest: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    f64::from_bits(largest.to_bits() & EXPONENT).max(f64::MIN_POSITIVE)
}
