//! Makes the hierarchy one acyclic graph below the most general type, and numbers it.

use tfs_runtime::internal::{Problem, Span, TUPLE};

use super::{children, parents};
use crate::definitions::TypeDefinition;
use crate::diagnostic::Diagnostics;

/// Reports and cuts each cycle, and reports and attaches each type without a supertype.
pub fn connect(types: &mut [TypeDefinition], diagnostics: &mut Diagnostics) {
    let top = types[0].name.clone();
    for ty in types.iter_mut() {
        ty.parents.sort_by_key(|&(parent, _)| parent);
        ty.parents.dedup_by_key(|&mut (parent, _)| parent);
    }
    for (parent, span) in std::mem::take(&mut types[0].parents) {
        let message = format!("subtype cycle: `{top}` cannot be a subtype of `{}`", types[parent].name);
        diagnostics.error(Problem::new(span, message).help(format!("`{top}` is above every type; remove it here")));
    }
    for ty in types[1..].iter().filter(|ty| ty.parents.is_empty()) {
        let problem = Problem::new(ty.span, format!("the type `{}` is not connected to `{top}`", ty.name));
        let listed = types.iter().filter(|other| !other.parents.is_empty()).map(|other| &*other.name);
        diagnostics.error(problem.help(match tfs_runtime::internal::nearest(&ty.name, listed).first() {
            Some(near) => format!("did you mean `{near}`? If not, list it as a subtype of `{top}` or of another type"),
            None => format!("list it as a subtype of `{top}` or of another type"),
        }));
        if diagnostics.is_full() {
            break;
        }
    }
    cut_cycles(types, diagnostics);
    types[1..].iter_mut().filter(|ty| ty.parents.is_empty()).for_each(|ty| ty.parents.push((0, ty.span)));
}

fn cut_cycles(types: &mut [TypeDefinition], diagnostics: &mut Diagnostics) {
    let (mut visited, mut on_path) = (vec![false; types.len()], vec![false; types.len()]);
    for start in 0..types.len() {
        let mut path = vec![(start, 0)];
        while let Some(&(ty, next)) = path.last() {
            (visited[ty], on_path[ty]) = (true, true);
            let Some(&(parent, span)) = types[ty].parents.get(next) else {
                on_path[ty] = false;
                path.pop();
                continue;
            };
            if on_path[parent] {
                if !diagnostics.is_full() {
                    let cycle = path.iter().skip_while(|&&(member, _)| member != parent).map(|&(member, _)| member);
                    let mut names: Vec<_> = cycle.chain([parent]).map(|member| &*types[member].name).collect();
                    names.reverse();
                    let message = format!("subtype cycle: {}", names.join(" > "));
                    diagnostics.error(Problem::new(span, message).help("no type can be below itself; remove one link"));
                }
                types[ty].parents.remove(next);
                continue;
            }
            path.last_mut().expect("the path has `ty`").1 += 1;
            if !visited[parent] {
                path.push((parent, 0));
            }
        }
    }
}

/// Puts each type after its supertypes, depth first, so that a type's subtypes mostly follow it directly.
pub fn sort(types: Vec<TypeDefinition>) -> Vec<TypeDefinition> {
    let children = children(&parents(&types));
    let mut waiting: Vec<_> = types.iter().map(|ty| ty.parents.len()).collect();
    let mut numbers = vec![0; types.len()];
    let (mut stack, mut next) = (vec![0], 0);
    while let Some(ty) = stack.pop() {
        (numbers[ty], next) = (next, next + 1);
        for &child in children[ty].iter().rev() {
            waiting[child as usize] -= 1;
            if waiting[child as usize] == 0 {
                stack.push(child as usize);
            }
        }
    }
    let mut numbered: Vec<_> = numbers.iter().zip(types).collect();
    numbered.sort_by_key(|&(&number, _)| number);
    let mut types: Vec<_> = numbered.into_iter().map(|(_, ty)| ty).collect();
    types.iter_mut().flat_map(|ty| &mut ty.parents).for_each(|(parent, _)| *parent = numbers[*parent]);
    types
}

/// Sorts, with the nameless tuple type at its fixed number.
pub fn sort_with_tuple(types: Vec<TypeDefinition>) -> Vec<TypeDefinition> {
    let mut types = sort(types);
    types.iter_mut().flat_map(|ty| &mut ty.parents).for_each(|(parent, _)| *parent += usize::from(*parent > 0));
    let tuple =
        TypeDefinition { parents: vec![(0, Span::default())], ..TypeDefinition::new("".into(), Span::default()) };
    types.insert(TUPLE as usize, tuple);
    types
}
