//! The legal limit at each node.

use std::ops::RangeInclusive;

use super::rules::{LimitSource, Posted};

#[derive(Debug, Clone)]
pub struct Limits {
    /// Infinite where there is none.
    pub kmh: Vec<f64>,
    pub source: Vec<Option<LimitSource>>,
    step_m: f64,
}

impl Limits {
    pub fn new(nodes: usize, step_m: f64, everywhere_kmh: Option<f64>) -> Self {
        let source = vec![everywhere_kmh.map(|_| LimitSource::Given); nodes];
        Self { kmh: vec![everywhere_kmh.unwrap_or(f64::INFINITY); nodes], source, step_m }
    }

    /// Those from the node `first` on.
    pub(super) fn from(&self, first: usize) -> Self {
        Self { kmh: self.kmh[first..].to_vec(), source: self.source[first..].to_vec(), ..*self }
    }

    /// Both nodes of every step that touches the stretch, so that a limit at them holds between them too.
    pub fn nodes_of(&self, (from_m, to_m): (f64, f64)) -> RangeInclusive<usize> {
        let last = self.kmh.len() - 1;
        let first = ((from_m / self.step_m + 1e-9) as usize).min(last);
        first..=((to_m / self.step_m - 1e-9).ceil() as usize).clamp(first, last)
    }

    pub(super) fn post(&mut self, stretch: (f64, f64), limit: Posted) {
        self.lower(self.nodes_of(stretch), limit);
    }

    pub(super) fn lower(&mut self, nodes: RangeInclusive<usize>, limit: Posted) {
        for node in nodes {
            if limit.kmh < self.kmh[node] {
                (self.kmh[node], self.source[node]) = (limit.kmh, Some(limit.source));
            }
        }
    }

    /// The limit at a node and its source, if there is one.
    pub fn at(&self, node: usize) -> Option<(f64, LimitSource)> {
        Some((self.kmh[node], self.source[node]?))
    }

    /// The share of the road whose limit comes from `source`, or that has none.
    pub fn share(&self, source: Option<LimitSource>) -> f64 {
        self.source.iter().filter(|&&known| known == source).count() as f64 / self.source.len() as f64
    }
}
