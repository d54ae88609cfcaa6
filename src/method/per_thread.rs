//! Working space that each thread makes for itself when it first needs it.

use std::sync::{Mutex, PoisonError};

/// One value for each thread of the current pool. Being made by its own thread keeps each value's
/// buffers apart from the others' in memory.
pub struct PerThread<T>(Vec<Mutex<Option<T>>>);

impl<T> PerThread<T> {
    pub fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| Mutex::new(None)).collect())
    }

    /// `work` must not wait for other tasks of the pool, one of which might want the same value.
    pub fn with<R>(&self, make: impl FnOnce() -> T, work: impl FnOnce(&mut T) -> R) -> R {
        let mine = rayon::current_thread_index().unwrap_or(0) % self.0.len();
        let mut value = self.0[mine].lock().unwrap_or_else(PoisonError::into_inner);
        work(value.get_or_insert_with(make))
    }
}
