//! Dijkstra's search. The caller says what leads on from each key, and when to stop.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::hash::Hash;

/// What is known of one way to a key.
pub trait Label: Copy {
    /// Never negative.
    fn cost(&self) -> f64;
}

pub struct Dijkstra<K, L> {
    best: HashMap<K, L>,
    /// By the bits of the cost, which for positive numbers are in their order.
    queue: BinaryHeap<Reverse<(u64, K)>>,
}

impl<K: Copy + Ord + Hash, L: Label> Dijkstra<K, L> {
    pub fn new() -> Self {
        Self { best: HashMap::new(), queue: BinaryHeap::new() }
    }

    /// The cheapest way so far to a key that has been offered.
    pub fn best(&self, key: &K) -> L {
        self.best[key]
    }

    /// Keeps `label` if it is the cheapest way to `key` so far.
    pub fn offer(&mut self, key: K, label: L) {
        if self.best.get(&key).is_none_or(|known| label.cost() < known.cost()) {
            self.best.insert(key, label);
            self.queue.push(Reverse((label.cost().to_bits(), key)));
        }
    }

    /// The cheapest key that is not yet settled.
    pub fn settle(&mut self) -> Option<(K, L)> {
        loop {
            let Reverse((bits, key)) = self.queue.pop()?;
            let label = self.best(&key);
            if label.cost().to_bits() == bits {
                return Some((key, label));
            }
        }
    }
}
