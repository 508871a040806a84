tfs_macros::tfs_grammar! {
    bot sub [a, b].
    a intro [f:b].
    b intro [g:a].
}

fn main() {}
