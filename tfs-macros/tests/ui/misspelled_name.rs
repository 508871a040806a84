tfs_macros::tfs_grammar! {
    bot sub [noun].
}

fn main() {
    let _ = Type::Nuon;
}
