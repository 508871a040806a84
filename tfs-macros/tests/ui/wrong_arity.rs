tfs_macros::tfs_grammar! {
    bot sub [a].
    a intro [g:bot, f:bot].
    program p = a(bot).
}

fn main() {}
