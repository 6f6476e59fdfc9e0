//! Says what to install if clingo cannot be built, and links the C++ runtime into the program
//! where the compiler has a static one. Loading that at run time takes about a millisecond, which
//! is a third of a run on a small task.

use std::path::PathBuf;
use std::process::Command;
use std::{env, fs};

const ARCHIVE: &str = "libstdc++.a";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if lacks_cmake() {
        println!(
            "cargo::error=ascplan compiles clingo, which needs cmake. Install it, for example \
             with `apt install cmake` or `pip install 'cmake<4'`, and try again. In a checkout, \
             `make install` fetches cmake itself."
        );
    }
    if let Some(folder) = folder_with_only_the_archive() {
        // clingo asks for `-lstdc++`, and the linker takes what the first folder with one offers.
        println!("cargo::rustc-link-arg-bins=-L{}", folder.display());
    }
}

/// In a checkout `CMAKE` names a script that fetches it, and with `DOCS_RS` no C++ is compiled.
fn lacks_cmake() -> bool {
    let is_set = |name| env::var_os(name).is_some();
    !["CMAKE", "HOST_CMAKE", "TARGET_CMAKE", "DOCS_RS"].into_iter().any(is_set)
        && !Command::new("cmake").arg("--version").output().is_ok_and(|run| run.status.success())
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
