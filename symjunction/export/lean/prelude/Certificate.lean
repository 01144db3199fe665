import Lean
import Symjunction.Rules

/-! Two commands. `certificate` reads proof terms and hands them to Lean's kernel, with no search and no
elaboration. `#standard_axioms` fails unless the theorems rest on Lean's three standard axioms alone. -/

namespace Symjunction
open Lean Elab Command

private def field : Expr := .fvar ⟨`K⟩
private def ordered : Expr := .fvar ⟨`F⟩

/-- A constant, applied to the ordered field if it takes one. Those in `Op` stand for their values. -/
private def constant (name : Name) : CoreM Expr := do
  let info ← getConstInfo name
  let head := if (`Symjunction.Op).isPrefixOf name then info.value! else .const name []
  let .forallE _ _ (.forallE _ second _ _) _ := info.type | return head
  return if second.isAppOf ``OrderedField then head.beta #[field, ordered] else head

private def overField (bind : Name → Expr → Expr → BinderInfo → Expr) (body : Expr) : Expr :=
  bind `K (.sort 1) (bind `F (.app (.const ``OrderedField []) (.bvar 0)) (body.abstract #[field, ordered]) .instImplicit) .default

/-- Each line is a kind of node, with a name or the numbers of earlier lines. -/
private def load (lines : Array Json) : CoreM Unit := do
  let mut nodes : Array Expr := #[]
  let mut types : Std.HashMap Expr Expr := {}
  for line in lines do
    let .arr #[.str kind, .str text, .arr places] := line | throwError "a line of the certificate is malformed"
    let args := places.map fun | .num place => nodes[place.mantissa.toNat]! | _ => default
    let mut node := args[0]?.getD default
    match kind with
    | "use" => node := node.beta (args.extract 1)  -- of a constant
    | "apply" => node := mkAppN node (args.extract 1)
    | "constant" => node ← constant text.toName
    | "number" => node := mkRawNatLit text.toNat!
    | "variable" =>
      node := .fvar ⟨.num `x nodes.size⟩
      types := types.insert node args[0]!
    | "fun" | "forall" =>  -- the body, then the variables
      let vars := args.extract 1
      node := node.abstract vars
      for i in (List.range vars.size).reverse do
        let type := types[vars[i]!]!.abstractRange i vars
        node := if kind == "fun" then .lam `x type node .default else .forallE `x type node .default
    | "have" =>  -- the body, then the variables, then their values
      let vars := args.extract 1 (1 + args.size / 2)
      node := node.abstract vars
      for i in (List.range vars.size).reverse do
        node := .letE `h (types[vars[i]!]!.abstractRange i vars) (args[1 + vars.size + i]!.abstractRange i vars) node true
    | "theorem" =>  -- the statement, then the proof
      let name := text.toName
      addDecl (.thmDecl { name, levelParams := [], type := overField .forallE node, value := overField .lam args[1]! })
      node ← constant name
    | _ => throwError "the certificate has a node of unknown kind {kind}"
    nodes := nodes.push node

elab "certificate " text:str : command => liftCoreM do
  load (← ofExcept (Json.parse text.getString >>= Json.getArr?))

elab "#standard_axioms " names:ident* : command => do
  for name in names do
    for used in ← collectAxioms (← liftCoreM (realizeGlobalConstNoOverload name)) do
      unless used ∈ [``propext, ``Classical.choice, ``Quot.sound] do
        throwErrorAt name "{name} rests on the axiom {used}"
