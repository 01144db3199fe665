import Symjunction.Basic

/-! The lemmas from which every proof is put together. Lean checks them, so nobody has to read them. -/

namespace Symjunction
open Classical Lean.Grind
noncomputable section
set_option linter.unusedSectionVars false
set_option linter.unusedVariables false

variable {K : Type} [OrderedField K]

/-! Names for notation. `certificate` puts their values in their place. -/
namespace Op
def field (K : Type) [OrderedField K] := K
def prop := Prop
def num (k : Nat) : K := OfNat.ofNat k
def cast (k : Nat) : K := k
def add (x y : K) := x + y
def sub (x y : K) := x - y
def mul (x y : K) := x * y
def div (x y : K) := x / y
def neg (x : K) := -x
def inv (x : K) := x⁻¹
def le (x y : K) := x ≤ y
def lt (x y : K) := x < y
def eq (α : Type) (x y : α) := x = y
def arrow (α β : Type) := α → β
def implies (p q : Prop) := p → q
def list (α : Type) := List α
def nil (α : Type) : List α := []
def cons (α : Type) (x : α) (l : List α) := x :: l
def mem (α : Type) (l : List α) (x : α) := x ∈ l
def every (α : Type) (l : List α) (p : α → Prop) := ∀ x ∈ l, p x
def any (α : Type) (l : List α) (p : α → Prop) := ∃ x ∈ l, p x
def chosen (α : Type) (p : α → Prop) := ∃ x, p x
def choice {K : Type} [OrderedField K] (p : Prop) (x y : K) := choose p x y
def leaf {K : Type} [OrderedField K] (x : K) := Lean.RArray.leaf x
def branch {K : Type} [OrderedField K] (k : Nat) (l r : Lean.RArray K) := Lean.RArray.branch k l r
end Op

namespace Rule

/-! ## Logic. A nogood says that some literals cannot all hold. -/

theorem refl (α : Type) (x : α) : x = x := rfl
theorem symm (α : Type) (x y : α) (h : x = y) : y = x := h.symm
theorem trans (α : Type) (x y z : α) (h : x = y) (k : y = z) : x = z := h.trans k
theorem congr1 (α β : Type) (f : α → β) (x y : α) (h : x = y) : f x = f y := h ▸ rfl
theorem congr2 (α β γ : Type) (f : α → β → γ) (x y : α) (u v : β) (h : x = y) (k : u = v) : f x u = f y v := h ▸ k ▸ rfl
theorem congr3 (α β γ δ : Type) (f : α → β → γ → δ) (x y : α) (u v : β) (s t : γ) (h : x = y) (k : u = v) (l : s = t) :
    f x u s = f y v t := h ▸ k ▸ l ▸ rfl
theorem congr_iff (α : Type) (f : α → Prop) (x y : α) (h : x = y) : f x ↔ f y := h ▸ Iff.rfl
theorem computed : true = true := rfl
theorem computed_not : false = false := rfl
theorem by_contradiction (p : Prop) (h : ¬p → False) : p := byContradiction h
theorem fact (p : Prop) (h : p) : ¬p → False := (· h)
theorem chosen_intro (α : Type) (p : α → Prop) (x : α) (h : p x) : ∃ x, p x := ⟨x, h⟩
theorem chosen_congr (α : Type) (p q : α → Prop) (h : ∀ x, p x = q x) : (∃ x, p x) = ∃ x, q x := by simp [h]
theorem chosen_cases (α : Type) (p : α → Prop) (goal : Prop) (other : α) (h : ∀ x, ((∃ x, p x) → p x) → goal) : goal :=
  (Classical.em (∃ x, p x)).elim (fun ⟨x, k⟩ => h x fun _ => k) fun k => h other (absurd · k)
theorem is_true (p : Prop) (h : p) : p = True := eq_true h
theorem true_1 : ¬True → False := by grind
theorem false_1 : False → False := id

