tfs_macros::tfs_grammar! {
    bot sub [a].
    a sub [b].
    b sub [a].
}

fn main() {}
