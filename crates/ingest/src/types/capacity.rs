//! Which values fit in a type, so that a cast can be known to lose nothing.

/// Where decimals have a widest form, it has this many digits.
const MOST_DIGITS: u32 = 38;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Capacity {
    #[default]
    Unknown,
    /// Any value of its class.
    Unbounded,
    Numbers {
        /// The greatest whole part.
        most: u128,
        is_signed: bool,
        scale: u32,
    },
    /// Texts of up to so many bytes, at least.
    Bytes(usize),
}

impl Capacity {
    pub const fn signed(bits: u32) -> Self {
        Self::Numbers {
            most: u128::MAX >> (129 - bits),
            is_signed: true,
            scale: 0,
        }
    }

    pub const fn unsigned(bits: u32) -> Self {
        Self::Numbers {
            most: u128::MAX >> (128 - bits),
            is_signed: false,
            scale: 0,
        }
    }

    pub const fn decimal(digits: u32, scale: u32) -> Self {
        match 10_u128.checked_pow(digits.saturating_sub(scale)) {
            Some(bound) => Self::Numbers {
                most: bound - 1,
                is_signed: true,
                scale,
            },
            None => Self::Unknown,
        }
    }

    /// The same bits, without a sign.
    pub fn without_sign(self) -> Self {
        match self {
            Self::Numbers { most, scale, .. } => Self::Numbers {
                most: most.saturating_mul(2).saturating_add(1),
                is_signed: false,
                scale,
            },
            other => other,
        }
    }

    /// Whether every value of another type of its class fits.
    pub fn holds(self, other: Self) -> bool {
        match (self, other) {
            (Self::Unbounded, _) => true,
            (
                Self::Numbers {
                    most,
                    is_signed,
                    scale,
                },
                Self::Numbers {
                    most: needed,
                    is_signed: needs_sign,
                    scale: needed_scale,
                },
            ) => most >= needed && scale >= needed_scale && (is_signed || !needs_sign),
            _ => false,
        }
    }

    /// Whether a type for the numbers of both may have to give up decimal places.
    pub fn may_round_with(self, other: Self) -> bool {
        let digits = |it| match it {
            Self::Numbers { most, scale, .. } => {
                Some((most.checked_ilog10().map_or(0, |it| it + 1), scale))
            }
            _ => None,
        };
        digits(self)
            .zip(digits(other))
            .is_some_and(|(a, b)| a.0.max(b.0) + a.1.max(b.1) > MOST_DIGITS)
    }
}