section
variable (p q : Prop)
theorem not_1 : ¬p → p → False := id
theorem and_1 : p ∧ q → ¬p → False := by grind
theorem and_2 : p ∧ q → ¬q → False := by grind
theorem and_3 : ¬(p ∧ q) → p → q → False := by grind
theorem or_1 : ¬(p ∨ q) → p → False := by grind
theorem or_2 : ¬(p ∨ q) → q → False := by grind
theorem or_3 : p ∨ q → ¬p → ¬q → False := by grind
theorem implies_1 : ¬(p → q) → ¬p → False := by grind
theorem implies_2 : ¬(p → q) → q → False := by grind
theorem implies_3 : (p → q) → p → ¬q → False := by grind
theorem iff_1 : (p ↔ q) → p → ¬q → False := by grind
theorem iff_2 : (p ↔ q) → ¬p → q → False := by grind
theorem iff_3 : ¬(p ↔ q) → p → q → False := by grind
theorem iff_4 : ¬(p ↔ q) → ¬p → ¬q → False := by grind
theorem same_1 : p = q → p → ¬q → False := by grind
theorem same_2 : p = q → ¬p → q → False := by grind
theorem same_of_iff : (p ↔ q) → p = q := propext
theorem iff_of_same : p = q → (p ↔ q) := Iff.of_eq
theorem of_same : p = q → p → q := (· ▸ ·)
theorem lower_implies : (p → q) = (¬p ∨ q) := by grind
theorem lower_iff : (p ↔ q) = ((¬p ∨ q) ∧ (¬q ∨ p)) := by grind
theorem and_dropped : p → (p ∧ q) = q := by grind
end

/-! ## Arithmetic -/

