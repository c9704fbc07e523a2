//! The cues as CSV.

use std::io::{self, Write};

use crate::explain::Cue;
use crate::output::escape;

pub fn write(cues: &[Cue], writer: &mut impl Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(writer);
    table.write_record(["distance_m", "time_s", "speed_kmh", "text", "action", "reason", "road"])?;
    for cue in cues {
        let [distance_m, time_s, speed_kmh] =
            [cue.distance_m, cue.time_s, cue.speed_kmh].map(|value| format!("{value:.1}"));
        let road = escape::cell(&escape::plain(cue.road.as_deref().unwrap_or_default()));
        table.write_record([
            &distance_m,
            &time_s,
            &speed_kmh,
            &cue.text,
            <&str>::from(cue.action),
            <&str>::from(cue.reason),
            &road,
        ])?;
    }
    table.flush()
}
