//! The plots of a report, as SVG.

mod scaling;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::results::Results;
use super::standings::Quantity;
use super::table::one_line;
use crate::base::error::{Error, Result};

const SIZE: (u32, u32) = (760, 480);
const FONT: (&str, u32) = ("sans-serif", 16);
/// No process starts and ends much faster, so the time axes begin here.
const SHORTEST_SECONDS: f64 = 5e-4;
/// The axes reach this factor beyond the time limit, so that marks at the limit show whole.
const HEADROOM: f64 = 1.5;
/// To the right of the curves, in pixels. A legend among them would hide some.
const LEGEND_WIDTH: u32 = 170;
const LEGEND_LINE_HEIGHT: i32 = 24;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

pub(super) struct Plot {
    pub file: &'static str,
    pub title: &'static str,
    pub svg: String,
}

pub(super) fn plots(results: &Results) -> Result<Vec<Plot>> {
    if results.setting.instances.iter().any(|row| row.size.is_some()) {
        let rows = u32::try_from(results.families().len()).unwrap_or(u32::MAX);
        let size = (scaling::WIDTH, scaling::ROW_HEIGHT.saturating_mul(rows));
        let title = "Input size and time against N";
        return Ok(vec![plot("scaling.svg", title, size, results, scaling::draw)?]);
    }
    let title = "Tasks solved against time";
    let mut plots = vec![plot("solved.svg", title, SIZE, results, solved_in_time)?];
    let runs = |peer| results.timed_planners().any(|(_, column)| column.peer == peer);
    if runs(true) && runs(false) {
        let title = "Time against the fastest peer's";
        plots.push(plot("times.svg", title, SIZE, results, against_peers)?);
    }
    Ok(plots)
}

fn plot(
    file: &'static str,
    title: &'static str,
    size: (u32, u32),
    results: &Results,
    draw: fn(&Results, &Area, &Area) -> Drawn,
) -> Result<Plot> {
    let mut svg = String::new();
    let mut render = || -> Drawn {
        let page = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        page.fill(&WHITE)?;
        let (chart, legend) = page.split_horizontally(size.0 - LEGEND_WIDTH);
        draw(results, &chart, &legend)?;
        Ok(page.present()?)
    };
    render().map_err(|why| Error::Internal(format!("cannot draw {file}: {why}")))?;
    Ok(Plot { file, title, svg })
}

/// For each planner, how many tasks it solves within each time.
fn solved_in_time(results: &Results, area: &Area, legend: &Area) -> Drawn {
    let (limit, tasks) = (time_limit(results), results.instances().len());
    let mut chart = frame(area).build_cartesian_2d(
        (SHORTEST_SECONDS..limit * HEADROOM).log_scale(),
        0..tasks + tasks.div_ceil(50),
    )?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_label_formatter(&tick);
    mesh.x_desc("seconds").y_desc(format!("tasks solved, of {tasks}")).draw()?;
    for (line, (planner, column)) in results.timed_planners().enumerate() {
        let mut times: Vec<_> = results.times(planner).collect();
        times.sort_by(f64::total_cmp);
        let rise = |(before, time): (usize, &f64)| {
            [before, before + 1].map(|solved| (time.max(SHORTEST_SECONDS), solved))
        };
        let steps = times.iter().enumerate().flat_map(rise).chain([(limit, times.len())]);
        let steps = std::iter::once((SHORTEST_SECONDS, 0)).chain(steps);
        chart.draw_series(LineSeries::new(steps, colour(planner).stroke_width(2)))?;
        label(legend, line, planner, &format!("{} ({})", column.name, times.len()))?;
    }
    Ok(())
}

/// One mark for each task and engine; below the diagonal the engine is faster.
fn against_peers(results: &Results, area: &Area, legend: &Area) -> Drawn {
    let limit = time_limit(results);
    let axis = || (SHORTEST_SECONDS..limit * HEADROOM).log_scale();
    let mut chart = frame(area).build_cartesian_2d(axis(), axis())?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .label_style(FONT)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick);
    mesh.x_desc("fastest peer, seconds (unsolved at the limit)")
        .y_desc("ascplan, seconds")
        .draw()?;
    chart.draw_series(LineSeries::new([SHORTEST_SECONDS, limit].map(|t| (t, t)), BLACK))?;
    let engines = results.timed_planners().filter(|(_, column)| !column.peer);
    for (line, (engine, column)) in engines.enumerate() {
        let place = |time: Option<f64>| time.unwrap_or(limit).max(SHORTEST_SECONDS);
        let mark = |instance: usize| {
            let theirs = results.standings[instance].of_peers.get(Quantity::Time);
            let point = (place(theirs), place(results.time(instance, engine)));
            Circle::new(point, 3, colour(engine).mix(0.6).filled())
        };
        let run = results.instances().filter(|&instance| results.cells[instance][engine].is_some());
        chart.draw_series(run.map(mark))?;
        label(legend, line, engine, &column.name)?;
    }
    Ok(())
}

fn frame<'a, 'b>(area: &'a Area<'b>) -> ChartBuilder<'a, 'static, SVGBackend<'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(16).x_label_area_size(48).y_label_area_size(64);
    builder
}

fn label(legend: &Area, line: usize, planner: usize, text: &str) -> Drawn {
    let top = LEGEND_LINE_HEIGHT * (1 + line as i32);
    legend.draw(&Rectangle::new([(0, top), (12, top + 12)], colour(planner).filled()))?;
    Ok(legend.draw(&Text::new(one_line(text), (20, top), FONT))?)
}

/// Kept within what a logarithmic axis can show: at least a decade, and at most some decades of
/// years.
fn time_limit(results: &Results) -> f64 {
    results.setting.time_limit_seconds.clamp(10.0 * SHORTEST_SECONDS, 1e9)
}

fn colour(planner: usize) -> RGBColor {
    COLOURS[planner % COLOURS.len()]
}

/// Ticks are products of floats, so their last digits are noise.
fn tick(value: &f64) -> String {
    format!("{value:.4}").trim_end_matches('0').trim_end_matches('.').into()
}
