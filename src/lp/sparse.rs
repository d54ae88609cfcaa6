//! A vector that is mostly zeros, and can be read and cleared in the time of the rest.

/// Smaller entries are what cancellation leaves behind. The model is scaled to make that so.
pub const NEGLIGIBLE: f64 = 1e-12;

/// Indices and values of the entries that are not zero.
pub type Entries = Vec<(usize, f64)>;

#[derive(Clone, Debug, Default)]
pub struct SparseVector {
    pub values: Vec<f64>,
    /// Every index whose value may not be zero, once.
    pub indices: Vec<usize>,
    is_listed: Vec<bool>,
}

impl SparseVector {
    pub fn zeros(size: usize) -> Self {
        Self { values: vec![0.0; size], indices: Vec::new(), is_listed: vec![false; size] }
    }

    #[inline]
    pub fn add(&mut self, index: usize, value: f64) {
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.indices.push(index);
        }
        self.values[index] += value;
    }

    /// The entry must have been added to before.
    #[inline]
    pub fn replace(&mut self, index: usize, value: f64) {
        self.values[index] = value;
    }

    pub fn drop_negligible(&mut self) {
        self.indices.retain(|&index| {
            if self.values[index].abs() < NEGLIGIBLE {
                self.values[index] = 0.0;
                self.is_listed[index] = false;
            }
            self.is_listed[index]
        });
    }

    pub fn entries(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.indices.iter().map(|&index| (index, self.values[index]))
    }

    pub fn clear(&mut self) {
        for index in self.indices.drain(..) {
            self.values[index] = 0.0;
            self.is_listed[index] = false;
        }
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.clear();
        other.entries().for_each(|(index, value)| self.add(index, value));
    }
}

/// Indices, each at most once.
#[derive(Clone, Debug, Default)]
pub struct IndexSet {
    indices: Vec<usize>,
    is_listed: Vec<bool>,
}

impl IndexSet {
    pub fn new(size: usize) -> Self {
        Self { indices: Vec::new(), is_listed: vec![false; size] }
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.indices.push(index);
        }
    }

    pub fn drain(&mut self) -> impl Iterator<Item = usize> {
        self.indices.drain(..).inspect(|&index| self.is_listed[index] = false)
    }
}
