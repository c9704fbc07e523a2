//! The cues as CSV.

use std::io::{self, Write};

use crate::trip::Cue;

pub fn write(cues: &[Cue], writer: &mut impl Write) -> io::Result<()> {
    writeln!(writer, "distance_m,time_s,speed_kmh,text")?;
    // The text is our own, and has no comma or quote in it.
    cues.iter().try_for_each(|cue| {
        writeln!(writer, "{:.1},{:.1},{:.1},{}", cue.distance_m, cue.time_s, cue.speed_kmh, cue.text)
    })
}
