tfs_macros::tfs_grammar! {
    bot sub [a].
    a sub [b].
    a sub [c].
}

fn main() {}
