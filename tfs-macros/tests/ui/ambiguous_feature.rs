tfs_macros::tfs_grammar! {
    bot sub [a, b].
    a intro [f:bot].
    b intro [f:bot].
    program p = f:a.
}

fn main() {}
