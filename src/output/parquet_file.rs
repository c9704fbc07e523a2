//! A result's table as a Parquet file.

use polars_core::prelude::{Column as FrameColumn, DataFrame};
use polars_io::prelude::ParquetWriter;

use super::folder::{Folder, unwritable};
use crate::message::Result;
use crate::report::{Cells, Table};

pub fn write(folder: &Folder, name: &str, table: &Table) -> Result<()> {
    let column = |(name, cells): &(&str, Cells)| match cells {
        Cells::Numbers(at, _) => FrameColumn::new((*name).into(), Vec::from_iter((0..table.rows).map(at))),
        Cells::Words(at) => FrameColumn::new((*name).into(), Vec::from_iter((0..table.rows).map(at))),
        Cells::Flags(at) => FrameColumn::new((*name).into(), Vec::from_iter((0..table.rows).map(at))),
    };
    let file = folder.stage(name)?;
    let frame = DataFrame::new(table.rows, table.cells.iter().map(column).collect());
    let written = frame.and_then(|mut frame| ParquetWriter::new(file).finish(&mut frame));
    written.map(drop).map_err(|error| unwritable(&folder.path().join(name), error))
}
