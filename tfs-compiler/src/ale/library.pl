% The predicates that plain Prolog has without a clause in the grammar, beyond its control and comparisons.

append(Front, Back, Whole) :- '$append'(Front, Back, Whole).

'$append'([], Back, Back).
'$append'([First|Front], Back, [First|Whole]) :- '$append'(Front, Back, Whole).

member(Element, [Element|_]).
member(Element, [_|Rest]) :- member(Element, Rest).

memberchk(Element, [Element|_]) :- !.
memberchk(Element, [_|Rest]) :- memberchk(Element, Rest).

select(Element, [Element|Rest], Rest).
select(Element, [First|Rest], [First|Others]) :- select(Element, Rest, Others).

reverse(List, Reversed) :- '$reverse'(List, [], Reversed).

'$reverse'([], Reversed, Reversed).
'$reverse'([First|Rest], Done, Reversed) :- '$reverse'(Rest, [First|Done], Reversed).

'=..'(Term, [Name|Arguments]) :- nonvar(Term), !, '$take_apart'(Term, Name, [], Arguments).
'=..'(Term, [Name|Arguments]) :- '$put_together'(Arguments, Name, Term).

'$take_apart'('$apply'(Functor, Last), Name, Later, All) :- !, '$take_apart'(Functor, Name, [Last|Later], All).
'$take_apart'(Name, Name, All, All).

'$put_together'([], Term, Term).
'$put_together'([First|Rest], Functor, Term) :- '$put_together'(Rest, '$apply'(Functor, First), Term).
