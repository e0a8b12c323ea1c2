//! Integers of any size: inline below 2³⁰, else interned as 32-bit limbs.

use num_bigint::{BigInt, Sign};

use super::{MAX_LENGTH, Term, Terms, head};
use crate::Undefined;

/// How large numbers and terms may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TermLimits {
    /// The most decimal digits in one number.
    pub digits: usize,
    /// The most bytes that arithmetic beyond 64 bits, substitution and searches of lists may work through, in all.
    pub bytes: u64,
    /// The most bytes by which a program, with its abbreviations written out, may be longer than its file.
    pub expansion: u64,
}

impl Default for TermLimits {
    fn default() -> TermLimits {
        TermLimits { digits: 100_000, bytes: 256 << 20, expansion: 16 << 20 }
    }
}

impl Terms {
    /// The limits of this store.
    pub fn limits(&self) -> TermLimits {
        self.limits
    }

    /// Changes the limits of this store.
    pub fn set_limits(&mut self, limits: TermLimits) {
        self.limits = limits;
    }

    /// The integer `value`.
    #[inline]
    pub fn integer(&mut self, value: i64) -> Term {
        if (-(1 << 30)..1 << 30).contains(&value) {
            return Term((value as u32) << 1 | 1);
        }
        let magnitude = value.unsigned_abs();
        let head = if value < 0 { head::NEGATIVE } else { head::NATURAL };
        self.intern(head as u32, &[Term(magnitude as u32), Term((magnitude >> 32) as u32)])
    }

    /// The integer `value`, unless it has too many digits.
    pub fn big_integer(&mut self, value: &BigInt) -> Result<Term, Undefined> {
        if let Ok(small) = i64::try_from(value) {
            return Ok(self.integer(small));
        }
        let (sign, limbs) = value.to_u32_digits();
        let least_digits = (value.bits() - 1) as f64 * std::f64::consts::LOG10_2;
        if least_digits >= self.limits.digits as f64 || limbs.len() > MAX_LENGTH {
            return Err(Undefined::TooManyDigits(self.limits.digits));
        }
        let limbs: Vec<Term> = limbs.into_iter().map(Term).collect();
        Ok(self.intern(if sign == Sign::Minus { head::NEGATIVE } else { head::NATURAL } as u32, &limbs))
    }

    /// The value of `term`, if it is an integer that fits 64 bits.
    #[inline]
    pub fn small_integer_value(&self, term: Term) -> Option<i64> {
        if term.0 & 1 == 1 {
            return Some(i64::from(term.0 as i32 >> 1));
        }
        let sign = match self.head(term) {
            head::NATURAL => 1,
            head::NEGATIVE => -1,
            _ => return None,
        };
        let &[low, high] = self.raw(term) else { return None };
        i64::try_from(sign * (i128::from(high.0) << 32 | i128::from(low.0))).ok()
    }

    /// The value of `term`, if it is an integer.
    pub fn integer_value(&self, term: Term) -> Option<BigInt> {
        if let Some(small) = self.small_integer_value(term) {
            return Some(small.into());
        }
        let sign = match self.head(term) {
            head::NATURAL => Sign::Plus,
            head::NEGATIVE => Sign::Minus,
            _ => return None,
        };
        Some(BigInt::new(sign, self.raw(term).iter().map(|limb| limb.0).collect()))
    }

    /// Counts work on large numbers and terms against the limit, so that no loop of it runs for long.
    pub(crate) fn charge(&mut self, bytes: u64) -> Result<(), Undefined> {
        self.number_work = self.number_work.saturating_add(bytes);
        if self.number_work > self.limits.bytes { Err(Undefined::TooMuchArithmetic(self.limits.bytes)) } else { Ok(()) }
    }

    /// Gives the next pass over this store, such as a check after a run, the whole allowance again.
    pub fn renew_arithmetic_allowance(&mut self) {
        self.number_work = 0;
    }
}
