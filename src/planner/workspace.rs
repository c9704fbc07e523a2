//! The solvers' memory, which can serve one λ after another.

use super::exact;
use super::full::interior::Stretch;
use super::full::march::{Aim, Solution};

#[derive(Debug, Default)]
pub struct Workspace {
    pub(super) solution: Solution,
    /// What `solution` is the full model's optimum for, if the next solve may start from it.
    pub(super) solved: Option<Aim>,
    /// Whether the full model may stop at a rough answer.
    pub is_rough: bool,
    pub(super) stretch: Stretch,
    paper: exact::Workspace,
}

impl Workspace {
    /// The latest profile.
    pub fn w(&self) -> &[f64] {
        &self.solution.w
    }

    /// Makes the next solve independent of all before it.
    #[cfg(feature = "route")]
    pub fn forget(&mut self) {
        self.solved = None;
    }

    /// Lends the profile to the solver of the paper's model.
    pub(super) fn with_paper_solver(&mut self, work: impl FnOnce(&mut exact::Workspace)) {
        std::mem::swap(&mut self.paper.w, &mut self.solution.w);
        work(&mut self.paper);
        std::mem::swap(&mut self.paper.w, &mut self.solution.w);
    }

    /// The heap memory held.
    #[cfg(feature = "cli")]
    pub fn bytes(&self) -> usize {
        let Solution { w, prices } = &self.solution;
        (w.capacity() + prices.capacity()) * size_of::<f64>() + self.stretch.bytes() + self.paper.bytes()
    }
}
