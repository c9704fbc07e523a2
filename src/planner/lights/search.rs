//! Ranks the choices of greens, by a search over speed and time from stage to stage.
//!
//! Each label is one way to drive the road so far. Of those with about the same speed and time, the cheapest goes on.
//! Its costs are good to a few percent, so the runners-up that took other greens are offered too.

use std::collections::HashMap;

use super::light::Light;
use super::reach::Reach;
use super::stages::{Move, SearchStage, stages};
use super::timing::Green;
use crate::planner::solve::Planner;
use crate::units::speed_mps;

/// The labels that a stage keeps, and the cells in which they compete.
const MOST_LABELS: usize = 500;
const SPEED_CELLS: usize = 14;
const CELL_S: f64 = 2.0;
/// Where labels are spread over more time than this many cells, those grow.
const MOST_TIME_CELLS: f64 = 400.0;
/// Far from the time that is due, only one cell of time in this many is kept.
const SPARSE_CELLS: f64 = 4.0;
const ENERGY_GRACE: f64 = 0.03;
const NONE: u32 = u32::MAX;

/// What the search is for: the least `per_second`·time + `per_joule`·energy, within both caps.
#[derive(Debug, Clone, Copy)]
pub struct Wish {
    pub per_second: f64,
    pub per_joule: f64,
    pub most_s: f64,
    pub most_j: f64,
    /// About what a joule is worth on the way, in s/J.
    pub lambda: f64,
    pub auxiliary_w: f64,
    /// How much too late a label may be, since the grid costs some time. It may also be twice that too early.
    /// Below 0, it has to be that far from the end of a green.
    pub grace_s: f64,
}

/// A green for each light, and a rough plan that takes them.
#[derive(Debug, Clone)]
pub struct Choice {
    pub greens: Vec<Green>,
    /// The nodes of the lights at which it is at rest, and how long it waits there.
    pub waits: Vec<(usize, f64)>,
    pub w: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
struct DriveLabel {
    w: f64,
    speed_mps: f64,
    /// On leaving the stage.
    time_s: f64,
    energy_j: f64,
    /// Time + λ·energy, less what the speed is worth.
    score_s: f64,
    /// Its index in the stage before.
    parent: u32,
    /// The same for all labels that took the same greens.
    history: u32,
    wait_s: f32,
    /// The parent of the best label with another history that this one beat, and that label's score.
    rival: u32,
    rival_s: f64,
}

const EMPTY: DriveLabel = DriveLabel {
    w: 0.0,
    speed_mps: 0.0,
    time_s: f64::INFINITY,
    energy_j: 0.0,
    score_s: f64::INFINITY,
    parent: NONE,
    history: 0,
    wait_s: 0.0,
    rival: NONE,
    rival_s: f64::INFINITY,
};

struct Search<'a> {
    planner: &'a Planner<'a>,
    lights: &'a [Light],
    waits: &'a [(usize, f64)],
    reach: &'a Reach<'a>,
    wish: Wish,
    most_delays_s: Vec<f64>,
    stages: Vec<SearchStage>,
    /// Those at the start, and then those after each stage.
    labels: Vec<Vec<DriveLabel>>,
    histories: HashMap<(u32, u64), u32>,
    cells: Vec<DriveLabel>,
}

impl Planner<'_> {
    /// At most `count` choices, the most promising first. `waits` are those that the lights have no part in.
    pub(crate) fn choices(&self, lights: &[Light], waits: &[(usize, f64)], wish: Wish, count: usize) -> Vec<Choice> {
        let reach = Reach::new(self, lights, waits);
        let mut search = Search {
            planner: self,
            lights,
            waits,
            wish,
            most_delays_s: reach.most_delays_s(wish.most_s + wish.grace_s.max(0.0)),
            reach: &reach,
            stages: stages(self, lights),
            labels: Vec::new(),
            histories: HashMap::new(),
            cells: Vec::new(),
        };
        search.labels.push(Vec::from_iter(search.start()));
        for stage in 0..search.stages.len() {
            let labels = search.advance(stage);
            search.labels.push(labels);
        }
        search.ranked(count)
    }
}

