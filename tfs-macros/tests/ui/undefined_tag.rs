tfs_macros::tfs_grammar! {
    bot sub [a].
    a intro [f:bot].
    program p = a([2]).
}

fn main() {}
