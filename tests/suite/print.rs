//! Figures for print.

use std::fs;

use crate::support::{Scratch, assert_near};

/// The numbers that follow `marker`.
fn after(text: &str, marker: &str) -> Vec<f64> {
    text.split_once(marker).unwrap().1.split([' ', ']', '"', 'm']).map_while(|word| word.parse().ok()).collect()
}

#[test]
fn a_figure_has_the_width_and_the_size_of_text_that_are_asked_for() {
    let scratch = Scratch::new();
    let plan = |flags: &str| {
        scratch.ok(&format!("plan road.gpx --speed-limit 80 --out plan --width 8.5cm --text-size 9pt {flags}"))
    };
    plan("--format pdf");
    let pdf = String::from_utf8_lossy(&fs::read(scratch.path("plan/plan.pdf")).unwrap()).into_owned();
    assert_near(after(&pdf, "/MediaBox [")[2], 85.0 / 25.4 * 72.0, 1e-5, "points");
    assert!(pdf.contains("/F 9 Tf") && pdf.contains("/FontFile2") && pdf.len() < 300_000);
    // Again, over its own file.
    plan("--format pdf");

    plan("--format png");
    let png = fs::read(scratch.path("plan/plan.png")).unwrap();
    assert_near(f64::from(u32::from_be_bytes(png[16..20].try_into().unwrap())), 85.0 / 25.4 * 300.0, 2e-3, "pixels");

    plan("--format svg --no-title --split");
    let svg = scratch.read("plan/plan-1.svg");
    let label = svg.lines().zip(svg.lines().skip(1)).find(|(_, text)| *text == "Distance (km)").unwrap().0;
    let pt_per_unit = 85.0 / 25.4 * 72.0 / after(&svg, "viewBox=\"")[2];
    assert_near(after(label, "font-size=\"")[0] * pt_per_unit, 9.0, 5e-3, "points");
    assert!(!svg.contains("Test road") && scratch.path("plan/plan-4.svg").exists());
}

#[test]
fn a_file_of_the_users_own_and_a_size_that_cannot_be_drawn_are_refused() {
    let scratch = Scratch::new();
    scratch.write("plan/plan.pdf", "%PDF-1.4 my paper");
    scratch.refused(
        "plan road.gpx --speed-limit 80 --out plan --format pdf",
        1,
        &["plan.pdf", "not a file that ecopace wrote"],
    );
    scratch.refused("plan road.gpx --out other --width 40mm --text-size 12", 1, &["--text-size"]);
    scratch.refused("plan road.gpx --out other --width wide", 1, &["--width", "mm"]);
    scratch.refused("plan road.gpx --width 85mm", 1, &["--out"]);
}
