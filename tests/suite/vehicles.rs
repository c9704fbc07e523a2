//! The built-in vehicles against what is published of them.

use ecopace::Vehicle;

use crate::support::assert_near;

#[test]
fn each_basic_vehicle_has_the_drag_of_its_coefficient_and_area() {
    // Cd as the makers give it, and the area as 85 % of width × height. Citroën gives no Cd for the Ami, so
    // its figure and the lorry's are those of their shapes.
    let published = [
        ("fiat-500e", 0.311, 0.85 * 1.683 * 1.527),
        ("fiat-panda", 0.32, 0.85 * 1.643 * 1.551),
        ("citroen-ami", 0.45, 0.85 * 1.39 * 1.525),
        ("truck-40t", 0.6, 0.85 * 2.55 * 4.0),
    ];
    for (name, coefficient, area_m2) in published {
        assert_near(Vehicle::built_in(name).unwrap().drag_kg_per_m, 1.2 * coefficient * area_m2, 0.06, name);
    }
}

#[test]
fn the_papers_cars_differ_only_by_half_the_drag() {
    for (paper, real) in [("paper-500e", "fiat-500e"), ("paper-panda", "fiat-panda"), ("paper-ami", "citroen-ami")] {
        let mut doubled = Vehicle::built_in(paper).unwrap();
        (doubled.name, doubled.drag_kg_per_m) = (real.to_owned(), 2.0 * doubled.drag_kg_per_m);
        assert_eq!(doubled, Vehicle::built_in(real).unwrap());
    }
    assert_eq!(Vehicle::built_in("paper-500e").unwrap().drag_kg_per_m, 0.399);
}
