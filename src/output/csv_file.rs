//! A result's table as a CSV file. It may run to millions of rows, so it is formatted in parallel.

use std::io::Write;

use rayon::prelude::*;

use super::folder::Folder;
use crate::message::Result;
use crate::report::{Cells, Table};

const BLOCK_ROWS: usize = 2048;
const BLOCKS_AT_ONCE: usize = 16;

pub fn write(folder: &Folder, name: &str, table: &Table) -> Result<()> {
    let block = |&first: &usize| {
        let mut text = CsvText(Vec::with_capacity(BLOCK_ROWS * 160));
        for row in first..table.rows.min(first + BLOCK_ROWS) {
            table.cells.iter().for_each(|(_, cells)| text.cell(cells, row));
            text.0.pop();
            text.0.push(b'\n');
        }
        text.0
    };
    let firsts: Vec<usize> = (0..table.rows).step_by(BLOCK_ROWS).collect();
    folder.write_with(name, |writer| {
        writeln!(writer, "{}", Vec::from_iter(table.cells.iter().map(|(name, _)| *name)).join(","))?;
        let mut batches = firsts.chunks(BLOCKS_AT_ONCE).map(|firsts| firsts.par_iter().map(block).collect::<Vec<_>>());
        batches.try_for_each(|blocks| blocks.iter().try_for_each(|block| writer.write_all(block)))
    })
}

/// Cells, each followed by a comma.
struct CsvText(Vec<u8>);

impl CsvText {
    fn cell(&mut self, cells: &Cells, row: usize) {
        match cells {
            Cells::Words(at) => self.word(at(row)),
            Cells::Flags(at) => self.word(&at(row).to_string()),
            Cells::Numbers(at, decimals) => match (at(row), decimals) {
                (Some(value), Some(decimals)) => self.number(value, *decimals),
                (Some(value), None) => self.word(&format!("{value:?}")),
                (None, _) => self.word(""),
            },
        }
    }

    fn word(&mut self, word: &str) {
        self.0.extend_from_slice(word.as_bytes());
        self.0.push(b',');
    }

    #[inline]
    fn number(&mut self, value: f64, decimals: usize) {
        let scaled = value.abs() * 10_u64.pow(decimals as u32) as f64 + 0.5;
        if scaled >= 1e18 {
            return self.word(&value.to_string());
        }
        let scaled = scaled as i64;
        if value < 0.0 && scaled > 0 {
            self.0.push(b'-');
        }
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(scaled).as_bytes();
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(decimals));
        self.0.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        // At least one decimal stays, or a reader that samples the first rows would guess integers.
        self.0.push(b'.');
        match fraction.iter().rposition(|&digit| digit != b'0') {
            Some(last) => {
                self.0.resize(self.0.len() + decimals - fraction.len(), b'0');
                self.0.extend_from_slice(&fraction[..=last]);
            }
            None => self.0.push(b'0'),
        }
        self.word("")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_rounded_and_trimmed() {
        let mut cells = CsvText(Vec::new());
        for value in [0.0, -0.0004, 0.0026, -12.5, 100.0, 0.9999, 1e20] {
            cells.number(value, 3);
        }
        assert_eq!(String::from_utf8(cells.0).unwrap(), "0.0,0.0,0.003,-12.5,100.0,1.0,100000000000000000000,");
    }
}
