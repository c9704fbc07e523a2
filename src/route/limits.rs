//! The legal limit at each node.

use std::ops::RangeInclusive;

use super::rules::{LimitSource, Posted};
use crate::planner::Spacing;

#[derive(Debug, Clone)]
pub struct Limits {
    /// Infinite where there is none.
    pub kmh: Vec<f64>,
    pub source: Vec<Option<LimitSource>>,
    spacing: Spacing,
}

impl Limits {
    pub fn new(nodes: usize, spacing: Spacing, everywhere_kmh: Option<f64>) -> Self {
        let source = vec![everywhere_kmh.map(|_| LimitSource::Given); nodes];
        Self { kmh: vec![everywhere_kmh.unwrap_or(f64::INFINITY); nodes], source, spacing }
    }

    /// Those from the node `first` on.
    pub(super) fn from(&self, first: usize) -> Self {
        Self {
            kmh: self.kmh[first..].to_vec(),
            source: self.source[first..].to_vec(),
            spacing: self.spacing.from(first),
        }
    }

    /// On a finer grid. Each of `origins` is the step that a node is in, and at what share of it.
    pub(super) fn respaced(&self, spacing: Spacing, origins: &[(usize, f64)]) -> Self {
        // Any limit on a step lowers both of its nodes, so the higher of those holds within it.
        let origin =
            |&(node, share): &(usize, f64)| node + usize::from(share > 0.0 && self.kmh[node + 1] > self.kmh[node]);
        let (kmh, source) = origins.iter().map(origin).map(|node| (self.kmh[node], self.source[node])).unzip();
        Self { kmh, source, spacing }
    }

    /// Lowers both nodes of every step that touches the stretch, so that the limit holds between them too.
    pub(super) fn post(&mut self, (from_m, to_m): (f64, f64), limit: Posted) {
        self.lower(self.spacing.touching(from_m, to_m), limit);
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
        self.share_where(|node| self.source[node] == source)
    }

    /// Each node stands for half of its two steps.
    pub fn share_where(&self, holds: impl Fn(usize) -> bool) -> f64 {
        let (last, mut lengths_m) = (self.kmh.len() - 1, [0.0; 2]);
        for node in 0..=last {
            lengths_m[usize::from(holds(node))] += self.spacing.between_m(node.saturating_sub(1), last.min(node + 1));
        }
        lengths_m[1] / (lengths_m[0] + lengths_m[1])
    }
}
