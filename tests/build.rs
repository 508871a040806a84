//! Compiles grammars to native code, for the tests to hold against the interpreter and the definitions.

#[allow(dead_code, unused_imports)]
#[path = "src/model/mod.rs"]
mod model;

use std::path::Path;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let folder = Path::new(&std::env::var("OUT_DIR")?).to_owned();
    for (position, grammar) in model::Grammar::native().enumerate() {
        write_if_changed(&folder.join(format!("random{position}.tfs")), &grammar.text())?;
    }
    for (position, grammar) in model::ClauseGrammar::native().enumerate() {
        write_if_changed(&folder.join(format!("clauses{position}.tfs")), &grammar.text())?;
    }
    write_if_changed(&folder.join("reversible.tfs"), &model::native_reversible_grammar())?;
    // Too long for one function.
    let elements = vec!["a"; 700].join(",");
    write_if_changed(
        &folder.join("long.tfs"),
        &format!(
            "bot sub [list, a, b]. list sub [e_list, ne_list]. ne_list intro [hd:bot, tl:list]. program p = [{elements}]. query q = [{elements}]."
        ),
    )?;
    for grammar in folder
        .read_dir()?
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|it| it == "tfs"))
    {
        tfs_compiler::build(grammar)?;
    }
    std::fs::create_dir_all(folder.join("phrases/ace"))?;
    for (name, text) in model::phrases::PhraseGrammar::native().files() {
        write_if_changed(&folder.join("phrases/ace").join(name), &text)?;
    }
    tfs_compiler::build(folder.join("phrases"))?;
    tfs_compiler::build("../examples/grammars")?;
    Ok(tfs_compiler::build("grammars")?)
}

/// Cargo watches each grammar, and would run this script on every build if it were written anew.
fn write_if_changed(path: &Path, text: &str) -> std::io::Result<()> {
    if std::fs::read_to_string(path).is_ok_and(|old| old == text) { Ok(()) } else { std::fs::write(path, text) }
}
