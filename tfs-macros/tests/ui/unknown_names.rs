tfs_macros::tfs_grammar! {
    bot sub [noun].
    noun intro [case:bot].
    program p = nuon.
    program q = cse:noun.
}

fn main() {}
