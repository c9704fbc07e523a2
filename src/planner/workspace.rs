//! The solvers' memory, which can serve one λ after another.

use super::exact;
use super::full::task::Solution;

#[derive(Debug, Default)]
pub struct Workspace {
    pub(super) solution: Solution,
    /// Whether `solution` is an optimum of the full model, which the next solve may start from.
    pub(super) is_warm: bool,
    /// As in [`BoundedStretch`](super::full::task::BoundedStretch).
    pub(super) seams: Vec<usize>,
    paper: exact::NewtonWorkspace,
}

impl Workspace {
    /// For solves whose bounds are to be joined at these nodes.
    pub fn with_seams(mut seams: Vec<usize>) -> Self {
        seams.sort_unstable();
        Self { seams, ..Self::default() }
    }

    /// The latest profile.
    pub fn w(&self) -> &[f64] {
        &self.solution.w
    }

    /// Makes the next solve independent of all before it.
    pub fn forget(&mut self) {
        self.is_warm = false;
    }

    /// Lends the profile to the solver of the paper's model. Gives how many rounds it took.
    pub(super) fn with_paper_solver(&mut self, work: impl FnOnce(&mut exact::NewtonWorkspace)) -> usize {
        std::mem::swap(&mut self.paper.w, &mut self.solution.w);
        work(&mut self.paper);
        std::mem::swap(&mut self.paper.w, &mut self.solution.w);
        std::mem::take(&mut self.paper.rounds)
    }

    /// The heap memory held.
    pub fn bytes(&self) -> usize {
        let Solution { w, prices, .. } = &self.solution;
        (w.capacity() + prices.capacity()) * size_of::<f64>() + self.paper.bytes()
    }
}
