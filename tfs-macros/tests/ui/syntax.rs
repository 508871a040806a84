tfs_macros::tfs_grammar! {
    bot sub [a].
    program p a.
    w ---> a, goal> x.
}

fn main() {}
