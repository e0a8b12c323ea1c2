/* One conflict is left: the dangling else. */
%token <int> INT
%token <string> ID
%token IF THEN ELSE ASSIGN PLUS TIMES EOF
%left PLUS
%left TIMES
%start program
%type <string> program
%%
program: statement EOF { $1 }
statement:
  | ID ASSIGN expr { $1 ^ " := " ^ $3 }
  | IF expr THEN statement { "if " ^ $2 ^ " {" ^ $4 ^ "}" }
  | IF expr THEN statement ELSE statement { "if " ^ $2 ^ " {" ^ $4 ^ "} else {" ^ $6 ^ "}" }
expr:
  | INT { string_of_int $1 }
  | expr PLUS expr { "(" ^ $1 ^ " + " ^ $3 ^ ")" }
  | expr TIMES expr { "(" ^ $1 ^ " * " ^ $3 ^ ")" }
