//! The folders of `src/` use each other in one direction.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use crate::support::repository;

/// Each may use only those before it.
const LAYERS: [&str; 9] =
    ["base", "model", "reasoning", "formats", "check", "engines", "execute", "bench", "cli"];

type Module = Vec<String>;

/// The paths in a `use` tree such as `a::{b, c::{d, e}}`, which `text` starts with.
fn paths(text: &str) -> Vec<Module> {
    let (mut found, mut path, mut open) = (Vec::new(), Module::new(), Vec::new());
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut rest = text;
    loop {
        let after = rest.trim_start_matches(is_word);
        path.extend(
            Some(&rest[..rest.len() - after.len()]).filter(|w| !w.is_empty()).map(Into::into),
        );
        let Some(next) = after.chars().next() else { return found };
        rest = &after[next.len_utf8()..];
        match (next, open.last()) {
            (':', _) => {}
            ('{', _) => open.push(path.len()),
            (',' | '}', Some(&length)) => {
                found.push(path.clone());
                path.truncate(length);
                open.truncate(open.len() - usize::from(next == '}'));
            }
            (_, Some(_)) => {}
            (_, None) => return [found, vec![path]].concat(),
        }
    }
}

/// Who names what, outside tests and comments.
fn imports() -> Vec<(Module, Module)> {
    let root = repository("src");
    let pattern = format!("{}/*/**/*.rs", glob::Pattern::escape(root.to_str().unwrap()));
    let mut imports = Vec::new();
    for file in glob::glob(&pattern).unwrap().map(Result::unwrap) {
        let name = file.strip_prefix(&root).unwrap().with_extension("");
        let module: Module = name
            .iter()
            .map(|part| part.to_str().unwrap().into())
            .filter(|part| part != "mod")
            .collect();
        if module[0] == "oracle" || module.iter().any(|part| part == "tests") {
            continue;
        }
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
        let code: String = code
            .filter(|line| !line.trim().starts_with("//"))
            .map(|line| format!("{line}\n"))
            .collect();
        for (at, _) in code.match_indices("crate::").chain(code.match_indices("super::")) {
            if code[..at].ends_with("::") {
                continue;
            }
            for path in paths(&code[at..]) {
                let up = path.iter().take_while(|part| *part == "super").count();
                let target = match up {
                    0 => path[1..].to_vec(),
                    _ => [&module[..module.len() - up], &path[up..]].concat(),
                };
                imports.push((module.clone(), target));
            }
        }
    }
    imports
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let rank = |module: &Module| LAYERS.iter().position(|layer| *layer == module[0]);
    let imports = imports();
    assert!(imports.len() > 500);
    for (user, used) in imports {
        // The names that `lib.rs` exports would hide their layer.
        assert!(rank(&used).is_some() && rank(&used) <= rank(&user), "{user:?} uses {used:?}");
    }
}

#[test]
fn no_folders_import_each_other_in_a_circle() {
    let mut uses = BTreeMap::<Module, BTreeSet<Module>>::new();
    let is_folder = |module: &[String]| repository("src").join(module.join("/")).is_dir();
    for (user, used) in imports() {
        if let Some(depth) = user.iter().zip(&used).position(|(a, b)| a != b)
            && is_folder(&user[..=depth])
            && is_folder(&used[..=depth])
        {
            uses.entry(user[..=depth].to_vec()).or_default().insert(used[..=depth].to_vec());
        }
    }
    assert!(uses.len() > LAYERS.len());
    while let Some(leaf) = uses.iter().find(|(_, used)| used.iter().all(|m| !uses.contains_key(m)))
    {
        uses.remove(&leaf.0.clone());
    }
    assert!(uses.is_empty(), "a circle among {uses:#?}");
}
