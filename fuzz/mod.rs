//! Mutation fuzzing of every reader: whatever the bytes, the answer is a result or a message.
//!
//! Each target damages sample files at random. An input that draws a new kind of answer joins the
//! samples, which steers the search without an instrumented build. `cargo test` runs a few hundred
//! rounds of each target, and `ASCPLAN_FUZZ_SECONDS=600 cargo test --lib fuzz` runs each for ten
//! minutes. `ASCPLAN_FUZZ_SEED` picks other mutations. An input that fails is kept in a file.

mod mutation;

use std::fs;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::Instant;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use crate::bench::Suite;
use crate::{Error, Result, Source, Task};

const ROUNDS_BY_DEFAULT: usize = 300;
/// Messages quote their input, so kinds of answers never run out.
const MOST_SAMPLES: usize = 5000;

/// The files of the repository that match `pattern`.
fn samples(pattern: &str) -> Vec<Vec<u8>> {
    let root = glob::Pattern::escape(env!("CARGO_MANIFEST_DIR"));
    let paths = glob::glob(&format!("{root}/{pattern}")).unwrap();
    paths.map(|path| fs::read(path.unwrap()).unwrap()).collect()
}

fn seed_task(name: &str) -> Task {
    Task::read(&[Path::new(env!("CARGO_MANIFEST_DIR")).join("fuzz/seeds").join(name)]).unwrap()
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

/// The gist of an answer: the first words of an error, after its place.
fn gist(answer: Result<String>) -> String {
    let message = match answer {
        Ok(summary) => return summary,
        Err(Error::Input(why) | Error::Unsupported(why)) => why.render(false),
        Err(Error::Usage(why)) => why,
        Err(other) => panic!("{other}"),
    };
    let words = message.split_whitespace().skip(1).take(5);
    words.filter(|word| word.chars().all(|c| c.is_ascii_lowercase())).collect()
}

/// Feeds `read` with mutations of `samples`, each saved under `name` in a scratch folder.
fn fuzz(name: &str, mut samples: Vec<Vec<u8>>, read: impl Fn(&Path) -> Result<String>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let mut rng = Rng::with_seed(setting("ASCPLAN_FUZZ_SEED").unwrap_or(0));
    let (start, seconds) = (Instant::now(), setting("ASCPLAN_FUZZ_SECONDS").unwrap_or(0));
    let (mut rounds, mut gists, originals) = (0, FxHashSet::default(), samples.len());
    while rounds < ROUNDS_BY_DEFAULT || start.elapsed().as_secs() < seconds {
        rounds += 1;
        // Most finds are broken early on, so half of the rounds start from a sound file.
        let pool = if rng.bool() { &samples[..originals] } else { &samples };
        let input = mutation::mutate(pool, &mut rng);
        fs::write(&path, &input).unwrap();
        let Ok(gist) = catch_unwind(AssertUnwindSafe(|| gist(read(&path)))) else {
            let kept: PathBuf = folder.keep();
            panic!("round {rounds} failed on {}", kept.join(name).display());
        };
        // Overwriting a file makes some file systems wait for the disk.
        fs::remove_file(&path).unwrap();
        if gists.insert(gist) && samples.len() < MOST_SAMPLES {
            samples.push(input);
        }
    }
    println!("{name}: {rounds} inputs, {} kinds of answers", gists.len());
    assert!(gists.len() > 1, "the mutations reach nothing");
}

fn ground(path: &Path) -> Result<String> {
    let task = Task::read(&[path])?;
    let theory = task.theory()?;
    let sizes =
        [theory.fluents.len(), theory.actions.len(), theory.laws.len(), task.warnings().len()];
    Ok(format!("{:?}", sizes.map(|size| (size + 1).ilog2())))
}

#[test]
fn pddl() {
    let halves = samples("tests/cases/*/*.pddl");
    let mut tasks: Vec<_> = halves.chunks(2).map(<[_]>::concat).collect();
    tasks.extend([samples("tests/malformed/*"), samples("fuzz/seeds/*.pddl")].concat());
    fuzz("task.pddl", tasks, ground);
}

#[test]
fn ack() {
    fuzz("task.ack", samples("fuzz/seeds/*.ack"), ground);
}

#[test]
fn plan() {
    let task = seed_task("boxes.pddl");
    fuzz("plan", samples("fuzz/seeds/*.plan"), |path| {
        Ok(match task.check_plan(&Source::read(path)?)? {
            crate::Verdict::Valid { plan, .. } => plan.size().to_string(),
            crate::Verdict::Invalid(why) => why.len().ilog2().to_string(),
        })
    });
}

#[test]
fn query() {
    let task = seed_task("boxes.pddl");
    fuzz("query", samples("fuzz/seeds/*.query"), |path| {
        let (_, query) = task.theory_keeping(&[], Some(&Source::read(path)?))?;
        Ok(query.unwrap().literals().len().to_string())
    });
}

/// Reading a suite runs none of its commands.
#[test]
fn suite() {
    fuzz("suite.yaml", samples("fuzz/seeds/*.yaml"), |path| {
        // Its patterns must not search outside the scratch folder.
        let text = Source::read(path)?;
        if text.text().contains(['/', '\\']) || text.text().contains("..") {
            return Ok(String::new());
        }
        fs::File::options()
            .append(true)
            .create(true)
            .open(path.with_file_name("task.pddl"))
            .unwrap();
        Suite::read(path, Path::new("ascplan")).map(|_| "read".into())
    });
}
