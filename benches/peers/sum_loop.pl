% The sum loop in SWI-Prolog: build its derivation as a term, then check every step.
% Run as: swipl -O --stack-limit=16g sum_loop.pl ROUNDS
%
% As in bigstep, a tree is plain data, by(Rule, Phrase, Memory, Result, Premises), and the checker
% judges each step against the conclusions of its own premises.
:- initialization(main, main).

derive(n(N), M, N, by(num, n(N), M, N, [])).
derive(v(X), M, V, by(ident, v(X), M, V, [])) :- fetch(M, X, V).
derive(L + R, M, V, by(binop, L + R, M, V, [DL, DR])) :-
    derive(L, M, A, DL), derive(R, M, B, DR), V is A + B.
derive(L < R, M, T, by(rel, L < R, M, T, [DL, DR])) :-
    derive(L, M, A, DL), derive(R, M, B, DR), below(A, B, T).
derive(X := E, M, Out, by(assign, X := E, M, Out, [D])) :-
    derive(E, M, V, D), store(M, X, V, Out).
derive((First ; Second), M, Out, by(seq, (First ; Second), M, Out, [D1, D2])) :-
    derive(First, M, Mid, D1), derive(Second, Mid, Out, D2).
derive(loop(Guard, Body), M, Out, by(Rule, loop(Guard, Body), M, Out, [DG|Rest])) :-
    derive(Guard, M, T, DG), round(T, Guard, Body, M, Out, Rule, Rest).

round(false, _, _, M, M, while_false, []).
round(true, Guard, Body, M, Out, while_true, [DB, DW]) :-
    derive(Body, M, Mid, DB), derive(loop(Guard, Body), Mid, Out, DW).

below(A, B, T) :- ( A < B -> T = true ; T = false ).

fetch(M, X, V) :- memberchk(X = V, M).

store([Y = W|Rest], X, V, Out) :-
    ( X == Y -> Out = [Y = V|Rest] ; Out = [Y = W|More], store(Rest, X, V, More) ).

check([]).
check([by(Rule, Phrase, M, Result, Premises)|Others]) :-
    follows(Rule, Phrase, M, Result, Premises), check(Premises), check(Others).

follows(num, n(N), _, N, []).
follows(ident, v(X), M, V, []) :- fetch(M, X, V).
follows(binop, L + R, M, V, [by(_, L, M, A, _), by(_, R, M, B, _)]) :- V =:= A + B.
follows(rel, L < R, M, T, [by(_, L, M, A, _), by(_, R, M, B, _)]) :- below(A, B, T).
follows(assign, X := E, M, Out, [by(_, E, M, V, _)]) :- store(M, X, V, Out).
follows(seq, (First ; Second), M, Out, [by(_, First, M, Mid, _), by(_, Second, Mid, Out, _)]).
follows(while_false, loop(Guard, _), M, M, [by(_, Guard, M, false, _)]).
follows(while_true, W, M, Out, [by(_, Guard, M, true, _), by(_, Body, M, Mid, _), by(_, W, Mid, Out, _)]) :-
    W = loop(Guard, Body).

main([Text]) :-
    atom_number(Text, Rounds),
    derive(loop(v(i) < n(Rounds), (s := v(s) + v(i) ; i := v(i) + n(1))), [i = 0, s = 0], End, Tree),
    check([Tree]),
    fetch(End, s, Sum),
    print(Sum), nl.
