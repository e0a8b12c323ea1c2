(* What side conditions compute. None means that there is no value. *)
Definition on_integers (f : Z -> Z -> option term) (a b : term) : option term :=
  match a, b with Integer x, Integer y => f x y | _, _ => None end.
Definition on_truths (f : bool -> bool -> bool) (a b : term) : option term :=
  match a, b with Truth x, Truth y => Some (Truth (f x y)) | _, _ => None end.
Definition plus_of := on_integers (fun x y => Some (Integer (x + y))).
Definition minus_of := on_integers (fun x y => Some (Integer (x - y))).
Definition times_of := on_integers (fun x y => Some (Integer (x * y))).
Definition quotient_of := on_integers (fun x y => if Z.eqb y 0 then None else Some (Integer (Z.quot x y))).
Definition remainder_of := on_integers (fun x y => if Z.eqb y 0 then None else Some (Integer (Z.rem x y))).
Definition min_of := on_integers (fun x y => Some (Integer (Z.min x y))).
Definition max_of := on_integers (fun x y => Some (Integer (Z.max x y))).
Definition negation_of := minus_of (Integer 0).
Definition abs_of (a : term) := match a with Integer x => Some (Integer (Z.abs x)) | _ => None end.
Definition is_less := on_integers (fun x y => Some (Truth (Z.ltb x y))).
Definition is_at_most := on_integers (fun x y => Some (Truth (Z.leb x y))).
Definition is_greater (a b : term) := is_less b a.
Definition is_at_least (a b : term) := is_at_most b a.
Definition is_equal (a b : term) := Some (Truth (term_eqb a b)).
Definition is_unequal (a b : term) := Some (Truth (negb (term_eqb a b))).
Definition and_of := on_truths andb.
Definition or_of := on_truths orb.
Definition not_of (a : term) := match a with Truth x => Some (Truth (negb x)) | _ => None end.

Fixpoint entry_at (m k : term) : option term :=
  match m with Entry k' v rest => if term_eqb k k' then Some v else entry_at rest k | _ => None end.
Fixpoint without_entry (m k : term) : term :=
  match m with Entry k' v rest => if term_eqb k k' then rest else Entry k' v (without_entry rest k) | _ => m end.
Fixpoint with_entry (m k v : term) : term :=
  match m with
  | Entry k' v' rest =>
    if term_eqb k k' then Entry k v rest else if key_before k k' then Entry k v m else Entry k' v' (with_entry rest k v)
  | _ => Entry k v m
  end.
Fixpoint entry_count (m : term) : Z := match m with Entry _ _ rest => 1 + entry_count rest | _ => 0 end.
Definition if_map (m : term) (value : option term) := match m with Empty _ | Entry _ _ _ => value | _ => None end.
Definition map_lookup := entry_at.
Definition map_update (m k v : term) := if_map m (Some (with_entry m k v)).
Definition map_remove (m k : term) := if_map m (Some (without_entry m k)).
Definition map_has (m k : term) := if_map m (Some (Truth (if entry_at m k then true else false))).
Definition map_size (m : term) := if_map m (Some (Integer (entry_count m))).
Definition map_restore (m k old : term) :=
  if_map old (match entry_at old k with Some v => map_update m k v | None => map_remove m k end).
