tfs_macros::tfs_grammar! {
    bot sub [a]. % not here
}

fn main() {}
