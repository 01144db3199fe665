/-! Ordered fields, links, sums, minima and maxima over them, and the data of a junction. -/
namespace Symjunction
open Classical Lean.Grind
noncomputable section

/-- Any linearly ordered field, such as the reals or the rationals. -/
class OrderedField (K : Type) extends Field K, LE K, LT K, Std.IsLinearOrder K, Std.LawfulOrderLT K, OrderedRing K
instance : OrderedField Rat := {}

variable {K : Type} [OrderedField K] {α : Type}
scoped instance : NatCast K := Semiring.natCast
scoped instance : Membership K (K → Prop) := ⟨fun S a => S a⟩  -- a set of links is a predicate

def choose (p : Prop) (x y : K) : K := if p then x else y
def min (x y : K) : K := choose (x ≤ y) x y
def max (x y : K) : K := choose (y ≤ x) x y

/-- `links k count` is k + 1, …, k + count. Links are numbered by the field's own whole numbers. -/
def links (k : K) : Nat → List K
  | 0 => []
  | count + 1 => (k + 1) :: links (k + 1) count

/-- The non-empty subsets. -/
def subsets : List α → List (α → Prop)
  | [] => []
  | x :: rest => (· = x) :: ((subsets rest).map (fun S y => y = x ∨ S y) ++ subsets rest)

/-- The values of `f` at those elements that meet `p`, combined by `op`; 0 if there are none. -/
def fold (op : K → K → K) (l : List α) (p : α → Prop) (f : α → K) : K :=
  go ((l.filter (p ·)).map f)
where go : List K → K
  | [] => 0
  | [x] => x
  | x :: rest => op x (go rest)
macro "∑ " a:ident " ∈ " l:term " with " p:term ", " f:term:67 : term => `(fold (· + ·) $l (fun $a => $p) (fun $a => $f))
macro "minimum " a:ident " ∈ " l:term " with " p:term ", " f:term:67 : term => `(fold min $l (fun $a => $p) (fun $a => $f))
macro "maximum " a:ident " ∈ " l:term " with " p:term ", " f:term:67 : term => `(fold max $l (fun $a => $p) (fun $a => $f))
macro "∑ " a:ident " ∈ " l:term ", " f:term:67 : term => `(∑ $a ∈ $l with True, $f)
macro "minimum " a:ident " ∈ " l:term ", " f:term:67 : term => `(minimum $a ∈ $l with True, $f)
macro "maximum " a:ident " ∈ " l:term ", " f:term:67 : term => `(maximum $a ∈ $l with True, $f)

/-- A junction with its stationary and interior states. What has a value on both sides has two names:
`_up` for the upstream links, and `_down` for the downstream ones. Values at other numbers are never read. -/
structure Junction (K : Type) [OrderedField K] where
  (m n : Nat) (m_pos : 1 ≤ m) (n_pos : 1 ≤ n)
  (C_up C_down d s : K → K) (xi : K → K → K)
  (d_star_up d_star_down s_star_up s_star_down d0_up d0_down s0_up s0_down : K → K)
def Junction.A (J : Junction K) : List K := links 0 J.m
def Junction.B (J : Junction K) : List K := links (J.m : K) J.n
