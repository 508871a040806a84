tfs_macros::tfs_grammar! {
    bot sub [a, v].
    v sub [x].
    a sub [b] intro [f:x].
    b intro [f:v].
}

fn main() {}
