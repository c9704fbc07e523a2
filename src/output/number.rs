//! Numbers as a reader wants them.

/// Three significant digits, whole numbers in full, and powers of ten for the very small.
pub fn readable(value: f64) -> String {
    let size = value.abs();
    if size >= 999.5 && size.is_finite() {
        let digits = format!("{size:.0}");
        let groups: Vec<&str> =
            digits.as_bytes().rchunks(3).rev().filter_map(|group| str::from_utf8(group).ok()).collect();
        format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
    } else if value.fract() == 0.0 || !value.is_finite() {
        value.to_string()
    } else if size >= 1e-3 {
        format!("{value:.*}", (2.0 - size.log10().floor()) as usize)
    } else {
        let text = format!("{value:.1e}");
        let (digits, exponent) = text.split_once("e-").unwrap_or((&text, ""));
        let raised = |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10)? as usize);
        format!("{digits}×10⁻{}", exponent.chars().filter_map(raised).collect::<String>())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_size_of_number_has_its_form() {
        let shown = [0.0, 30.0, 2.345_6, -0.012_34, 123.4, 2150.4, -1e6, 5.59e-10].map(super::readable);
        assert_eq!(shown, ["0", "30", "2.35", "-0.0123", "123", "2,150", "-1,000,000", "5.6×10⁻¹⁰"]);
    }
}
