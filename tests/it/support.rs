//! Runs the real program in a scratch folder, and writes and reads small tasks.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use ascplan::{Source, Task};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_ascplan");

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The task in a folder of the repository.
pub fn read_task(folder: &str) -> Task {
    Task::read(&["domain.pddl", "problem.pddl"].map(|name| repository(folder).join(name))).unwrap()
}

#[track_caller]
pub fn parse(text: &str) -> Task {
    Task::parse(&[Source::new("task", text)]).unwrap()
}

/// One text that holds a domain and a problem with these sections.
pub fn pddl(domain: &str, problem: &str) -> String {
    format!("(define (domain d) {domain})\n(define (problem p) (:domain d) {problem})")
}

/// The texts of the items, with spaces between.
pub fn each<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(" ")
}

/// `form` once for each number, which stands for `#`, and its successor for `+`.
pub fn numbered(numbers: Range<usize>, form: &str) -> String {
    numbers.map(|n| form.replace('#', &n.to_string()).replace('+', &(n + 1).to_string())).collect()
}

pub fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// Signals a child that has not been waited for, or by a negative `id` its group.
pub fn kill(id: i32, signal: i32) {
    // SAFETY: a signal touches no memory, and an unreaped child keeps its id.
    assert_eq!(unsafe { libc::kill(id, signal) }, 0);
}

/// A folder that is the program's working directory, and is removed with this value.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Holds a copy of a repository folder's task as `d.pddl` and `p.pddl`.
    pub fn with_task(folder: &str) -> Self {
        let read = |name| fs::read(repository(folder).join(name)).unwrap();
        let scratch = Self::new();
        scratch.write("d.pddl", read("domain.pddl")).write("p.pddl", read("problem.pddl"));
        scratch
    }

    pub fn with_example(name: &str) -> Self {
        Self::with_task(&format!("pddl/examples/{name}"))
    }

    /// Holds a domain and a problem with these sections as `d.pddl` and `p.pddl`.
    pub fn with_pddl(domain: &str, problem: &str) -> Self {
        let scratch = Self::new();
        scratch.write("d.pddl", format!("(define (domain d) {domain})"));
        scratch.write("p.pddl", format!("(define (problem p) (:domain d) {problem})"));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the folder, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The program with `arguments`, which are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = self.captured(PROGRAM);
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::from(self.command(arguments).output().unwrap())
    }

    /// Runs a shell script in which `$ASCPLAN` is the program.
    pub fn shell(&self, script: &str) -> Run {
        Run::from(
            self.captured("sh").args(["-c", script]).env("ASCPLAN", PROGRAM).output().unwrap(),
        )
    }

    fn captured(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }
}

/// What a finished process left.
#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.stdout.contains(text), "no {text:?} on standard output of {self:#?}");
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "no {text:?} on standard error of {self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}
