//! The one random number generator.

/// Its stream is the same on every platform.
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;