impl Search<'_> {
    fn wait_s(&self, node: usize) -> f64 {
        self.waits.iter().filter(|(at, _)| *at == node).map(|(_, wait_s)| wait_s).sum()
    }

    fn start(&self) -> Option<DriveLabel> {
        let (w, ready_s) = (self.planner.problem.w_start, self.wait_s(0));
        let time_s = match self.lights.first().filter(|light| light.node == 0 && w == 0.0) {
            Some(light) => light.timing.green_from(ready_s)?[0].max(ready_s),
            None => ready_s,
        };
        let (energy_j, wait_s) = (self.wish.auxiliary_w * time_s, (time_s - ready_s) as f32);
        Some(DriveLabel { w, speed_mps: speed_mps(w), time_s, energy_j, wait_s, ..EMPTY })
    }

    /// The labels after a stage.
    fn advance(&mut self, index: usize) -> Vec<DriveLabel> {
        let (stage, wish, before) = (&self.stages[index], self.wish, &self.labels[index]);
        let next = self.lights.partition_point(|light| light.node <= stage.first);
        let at_end = self.lights.get(next).filter(|light| light.node == stage.last);
        // For each light that the stage may commit to, the most w that can stop, at its two ends.
        let near = self.lights[next..].iter().take(8).filter(|light| light.first_node() < stage.last);
        let spacing = &self.planner.problem.spacing;
        let near = Vec::from_iter(near.map(|light| {
            let (known, end_w) = (light.first_node().max(stage.first), light.stopping_w(stage.last));
            let slope = (light.stopping_w(known) - end_w) / spacing.between_m(known, stage.last);
            (light, [end_w + slope * spacing.between_m(stage.first, stage.last), end_w])
        }));
        let (fixed_s, problem) = (self.wait_s(stage.last), self.planner.problem);
        let latest_s = self.reach.flat_out_s[stage.last] + self.most_delays_s[next] + wish.grace_s.max(0.0);
        let early_s = 2.0 * wish.grace_s.max(0.0);
        let worth_s = wish.lambda * problem.inertia_kg;
        let per_speed = (SPEED_CELLS as f64 - 1.001) / speed_mps(self.planner.upper()[stage.last]).max(1.0);

        let (first_s, last_s) =
            before.iter().fold((f64::MAX, 0.0_f64), |(a, b), label| (a.min(label.time_s), b.max(label.time_s)));
        let spread_s = last_s - first_s + 150.0;
        let per_time = (1.0 / CELL_S).min(MOST_TIME_CELLS / spread_s);
        let rows = MOST_TIME_CELLS.min(spread_s / CELL_S);
        let (mut soonest, cells, histories) = ([EMPTY; SPEED_CELLS], &mut self.cells, &mut self.histories);
        cells.clear();
        cells.resize((rows as usize + 1) * SPEED_CELLS, EMPTY);
        for (parent, from) in (0..).zip(before) {
            let may_halt = at_end.is_some_and(|light| from.w <= light.stopping_w(stage.first));
            stage.each_move(from.w, from.speed_mps, may_halt, |Move { w, speed_mps, time_s, energy_j }| {
                for (light, [from_w, end_w]) in &near {
                    if w > *end_w && from.w <= *from_w {
                        let commits_s = from.time_s + time_s * (from_w - from.w) / (from_w - from.w + w - end_w);
                        if light
                            .timing
                            .green_from(commits_s - wish.grace_s)
                            .is_none_or(|green| green[0] > commits_s + early_s)
                        {
                            return;
                        }
                    }
                }
                let ready_s = from.time_s + time_s + fixed_s;
                let (mut time_s, mut history) = (ready_s, from.history);
                if let Some(light) = at_end {
                    let green = light.timing.green_from(ready_s - if w > 0.0 { wish.grace_s } else { 0.0 });
                    let Some(green) = green.filter(|green| w == 0.0 || green[0] <= ready_s + early_s) else { return };
                    let fresh = histories.len() as u32 + 1;
                    history = *histories.entry((history, green[0].to_bits())).or_insert(fresh);
                    time_s = if w == 0.0 { ready_s.max(green[0]) } else { ready_s };
                }
                if time_s > latest_s {
                    return;
                }
                let energy_j = from.energy_j + energy_j + wish.auxiliary_w * (time_s - from.time_s);
                let score_s = time_s + wish.lambda * energy_j - worth_s * w;
                let wait_s = (time_s - ready_s) as f32;
                let mut label =
                    DriveLabel { w, speed_mps, time_s, energy_j, score_s, parent, history, wait_s, ..EMPTY };
                let column = (speed_mps * per_speed).ceil() as usize;
                if time_s < soonest[column].time_s {
                    soonest[column] = label;
                }
                let cell = &mut cells[((time_s - first_s) * per_time).min(rows) as usize * SPEED_CELLS + column];
                if label.score_s < cell.score_s {
                    std::mem::swap(cell, &mut label);
                    if label.history == cell.history {
                        (cell.rival, cell.rival_s) = (label.rival, label.rival_s);
                    }
                }
                if label.history != cell.history && label.score_s < cell.rival_s {
                    (cell.rival, cell.rival_s) = (label.parent, label.score_s);
                }
            });
        }
        let mut labels = Vec::from_iter(cells.iter().filter(|label| label.parent != NONE).copied());
        self.thin(&mut labels, index);
        labels.extend(soonest.into_iter().filter(|label| label.parent != NONE));
        labels
    }

    /// Keeps the labels nearest to the time that an even share of a deadline's slack gives, or else the cheapest.
    fn thin(&self, labels: &mut Vec<DriveLabel>, stage: usize) {
        if labels.len() <= MOST_LABELS {
            return;
        }
        let (node, flat_out_s) = (self.stages[stage].last, &self.reach.flat_out_s);
        let next = self.lights.partition_point(|light| light.node <= node);
        let left = 1.0 - flat_out_s[node] / flat_out_s[flat_out_s.len() - 1];
        let due_s = flat_out_s[node] + self.most_delays_s[next] - left * self.most_delays_s[0];
        let key = |label: &DriveLabel| {
            if self.wish.most_s.is_finite() {
                let is_kept_afar = (label.time_s / CELL_S) % SPARSE_CELLS < 1.0;
                return (label.time_s - due_s).abs() / if is_kept_afar { SPARSE_CELLS } else { 1.0 };
            }
            // Time that the next red would take anyway is lost already.
            let Some(light) = self.lights.get(next) else { return label.score_s };
            let there_s = label.time_s + flat_out_s[light.node] - flat_out_s[node];
            let red_s = light
                .timing
                .green_from(there_s - self.wish.grace_s)
                .map_or(f64::MAX, |green| (green[0] - there_s).max(0.0));
            label.score_s + red_s * (1.0 + self.wish.lambda * self.wish.auxiliary_w)
        };
        let mut keys = Vec::from_iter(labels.iter().map(key));
        let most = *keys.select_nth_unstable_by(MOST_LABELS, f64::total_cmp).1;
        labels.retain(|label| key(label) <= most);
    }

    /// The best label of each history at the end, and the rivals that the very best one beat on its way.
    fn ranked(&self, count: usize) -> Vec<Choice> {
        let (wish, last) = (self.wish, self.stages.len());
        // In seconds, with what it takes to get back within the caps at several times the usual price.
        let cost_s = |label: &DriveLabel| {
            let (late_s, over_j) = ((label.time_s - wish.most_s).max(0.0), (label.energy_j - wish.most_j).max(0.0));
            let per_joule = if wish.per_second == 0.0 { wish.lambda } else { wish.per_joule / wish.per_second };
            let over_j = over_j + 10.0 * (over_j - ENERGY_GRACE * wish.most_j.abs()).max(0.0);
            wish.per_second.ceil().min(1.0) * label.time_s
                + per_joule * label.energy_j
                + 3.0 * late_s
                + 2.0 * wish.lambda * over_j
        };
        let mut ends = Vec::from_iter(self.labels[last].iter().zip(0..).map(|(label, index)| (cost_s(label), index)));
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        let Some(&(least_s, best)) = ends.first() else { return Vec::new() };
        let (best_path, mut seen) = (self.path(last, best), Vec::new());
        let mut paths = Vec::new();
        for (cost_s, index) in ends {
            let history = self.labels[last][index as usize].history;
            if seen.len() < count && !seen.contains(&history) {
                seen.push(history);
                paths.push((cost_s - least_s, self.path(last, index)));
            }
        }
        let mut rivals = Vec::from_iter((1..=last).filter(|&stage| best_path[stage].rival != NONE));
        let excess_s = |stage: &usize| best_path[*stage].rival_s - best_path[*stage].score_s;
        rivals.sort_by(|a, b| excess_s(a).total_cmp(&excess_s(b)));
        for stage in rivals.into_iter().take(4 * count) {
            let path = [&self.path(stage - 1, best_path[stage].rival)[..], &best_path[stage..]].concat();
            paths.push((excess_s(&stage), path));
        }
        paths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut choices: Vec<Choice> = Vec::new();
        for choice in paths.iter().filter_map(|(_, path)| self.choice(path)) {
            if choices.len() < count && choices.iter().all(|known| known.greens != choice.greens) {
                choices.push(choice);
            }
        }
        choices
    }

    /// The labels from the start to that with `index` after `stages`.
    fn path(&self, stages: usize, mut index: u32) -> Vec<DriveLabel> {
        let step_back = |labels: &Vec<DriveLabel>| {
            let label = labels[index as usize];
            index = label.parent;
            label
        };
        let mut path = Vec::from_iter(self.labels[..=stages].iter().rev().map(step_back));
        path.reverse();
        path
    }

    fn choice(&self, path: &[DriveLabel]) -> Option<Choice> {
        let mut w = vec![path[0].w];
        for (stage, [from, to]) in self.stages.iter().zip(path.array_windows()) {
            let along_m = |node: usize| self.planner.problem.spacing.between_m(stage.first, node);
            let inner = (stage.first + 1..stage.last)
                .map(|node| from.w + (to.w - from.w) * along_m(node) / along_m(stage.last));
            w.extend(inner.chain([to.w]));
        }
        let at = |light: &Light| path[self.stages.partition_point(|stage| stage.last <= light.node)];
        let green = |light: &Light| {
            light.timing.green_from(at(light).time_s - if at(light).w > 0.0 { self.wish.grace_s } else { 0.0 })
        };
        let at_rest = self.lights.iter().filter(|light| at(light).w == 0.0);
        let waits = at_rest.map(|light| (light.node, f64::from(at(light).wait_s))).collect();
        Some(Choice { greens: self.lights.iter().map(green).collect::<Option<_>>()?, waits, w })
    }
}
