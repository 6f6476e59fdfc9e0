//! Plans a task with the library, writes the plan as JSON, and checks that text as a stranger's.
//!
//! ```text
//! cargo run --release --example plan_and_check -- DOMAIN PROBLEM
//! ```

use ascplan::{Format, Options, Outcome, Source, Task, Verdict, solve};

fn plan_and_check(paths: &[String]) -> ascplan::Result<String> {
    let task = Task::read(paths)?;
    let theory = task.theory()?;

    let mut options = Options::default();
    options.optimal = true;
    let Outcome::Plan(plan) = solve(&theory, &options)? else {
        return Ok("no plan".into());
    };

    let json = plan.write(&theory, Format::Json)?;
    Ok(match task.check_plan(&Source::new("plan.json", &json))? {
        Verdict::Valid { plan, .. } => format!("{json}valid, of height {}", plan.height()),
        Verdict::Invalid(why) => format!("{json}invalid: {why}"),
    })
}

fn main() -> Result<(), String> {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    println!("{}", plan_and_check(&paths).map_err(|why| why.to_string())?);
    Ok(())
}

#[test]
fn the_window_is_locked_in_two_steps() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/pddl/examples/window");
    let paths = ["domain", "problem"].map(|name| format!("{folder}/{name}.pddl"));
    assert!(plan_and_check(&paths).unwrap().ends_with("\nvalid, of height 2"));
}
