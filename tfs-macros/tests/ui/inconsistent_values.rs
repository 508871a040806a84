tfs_macros::tfs_grammar! {
    bot sub [a, b, x, y].
    a sub [c, d] intro [f:x].
    b sub [c] intro [f:y].
    d intro [f:y].
}

fn main() {}
