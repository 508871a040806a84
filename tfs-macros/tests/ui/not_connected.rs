tfs_macros::tfs_grammar! {
    bot sub [noun].
    nuon sub [name].
}

fn main() {}
