//! What a method does, in terms of the objects that its caller passes.

use crate::ir::Effect;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

/// Later parameters share the last one's bits.
pub(super) const PARAMETERS: usize = 16;
/// Further allocations in one method share these.
pub(super) const SITES: usize = 95;
const FIRST_SITE: usize = 2 * PARAMETERS + 1;

/// Where the object in a variable may come from. Primitives and strings come from nowhere.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Origins(u128);

impl Origins {
    pub const NONE: Self = Self(0);
    /// Any of the arguments themselves.
    pub const ARGUMENTS: Self = Self((1 << PARAMETERS) - 1);
    /// A static field, or anywhere at all.
    pub const GLOBAL: Self = Self(1 << (2 * PARAMETERS));
    /// Any object that is allocated during the call.
    pub const FRESH: Self = Self(u128::MAX << FIRST_SITE);

    /// The argument at an index, the receiver being the first.
    pub fn argument(index: usize) -> Self {
        Self(1 << index.min(PARAMETERS - 1))
    }

    pub fn site(index: usize) -> Self {
        Self(1 << (FIRST_SITE + index % SITES))
    }

    /// What the arguments among these refer to, at any depth.
    pub fn inside(self) -> Self {
        Self((self & Self::ARGUMENTS).0 << PARAMETERS)
    }

    /// These, and what the arguments among them refer to.
    pub fn and_inside(self) -> Self {
        self | self.inside()
    }

    pub fn meets(self, other: Self) -> bool {
        self & other != Self::NONE
    }

    pub fn sites(self) -> impl Iterator<Item = usize> {
        let mut bits = self.0 >> FIRST_SITE;
        std::iter::from_fn(move || {
            let site = (bits != 0).then(|| bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            site
        })
    }
}

impl BitOr for Origins {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Origins {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Origins {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl Sub for Origins {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub is_dangerous: bool,
    pub writes: Origins,
    /// The streams that it writes to, any of which may lead to a file.
    pub sends: Origins,
    /// What it stores into the objects that it writes.
    pub stores: Origins,
    pub returns: Origins,
    /// What a fresh result refers to.
    pub result_holds: Origins,
}

impl Summary {
    pub fn dangerous() -> Self {
        Self {
            is_dangerous: true,
            ..Self::default()
        }
    }

    /// Writes nothing, and may return whatever it can reach.
    pub fn query() -> Self {
        Self::default().returning(Origins::ARGUMENTS.and_inside() | Origins::GLOBAL)
    }

    /// Writes nothing, and returns a new object that refers to `holds`.
    pub fn fresh(holds: Origins) -> Self {
        Self {
            result_holds: holds,
            ..Self::default()
        }
        .returning(Origins::FRESH)
    }

    /// May write anything.
    pub fn unknown() -> Self {
        Self::query().writing(Origins::GLOBAL)
    }

    pub fn writing(self, writes: Origins) -> Self {
        Self { writes, ..self }
    }

    pub fn storing(self, stores: Origins) -> Self {
        Self { stores, ..self }
    }

    pub fn returning(self, returns: Origins) -> Self {
        Self { returns, ..self }
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            is_dangerous: self.is_dangerous || other.is_dangerous,
            writes: self.writes | other.writes,
            sends: self.sends | other.sends,
            stores: self.stores | other.stores,
            returns: self.returns | other.returns,
            result_holds: self.result_holds | other.result_holds,
        }
    }

    pub fn effect(self, is_constructor: bool) -> Effect {
        let mut own = Origins::FRESH;
        if is_constructor {
            own |= Origins::argument(0);
            // What the new object refers to is its own too, unless it was given something.
            if self.stores - own.and_inside() == Origins::NONE {
                own = own.and_inside();
            }
        }
        if self.is_dangerous || self.sends - own != Origins::NONE {
            Effect::Dangerous
        } else if self.writes - own != Origins::NONE {
            Effect::Mutates
        } else {
            Effect::Pure
        }
    }
}
