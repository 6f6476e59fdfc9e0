//! Links the C++ runtime into the program where the compiler has a static one. Loading it at run
//! time takes about a millisecond, which is a third of a run on a small task.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Some(folder) = folder_with_only_the_archive() {
        // clingo asks for `-lstdc++`, and the linker takes what the first folder with one offers.
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

fn folder_with_only_the_archive() -> Option<PathBuf> {
    if env::var_os("HOST") != env::var_os("TARGET") {
        return None;
    }
    let compiler = env::var_os("CXX").unwrap_or("c++".into());
    let answer = Command::new(compiler).arg(format!("-print-file-name={ARCHIVE}")).output().ok()?;
    let folder = PathBuf::from(env::var_os("OUT_DIR")?);
    fs::copy(String::from_utf8(answer.stdout).ok()?.trim(), folder.join(ARCHIVE)).ok()?;
    Some(folder)
}
