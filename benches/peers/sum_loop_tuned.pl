% The sum loop in SWI-Prolog, tuned for speed: build its derivation as a term, then check every step.
% Run as: swipl -O --stack-limit=16g sum_loop_tuned.pl ROUNDS
%
% A step is one flat term, rule(Phrase, Memory, Result, Premise...), so that both passes are
% indexed on their first argument and leave no choice points.
:- initialization(main, main).

derive(n(N), M, N, num(n(N), M, N)).
derive(v(X), M, V, ident(v(X), M, V)) :- fetch(M, X, V).
derive(L + R, M, V, binop(L + R, M, V, DL, DR)) :-
    derive(L, M, A, DL), derive(R, M, B, DR), V is A + B.
derive(L < R, M, T, rel(L < R, M, T, DL, DR)) :-
    derive(L, M, A, DL), derive(R, M, B, DR), ( A < B -> T = true ; T = false ).
derive(X := E, M, Out, assign(X := E, M, Out, D)) :-
    derive(E, M, V, D), store(M, X, V, Out).
derive(First ; Second, M, Out, seq((First ; Second), M, Out, D1, D2)) :-
    derive(First, M, Mid, D1), derive(Second, Mid, Out, D2).
derive(loop(Guard, Body), M, Out, D) :-
    derive(Guard, M, T, DG), round(T, loop(Guard, Body), Body, M, Out, DG, D).

round(false, W, _, M, M, DG, while_false(W, M, M, DG)).
round(true, W, Body, M, Out, DG, while_true(W, M, Out, DG, DB, DW)) :-
    derive(Body, M, Mid, DB), derive(W, Mid, Out, DW).

fetch([Y = W|Rest], X, V) :- ( X == Y -> V = W ; fetch(Rest, X, V) ).

store([Y = W|Rest], X, V, Out) :-
    ( X == Y -> Out = [Y = V|Rest] ; Out = [Y = W|More], store(Rest, X, V, More) ).

% proves(Step, Phrase, Memory, Result): the step is right, and concludes this judgment.
proves(num(n(N), M, N), n(N), M, N).
proves(ident(v(X), M, V), v(X), M, V) :- fetch(M, X, V).
proves(binop(L + R, M, V, DL, DR), L + R, M, V) :-
    proves(DL, L, M, A), proves(DR, R, M, B), V =:= A + B.
proves(rel(L < R, M, T, DL, DR), L < R, M, T) :-
    proves(DL, L, M, A), proves(DR, R, M, B), ( A < B -> T == true ; T == false ).
proves(assign(X := E, M, Out, D), X := E, M, Out) :-
    proves(D, E, M, V), store(M, X, V, Out).
proves(seq((First ; Second), M, Out, D1, D2), (First ; Second), M, Out) :-
    proves(D1, First, M, Mid), proves(D2, Second, Mid, Out).
proves(while_false(W, M, M, DG), W, M, M) :-
    W = loop(Guard, _), proves(DG, Guard, M, false).
proves(while_true(W, M, Out, DG, DB, DW), W, M, Out) :-
    W = loop(Guard, Body), proves(DG, Guard, M, true), proves(DB, Body, M, Mid), proves(DW, W, Mid, Out).

main([Text]) :-
    atom_number(Text, Rounds),
    Program = loop(v(i) < n(Rounds), (s := v(s) + v(i) ; i := v(i) + n(1))),
    Start = [i = 0, s = 0],
    derive(Program, Start, End, Tree),
    proves(Tree, Program, Start, End),
    fetch(End, s, Sum),
    print(Sum), nl.
