//! The keeper: a small process of this program that starts one child and holds it to its limits.
//!
//! A child's peak memory begins at its parent's, so the harness, which may be large, must not be the
//! parent. And a harness that is killed can end nothing, whereas the keeper sees their socket close.
//! The socket is the keeper's standard input, and carries one line of JSON each way.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use serde::{Deserialize, Serialize};

use super::process::{self, Limits, Measured, WATCH_INTERVAL};

/// The hidden command that runs [`keep`].
const COMMAND: &str = "keep";

#[derive(Serialize, Deserialize)]
struct Request {
    program: OsString,
    arguments: Vec<OsString>,
    environment: Vec<(OsString, OsString)>,
    folder: OsString,
    limits: Limits,
}

/// The error says why the child could not be started.
type Reply = Result<Measured, String>;

impl Request {
    fn new(command: &Command, limits: Limits) -> Self {
        let variables = command.get_envs();
        Self {
            program: command.get_program().into(),
            arguments: command.get_args().map(Into::into).collect(),
            environment: variables.filter_map(|(k, v)| Some((k.into(), v?.into()))).collect(),
            folder: command.get_current_dir().unwrap_or(Path::new(".")).into(),
            limits,
        }
    }

    fn command(self) -> Command {
        let mut command = Command::new(self.program);
        command.args(self.arguments).envs(self.environment);
        command.current_dir(self.folder).stdin(Stdio::null());
        command
    }
}

/// Has a keeper run `command`, as [`process::run`] would, with these standard output and error.
pub(super) fn run(
    ascplan: &Path,
    command: &Command,
    [output, errors]: [File; 2],
    limits: Limits,
    interrupted: &AtomicBool,
) -> io::Result<Measured> {
    let (socket, keepers_end) = UnixStream::pair()?;
    let mut keeper = Command::new(ascplan)
        .arg(COMMAND)
        .stdin(OwnedFd::from(keepers_end))
        .stdout(output)
        .stderr(errors)
        .spawn()?;
    let reply = ask(socket, &Request::new(command, limits), interrupted);
    let exit = keeper.wait()?;
    let reply = serde_json::from_slice::<Reply>(&reply?);
    reply.unwrap_or_else(|_| Err(format!("its keeper ended with {exit}"))).map_err(io::Error::other)
}

/// Once `interrupted` is set, this hangs up, and then waits for the keeper to end the child.
fn ask(mut socket: UnixStream, request: &Request, interrupted: &AtomicBool) -> io::Result<Vec<u8>> {
    send(&socket, request)?;
    socket.set_read_timeout(Some(WATCH_INTERVAL))?;
    let mut reply = Vec::new();
    while let Err(why) = socket.read_to_end(&mut reply) {
        if !matches!(why.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) {
            return Err(why);
        }
        if interrupted.load(Ordering::Relaxed) {
            let _ = socket.shutdown(Shutdown::Write);
        }
    }
    Ok(reply)
}

/// The keeper's side. It sets `interrupted` itself when the harness hangs up or dies.
pub(crate) fn keep(interrupted: &Arc<AtomicBool>) -> io::Result<()> {
    // SAFETY: a plain system call. What kills the harness's group or session must spare the keeper.
    unsafe { libc::setsid() };
    let socket = File::from(io::stdin().as_fd().try_clone_to_owned()?);
    let (mut incoming, mut line) = (BufReader::new(socket.try_clone()?), String::new());
    incoming.read_line(&mut line)?;
    let request: Request = serde_json::from_str(&line)?;
    let hung_up = interrupted.clone();
    std::thread::spawn(move || {
        let _ = io::copy(&mut incoming, &mut io::sink());
        hung_up.store(true, Ordering::Relaxed);
    });
    let limits = request.limits;
    let measured = process::run(&mut request.command(), limits, interrupted);
    send(&socket, &measured.map_err(|why| why.to_string()))
}

fn send(mut socket: impl Write, message: &impl Serialize) -> io::Result<()> {
    socket.write_all((serde_json::to_string(message)? + "\n").as_bytes())
}
