//! What each kind of site does, and which kinds a lane may join.

use std::fmt;

/// What a site does in the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Role {
    /// Sends material, parts or bought-in goods.
    Supplier,
    /// Makes goods.
    Plant,
    /// Passes goods on, and returns too if it has a return share.
    Distribution,
    /// Passes goods on to customers.
    Retailer,
    /// Takes goods and gives returns.
    Customer,
    /// Splits returns into recoverable goods and scrap.
    Collection,
    /// Makes recoverable goods as new.
    Recovery,
    /// Takes scrap.
    Disposal,
}

/// What a lane carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stream {
    /// Material, new goods, or recoverable goods after sorting.
    Goods,
    /// Used goods that are not yet sorted.
    Returns,
    /// What sorting rejects.
    Scrap,
}

impl Role {
    pub(crate) const ALL: [Self; 8] = [
        Self::Supplier,
        Self::Plant,
        Self::Distribution,
        Self::Retailer,
        Self::Customer,
        Self::Collection,
        Self::Recovery,
        Self::Disposal,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Supplier => "supplier",
            Self::Plant => "plant",
            Self::Distribution => "distribution",
            Self::Retailer => "retailer",
            Self::Customer => "customer",
            Self::Collection => "collection",
            Self::Recovery => "recovery",
            Self::Disposal => "disposal",
        }
    }

    /// The roles that a lane from this one may lead to: the usual ones, and those that it only
    /// leads to where they are asked for by name.
    fn lane_table(self) -> [&'static [Self]; 2] {
        use Role::*;
        match self {
            Supplier => [&[Plant], &[Distribution, Customer, Recovery]],
            Plant => [&[Distribution, Retailer, Customer], &[Plant, Disposal]],
            Distribution => [&[Distribution, Retailer, Customer, Collection], &[Plant, Recovery]],
            Retailer => [&[Customer], &[]],
            Customer => [&[Collection, Distribution], &[Recovery, Disposal]],
            Collection => [&[Recovery, Plant, Distribution, Disposal], &[Collection]],
            Recovery => [&[Distribution, Plant, Recovery, Disposal], &[Customer]],
            Disposal => [&[], &[]],
        }
    }

    /// The roles that a lane from this one may lead to.
    pub(crate) fn targets(self) -> impl Iterator<Item = Self> {
        self.lane_table().into_iter().flatten().copied()
    }

    pub(crate) fn may_send_to(self, target: Self) -> bool {
        self.targets().any(|role| role == target)
    }

    /// Those of the targets that a name for sites of several roles, such as a country, stands for.
    pub(crate) fn usual_targets(self) -> &'static [Self] {
        self.lane_table()[0]
    }

    /// Whether capacity and unit cost count what leaves the site rather than what arrives.
    pub(crate) fn is_source(self) -> bool {
        matches!(self, Self::Supplier | Self::Plant)
    }

    pub(crate) fn stream_to(self, target: Self) -> Stream {
        match (self, target) {
            (Self::Customer, _) | (_, Self::Collection) | (Self::Distribution, Self::Recovery) => {
                Stream::Returns
            }
            (_, Self::Disposal) => Stream::Scrap,
            _ => Stream::Goods,
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
