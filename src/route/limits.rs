//! The legal limit at each node.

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

    /// Lowers both nodes of every step that touches the stretch, so that the limit holds between them too.
    pub fn post(&mut self, (from_m, to_m): (f64, f64), limit: Posted) {
        let last = self.kmh.len() - 1;
        let first = ((from_m / self.step_m + 1e-9) as usize).min(last);
        for node in first..=((to_m / self.step_m - 1e-9).ceil() as usize).clamp(first, last) {
            if limit.kmh < self.kmh[node] {
                (self.kmh[node], self.source[node]) = (limit.kmh, Some(limit.source));
            }
        }
    }

    /// The share of the road whose limit comes from `source`, or that has none.
    pub fn share(&self, source: Option<LimitSource>) -> f64 {
        self.source.iter().filter(|&&own| own == source).count() as f64 / self.source.len() as f64
    }
}
