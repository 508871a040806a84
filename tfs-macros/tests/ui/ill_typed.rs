tfs_macros::tfs_grammar! {
    bot sub [a, x, y].
    a intro [f:x].
    query q = a(y).
}

fn main() {}
