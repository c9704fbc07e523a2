//! A symmetric system in skyline form: each row is stored from its first entry to the diagonal.
//!
//! It is solved as LDLᵀ with no pivoting, which exists for any order of a quasi-definite matrix.

#[derive(Debug, Clone, Default)]
pub struct Skyline {
    /// Each row backwards, from its diagonal.
    rows: Vec<Vec<f64>>,
    pub gradient: Vec<f64>,
}

impl Skyline {
    /// Adds an unknown, and returns its row.
    pub fn push(&mut self) -> usize {
        self.rows.push(vec![0.0]);
        self.gradient.push(0.0);
        self.rows.len() - 1
    }

    pub fn clear(&mut self) {
        self.rows.iter_mut().for_each(|row| row.fill(0.0));
        self.gradient.fill(0.0);
    }

    /// Adds `value` to an entry and to its mirror image.
    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        let (row, back) = (&mut self.rows[i.max(j)], i.abs_diff(j));
        if row.len() <= back {
            row.resize(back + 1, 0.0);
        }
        row[back] += value;
    }

    /// The x at which matrix·x + gradient = 0. The matrix is overwritten by its factors.
    pub fn solve(&mut self) -> Vec<f64> {
        let mut x = Vec::from_iter(self.gradient.iter().map(|slope| -slope));
        for i in 0..self.rows.len() {
            let (above, rest) = self.rows.split_at_mut(i);
            let row = &mut rest[0];
            // First each entry becomes L·D, from the left.
            for back in (1..row.len()).rev() {
                row[back] -= row[back + 1..].iter().zip(&above[i - back][1..]).map(|(a, b)| a * b).sum::<f64>();
            }
            for back in 1..row.len() {
                let factor = row[back] / above[i - back][0];
                row[0] -= factor * row[back];
                row[back] = factor;
                x[i] -= factor * x[i - back];
            }
        }
        x.iter_mut().zip(&self.rows).for_each(|(x, row)| *x /= row[0]);
        for (i, row) in self.rows.iter().enumerate().rev() {
            (1..row.len()).for_each(|back| x[i - back] -= row[back] * x[i]);
        }
        x
    }
}
