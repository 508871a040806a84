//! The Rust API, on macro-generated code.

use tfs_runtime::{Desc, Error, Limit, Machine};

use crate::support::on_small_stack;

tfs_macros::tfs_grammar! {
    /// A doc comment is a comment.
    bot sub [list, person, r#mod, number].
    list sub [e_list, ne_list, singulars]. // So is this.
    ne_list sub [ne_singulars] intro [hd:bot, tl:list].
    singulars sub [ne_singulars].
    ne_singulars intro [hd:sg, tl:singulars].
    person intro [name:string, friend:bot, number:number].
    number sub [sg, pl].

    query kim = name:"Kim".
    program narcissus = [1]person([1], string, sg).
    rule swap = [1]person, [2]person => [[2], [1]].
}

mod from_file {
    tfs_macros::tfs_grammar!("../examples/grammars/paper.tfs");
}

#[test]
fn the_macro_takes_a_file() {
    let mut machine = Machine::<from_file::Grammar>::default();
    let query = machine.query(from_file::Query::BigB).unwrap();
    let result = machine.run(from_file::Program::BigA, query).unwrap();
    assert_eq!(machine.term(result).unwrap().to_string(), "c([1]d1,b([2]d,[2]),[1],bot)");
}

#[test]
fn a_term_is_walked_and_outlives_its_machine() {
    let mut machine = Machine::new(Grammar);
    let query = machine.read("name:\"Not in the grammar\"").unwrap();
    let result = machine.run(Program::Narcissus, query).unwrap();
    let term = machine.term(result).unwrap();
    drop(machine);
    assert_eq!(term.get(Feature::Friend), Some(term.root()));
    assert_eq!(term.at([Feature::Friend, Feature::Name]).unwrap().as_str(), Some("Not in the grammar"));
    assert_eq!(term.get(Feature::Hd), None);
    let values: Vec<_> = term.root().features().map(|(feature, value)| (feature, value.ty())).collect();
    assert_eq!(values, [(Feature::Friend, Type::Person), (Feature::Name, Type::String), (Feature::Number, Type::Sg)]);
    assert!(term.get(Feature::Number).unwrap().is(Type::Number) && !term.root().is(Type::Mod));
    assert_eq!(format!("{term:#}"), "[1] person\n│ friend: [1]\n│ name: \"Not in the grammar\"\n│ number: sg");

    let mut other = Machine::new(Grammar);
    other.read("\"Takes the first number\"").unwrap();
    let (loaded, same) = (other.load(&term).unwrap(), other.read("name:\"Not in the grammar\"").unwrap());
    assert!(other.subsumes(same, loaded).unwrap());
}

#[test]
fn queries_are_built_from_values() {
    let mut machine = Machine::new(Grammar);
    let kim = Desc::new(Type::Person).with(Feature::Name, "Kim").with(Feature::Number, Desc::tag(7));
    let friend = Desc::any()
        .at([Feature::Friend, Feature::Number], Desc::tag(7).and(Desc::new(Type::Sg).or(Type::Pl).or(Type::Mod)));
    let body = machine.build_roots([kim, friend]).unwrap();
    let head = machine.apply(Rule::Swap, body).unwrap();
    let term = machine.term(head).unwrap();
    let people: Vec<_> = term.root().elements().iter().map(ToString::to_string).collect();
    assert_eq!(people, ["person(person(bot,string,{sg | pl}),string,number)", "person(bot,\"Kim\",{sg | pl})"]);
    let alternatives = term.alternatives().unwrap();
    assert!(term.is_disjunctive() && alternatives.len() == 2 && !alternatives[0].is_disjunctive());
    assert_eq!(machine.term(body).unwrap().roots().len(), 2);
    assert!(matches!(machine.build(Desc::new(Type::Sg).and(Type::Pl)), Err(Error::Unsatisfiable(_))));
    assert!(matches!(machine.build_roots([]), Err(Error::Invalid(_))));
}

#[test]
fn a_failure_tells_its_path_and_types_and_changes_nothing() {
    let mut machine = Machine::new(Grammar);
    let (a, b) = (machine.read("[sg, number:sg]").unwrap(), machine.read("[number, (name:\"x\", number:pl)]").unwrap());
    let before = [a, b].map(|structure| machine.term(structure).unwrap().to_string());
    let error = machine.unify(a, b).unwrap_err();
    let clash = machine.explain(&error).unwrap();
    assert_eq!(
        (clash.path, clash.types),
        (["tl", "hd", "number"].map(String::from).to_vec(), ["pl", "sg"].map(String::from))
    );
    assert_eq!([a, b].map(|structure| machine.term(structure).unwrap().to_string()), before);
    assert_eq!(machine.apply(Rule::Swap, a), Err(Error::Roots { expected: 2, found: 1 }));
}

#[test]
fn a_mistake_in_a_query_has_its_column() {
    let mut machine = Machine::new(Grammar);
    assert_eq!(machine.read("[sg, plu]").unwrap_err().to_string(), "column 6: unknown type `plu`; did you mean `pl`?");
    assert_eq!(
        machine.read("sg pl").unwrap_err().to_string(),
        "column 4: expected `,` or the end of the query, found `pl`"
    );
}

#[test]
fn stale_and_foreign_handles_are_refused() {
    let (mut machine, mut other) = (Machine::new(Grammar), Machine::new(Grammar));
    let (early, foreign) = (machine.query(Query::Kim).unwrap(), other.query(Query::Kim).unwrap());
    assert_eq!(machine.unify(early, foreign), Err(Error::Stale));
    let first = machine.checkpoint();
    let (late, second) = (machine.query(Query::Kim).unwrap(), machine.checkpoint());
    assert_eq!(other.rollback(first), Err(Error::Stale));
    machine.rollback(first).unwrap();
    machine.query(Query::Kim).unwrap();
    assert_eq!((machine.copy(late), machine.rollback(second)), (Err(Error::Stale), Err(Error::Stale)));
    assert!(machine.copy(early).is_ok() && machine.rollback(first).is_ok());
    machine.reset();
    machine.query(Query::Kim).unwrap();
    assert_eq!(
        (machine.run(Program::Narcissus, early), machine.rollback(first)),
        (Err(Error::Stale), Err(Error::Stale))
    );
}

#[test]
fn a_full_heap_is_an_error_until_the_reset() {
    let mut machine = Machine::new(Grammar);
    machine.set_heap_limit(4000);
    assert_eq!(machine.read(&format!("[{}sg]", "sg,".repeat(1000))), Err(Error::Limit(Limit::Heap)));
    assert_eq!((0..1000).find_map(|_| machine.query(Query::Kim).err()), Some(Error::Limit(Limit::Heap)));
    machine.reset();
    assert!(machine.query(Query::Kim).is_ok());
}

#[test]
fn a_list_of_100_000_elements_fits_a_small_stack() {
    on_small_stack(|| {
        let nested = |ty: &str, element: &str, end: &str| {
            format!("{}{end}{}", format!("{ty}({element},").repeat(100_000), ")".repeat(100_000))
        };
        let mut machine = Machine::new(Grammar);
        let terms = machine.read(&nested("ne_list", "number", "list")).unwrap();
        let brackets = machine.read(&format!("[{}|_]", vec!["bot"; 100_000].join(","))).unwrap();
        let values = (0..100_000).fold(Desc::any(), |tail, _| Desc::any().with(Feature::Tl, tail));
        let (values, narrowing) = (machine.build(values).unwrap(), machine.build(Type::Singulars).unwrap());
        let copy = machine.copy(terms).unwrap();
        for other in [brackets, values, narrowing] {
            machine.unify(copy, other).unwrap();
        }
        assert!(machine.subsumes(terms, copy).unwrap() && !machine.subsumes(copy, terms).unwrap());
        let term = machine.term(copy).unwrap();
        assert!(term.to_string() == nested("ne_singulars", "sg", "singulars"));
        assert_eq!(format!("{term:#}").lines().count(), 200_001);
    });
}

#[test]
fn threads_share_a_grammar_and_hand_over_terms() {
    let run = |name: &'static str| {
        std::thread::spawn(move || {
            let mut machine = Machine::new(Grammar);
            let query = machine.build(name).unwrap();
            machine.term(query).unwrap()
        })
    };
    assert_eq!([run("a"), run("b")].map(|thread| thread.join().unwrap().to_string()), ["\"a\"", "\"b\""]);
}
