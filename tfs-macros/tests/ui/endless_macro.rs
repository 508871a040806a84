tfs_macros::tfs_grammar! {
    bot sub [a].
    m macro @m.
    program p = @m.
}

fn main() {}
