//! The `shapes.txt` of a GTFS feed: the lines that its buses drive.

use std::collections::BTreeMap;

use super::document::{Document, RawTrack, degrees, tidy_name};
use crate::input::quoted;
use crate::input::sheet::Sheet;
use crate::message::{Error, Message, Result, Setting, say};
use crate::options::TrackChoice;
use crate::route::track::TrackPoint;

const MOST_LISTED: usize = 10;

pub fn is_shapes(text: &str) -> bool {
    text.lines().next().is_some_and(|header| header.contains("shape_pt_lat"))
}

/// Each shape is a track, in the order of their names.
pub fn read(text: &str, choice: TrackChoice) -> Result<Document> {
    let columns = |sheet: &Sheet| {
        let [id, lat, lon, sequence] =
            ["shapeid", "shapeptlat", "shapeptlon", "shapeptsequence"].map(|name| sheet.position(name));
        Some([id?, lat?, lon?, sequence?])
    };
    let sheet = Sheet::find(text, |sheet| columns(sheet).is_some())?;
    let (indices, sheet) = sheet.and_then(|sheet| Some((columns(&sheet)?, sheet))).ok_or_else(|| {
        Error::input("line 1: a column is missing: give shape_id, shape_pt_lat, shape_pt_lon and shape_pt_sequence")
    })?;
    let (mut document, mut shapes) = (Document::default(), BTreeMap::<String, Vec<(u64, TrackPoint)>>::new());
    sheet.each_row(|row, line| {
        let [id, lat, lon, sequence] = indices.map(|index| row.get(index).unwrap_or_default().trim());
        let no_count = |_| Error::input(format!("the sequence {} is no whole number: correct it", quoted(sequence)));
        let point = || -> Result<(u64, TrackPoint)> {
            Ok((sequence.parse().map_err(no_count)?, TrackPoint::at(degrees(lat)?, degrees(lon)?)?))
        };
        let point = point().map_err(|error| error.within(format_args!("line {line}")))?;
        shapes.entry(id.to_owned()).or_default().push(point);
        Ok(())
    })?;
    // A line's two directions meet, so they would pass for one road.
    if shapes.len() > 1 && choice.track.is_none() {
        let offer = |(track, id): (usize, &String)| say!("{} ({})", Setting("track").at(track), quoted(id));
        let listed = Message::joined((1..=MOST_LISTED).zip(shapes.keys()).map(offer), ", ");
        return Err(Error::input(say!("it has {} shapes: pick one, as with {}", shapes.len().to_string(), listed)));
    }
    for (id, mut points) in shapes {
        document.count_part()?;
        points.sort_by_key(|(sequence, _)| *sequence);
        let segments = vec![points.into_iter().map(|(_, point)| point).collect()];
        document.tracks.push(RawTrack { name: tidy_name(&id), segments });
    }
    Ok(document)
}
