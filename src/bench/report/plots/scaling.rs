//! For a suite that scales: a row for each family, with input size and time against N.

use plotters::prelude::*;

use super::{
    Area, Drawn, FONT, HEADROOM, SHORTEST_SECONDS, colour, frame, label, tick, time_limit,
};
use crate::bench::report::results::Results;
use crate::bench::report::table::one_line;

/// In pixels.
pub(super) const WIDTH: u32 = 1060;
pub(super) const ROW_HEIGHT: u32 = 290;

/// What is plotted of an instance and a planner.
type Measurement = fn(&Results, usize, usize) -> Option<f64>;

pub(super) fn draw(results: &Results, area: &Area, legend: &Area) -> Drawn {
    let families = results.families();
    let panels = area.split_evenly((families.len(), 2));
    let kibibytes: Measurement = |results, instance, planner| {
        Some(results.record(instance, planner)?.input_bytes?.max(1) as f64 / 1024.0)
    };
    let inputs = results.records.iter().filter_map(|record| record.input_bytes);
    let largest_input = inputs.max().unwrap_or_default() as f64 / 1024.0;
    for ((family, instances), row) in families.iter().zip(panels.chunks(2)) {
        let input =
            Panel { value: kibibytes, unit: "input, KiB", range: (0.5, largest_input.max(10.0)) };
        let range = (SHORTEST_SECONDS, time_limit(results));
        let time = Panel { value: Results::time, unit: "seconds to a plan", range };
        for (panel, area) in [input, time].iter().zip(row) {
            panel.draw(results, family, instances, area)?;
        }
    }
    for (line, (planner, column)) in results.planners_run().enumerate() {
        label(legend, line, planner, &column.name)?;
    }
    Ok(())
}

struct Panel {
    value: Measurement,
    unit: &'static str,
    range: (f64, f64),
}

impl Panel {
    fn draw(&self, results: &Results, family: &str, instances: &[usize], area: &Area) -> Drawn {
        let size =
            |instance: usize| results.setting.instances[instance].size.unwrap_or(1).max(1) as f64;
        let mut instances = instances.to_vec();
        instances.sort_by(|&a, &b| size(a).total_cmp(&size(b)));
        let (least, most) = (size(instances[0]), size(instances[instances.len() - 1]));
        let (low, high) = self.range;
        let exponents = low.log10().ceil() as i32..=high.log10().floor() as i32;
        let decades = exponents.map(|exponent| 10f64.powi(exponent));
        let sizes = (least / HEADROOM..most * HEADROOM).log_scale();
        let mut chart = frame(area).caption(one_line(family), FONT).build_cartesian_2d(
            sizes.with_key_points(instances.iter().map(|&instance| size(instance)).collect()),
            (low..high * HEADROOM).log_scale().with_key_points(decades.collect()),
        )?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(1).light_line_style(TRANSPARENT).label_style(FONT);
        mesh.x_label_formatter(&tick).y_label_formatter(&tick);
        mesh.x_desc("N").y_desc(self.unit).draw()?;
        // Planners that get the same input share points, so each has larger marks than the next.
        let count = results.planners_run().count();
        for (place, (planner, _)) in results.planners_run().enumerate() {
            let point = |&instance: &usize| {
                Some((size(instance), (self.value)(results, instance, planner)?.max(low)))
            };
            let (points, colour) = (instances.iter().filter_map(point), colour(planner));
            chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
            let radius = (2 + count - place).min(8) as u32;
            chart.draw_series(points.map(|point| Circle::new(point, radius, colour.filled())))?;
        }
        Ok(())
    }
}
