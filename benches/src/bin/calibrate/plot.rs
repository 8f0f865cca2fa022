//! The calibration as a picture.

use plotters::prelude::*;

/// No script is to take longer for its gas than this many signature checks.
const TARGET: f64 = 1.5;
const COLOURS: [(&str, RGBColor); 2] = [
    ("plain", RGBColor(0x1f, 0x5f, 0xa8)),
    ("default", RGBColor(0xe0, 0x7b, 0x00)),
];

/// Draws each target's worst ratio on each engine, worst on top.
pub fn draw(path: &str, mut rows: Vec<(&str, [f64; 2])>) -> Result<(), Box<dyn std::error::Error>> {
    let worst = |(_, [plain, default]): &(&str, [f64; 2])| -> f64 { plain.max(*default) };
    rows.sort_by(|x, y| worst(x).total_cmp(&worst(y)));
    let count = rows.len() as i32;
    let widest = rows.last().map_or(0.0, worst).max(TARGET) * 1.1;

    let page = SVGBackend::new(path, (720, 100 + 14 * count as u32)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .caption(
            "Worst time per unit of gas, as a ratio to signature checks",
            ("sans-serif", 18),
        )
        .margin(12)
        .x_label_area_size(28)
        .y_label_area_size(96)
        .build_cartesian_2d(0.0..widest, -1..count)?;
    chart
        .configure_mesh()
        .y_labels(rows.len() + 2)
        .y_label_formatter(&|row| {
            rows.get(*row as usize)
                .map_or("", |(target, _)| target)
                .to_owned()
        })
        .label_style(("sans-serif", 13))
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .draw()?;
    for (ratio, name, colour) in [
        (1.0, "signature checks", BLACK),
        (TARGET, "the target", RED),
    ] {
        let line = PathElement::new([(ratio, -1), (ratio, count)], colour);
        chart
            .draw_series([line])?
            .label(name)
            .legend(move |(x, y)| PathElement::new([(x - 6, y), (x + 6, y)], colour));
    }
    for (engine, (name, colour)) in COLOURS.into_iter().enumerate() {
        let dots = rows
            .iter()
            .zip(0..)
            .map(|((_, ratios), row)| Circle::new((ratios[engine], row), 3, colour.filled()));
        chart
            .draw_series(dots)?
            .label(name)
            .legend(move |at| Circle::new(at, 3, colour.filled()));
    }
    let mut legend = chart.configure_series_labels();
    legend
        .position(SeriesLabelPosition::LowerRight)
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    Ok(page.present()?)
}