open CommRing in
/-- An identity of polynomials, by evaluation: k·(a - b) multiplies out to z, which is known to be 0. -/
theorem ring (values : Lean.RArray K) (a b z : Expr) (k : Nat)
    (check : (((Expr.num (Int.ofNat k)).mul (a.sub b)).sub z).toPoly_k.beq' (.num 0) = true)
    (positive : (0 : K) < denoteInt (Int.ofNat k)) (zero : z.denote values = 0) : a.denote values = b.denote values := by
  have h := Expr.denote_toPoly values (((Expr.num (Int.ofNat k)).mul (a.sub b)).sub z)
  simp only [Expr.toPoly_k_eq_toPoly, Poly.beq'_eq] at check
  rw [check] at h
  have h : denoteInt (Int.ofNat k) * (a.denote values - b.denote values) - z.denote values = (0 : K) :=
    h.symm.trans Ring.intCast_zero
  grind

theorem num_nonneg (k : Nat) : (0 : K) ≤ OfNat.ofNat k := OrderedRing.ofNat_nonneg k
theorem num_pos (k : Nat) (h : Nat.ble 1 k = true) : (0 : K) < OfNat.ofNat k := by
  rw [Semiring.ofNat_eq_natCast k]; exact OrderedRing.pos_natCast_of_pos k (Nat.le_of_ble_eq_true h)
theorem size_pos (k : Nat) (h : Nat.le 1 k) : (1 : K) ≤ k := by
  simpa [Semiring.natCast_one] using OrderedRing.natCast_le_natCast_of_le (R := K) 1 k h
theorem one_le (k : Nat) (h : Nat.ble 1 k = true) : Nat.le 1 k := Nat.le_of_ble_eq_true h
theorem cast_num (k : Nat) : (k : K) = OfNat.ofNat k := (Semiring.ofNat_eq_natCast k).symm
theorem size_of_eq (k j : Nat) (h : (k : K) = OfNat.ofNat j) : k = j := by
  rw [Semiring.ofNat_eq_natCast j] at h
  exact Nat.le_antisymm (OrderedRing.le_of_natCast_le_natCast (R := K) _ _ (by grind))
    (OrderedRing.le_of_natCast_le_natCast (R := K) _ _ (by grind))

def indicator (p : Prop) : K := choose p 1 0
def pick (up : Bool) : K → K → K := cond up max min
def beats (up : Bool) (x y : K) : Prop := cond up (y ≤ x) (x ≤ y)

theorem mul_signs (w x : K) : (0 < w → 0 < x → 0 < w * x) ∧ (0 < w → x < 0 → w * x < 0)
    ∧ (w < 0 → 0 < x → w * x < 0) ∧ (w < 0 → x < 0 → 0 < w * x) :=
  ⟨OrderedRing.mul_pos, OrderedRing.mul_neg_of_pos_of_neg, OrderedRing.mul_neg_of_neg_of_pos, OrderedRing.mul_pos_of_neg_of_neg⟩

/-- The sign of y is that of x, or with `flip` its opposite. -/
def signs (flip : Bool) (x y : K) : Prop :=
  cond flip ((x < 0 ↔ 0 < y) ∧ (x ≤ 0 ↔ 0 ≤ y)) ((x < 0 ↔ y < 0) ∧ (x ≤ 0 ↔ y ≤ 0))
def below (strict : Bool) (x : K) : Prop := cond strict (x < 0) (x ≤ 0)

/-! A linear combination of bounds. `s` is the sum so far. -/
theorem start (rest : Prop) (h : below false (0 : K) → rest) : rest := h (by simp [below])
theorem step (was strict : Bool) (s c x : K) (rest : Prop) (hc : 0 < c) (h : below (was || strict) (s + c * x) → rest) :
    below was s → below strict x → rest := by
  have := mul_signs c x
  have : x = 0 → c * x = 0 := by grind
  generalize c * x = y at *
  cases was <;> cases strict <;> simp only [below, cond, Bool.or_false, Bool.or_true] at * <;> grind
theorem step_not (was strict : Bool) (s c x : K) (rest : Prop) (hc : 0 < c) (h : below (was || !strict) (s + c * -x) → rest) :
    below was s → ¬below strict x → rest :=
  fun k l => step was (!strict) s c (-x) rest hc h k (by cases strict <;> simp only [below, cond, Bool.not_false, Bool.not_true] at * <;> grind)
theorem end_le (s c : K) : s = c → 0 < c → below false s → False := by simp only [below, cond]; grind
theorem end_lt (s c : K) : s = c → 0 ≤ c → below true s → False := by simp only [below, cond]; grind

/-! A comparison of x and y, as one of a multiple of their difference. -/
section
variable (x y c z : K) (hc : 0 < c)
include hc
theorem scaled_signs : (c * z ≤ 0 ↔ z ≤ 0) ∧ (c * z < 0 ↔ z < 0) := by
  have := mul_signs c z
  have : z = 0 → c * z = 0 := by grind
  generalize c * z = y at *
  grind
local macro "compare " c:term:max z:term:max h:term:max : tactic =>
  `(tactic| (have := scaled_signs $c $z $h; generalize $c * $z = v at *; grind))
theorem le_kept : x - y = c * z → (x ≤ y) = (z ≤ 0) := by compare c z hc
theorem lt_kept : x - y = c * z → (x < y) = (z < 0) := by compare c z hc
theorem eq_kept : x - y = c * z → (x = y) = (z ≤ 0 ∧ ¬z < 0) := by compare c z hc
theorem le_flipped : y - x = c * z → (x ≤ y) = ¬z < 0 := by compare c z hc
theorem lt_flipped : y - x = c * z → (x < y) = ¬z ≤ 0 := by compare c z hc
theorem eq_flipped : y - x = c * z → (x = y) = (z ≤ 0 ∧ ¬z < 0) := by compare c z hc
end

section
variable (p : Prop) (up : Bool) (s c w x y u v : K)
theorem zero_step : s = 0 → x = y → s + c * (x - y) = 0 := by grind
theorem lower_sub : x - y = x + -1 * y := by grind
theorem lower_neg : -x = -1 * x := by grind
theorem mul_pos : 0 < x → 0 < y → 0 < x * y := OrderedRing.mul_pos
theorem inv_pos : 0 < x → 0 < x⁻¹ := Field.IsOrdered.inv_pos_iff.mpr
theorem div_pos (h : 0 < x) (k : 0 < y) : 0 < x / y := Field.div_eq_mul_inv x y ▸ mul_pos _ _ h (inv_pos _ k)
theorem mul_inv : 0 < x → x * x⁻¹ = 1 := by grind
theorem mul_div : 0 < y → y * (x / y) = x := by grind
theorem zero_div : 0 / x = 0 := by grind
theorem div_zero : x / 0 = 0 := by grind
theorem div_exact : ¬y = 0 → x = u * y → x / y = u := by grind
theorem div_scale : ¬w = 0 → y = w * v → x = c * w * u → x / y = c * (u / v) := by
  by_cases v = 0 <;> grind
theorem indicator_true : indicator True = (1 : K) := by simp [indicator, choose]
theorem indicator_false : indicator False = (0 : K) := by simp [indicator, choose]
theorem indicator_square : indicator p * indicator p = (indicator p : K) := by grind [indicator, choose]
theorem indicator_not : indicator (¬p) = (1 + -1 * indicator p : K) := by grind [indicator, choose]
theorem indicator_cases : x = indicator p * y → (p → x = y) ∧ (¬p → x = 0) := by grind [indicator, choose]
theorem choose_true : p → choose p x y = x := by grind [choose]
theorem choose_false : ¬p → choose p x y = y := by grind [choose]
theorem choose_pos : 0 < x → 0 < y → 0 < choose p x y := by grind [choose]
theorem choose_same : x = y → choose p x y = x := by grind [choose]
theorem choose_split : choose p x y = indicator p * x + indicator (¬p) * y := by grind [indicator, choose]
theorem pick_scale (h : 0 < w) (hx : x = w * u) (hy : y = w * v) : pick up x y = w * pick up u v := by
  have := @Field.IsOrdered.mul_le_mul_iff_of_pos_left K _ _ _ _ _ _ u v w h
  have := @Field.IsOrdered.mul_le_mul_iff_of_pos_left K _ _ _ _ _ _ v u w h
  cases up <;> simp only [pick, cond, min, max, choose] <;> grind

theorem product : (0 < w → signs false x (w * x)) ∧ (w < 0 → signs true x (w * x)) ∧ (w = 0 → w * x = 0) := by
  have := mul_signs w x
  have : x = 0 ∨ w = 0 → w * x = 0 := by grind
  generalize w * x = y at *
  simp only [signs, cond]; grind
theorem quotient : (0 < y → signs false (x / y + -1 * c) (x + -1 * (y * c)))
    ∧ (y < 0 → signs true (x / y + -1 * c) (x + -1 * (y * c))) := by
  have h := product y (x / y + -1 * c)
  have e : y ≠ 0 → y * (x / y + -1 * c) = x + -1 * (y * c) := by grind
  exact ⟨fun k => e (by grind) ▸ h.1 k, fun k => e (by grind) ▸ h.2.1 k⟩
end

/-! ## Links -/

attribute [local instance] Ring.intCast in
def Whole (x : K) : Prop := ∃ k : Int, x = k

theorem whole_cast (k : Nat) : Whole (k : K) := ⟨k, (Ring.intCast_natCast k).symm⟩
theorem whole_num (k : Nat) : Whole (OfNat.ofNat k : K) := Semiring.ofNat_eq_natCast (α := K) k ▸ whole_cast k
theorem whole_neg (x : K) : Whole x → Whole (-x) := fun ⟨k, h⟩ => ⟨-k, by rw [h, Ring.intCast_neg]⟩
theorem whole_add (x y : K) : Whole x → Whole y → Whole (x + y) :=
  fun ⟨k, h⟩ ⟨j, g⟩ => ⟨k + j, by rw [h, g, Ring.intCast_add]⟩
theorem whole_mul (x y : K) : Whole x → Whole y → Whole (x * y) :=
  fun ⟨k, h⟩ ⟨j, g⟩ => ⟨k * j, by rw [h, g, Ring.intCast_mul]⟩
attribute [local instance] Ring.intCast in
theorem whole_number (x : K) : Whole x → x ≤ -1 ∨ x = 0 ∨ 1 ≤ x := by
  intro ⟨k, h⟩
  have := OrderedRing.nonneg_intCast_of_nonneg (R := K) (k + -1)
  have := OrderedRing.nonpos_intCast_of_nonpos (R := K) (k + 1)
  have := Ring.intCast_zero (α := K)
  simp only [Ring.intCast_add, Ring.intCast_neg, Ring.intCast_one] at *
  rcases (by omega : k + 1 ≤ 0 ∨ k = 0 ∨ 0 ≤ k + -1) with g | rfl | g <;> grind

theorem mem_links (k : K) (count : Nat) (x : K) (hk : Whole k) :
    x ∈ links k count ↔ Whole x ∧ k + 1 ≤ x ∧ x ≤ k + count := by
  induction count generalizing k with
  | zero => simp only [links, Semiring.natCast_zero]; grind
  | succ count ih =>
    have next := whole_add k 1 hk (whole_num 1)
    have := fun h => whole_number _ (whole_add x _ h (whole_neg _ next))
    have := OrderedRing.natCast_nonneg (R := K) (a := count)
    simp only [links, List.mem_cons, ih _ next, Semiring.natCast_succ]
    generalize (count : K) = c at *
    constructor
    · rintro (rfl | ⟨h, _⟩)
      · exact ⟨next, by grind⟩
      · exact ⟨h, by grind⟩
    · grind

section
variable (k : K) (count : Nat) (x : K) (hk : Whole k)
include hk
theorem link_whole (h : x ∈ links k count) : Whole x := ((mem_links k count x hk).mp h).1
theorem link_bounds (h : Whole x) : (x ∈ links k count) = (k + 1 ≤ x ∧ x ≤ k + count) := by
  simp [mem_links k count x hk, h]
theorem links_nodup : (links k count).Nodup := by
  induction count generalizing k with
  | zero => simp [links]
  | succ count ih =>
    have next := whole_add k 1 hk (whole_num 1)
    exact List.nodup_cons.mpr ⟨fun h => by have := (mem_links _ _ _ next).mp h; grind, ih _ next⟩
end

def Filled {α : Type} (l : List α) : Prop := ∃ x, x ∈ l

theorem links_filled (k : K) (count : Nat) (h : Nat.le 1 count) : Filled (links k count) := by
  cases h <;> exact ⟨k + 1, by simp [links]⟩
theorem links_sized (k : K) (count known : Nat) (l : List K) (h : (count : K) = OfNat.ofNat known) (g : links k known = l) :
    links k count = l := size_of_eq count known h ▸ g
theorem links_cons (k x : K) (count : Nat) (l : List K) (h : k + 1 = x) (g : links x count = l) :
    links k (count + 1) = x :: l := by simp [links, h, g]

section
variable (α : Type) (l : List α) (p q r t : α → Prop) (f g : α → K) (up : Bool) (x : α)

def subsetsOf := subsets l
def all := ∀ x ∈ l, p x → q x
def sum := fold (· + ·) l p f
def best := fold (pick up) l p f

theorem subsets_filled : Filled l → Filled (subsetsOf α l) := by
  cases l <;> simp [Filled, subsetsOf, subsets]
theorem subset_filled (h : p ∈ subsetsOf α l) : ∃ x ∈ l, p x := by
  induction l generalizing p with
  | nil => cases h
  | cons y l ih =>
    simp only [subsetsOf, subsets, List.mem_cons, List.mem_append, List.mem_map] at h ih
    rcases h with rfl | ⟨S, _, rfl⟩ | h <;> grind
theorem mem_subsets (h : ∃ x ∈ l, p x) : (fun x => x ∈ l ∧ p x) ∈ subsetsOf α l := by
  induction l with
  | nil => simp at h
  | cons y l ih =>
    simp only [subsetsOf, subsets, List.mem_cons, List.mem_append, List.mem_map] at ih ⊢
    by_cases rest : ∃ x ∈ l, p x
    · by_cases p y
      · exact .inr (.inl ⟨_, ih rest, by grind⟩)
      · exact .inr (.inr ((by grind : (fun x => x ∈ l ∧ p x) = fun x => (x = y ∨ x ∈ l) ∧ p x) ▸ ih rest))
    · exact .inl (by grind)

/-! ## Statements about every element -/

theorem lower_every : (∀ x ∈ l, q x) = all α l (fun _ => True) q := by simp [all]
theorem lower_any : (∃ x ∈ l, q x) = ¬all α l (fun _ => True) (fun x => ¬q x) := by simp [all]
theorem lower_such_that : (∃ x ∈ l, p x ∧ q x) = ¬all α l p (fun x => ¬q x) := by simp [all]
theorem any_intro (h : x ∈ l) (k : q x) : ∃ x ∈ l, q x := ⟨x, h, k⟩
theorem any_true (h : Filled l) : ∃ x ∈ l, True := by simpa [Filled] using h
theorem all_congr (h : ∀ x ∈ l, p x = r x) (k : ∀ x ∈ l, q x = t x) : all α l p q = all α l r t := by grind [all]
theorem all_weaken (h : ∀ x ∈ l, (p x → q x) → r x → t x) : all α l p q → all α l r t := by grind [all]
theorem all_merge (h : ∀ x ∈ l, (p x → q x) ↔ r x) : all α l p q = all α l (fun _ => True) r := by grind [all]
theorem all_constant (c : Prop) (filled : Filled l) (h : ∀ x ∈ l, (p x → q x) ↔ c) : all α l p q = c := by
  obtain ⟨x, k⟩ := filled
  exact propext ⟨fun g => (h x k).mp (g x k), fun g y k => (h y k).mpr g⟩
theorem all_listed (k : List α) (h : l = k) : all α l p q = k.foldr (fun x rest => (¬p x ∨ q x) ∧ rest) True := by
  subst h; induction l <;> simp_all [all, lower_implies (p _)]
theorem all_instance (c : Prop) (inside : c → x ∈ l) : all α l p q → c → p x → q x := fun h k => h x (inside k)

/-- An element that meets `p`, if any does. -/
def witness (h : Filled l) : α :=
  Classical.choose (show ∃ x, x ∈ l ∧ ((∃ y ∈ l, p y) → p x) by by_cases ∃ y ∈ l, p y <;> grind [Filled])
theorem witness_spec (h : Filled l) : witness α l p h ∈ l ∧ ((∃ y ∈ l, p y) → p (witness α l p h)) :=
  Classical.choose_spec (p := fun x => x ∈ l ∧ ((∃ y ∈ l, p y) → p x)) _
theorem witness_mem (h : Filled l) : witness α l p h ∈ l := (witness_spec α l p h).1
theorem all_witness (h : Filled l) :
    let w := witness α l (fun x => p x ∧ ¬q x) h; all α l p q ∨ (p w ∧ ¬q w) := by
  have := witness_spec α l (fun x => p x ∧ ¬q x) h; grind [all]

/-! ## Minima and maxima -/

theorem fold_congr (op : K → K → K) (h : ∀ x ∈ l, p x = r x) (k : ∀ x ∈ l, f x = g x) : fold op l p f = fold op l r g := by
  unfold fold
  rw [List.filter_congr (q := (r ·)) (by grind), List.map_congr_left (g := g) (by grind)]
theorem best_congr (h : ∀ x ∈ l, p x = r x) (k : ∀ x ∈ l, f x = g x) : best α l p f up = best α l r g up :=
  fold_congr α l p r f g _ h k

theorem go_spec (v : List K) (h : v ≠ []) : fold.go (pick up) v ∈ v ∧ ∀ y ∈ v, beats up (fold.go (pick up) v) y := by
  fun_induction fold.go (pick up) v with
  | case1 => contradiction
  | case2 => cases up <;> simp [beats]
  | case3 y rest more ih =>
    have ih := ih more
    generalize fold.go (pick up) rest = z at *
    cases up <;> simp only [pick, beats, cond, min, max, choose] at * <;> grind
theorem extremum (v : List K) (h : v.isEmpty = false) : let x := fold.go (pick up) v
    v.foldr (beats up x · ∧ ·) True ∧ v.foldr (beats up · x ∨ ·) False := by
  have ⟨member, bound⟩ := go_spec up v (by grind)
  generalize fold.go (pick up) v = x at *
  clear h
  constructor
  · clear member; induction v <;> simp_all
  · have : beats up x x := bound x member
    clear bound; induction v <;> grind
theorem picked (v : List K) (y : K) (h : v.foldr (beats up y · ∧ ·) True ∧ v.foldr (y = · ∨ ·) False) :
    fold.go (pick up) v = y := by
  have member : y ∈ v := by have := h.2; clear h; induction v <;> grind
  have bound : ∀ z ∈ v, beats up y z := by have := h.1; clear h member; induction v <;> grind
  have ⟨inside, beaten⟩ := go_spec up v (List.ne_nil_of_mem member)
  have := bound _ inside; have := beaten _ member
  cases up <;> simp only [beats, cond] at * <;> grind
/-- The order of the arguments does not matter, nor does a repeated one. -/
theorem reordered (v : List K) (places : List Nat)
    (h : (places.all (Nat.blt · v.length) && (List.range v.length).all (places.contains ·) && !v.isEmpty) = true) :
    fold.go (pick up) (places.map (v.getD · 0)) = fold.go (pick up) v := by
  simp at h
  have same (y : K) : y ∈ places.map (v.getD · 0) ↔ y ∈ v := by
    simp only [List.mem_map]
    exact ⟨fun ⟨i, k, e⟩ => by have := h.1.1 i k; grind, fun k => by
      have ⟨i, k, e⟩ := List.getElem_of_mem k
      exact ⟨i, h.1.2 i k, by grind⟩⟩
  have ⟨a, b⟩ := go_spec up v h.2
  have ⟨c, d⟩ := go_spec up _ (List.ne_nil_of_mem ((same _).mpr a))
  have := b _ ((same _).mp c); have := d _ ((same _).mpr a)
  cases up <;> simp only [beats, cond] at * <;> grind
theorem best_spec (h : x ∈ l) (k : p x) :
    (∃ y ∈ l, p y ∧ best α l p f up = f y) ∧ beats up (best α l p f up) (f x) := by
  have member : f x ∈ (l.filter (p ·)).map f := by grind
  have := go_spec up _ (List.ne_nil_of_mem member)
  exact ⟨by have := this.1; simp only [best, fold]; grind, this.2 _ member⟩
theorem best_instance (h : Filled l) (c : Prop) (inside : c → x ∈ l) :
    let w := witness α l (fun x => p x ∧ best α l p f up = f x) h
    c → p x → p w ∧ beats up (best α l p f up) (f x) :=
  fun g k => have b := best_spec α l p f up x (inside g) k; ⟨((witness_spec α l _ h).2 b.1).1, b.2⟩
theorem best_witness (h : Filled l) : let w := witness α l (fun x => p x ∧ best α l p f up = f x) h
    p w → best α l p f up = f w :=
  fun k => ((witness_spec α l _ h).2 (best_spec α l p f up _ (witness_mem α l _ h) k).1).2
theorem best_scale (w : K) (h : 0 < w) (k : ∀ x ∈ l, f x = w * g x) : best α l p f up = w * best α l p g up := by
  rw [best_congr α l p p f (w * g ·) up (fun _ _ => rfl) k]
  simp only [best, fold]
  induction l.filter (p ·) with
  | nil => simp only [List.map, fold.go]; grind
  | cons y rest ih => cases rest with
    | nil => rfl
    | cons => exact pick_scale up w _ _ _ _ h rfl ih

/-- Only the elements that `p` keeps matter, in any order. -/
theorem best_among (k : List α) (h : l = k) (kept dropped : List Nat)
    (cover : (List.range k.length).all ((kept ++ dropped).contains ·) = true)
    (fails : (dropped.filterMap (k[·]?)).foldr (¬p · ∧ ·) True) :
    best α l p f up = best α (kept.filterMap (k[·]?)) p f up := by
  subst h
  have fails : ∀ y ∈ dropped.filterMap (l[·]?), ¬p y := by
    generalize dropped.filterMap _ = v at fails; induction v <;> grind
  have some : ∀ y ∈ kept.filterMap (l[·]?), y ∈ l := fun y h =>
    have ⟨_, _, e⟩ := List.mem_filterMap.mp h; List.mem_of_getElem? e
  have every : ∀ y ∈ l, p y → y ∈ kept.filterMap (l[·]?) := fun y h holds => by
    have ⟨i, bound, e⟩ := List.getElem_of_mem h
    have e : l[i]? = y := by simp [bound, e]
    simp at cover
    exact (cover i bound).elim (List.mem_filterMap.mpr ⟨i, ·, e⟩) fun h => absurd holds (fails y (List.mem_filterMap.mpr ⟨i, h, e⟩))
  generalize kept.filterMap _ = v at some every
  by_cases found : ∃ y ∈ l, p y
  · have ⟨y, h, holds⟩ := found
    have ⟨a, ha, pa, ea⟩ := (best_spec α l p f up y h holds).1
    have ⟨b, hb, pb, eb⟩ := (best_spec α v p f up y (every y h holds) holds).1
    have one := (best_spec α l p f up b (some b hb) pb).2
    have two := (best_spec α v p f up a (every a ha pa) pa).2
    rw [ea, eb] at *
    cases up <;> exact Std.le_antisymm ‹_› ‹_›
  · rw [best, best, fold, fold, List.filter_eq_nil_iff.mpr (by simpa using found),
      List.filter_eq_nil_iff.mpr fun y h holds => found ⟨y, some y h, by simpa using holds⟩]

/-- Written out, an element that `p` drops is replaced by the first one that it keeps. -/
theorem best_listed : best α l p f up =
    fold.go (pick up) (l.map fun x => choose (p x) (f x) (l.foldr (fun y rest => choose (p y) (f y) rest) 0)) := by
  have first : (∀ y ∈ l, ¬p y) ∧ l.foldr (fun y rest => choose (p y) (f y) rest) 0 = (0 : K)
      ∨ ∃ y ∈ l, p y ∧ l.foldr (fun y rest => choose (p y) (f y) rest) 0 = f y := by
    induction l <;> grind [choose]
  generalize l.foldr _ _ = z at *
  by_cases empty : l = []
  · subst empty; rfl
  have ⟨member, bound⟩ := go_spec up (l.map fun x => choose (p x) (f x) z) (by simpa)
  generalize fold.go (K := K) _ _ = v at *
  simp only [List.mem_map, forall_exists_index, and_imp, forall_apply_eq_imp_iff₂, choose] at member bound
  rcases first with ⟨none, _⟩ | ⟨y, hy, py, _⟩
  · have : best α l p f up = 0 := by rw [best, fold, List.filter_eq_nil_iff.mpr (by simpa)]; rfl
    grind
  · have ⟨u, hu, _⟩ := (best_spec α l p f up y hy py).1
    have := fun x h k => (best_spec α l p f up x h k).2
    have := bound u hu
    cases up <;> simp only [beats, cond] at * <;> grind

/-! ## Sums -/

theorem sum_nil : sum α [] p f = (0 : K) := rfl
theorem sum_cons : sum α (x :: l) p f = choose (p x) (f x) 0 + sum α l p f := by
  have (y : K) (v) : fold.go (· + ·) (y :: v) = y + fold.go (· + ·) v := by cases v <;> simp only [fold.go] <;> grind
  by_cases h : p x <;> simp only [sum, fold, choose, List.filter_cons, h] <;> grind
theorem sum_congr (h : ∀ x ∈ l, p x = r x) (k : ∀ x ∈ l, f x = g x) : sum α l p f = sum α l r g :=
  fold_congr α l p r f g _ h k
theorem sum_listed (k : List α) (h : l = k) : sum α l p f = k.foldr (fun x rest => choose (p x) (f x) 0 + rest) 0 := by
  subst h; induction l <;> simp_all [sum_nil, sum_cons]

local notation "total" => fun {α} l f => sum α l (fun _ => True) f

theorem total_cons : total (x :: l) f = f x + total l f := by simp [sum_cons, choose]
theorem sum_merge (h : ∀ x ∈ l, choose (p x) (f x) 0 = g x) : sum α l p f = total l g := by
  induction l <;> grind [sum_nil, sum_cons, choose]
theorem sum_add : total l (fun x => f x + g x) = total l f + total l g := by
  induction l <;> simp only [sum_nil, total_cons] at * <;> grind
theorem sum_scale (w : K) (h : ∀ x ∈ l, f x = w * g x) : total l f = w * total l g := by
  induction l <;> simp only [sum_nil, total_cons] at * <;> grind
theorem sum_zero : total l (fun _ => (0 : K)) = 0 := (sum_scale α l _ (fun _ => 0) 0 (by grind)).trans (Semiring.zero_mul _)
theorem sum_linear (w u v : K) (h : total l f = u) (k : total l g = v) : total l (fun x => w * f x + g x) = w * u + v :=
  (sum_add α l _ g).trans (by rw [← h, ← k, ← sum_scale α l (w * f ·) f w fun _ _ => rfl])
theorem sum_count (k : K) (count : Nat) : total (links k count) (fun _ => (1 : K)) = count := by
  induction count generalizing k <;> simp only [links, sum_nil, total_cons, Semiring.natCast_zero, Semiring.natCast_succ] at * <;> grind
theorem sum_except (c : Prop) (inside : (x ∈ l) = c) (distinct : l.Nodup) (h : ∀ y ∈ l, ¬y = x → f y = g y) :
    total l f = total l g + choose c (f x + -1 * g x) 0 := by
  subst inside
  induction l with
  | nil => simp only [sum_nil, choose, List.not_mem_nil, if_false]; grind
  | cons y l ih =>
    have ⟨fresh, distinct⟩ := List.nodup_cons.mp distinct
    have ih := ih distinct fun z k => h z (.tail _ k)
    have here := h y (.head _)
    clear h distinct
    simp only [total_cons, choose, List.mem_cons] at *
    rw [ih]; clear ih
    by_cases e : y = x
    · subst e; simp only [fresh, true_or, if_true, if_false]; grind
    · simp only [here e, Ne.symm e, false_or]; grind
theorem sum_bounds (h : ∀ y ∈ l, 0 ≤ f y) : 0 ≤ total l f ∧ ∀ y ∈ l, f y ≤ total l f := by
  induction l <;> simp only [sum_nil, total_cons] at * <;> grind
theorem sum_bounds_term (c : Prop) (inside : c → x ∈ l) : c → all α l (fun _ => True) (0 ≤ f ·) → f x ≤ total l f :=
  fun k h => (sum_bounds α l f (h · · trivial)).2 x (inside k)
theorem sum_pos (h : ∀ y ∈ l, 0 ≤ f y ∧ (p y → 0 < f y)) : (∃ y ∈ l, p y) → 0 < total l f := by
  have := (sum_bounds α l f (by grind)).2
  grind
theorem sums_commute (β : Type) (k : List β) (f : α → β → K) :
    total l (fun x => total k (f x)) = total k (fun y => total l (f · y)) := by
  induction l with
  | nil => exact (sum_zero β k).symm
  | cons x l ih => simp only [total_cons, sum_add] at *; rw [ih]
end
