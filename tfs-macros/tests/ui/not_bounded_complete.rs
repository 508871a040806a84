tfs_macros::tfs_grammar! {
    bot sub [a, b].
    a sub [c, d].
    b sub [c, d].
}

fn main() {}
